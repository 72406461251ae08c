"""Bounds on a design from a few of its surfaces: its Pf and utilisation are no lower, and its F is no higher.

Every surface is one that the design's own search would admit, and is analysed as that search would analyse it.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.special import ndtr

from rbd.analysis.averages import chord_count_for
from rbd.analysis.case import Case
from rbd.analysis.components import ComponentAnalysis, Components
from rbd.arrays import join, take
from rbd.design.requirements import NO_BOUND, Figures
from rbd.variability.averaging import Averaging
from rbd.variability.tails import tail_correction, with_uncertain_scatter

STEPS = 3
_FEW, _MORE = 80, 600
_NEAR, _ROUNDS = 120, 2


def bounds_on(case: Case, start: int = 0) -> Iterator[Figures]:
    """Of `STEPS` figures, each dearer than the last: from a few circles; with their utilisation; and from a search."""
    analysis = case.components.by_slices
    assert analysis
    if start < STEPS - 1:
        found, averaging = _enumerated(case, analysis, _FEW)
        figures = _figures(case, found, averaging)
        yield from [figures][start:]
        yield figures._replace(utilisation=_utilisation(case, analysis, found))
    found, averaging = _enumerated(case, analysis, _MORE)
    for _ in range(_ROUNDS if analysis.refinement and len(found) else 0):
        found = _with_neighbours(analysis, found, averaging)
    yield _figures(case, found, averaging)._replace(utilisation=_utilisation(case, analysis, found))


def _enumerated(case: Case, analysis: ComponentAnalysis, count: int) -> tuple[Components, Averaging]:
    surfaces = replace(case.search, count=min(count, case.search.count), noncircular=False).run()
    averaging = case.averaging.with_chords(chord_count_for(case.averaging, surfaces))
    return analysis.evaluate(surfaces, averaging), averaging


def _with_neighbours(analysis: ComponentAnalysis, known: Components, averaging: Averaging) -> Components:
    """More circles about the likeliest and the weakest."""
    assert analysis.refinement
    weights = known.pf / max(known.pf.max(), 1e-300)
    fs = np.nan_to_num(known.safety.accepted_fs, nan=np.inf)
    weights[fs.argmin()] += 0.5 * np.isfinite(fs.min())
    near, _ = replace(analysis.refinement, noncircular=False).near(known.surfaces, weights, _NEAR)
    return join([known, analysis.evaluate(near, averaging)])


def _figures(case: Case, found: Components, averaging: Averaging) -> Figures:
    figures = NO_BOUND._replace(fs=float(np.nanmin(found.safety.accepted_fs, initial=np.inf)))
    if not np.isfinite(found.least_beta):
        return figures._replace(pf=float(found.least_beta < 0))
    parameters = case.stability.parameters
    likeliest = take(found, np.flatnonzero(found.points.beta == found.least_beta)[:1])
    beta, alpha = likeliest.points.beta, likeliest.points.alpha
    if beta[0] > 0 and not case.system.as_published:
        beta = beta + tail_correction(averaging, parameters, likeliest.surfaces, beta, alpha)
    return figures._replace(pf=float(ndtr(-with_uncertain_scatter(parameters, beta, alpha)[0])))


def _utilisation(case: Case, analysis: ComponentAnalysis, found: Components) -> float:
    if not case.code:
        return 0.0
    return float(np.nanmax(case.code.utilisations(analysis.stability, found.surfaces, found.marginals), initial=0.0))

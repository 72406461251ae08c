"""Small sets of a design's surfaces, each dearer and nearer the worst than the last.

Every surface is one that the design's own search would admit, and is analysed as that search would analyse it.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy.special import ndtr

from rbd.analysis.averages import chord_count_for
from rbd.analysis.case import Case
from rbd.analysis.choice import GOVERNS, ChoosingAnalysis
from rbd.analysis.components import ComponentAnalysis, Components
from rbd.arrays import FloatArray, join, take
from rbd.equilibrium.interface import Status
from rbd.surfaces.polylines import guided
from rbd.surfaces.shapes import Surfaces
from rbd.variability.averaging import Averaging
from rbd.variability.tails import tail_correction, with_uncertain_scatter

_FEW, _MORE = 80, 600
_NEAR, _ROUNDS = 120, 2
_ENDS_OF_BLOCKS = 400
# So few circles may overstate the least F by this factor.
_ROUGH = 1.04
# Below this index the far tail of an average changes nothing.
_TAIL_FROM = 1.5


@dataclass(frozen=True, eq=False)
class Probe:
    case: Case
    analysis: ComponentAnalysis
    averaging: Averaging
    found: Components
    _pf: dict[int, float] = field(default_factory=dict)

    @property
    def least_fs(self) -> float:
        return float(np.nanmin(self.found.safety.accepted_fs, initial=np.inf))

    @cached_property
    def utilisations(self) -> FloatArray:
        assert self.case.code
        each = self.case.code.utilisations(self.analysis.stability, self.found.surfaces, self.found.marginals)
        return np.asarray(np.fmax.reduce(each))

    def pf_of(self, row: int) -> float:
        """Of one surface, as PNET would count it."""
        if row not in self._pf:
            one, parameters = take(self.found, slice(row, row + 1)), self.analysis.parameters
            beta, alpha = one.points.beta, one.points.alpha
            if _TAIL_FROM < beta[0] < np.inf and not self.case.system.as_published:
                beta = beta + tail_correction(self.averaging, parameters, one.surfaces, beta, alpha)
            self._pf[row] = float(ndtr(-with_uncertain_scatter(parameters, beta, alpha)[0]))
        return self._pf[row]


def probes_of(case: Case, *, blocks_first: bool = False) -> Iterator[Probe]:
    """A few circles, a search among more, and a search among blocks."""
    yield (circles := _circles(case, _FEW))
    yield from _blocks(circles, circles.least_fs / _ROUGH) if blocks_first else ()
    circles = _circles(case, _MORE)
    for _ in range(_ROUNDS if circles.analysis.refinement and len(circles.found) else 0):
        circles = _with_neighbours(circles)
    yield circles
    yield from _blocks(circles, circles.least_fs)


def blocks_govern(case: Case) -> bool:
    if not _by_polylines(case):
        return False
    circles = _circles(case, _FEW)
    return any(blocks.least_fs < GOVERNS * circles.least_fs / _ROUGH for blocks in _blocks(circles, np.inf))


def _blocks(circles: Probe, circle_fs: float) -> Iterator[Probe]:
    """The weakest, if they are weak enough for polylines to be part of the design's result."""
    case, rival = circles.case, _by_polylines(circles.case)
    if not (rival and rival.refinement and len(circles.found)):
        return
    ends = join([circles.found] * max(_ENDS_OF_BLOCKS // len(circles.found), 1))
    scores = np.log(np.maximum(ends.safety.accepted_fs, 1e-9))
    blocks = rival.refinement.block_minima(ends.surfaces, scores, lambda trials: np.log(_sure_fs(rival, trials)))
    if (
        len(blocks)
        and (counts := _sure_fs(rival, blocks) < (np.inf if case.search.noncircular else GOVERNS * circle_fs)).any()
    ):
        yield Probe(case, rival, circles.averaging, rival.evaluate(take(blocks, counts), circles.averaging))


def _circles(case: Case, count: int) -> Probe:
    analysis = case.components.by_slices
    assert analysis
    surfaces = replace(case.search, count=min(count, case.search.count), noncircular=False).run()
    averaging = case.averaging.with_chords(chord_count_for(case.averaging, surfaces))
    return Probe(case, analysis, averaging, analysis.evaluate(surfaces, averaging))


def _with_neighbours(probe: Probe) -> Probe:
    """More circles about the likeliest and the weakest."""
    known, analysis = probe.found, probe.analysis
    assert analysis.refinement
    weights = known.pf / max(known.pf.max(), 1e-300)
    fs = np.nan_to_num(known.safety.accepted_fs, nan=np.inf)
    weights[fs.argmin()] += 0.5 * np.isfinite(probe.least_fs)
    near, _ = replace(analysis.refinement, noncircular=False).near(known.surfaces, weights, _NEAR)
    return Probe(probe.case, analysis, probe.averaging, join([known, analysis.evaluate(near, probe.averaging)]))


def _by_polylines(case: Case) -> ComponentAnalysis | None:
    """The analysis that polylines would get, if the ground has anything to guide a block."""
    analysis = case.components.by_slices
    has_guide = case.terrain.drawing.berm_soil > 1 or case.search.space.runs_along_base
    if not (has_guide and analysis and analysis.refinement):
        return None
    return analysis.rival if isinstance(analysis, ChoosingAnalysis) else analysis if case.search.noncircular else None


def _sure_fs(analysis: ComponentAnalysis, blocks: Surfaces) -> FloatArray:
    """NaN for any that might be a false solution."""
    safety = analysis.stability.at_mean(blocks)
    is_sure = (safety.status == Status.SOLVED) & guided(analysis.stability.section, blocks)
    return np.where(is_sure, np.maximum(safety.fs, 1e-9), np.nan)

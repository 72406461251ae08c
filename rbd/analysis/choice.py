"""Stage 3 for a study that names neither shape nor method: circles, unless they miss the mechanism that governs."""

from dataclasses import dataclass, replace

import numpy as np

from rbd.analysis.averages import Averages
from rbd.analysis.components import AtMean, ComponentAnalysis, Components, Evaluated, Findings
from rbd.analysis.refinement import FOR_COMPARISON, FOR_FS
from rbd.analysis.search import Search
from rbd.analysis.weakest import NO_MINIMA, Minima, bounded_by, with_blocks, with_polylines
from rbd.arrays import blocks, take
from rbd.equilibrium.limit_state import Stability
from rbd.surfaces.shapes import Surfaces
from rbd.variability.marginals import joint_distribution

# Polylines govern once their F is below this share of the circles'. Smaller gaps are those between methods.
GOVERNS = 0.9
# Freeing a block's shape has gained it up to a twentieth, so one above this share will not come to govern.
_WORTH_FREEING = 0.98
# A polyline whose beta is not this much below the circles' adds too little to ask why.
_LIKELIER = 0.3


@dataclass(frozen=True, eq=False)
class ChoosingAnalysis(ComponentAnalysis):
    rival: ComponentAnalysis
    """By a rigorous method, on the surfaces of `rival_search`."""
    rival_search: Search

    def following(self, findings: Findings) -> ComponentAnalysis:
        return self.rival.following(findings) if findings.switched else self

    def at_mean(self, surfaces: Surfaces) -> AtMean:
        found, refinement = super().at_mean(surfaces), self.rival.refinement
        assert refinement, "given surfaces leave nothing to choose"
        circles = NO_MINIMA.joined(found.minima.surfaces, self.rival.stability)
        stability = bounded_by(self.rival.stability, circles)
        rivals = with_blocks(stability, refinement, surfaces, found.safety.accepted_fs, circles)
        governing = GOVERNS * found.minima.least_fs
        if 0 < stability.least_unguided_fs < governing <= rivals.least_fs:  # a bearing failure in frictional soil
            rivals = with_polylines(stability, refinement, rivals, FOR_FS)
        elif (
            governing
            <= rivals.least_fs
            < (np.inf if stability.section.members else _WORTH_FREEING * found.minima.least_fs)
        ):
            rivals = with_polylines(stability, refinement, rivals, FOR_COMPARISON)
        return replace(found, rivals=rivals)

    def run(self, surfaces: Surfaces, averages: Averages, at_mean: AtMean | None = None) -> Evaluated:
        at_mean = at_mean or self.at_mean(surfaces)
        findings = Findings(circle_fs=at_mean.minima.least_fs, polyline_fs=at_mean.rivals.least_fs)
        if not findings.polyline_fs < GOVERNS * findings.circle_fs:
            circles = super().run(surfaces, averages, at_mean)
            rivals = likeliest_of(self.rival, at_mean.rivals, averages.chord_count)
            fs = circles_at_design_point(self.stability, circles.components, rivals)
            findings = replace(findings, circle_fs_at_design_point=fs)
            if not GOVERNS * fs > 1:
                return replace(circles, findings=findings)
        surfaces = self.rival_search.run()
        found = self.rival.run(surfaces, self.averaging.run(surfaces))
        return replace(
            found, findings=replace(findings, switched=True, least_unguided_fs=found.findings.least_unguided_fs)
        )


def likeliest_of(analysis: ComponentAnalysis, minima: Minima, chord_count: int) -> Components:
    """The polyline of least beta among some minima of F; no rows if none has a design point."""
    polylines = take(minima.surfaces, ~minima.surfaces.circular & np.isfinite(minima.fs))
    found = analysis.evaluate(polylines, analysis.averaging.with_chords(chord_count))
    rows = np.flatnonzero(found.points.converged & np.isfinite(found.points.beta))
    return take(found, rows[np.argsort(found.points.beta[rows], kind="stable")[:1]])


def circles_at_design_point(stability: Stability, circles: Components, polyline: Components) -> float:
    """The least F of the circles in the soil that makes a likelier polyline fail; NaN if it is not likelier.

    A seam can be strong enough at its mean and still govern, if its strength is the less certain.
    """
    likeliest = np.nanmin(circles.points.beta, initial=np.inf)
    if not len(polyline) or not 0 < polyline.points.beta[0] < likeliest - _LIKELIER:
        return np.nan
    u = -polyline.points.beta[:, None] * polyline.points.alpha
    x, least = joint_distribution(stability.parameters, polyline.marginals).physical(u), np.inf
    for rows in blocks(len(circles), stability.block_size):
        state = stability.limit_state(take(circles.surfaces, rows))
        least = float(np.nanmin(state.factor_of_safety(state.values(x)).accepted_fs, initial=least))
    return least

"""Why a design was analysed as it was."""

import math

from rbd.analysis.case import Case
from rbd.analysis.choice import GOVERNS
from rbd.analysis.system import System
from rbd.equilibrium.methods import METHODS


def search_reason(case: Case, system: System) -> str:
    """A clause that names the search, and says who chose it and why."""
    findings, study = system.findings, case.study
    method, shape = METHODS[case.method_after(findings)].words, case.shape_after(findings)
    if not case.components.by_slices:
        return f"{method}, as the study says"
    surfaces = {"given": "the given surfaces", "circular": "circles", "noncircular": "circles and polylines"}[shape]
    if not study.leaves_the_search_open:
        named = "method" in study.analysis.model_fields_set
        return f"{method} on {surfaces}, as the study says" if named else f"{method}, the usual one for {surfaces}"
    if not findings.switched:
        return f"{method} on circles, chosen because no polyline gives an F more than 10% lower by a rigorous method"
    chosen = f"{method} on polylines was chosen, because circles miss the mechanism that governs"
    if math.isinf(findings.circle_fs):
        return f"{chosen}: none of them is admissible"
    if math.isnan(findings.circle_fs_at_design_point):
        return f"{chosen}: by Bishop's method they give F {findings.circle_fs:.3f}, against {system.fs_min:.3f}"
    there = findings.circle_fs_at_design_point
    if not GOVERNS * there > 1:
        return f"{chosen}: a slide along a boundary is several times as probable as any of them"
    return f"{chosen}: in soil weak enough for a polyline to fail, the circles would still give F {there:.3f}"

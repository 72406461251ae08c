"""report.html: what goes on it, in the words and digits that the reader sees."""

import base64
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from rbd.analysis.soils import autocorrelations_of
from rbd.checking.record import TITLES
from rbd.equilibrium.methods import METHODS
from rbd.explanation.sensitivity import sensitivities
from rbd.outputs.numbers import counted, probability
from rbd.outputs.provenance import resolved_keys, study_hash, versions
from rbd.outputs.recommendation import Outcome, recommendations_of
from rbd.outputs.records import DesignResult, ScenarioResult, StudyResult
from rbd.report.sections import Drawings
from rbd.soil.parameters import Parameter

_CHART_BYTES = 2_500_000
_SCENARIOS_IN_FULL = 6
_MOST_CHECK_TABLES = 20
_CHART_GROUPS = {
    "section": ("section",),
    "design": ("pf-", "design-map", "sweep", "improvement"),
    "governs": ("sensitivity", "failures", "realisation", "convergence", "progression"),
}
_COLUMNS = (
    "Angle (°)",
    "Height (m)",
    "Excavation (m³/m)",
    "Fill (m³/m)",
    "Least F",
    "Least β",
    "Pf, PNET",
    "Pf, simulation",
)


def report_page(result: StudyResult, charts: Path) -> str:
    study, scenarios = result.study, result.scenarios
    designs = [design for scenario in scenarios for design in scenario.designs]
    drawings, warnings = Drawings(designs), _warnings(result)
    numbered = {text: number for number, text in enumerate(warnings, start=1)}
    data = {
        "sections": drawings.sections,
        "scenarios": [
            {
                "label": s.scenario.label,
                "featured": s.designs.index(s.featured[0]),
                "optima": [s.designs.index(choice.design) for choice in s.optima if choice.design],
                "designs": [
                    drawings.of_design[d] | {"cells": _cells(d), "warnings": [numbered[w] for w in d.warnings]}
                    for d in s.designs
                ],
            }
            for s in scenarios
        ],
    }
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    first = designs[0].case
    return environment.get_template("page.html").render(
        study=study,
        size=f"{counted(len(scenarios[0].designs), 'design')}, {counted(len(scenarios), 'scenario')}",
        recommendations=[row for scenario in scenarios for row in _recommendations(scenario)],
        in_full=len(scenarios) <= _SCENARIOS_IN_FULL,
        warnings=warnings,
        charts=_charts(charts),
        columns=_COLUMNS,
        data=data,
        governing=[table for scenario in scenarios[:_SCENARIOS_IN_FULL] for table in _governing(scenario)],
        layers=list(zip(first.stability.parameters.soils, _fluctuations(result), strict=True)),
        quantities=list(map(_quantity, _inputs(designs[0]))),
        method=" or ".join(dict.fromkeys(METHODS[design.method].words for design in designs)),
        by_charts=not first.components.by_slices,
        shapes={design.shape for design in designs},
        checks=list(_checks(result)),
        min_depth=f"{scenarios[0].featured[0].case.search.space.limits.min_depth:g}",
        simulated=any(design.simulation for design in designs),
        random=bool(first.stability.parameters.variables),
        study_hash=study_hash(study),
        versions=versions(),
        resolved=resolved_keys(study),
    )


def _recommendations(scenario: ScenarioResult) -> Iterator[dict[str, Any]]:
    for found in recommendations_of(scenario):
        design, estimate = found.design, found.estimate
        pf = estimate.pf if estimate else design.system.pf
        yield {
            "scenario": scenario.scenario.label,
            "target": probability(found.target) if found.target else "none",
            "feasible": found.outcome is Outcome.BUILD,
            "refused": found.is_closest or found.outcome is Outcome.NO_SURFACE,
            "design": str(design.case.design),
            "excavation": f"{design.case.earthworks.excavation:.1f}",
            "fill": f"{design.case.earthworks.fill:.1f}" if design.case.earthworks.fill else "",
            "fs": _number(design.system.fs_min, "{:.3f}"),
            "pf": "" if math.isnan(pf) else "< " * bool(estimate and not estimate.failures) + probability(pf),
            "interval": f"{probability(estimate.lower)} to {probability(estimate.upper)}" if estimate else "",
            "notes": found.reasons,
            "search": design.search,
            "failed": list(dict.fromkeys(check.remark for check in design.checks if not check.passed)),
            "warnings": design.other_warnings,
        }


def _checks(result: StudyResult) -> Iterator[dict[str, Any]]:
    """A table for each recommended design. A large sweep shows its first scenario, and any with a failed check."""
    large, shown = len(result.scenarios) > _SCENARIOS_IN_FULL, 0
    for scenario in result.scenarios:
        for design in scenario.featured:
            wanted = not large or scenario.scenario.number == 0 or (design.failed_checks and shown < _MOST_CHECK_TABLES)
            if design.checks and wanted:
                shown += 1
                rows = [
                    (
                        TITLES[check.name],
                        "F" if check.quantity == "fs" else "Pf by PNET",
                        *(_figure(value, check.quantity) for value in (check.value, check.reference)),
                        check.passed,
                    )
                    for check in design.checks
                ]
                yield {
                    "title": ", ".join(filter(None, (str(design.case.design), scenario.scenario.label))),
                    "rows": rows,
                }


def _figure(value: float, quantity: str) -> str:
    if not math.isfinite(value):
        return "none"
    return f"{value:.3f}" if quantity == "fs" else probability(value, 2)


def _warnings(result: StudyResult) -> dict[str, str]:
    """Each distinct warning, with the designs that have it."""
    found: dict[str, list[str]] = {}
    for scenario in result.scenarios:
        for design in scenario.designs:
            place = f"{design.case.design}" + f" in scenario {scenario.scenario.number}" * (len(result.scenarios) > 1)
            for warning in design.warnings:
                found.setdefault(warning, []).append(place)
    return {
        text: "; ".join(places[:3]) + f" and {len(places) - 3:,} more" * (len(places) > 3)
        for text, places in found.items()
    }


def _cells(design: DesignResult) -> list[str]:
    """Each starts with the number that it sorts by, after any `<`."""
    case, system = design.case, design.system
    simulated = ""
    if design.simulation:
        e = design.simulation.estimate
        simulated = f"{probability(e.pf)} ± {200 * e.cov:.0f}%" if e.failures else f"< {probability(e.pf)}"
    return [
        f"{case.design.angle:.5g}",
        f"{round(case.design.height, 2):g}",
        f"{case.earthworks.excavation:.1f}",
        f"{case.earthworks.fill:.1f}",
        _number(system.fs_min, "{:.3f}"),
        _number(system.beta_min, "{:.2f}").replace("inf", "Infinity"),
        "" if math.isnan(system.pf) else probability(system.pf),
        simulated,
    ]


def _governing(scenario: ScenarioResult) -> Iterator[dict[str, Any]]:
    for design in scenario.featured[:2]:
        found = sensitivities(design.case.stability.parameters, design.system.most_probable)
        rows = [
            (
                s.variable.name,
                f"{s.alpha:+.2f}",
                round(100 * s.alpha**2),
                f"{s.variable.mean:.4g}",
                f"{s.design_value:.4g}",
            )
            for s in sorted(found, key=lambda s: -abs(s.alpha))
        ]
        if rows:
            yield {"title": ", ".join(filter(None, (str(design.case.design), scenario.scenario.label))), "rows": rows}


def _inputs(design: DesignResult) -> list[Parameter]:
    parameters = design.case.stability.parameters
    return [p for p in parameters.quantities if p.random or p.mean != (p is parameters.model_factor)]


def _quantity(p: Parameter) -> tuple[str, ...]:
    if not p.random:
        return p.name, f"{p.mean:g}", "", "", "fixed"
    return (
        p.name,
        f"{p.mean:g}",
        f"{p.std:.3g}",
        f"{p.std / p.mean:.3g}" if p.mean else "",
        "lognormal" if p.lognormal else "normal",
    )


def _fluctuations(result: StudyResult) -> Iterator[str]:
    for a in autocorrelations_of(result.scenarios[0].scenario.study):
        scales = f"horizontal {a.horizontal:g} m, vertical {a.vertical:g} m".replace("inf m", "infinite")
        yield f"{a.model.replace('_', ' ')}; {scales}" if a.varies else "none"


def _charts(folder: Path) -> dict[str, list[tuple[str, str]]]:
    """Each chart as a data address, in whichever format is smaller, while the page has room."""
    groups: dict[str, list[tuple[str, str]]] = {group: [] for group in _CHART_GROUPS}
    room = _CHART_BYTES
    for group, starts in _CHART_GROUPS.items():
        for path in (path for start in starts for path in sorted(folder.glob(f"{start}*.png"))):
            kind, image = min(
                ("png", path.read_bytes()),
                ("svg+xml", path.with_suffix(".svg").read_bytes()),
                key=lambda pair: len(pair[1]),
            )
            if (room := room - len(image)) >= 0:
                groups[group].append((path.stem, f"data:image/{kind};base64,{base64.b64encode(image).decode()}"))
    return groups


def _number(value: float, form: str) -> str:
    return "" if math.isnan(value) else form.format(value)

"""The recommendation in plain words."""

import math
from collections import Counter

from rbd.outputs.records import Choice, DesignResult, ScenarioResult, StudyResult, unit_costs
from rbd.selection.optimum import by_cost
from rbd.simulation.estimate import Estimate

_MOST_SCENARIOS = 12


def probability(value: float, digits: int = 3) -> str:
    if value == 0 or value >= 0.1:
        return f"{value:.{digits}g}"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    return f"{mantissa.rstrip('0').rstrip('.')}e{int(exponent)}"


def simulated(estimate: Estimate) -> str:
    if not estimate.failures:
        return f"Pf below {probability(estimate.upper)} by simulation (no failure in {estimate.samples:,} samples)"
    interval = f"{probability(estimate.lower)} to {probability(estimate.upper)}"
    return f"Pf {probability(estimate.pf)} by simulation (95% interval {interval})"


def describe(result: DesignResult, estimate: Estimate | None = None) -> str:
    works, system = result.case.earthworks, result.system
    estimate = estimate or (result.simulation.estimate if result.simulation else None)
    parts = [str(result.case.design), f"excavation {works.excavation:.1f} m³/m"]
    parts += [f"fill {works.fill:.1f} m³/m"] if works.fill else []
    parts += [] if math.isnan(system.fs_min) else [f"F {system.fs_min:.3f}"]
    if estimate:
        parts.append(simulated(estimate))
    elif not math.isnan(system.pf):
        parts.append(f"Pf {probability(system.pf)} by PNET (not verified by simulation)")
    return ", ".join(parts)


def recommendation(scenario: ScenarioResult, choice: Choice) -> list[str]:
    """One sentence, and any that qualify it."""
    if choice.design:
        lines = [f"build {describe(choice.design, choice.estimate)}."]
        works = choice.design.case.earthworks
        cheapest = by_cost([design.candidate for design in scenario.designs], unit_costs(scenario.scenario.study))[0]
        if scenario.designs[cheapest] is choice.design and works.excavation + works.fill > 0.05:
            lines.append(
                "It is the cheapest design of the grid: the slope may need less, or nothing (try rbd analyze)."
            )
    elif scenario.safest and scenario.safest.simulation and not scenario.safest.simulation.estimate.failures:
        lines = [f"no design could be confirmed, for want of samples. The closest is {describe(scenario.safest)}."]
    elif scenario.safest:
        lines = [f"no design is feasible. The closest is {describe(scenario.safest)}."]
    elif scenario.designs[0].case.stability.parameters.variables:
        return ["no design is feasible, as none has an admissible slip surface."]
    else:
        return ["nothing is random, so there are factors of safety but no probabilities and no optimum."]
    by_pnet = next(c for c in scenario.choices if c.target == choice.target).design
    if by_pnet is not choice.design:
        if by_pnet is None:
            lines.append("PNET alone finds no feasible design, as it overstates Pf here.")
        else:
            finding = f": {simulated(by_pnet.simulation.estimate)}" if by_pnet.simulation else ""
            lines.append(f"PNET alone would choose {by_pnet.case.design}{finding}.")
    shown = choice.design or scenario.safest
    return lines + [f"Warning: {warning}." for warning in (shown.warnings if shown else ())]


def summary(result: StudyResult) -> str:
    designs = [design for scenario in result.scenarios for design in scenario.designs]
    size = counted(len(result.scenarios[0].designs), "design")
    size += f" in each of {len(result.scenarios)} scenarios" if len(result.scenarios) > 1 else ""
    lines = [f"{result.study.name}: {size}."]
    for scenario in result.scenarios[:_MOST_SCENARIOS]:
        lines += ["", *([f"With {scenario.scenario.label}:"] if scenario.scenario.swept else [])]
        for choice in scenario.recommendations:
            first, *rest = recommendation(scenario, choice)
            lines += [f"  Target Pf {probability(choice.target)}: {first}", *(f"    {line}" for line in rest)]
        if not scenario.safest or not scenario.choices:
            lines += [f"  {describe(design)}." for design in scenario.designs[:_MOST_SCENARIOS]]
    if len(result.scenarios) > _MOST_SCENARIOS:
        lines += ["", f"The other {len(result.scenarios) - _MOST_SCENARIOS} scenarios are in optimum.csv."]
    if not result.study.targets:
        lines += ["", "The study has no targets, so no design is chosen."]
    warned = Counter(warning for design in designs for warning in design.warnings)
    if warned:
        count = sum(bool(design.warnings) for design in designs)
        lines += [
            "",
            (
                f"Warnings on {count} of {counted(len(designs), 'row')} of designs.csv. The commonest:"
                f" {warned.most_common(1)[0][0]}."
            ),
        ]
    return "\n".join(lines) + "\n"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"

"""The recommendation in plain words."""

import math
from collections import Counter
from collections.abc import Iterator

from rbd.outputs.numbers import counted, probability
from rbd.outputs.records import Choice, DesignResult, ScenarioResult, StudyResult, unit_costs
from rbd.selection.optimum import by_cost
from rbd.simulation.estimate import Estimate

_MOST_SCENARIOS = 12
_WORTH_SAYING = 0.95  # a check that passes with a lower share of F than this still gives its figures
_NO_WORK = 0.05  # m3/m, which prints as nothing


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
    elif scenario.safest and scenario.safest.simulation and not scenario.safest.simulation.estimate.failures:
        lines = [f"no design could be confirmed, for want of samples. The closest is {describe(scenario.safest)}."]
    elif scenario.safest:
        lines = [f"no design is feasible. The closest is {describe(scenario.safest)}."]
    elif scenario.designs[0].case.stability.parameters.variables:
        return ["no design is feasible, as none has an admissible slip surface."]
    else:
        return ["nothing is random, so there are factors of safety but no probabilities and no optimum."]
    shown = choice.design or scenario.safest
    assert shown
    return [*lines, *_failed_checks(shown), *reasons_for(scenario, choice), *_qualifications(shown)]


def reasons_for(scenario: ScenarioResult, choice: Choice) -> Iterator[str]:
    """Whatever decided the choice, other than the target and the cost."""
    yield from _passed_over(scenario, choice)
    if choice.design:
        works, costs = choice.design.case.earthworks, unit_costs(scenario.scenario.study)
        cheapest = by_cost([design.candidate for design in scenario.designs], costs)[0]
        if scenario.designs[cheapest] is choice.design and works.excavation + works.fill > _NO_WORK:
            yield "It is the cheapest design of the grid: the slope may need less, or nothing (try rbd analyze)."
    by_pnet = next(c for c in scenario.choices if c.target == choice.target).design
    if by_pnet is None and choice.design:
        yield "PNET alone finds no feasible design, as it overstates Pf here."
    elif by_pnet and by_pnet is not choice.design:
        finding = f": {simulated(by_pnet.simulation.estimate)}" if by_pnet.simulation else ""
        yield f"PNET alone would choose {by_pnet.case.design}{finding}."


def _passed_over(scenario: ScenarioResult, choice: Choice) -> Iterator[str]:
    """For each reason, the cheapest design that may meet the target and costs no more than the chosen one."""
    costs = unit_costs(scenario.scenario.study)

    def outlay(design: DesignResult) -> float:
        works = design.case.earthworks
        return round(costs.of(works) if costs else works.excavation + works.fill, 4)

    budget, seen = outlay(choice.design) if choice.design else math.inf, set[str]()
    for design in sorted(scenario.designs, key=outlay):
        if design is choice.design or outlay(design) > budget or design.pf > choice.target:
            continue
        reason = _not_chosen(design, choice, tied=outlay(design) == budget, priced=costs is not None)
        if reason and reason not in seen:
            seen.add(reason)
            cheaper = "costs the same" if outlay(design) == budget else "costs less" if costs else "moves less soil"
            yield f"{design.case.design} {cheaper if choice.design else 'may meet the target'}, but {reason}."


def _not_chosen(design: DesignResult, choice: Choice, *, tied: bool, priced: bool) -> str | None:
    if math.isnan(design.pf):
        return "it has no result, as no slip surface is admissible"
    if design.obstacle:
        return design.obstacle
    if design.simulation and design.simulation.estimate.upper > choice.target:
        return "the upper end of its 95% interval misses the target, so it is too close to call"
    if not choice.design:
        return None
    if not priced and design.case.earthworks.fill and not choice.design.case.earthworks.fill:
        return "it needs fill, and without the key costs any design with no fill wins"
    if not priced and design.case.earthworks.excavation > choice.design.case.earthworks.excavation:
        return "it digs more, and without the key costs only excavation counts"
    return "it is less safe" if tied else None


def _failed_checks(design: DesignResult) -> list[str]:
    return [f"{warning[0].upper()}{warning[1:]}." for warning in design.failed_checks]


def _qualifications(design: DesignResult) -> Iterator[str]:
    yield f"Search: {design.search}."
    if design.checks and not design.failed_checks:
        passed = f"All {len(design.checks)} checks passed" if len(design.checks) > 1 else "Its check passed"
        closest = min(
            (c for c in design.checks if c.quantity == "fs"), key=lambda c: c.value if c.value > 0 else math.inf
        )
        near = closest.value < _WORTH_SAYING * closest.reference
        yield f"{passed}, though {closest.remark}." if near else f"{passed}."
    yield from (f"Warning: {warning}." for warning in other_warnings(design))


def other_warnings(design: DesignResult) -> list[str]:
    """Those that are not given a place of their own beside the recommendation."""
    return [warning for warning in design.warnings if warning not in (design.search, *design.failed_checks)]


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
            shown = scenario.featured[0]
            lines += [f"  For {shown.case.design}:"] if len(scenario.designs) > 1 else []
            lines += [f"    {line}" for line in (*_failed_checks(shown), *_qualifications(shown))]
    if len(result.scenarios) > _MOST_SCENARIOS:
        lines += ["", f"The other {len(result.scenarios) - _MOST_SCENARIOS} scenarios are in optimum.csv."]
        doubted = [s for s in result.scenarios[_MOST_SCENARIOS:] if any(d.failed_checks for d in s.featured)]
        lines += [f"In {len(doubted)} of them a check failed: see checks.csv."] if doubted else []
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

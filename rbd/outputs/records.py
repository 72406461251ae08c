"""The results of a design, a scenario and a study, from which every table and chart is made."""

import math
from dataclasses import dataclass, field
from functools import cached_property

from rbd.analysis.case import Case
from rbd.analysis.cautions import cautions_about, unconsolidated_fill
from rbd.analysis.groundwater import uplift_in
from rbd.analysis.members import doubts_in
from rbd.analysis.simulation import Simulation
from rbd.analysis.system import TOO_MANY_MODES, System
from rbd.checking.record import Check
from rbd.design.choice import Candidate
from rbd.design.costs import UnitCosts
from rbd.explanation.details import Details
from rbd.explanation.improvement import Improvement
from rbd.explanation.requests import improvement_rule
from rbd.outputs.reasons import search_reason
from rbd.simulation.estimate import Estimate
from rbd.study.model import Study
from rbd.study.scenarios import Scenario


@dataclass(frozen=True, eq=False)
class DesignResult:
    case: Case
    system: System
    simulation: Simulation | None = None
    details: Details = field(default_factory=lambda: Details({}))
    existing: System | None = None
    """The existing slope, if the study compares designs with it."""
    checks: tuple[Check, ...] = ()
    """Only for a design that is recommended, or shown in place of one."""

    @property
    def method(self) -> str:
        return self.case.method_after(self.system.findings)

    @property
    def shape(self) -> str:
        return self.case.shape_after(self.system.findings)

    @property
    def search(self) -> str:
        return search_reason(self.case, self.system)

    @property
    def failed_checks(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(f"a check failed: {check.remark}" for check in self.checks if not check.passed))

    @property
    def estimate(self) -> Estimate | None:
        return self.simulation.estimate if self.simulation else None

    @property
    def other_warnings(self) -> list[str]:
        """Those that are not given a place of their own beside the recommendation."""
        return [warning for warning in self.warnings if warning not in (self.search, *self.failed_checks)]

    @property
    def pf(self) -> float:
        """The best figure that there is."""
        return self.simulation.estimate.pf if self.simulation else self.system.pf

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        found = [*self.failed_checks, *([self.search] if self.system.findings.switched else [])]
        found += [
            *dict.fromkeys(cautions_about(self.case.study)),
            *uplift_in(self.case.stability.section, self.case.stability.parameters, self.case.terrain.frame),
            *dict.fromkeys(doubts_in(self.case.stability.section, self.case.stability.parameters)),
            *unconsolidated_fill(self.case.stability.section, self.case.stability.parameters),
            *self.case.terrain.works.doubts(self.case.cut, self.case.stability.section),
        ]
        if self.case.study.knowledge:
            from rbd.analysis.site_doubts import beyond_the_data  # most studies do without it

            found += beyond_the_data(self.case.study, self.case.stability.section, self.system.most_probable.surfaces)
        if self.is_beside_the_works:
            found.append(
                "the critical surface lies on ground that the works do not touch, so no such design can mend it"
            )
        found += [warning for warning in self.system.warnings if not (self.simulation and warning == TOO_MANY_MODES)]
        found += self.details.warnings
        found += self.simulation.warnings if self.simulation else ()
        return (*found, *([f"{self.obstacle}, so it cannot be chosen"] if self.obstacle and self.case.cut else []))

    @property
    def is_beside_the_works(self) -> bool:
        critical = self.system.most_probable if len(self.system.most_probable) else self.system.least_fs
        end, x = self.case.terrain.works.extent(self.case.cut), critical.surfaces.x
        return bool(end > 0 and len(critical) and (x.max() <= 0 or x.min() >= end))

    @property
    def obstacle(self) -> str | None:
        """What rules the design out, whatever its Pf."""
        binding = self.case.study.improvement and self.case.study.improvement.binding
        if binding and self.improvement and not self.improvement.sufficient:
            return "it falls short of the required improvement"
        return self.case.terrain.works.flaw(self.case.cut)

    @cached_property
    def improvement(self) -> Improvement | None:
        rule = improvement_rule(self.case.study)
        return (
            rule.assess(self.case.stability.parameters, self.existing, self.system) if rule and self.existing else None
        )

    @property
    def candidate(self) -> Candidate:
        return Candidate(self.case.earthworks, self.system.pf, self.obstacle is None, self.estimate)


@dataclass(frozen=True, eq=False)
class Choice:
    """The optimum for one target on one basis; `design` is None if no design is feasible."""

    target: float
    design: DesignResult | None
    estimate: Estimate | None = None
    simulated: bool = False

    @property
    def basis(self) -> str:
        return "simulation" if self.simulated else "pnet"

    @property
    def pf(self) -> float:
        return self.estimate.pf if self.estimate else self.design.system.pf if self.design else math.nan


@dataclass(frozen=True, eq=False)
class ScenarioResult:
    scenario: Scenario
    designs: tuple[DesignResult, ...]
    choices: tuple[Choice, ...]
    """For each target, by PNET and then, if it was run, by simulation."""
    existing: DesignResult | None = None
    """If the study explains designs, and they are not the existing slope itself."""

    @property
    def optima(self) -> list[Choice]:
        """For each target, the choice on the better basis."""
        return list({choice.target: choice for choice in self.choices}.values())

    @property
    def safest(self) -> DesignResult | None:
        analysed = (design for design in self.designs if not math.isnan(design.pf))
        return min(analysed, key=lambda design: (design.obstacle is not None, design.pf), default=None)

    @property
    def featured(self) -> list[DesignResult]:
        """The designs to check, draw and explain: each optimum, and the closest design to a target that has none."""
        chosen = [choice.design for choice in self.optima if choice.design]
        if self.safest and len(chosen) < len(self.optima):
            chosen.append(self.safest)
        return list(dict.fromkeys(chosen)) or [self.designs[-1]]


@dataclass(frozen=True, eq=False)
class StudyResult:
    study: Study
    scenarios: tuple[ScenarioResult, ...]


def unit_costs(study: Study) -> UnitCosts | None:
    return UnitCosts(study.costs.excavation, study.costs.fill) if study.costs else None

"""Every job of a study, and the results that they add up to."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from rbd.analysis.case import Case, case_of
from rbd.analysis.simulation import Simulation
from rbd.checking.record import Check
from rbd.outputs.records import Choice, DesignResult, ScenarioResult, StudyResult, unit_costs
from rbd.pipeline.fingerprint import code_hash
from rbd.pipeline.jobs import Cache, Job
from rbd.pipeline.stages import MOST_UNBATCHED, Member, batches, checks_job, detail_jobs, simulation_job, system_jobs
from rbd.selection.optimum import NEAR_MISS, Verdict, pnet_optimum, verified_optimum
from rbd.simulation.estimate import Estimate
from rbd.study.model import Study
from rbd.study.scenarios import Scenario, scenarios
from rbd.study.terrain import terrain_of


@dataclass(eq=False)
class _DesignJobs:
    case: Case
    system: Member = field(init=False)
    details: Member | None = None
    simulation: Job | None = None
    """If it is simulated whatever PNET finds."""


@dataclass(eq=False)
class _ScenarioJobs:
    scenario: Scenario
    designs: list[_DesignJobs]
    existing: _DesignJobs | None
    """If the study compares designs with it."""
    verdicts: dict[float, Job] = field(default_factory=dict)
    checks: Member = field(init=False)

    @property
    def sections(self) -> list[_DesignJobs]:
        return (
            self.designs if self.existing is None or self.existing in self.designs else [*self.designs, self.existing]
        )

    @property
    def jobs(self) -> list[Job]:
        """Those that decide its recommendations and explain its designs."""
        found = [job for d in self.sections for job in (d.system.job, d.details and d.details.job, d.simulation) if job]
        return [*found, *self.verdicts.values()]


class Plan:
    def __init__(self, study: Study, folder: Path) -> None:
        self.study = study
        self.cache = Cache(folder / "cache")
        self._read: dict[Job, Sequence[Any]] = {}
        self._scenarios = list(map(self._cases, scenarios(study)))
        analyses = sum(len(part.designs) for part in self._scenarios)
        self.batched = analyses > MOST_UNBATCHED
        for batch in batches([part.scenario for part in self._scenarios], analyses):
            parts = [self._scenarios[scenario.number] for scenario in batch]
            for same_design in zip(*(part.sections for part in parts), strict=False):
                self._plan_design(same_design)
            for part in parts:
                self._plan_verification(part)
            self._plan_checks(parts)

    @property
    def jobs(self) -> list[Job]:
        """Those whose artifacts `result` reads."""
        return list(dict.fromkeys(job for part in self._scenarios for job in (*part.jobs, part.checks.job)))

    def result(self) -> StudyResult:
        return StudyResult(
            self.study, tuple(self._scenario_result(s, dict(self._value(s.checks))) for s in self._scenarios)
        )

    def _cases(self, scenario: Scenario) -> _ScenarioJobs:
        study = scenario.study
        designs = [_DesignJobs(case_of(study, design)) for design in terrain_of(study).designs(study.designs)]
        existing = None
        if study.sensitivity or study.improvement or study.progressive_failure:
            existing = _DesignJobs(case_of(study, None)) if designs[0].case.cut else designs[0]
        return _ScenarioJobs(scenario, designs, existing)

    def _plan_design(self, designs: Sequence[_DesignJobs]) -> None:
        cases = [design.case for design in designs]
        systems = system_jobs(self.cache, cases)
        details = detail_jobs(self.cache, cases, systems) if any(case.details.wanted for case in cases) else None
        for index, design in enumerate(designs):
            design.system, design.details = systems[index], details[index] if details else None

    def _plan_verification(self, part: _ScenarioJobs) -> None:
        study, first = part.scenario.study, part.designs[0].case
        if study.analysis.verify == "none" or not first.stability.parameters.variables:
            return
        # Without a target there is no optimum to verify, but a lone design is plainly the one that matters.
        if study.analysis.verify == "all" or (len(part.designs) == 1 and not study.targets):
            for design in part.designs:
                design.simulation = simulation_job(self.cache, design.case, 0)
        needs = list(dict.fromkeys(job for d in part.sections for job in (d.system.job, d.simulation) if job))
        designs = [
            (d.case.simulation(), d.case.earthworks, d.case.terrain.flaw(d.case.cut), d.system.index)
            for d in part.sections
        ]
        binding = first.improvement if first.improvement and first.improvement.binding else None
        for target in study.targets:
            inputs = designs, unit_costs(study), binding, target, code_hash(__name__)
            part.verdicts[target] = self.cache.job(
                "verdict", f"pf{target:.3g}", inputs, needs, partial(self._verify, part, target)
            )

    def _verify(self, part: _ScenarioJobs, target: float) -> list[Verdict]:
        """Which designs to simulate depends on what the last one showed, so one job runs them in turn."""

        def simulate(index: int, sharpenings: int) -> Estimate:
            simulation = self._simulation(part.designs[index].case, sharpenings)
            assert simulation, "only designs with a PNET result are tried"
            return simulation.estimate

        candidates = [self._by_pnet(part, design).candidate for design in part.designs]
        near_miss = math.inf if part.designs[0].simulation else NEAR_MISS
        return [verified_optimum(candidates, unit_costs(part.scenario.study), target, simulate, near_miss)]

    def _plan_checks(self, parts: Sequence[_ScenarioJobs]) -> None:
        """Which designs are recommended is known only once the rest has run, so one job finds and checks them."""
        needs = list(dict.fromkeys(job for part in parts for job in part.jobs))
        choosing = [
            (
                [(d.case.earthworks, d.case.terrain.flaw(d.case.cut), d.system.index) for d in part.sections],
                unit_costs(part.scenario.study),
                part.designs[0].case.improvement,
                part.scenario.study.analysis.seed,
            )
            for part in parts
        ]
        inputs = choosing, self.study.targets, code_hash(__name__)
        job = self.cache.job("checks", "recommended", inputs, needs, lambda: list(map(self._check, parts)))
        for index, part in enumerate(parts):
            part.checks = Member(job, index)

    def _check(self, part: _ScenarioJobs) -> tuple[tuple[int, tuple[Check, ...]], ...]:
        """The number of each recommended design, with its checks."""
        result = self._scenario_result(part, {})
        return tuple(
            (result.designs.index(design), checks_job(self.cache, design.case, design.system).results()[0])
            for design in result.featured
        )

    def _value(self, member: Member) -> Any:
        if member.job not in self._read:
            self._read[member.job] = member.job.results()
        return self._read[member.job][member.index]

    def _simulation(self, case: Case, sharpenings: int) -> Simulation | None:
        simulation: Simulation | None = simulation_job(self.cache, case, sharpenings).results()[0]
        return simulation

    def _by_pnet(self, part: _ScenarioJobs, design: _DesignJobs) -> DesignResult:
        existing = self._value(part.existing.system) if part.existing else None
        return DesignResult(design.case, self._value(design.system), existing=existing)

    def _scenario_result(self, part: _ScenarioJobs, checks: dict[int, tuple[Check, ...]]) -> ScenarioResult:
        verdicts: dict[float, Verdict] = {target: job.results()[0] for target, job in part.verdicts.items()}
        sharpest = {index: 0 for index, design in enumerate(part.designs) if design.simulation}
        for trial in (trial for verdict in verdicts.values() for trial in verdict.trials):
            sharpest[trial.design] = max(trial.sharpenings, sharpest.get(trial.design, 0))
        results = []
        for index, design in enumerate(part.sections):
            result = self._by_pnet(part, design)
            simulation = self._simulation(design.case, sharpest[index]) if index in sharpest else None
            results.append(
                replace(
                    result,
                    simulation=simulation,
                    details=self._value(design.details) if design.details else result.details,
                    checks=checks.get(index, ()),
                )
            )
        designs = tuple(results[: len(part.designs)])

        choices = []
        for target in self.study.targets:
            chosen = pnet_optimum([design.candidate for design in designs], unit_costs(part.scenario.study), target)
            choices.append(Choice(target, None if chosen is None else designs[chosen]))
            if target in verdicts:
                chosen = verdicts[target].chosen
                estimate = next((trial.estimate for trial in verdicts[target].trials if trial.design == chosen), None)
                choices.append(Choice(target, None if chosen is None else designs[chosen], estimate, simulated=True))
        return ScenarioResult(
            part.scenario, designs, tuple(choices), results[-1] if len(results) > len(designs) else None
        )

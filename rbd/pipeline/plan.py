"""Every job of a study, and the results that they add up to."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

from rbd.analysis.terrain import designs_of
from rbd.checking.record import Check
from rbd.design.choice import NEAR_MISS, Verdict, pnet_optimum, verified_optimum
from rbd.outputs.records import Choice, DesignResult, ScenarioResult, StudyResult, unit_costs
from rbd.pipeline.batches import MOST_UNBATCHED, design_batches, scenario_batches
from rbd.pipeline.fingerprint import code_hash
from rbd.pipeline.identity import Identity, identity_of
from rbd.pipeline.jobs import Cache, Job
from rbd.pipeline.site import SiteJob
from rbd.pipeline.stages import (
    DesignJobs,
    Member,
    checks_job,
    plan_details,
    plan_simulations,
    plan_systems,
    simulation_of,
)
from rbd.simulation.estimate import Estimate
from rbd.study.model import Study
from rbd.study.scenarios import Scenario, scenarios


@dataclass(eq=False)
class _ScenarioJobs:
    scenario: Scenario
    identity: Identity
    designs: list[DesignJobs]
    existing: DesignJobs | None
    """If the study compares designs with it."""
    verdicts: dict[float, Job] = field(default_factory=dict)
    checks: Member = field(init=False)

    @property
    def sections(self) -> list[DesignJobs]:
        is_apart = self.existing is not None and self.existing is not self.designs[0]
        return [*self.designs, self.existing] if self.existing and is_apart else self.designs

    @property
    def jobs(self) -> list[Job]:
        """Those that decide its recommendations and explain its designs."""
        members = (member for d in self.sections for member in (d.system, d.details, d.simulation) if member)
        return list(dict.fromkeys([*(member.job for member in members), *self.verdicts.values()]))

    @property
    def simulates_all(self) -> bool:
        """Without a target there is no optimum to verify, but a lone design is plainly the one that matters."""
        study = self.scenario.study
        return study.analysis.verify == "all" or (len(self.designs) == 1 and not study.targets)

    @property
    def choosing(self) -> object:
        """All that the choice depends on, beside the results of its jobs."""
        study, designs = self.scenario.study, repr([d.design for d in self.sections])
        return designs, self.identity.terrain, unit_costs(study), repr(study.improvement), repr(study.sensitivity)


class Plan:
    def __init__(self, study: Study, folder: Path) -> None:
        self.study = study
        self.cache = Cache(folder / "cache")
        self._read: dict[Job, Sequence[Any]] = {}
        found = scenarios(study)
        self._scenarios = list(map(self._designs, found))
        self.batched = sum(len(part.designs) for part in self._scenarios) > MOST_UNBATCHED
        for batch in scenario_batches(found) if self.batched else [[scenario] for scenario in found]:
            parts = [self._scenarios[scenario.number] for scenario in batch]
            self._plan_designs(parts)
            for part in parts:
                self._plan_verification(part)
            self._plan_checks(parts)

    @property
    def jobs(self) -> list[Job]:
        """Those whose artifacts `result` reads."""
        return list(dict.fromkeys(job for part in self._scenarios for job in (*part.jobs, part.checks.job)))

    def result(self) -> StudyResult:
        return StudyResult(self.study, tuple(self._result(s, dict(self._value(s.checks))) for s in self._scenarios))

    def _designs(self, scenario: Scenario) -> _ScenarioJobs:
        study, existing = scenario.study, None
        site = SiteJob.of(study, self.cache)
        identity = identity_of(study, self.cache.fingerprint, site.job.key if site.job else "")
        designs = [DesignJobs(site, identity, design) for design in designs_of(study)]
        if study.sensitivity or study.improvement or study.progressive_failure:
            existing = DesignJobs(site, identity, None) if designs[0].design else designs[0]
        return _ScenarioJobs(scenario, identity, designs, existing)

    def _plan_designs(self, parts: Sequence[_ScenarioJobs]) -> None:
        # A sweep may change the heights at which designs meet the ground, but never their places in the grid.
        alike = {same[0].design: same for same in zip(*(part.sections for part in parts), strict=False)}
        for designs in design_batches(alike, len(parts)) if self.batched else [[design] for design in alike]:
            batch = [one for design in designs for one in alike[design]]
            plan_systems(self.cache, batch, keeps_form=not self.batched)
            if any(one.identity.wants_details for one in batch):
                plan_details(self.cache, batch)
            in_full, coarsely = [], []
            for one, part in zip(batch, list(parts) * len(designs), strict=True):
                verify, is_design = one.site.study.analysis.verify, one is not part.existing or one is part.designs[0]
                if is_design and one.identity.is_random and verify != "none":
                    in_full += [one] if part.simulates_all else []
                    coarsely += [one] if verify == "near" and self.study.targets and not part.simulates_all else []
            for chosen, targets in ((in_full, ()), (coarsely, self.study.targets)):
                if chosen:
                    plan_simulations(self.cache, chosen, targets)

    def _plan_verification(self, part: _ScenarioJobs) -> None:
        if part.scenario.study.analysis.verify == "none" or not part.identity.is_random:
            return
        needs = list(dict.fromkeys(m.job for d in part.sections for m in (d.system, d.simulation) if m))
        for target in self.study.targets:
            inputs = part.choosing, part.identity.simulation, part.identity.system, target, code_hash(__name__)
            part.verdicts[target] = self.cache.job(
                "verdict", f"pf{target:.3g}", inputs, needs, partial(self._verify, part, target)
            )

    def _verify(self, part: _ScenarioJobs, target: float) -> list[Verdict]:
        """Which designs to simulate depends on what the last one showed, so one job runs them in turn."""
        evaluated = lru_cache(maxsize=1)(DesignJobs.evaluated)

        def simulate(index: int, sharpenings: int) -> Estimate:
            one = part.designs[index]
            simulation = simulation_of(self.cache, one, sharpenings, lambda: evaluated(one))
            assert simulation, "only designs with a PNET result are tried"
            return simulation.estimate

        candidates = [self._before_verdicts(part, design).candidate for design in part.designs]
        near_miss = math.inf if part.simulates_all else NEAR_MISS
        return [verified_optimum(candidates, unit_costs(part.scenario.study), target, simulate, near_miss)]

    def _plan_checks(self, parts: Sequence[_ScenarioJobs]) -> None:
        """Which designs are recommended is known only once the rest has run, so one job finds and checks them."""
        needs = list(dict.fromkeys(job for part in parts for job in part.jobs))
        inputs = [(part.choosing, part.identity.at_mean) for part in parts], self.study.targets, code_hash(__name__)
        job = self.cache.job("checks", "recommended", inputs, needs, lambda: list(map(self._check, parts)))
        for index, part in enumerate(parts):
            part.checks = Member(job, index)

    def _check(self, part: _ScenarioJobs) -> tuple[tuple[int, tuple[Check, ...]], ...]:
        """The number of each recommended design, with its checks."""
        result = self._result(part, {})
        numbers = {result.designs.index(design): design.system for design in result.featured}
        return tuple((i, checks_job(self.cache, part.designs[i], system).results()[0]) for i, system in numbers.items())

    def _value(self, member: Member | None) -> Any:
        if member is None:
            return None
        if member.job not in self._read:
            self._read[member.job] = member.job.results()
        return self._read[member.job][member.index]

    def _before_verdicts(self, part: _ScenarioJobs, one: DesignJobs) -> DesignResult:
        existing = self._value(part.existing.system if part.existing else None)
        return DesignResult(one.case, self._value(one.system), self._value(one.simulation), existing=existing)

    def _result(self, part: _ScenarioJobs, checks: dict[int, tuple[Check, ...]]) -> ScenarioResult:
        verdicts: dict[float, Verdict] = {target: job.results()[0] for target, job in part.verdicts.items()}
        sharpest: dict[int, int] = {}
        for trial in (trial for verdict in verdicts.values() for trial in verdict.trials):
            sharpest[trial.design] = max(trial.sharpenings, sharpest.get(trial.design, trial.sharpenings))
        results = []
        for index, one in enumerate(part.sections):
            result = self._before_verdicts(part, one)
            simulation = simulation_of(self.cache, one, sharpest[index]) if index in sharpest else result.simulation
            details = self._value(one.details) or result.details
            results.append(replace(result, simulation=simulation, details=details, checks=checks.get(index, ())))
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

"""Every job of a study, and the results that they add up to."""

import math
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from rbd.analysis.case import Case, case_of
from rbd.analysis.simulation import Simulation
from rbd.analysis.system import System
from rbd.outputs.records import Choice, DesignResult, ScenarioResult, StudyResult, unit_costs
from rbd.pipeline.fingerprint import code_hash
from rbd.pipeline.jobs import Cache, Job
from rbd.pipeline.stages import MOST_UNBATCHED, Member, batches, simulation_job, system_jobs
from rbd.selection.optimum import NEAR_MISS, Verdict, pnet_optimum, verified_optimum
from rbd.simulation.estimate import Estimate
from rbd.study.model import Study
from rbd.study.scenarios import Scenario, scenarios
from rbd.study.terrain import terrain_of


@dataclass
class _ScenarioJobs:
    scenario: Scenario
    cases: list[Case]
    systems: list[Member] = field(default_factory=list)
    simulations: dict[int, Job] = field(default_factory=dict)
    """Those that run whatever PNET finds."""
    verdicts: dict[float, Job] = field(default_factory=dict)

    @property
    def jobs(self) -> list[Job]:
        return [*(member.job for member in self.systems), *self.simulations.values(), *self.verdicts.values()]


class Plan:
    def __init__(self, study: Study, folder: Path) -> None:
        self.study, self.folder = study, folder
        self.cache = Cache(folder / "cache")
        self._systems: dict[Job, list[System]] = {}
        self._scenarios = [
            _ScenarioJobs(s, [case_of(s.study, design) for design in terrain_of(s.study).designs(study.designs)])
            for s in scenarios(study)
        ]
        analyses = sum(len(part.cases) for part in self._scenarios)
        self.batched = analyses > MOST_UNBATCHED
        for batch in batches([part.scenario for part in self._scenarios], analyses):
            parts = [self._scenarios[scenario.number] for scenario in batch]
            for cases in zip(*(part.cases for part in parts), strict=True):
                for part, member in zip(parts, system_jobs(self.cache, cases), strict=True):
                    part.systems.append(member)
        for part in self._scenarios:
            self._plan_verification(part)

    @property
    def jobs(self) -> list[Job]:
        """Those whose artifacts `result` reads."""
        return list(dict.fromkeys(job for part in self._scenarios for job in part.jobs))

    def result(self) -> StudyResult:
        return StudyResult(self.study, tuple(map(self._scenario_result, self._scenarios)))

    def _plan_verification(self, part: _ScenarioJobs) -> None:
        verify = part.scenario.study.analysis.verify
        if verify == "none" or not part.cases[0].stability.parameters.variables:
            return
        # Without a target there is no optimum to verify, but a lone design is plainly the one that matters.
        if verify == "all" or (len(part.cases) == 1 and not self.study.targets):
            part.simulations = {i: simulation_job(self.cache, case, 0) for i, case in enumerate(part.cases)}
        needs = list(dict.fromkeys(part.jobs))
        inputs = (
            [(case.simulation, case.earthworks, m.index) for case, m in zip(part.cases, part.systems, strict=True)],
            unit_costs(part.scenario.study),
            code_hash(__name__),
        )
        for target in self.study.targets:
            compute = partial(self._verify, part, target)
            part.verdicts[target] = self.cache.job("verdict", f"pf{target:.3g}", (inputs, target), needs, compute)

    def _verify(self, part: _ScenarioJobs, target: float) -> list[Verdict]:
        """Which designs to simulate depends on what the last one showed, so one job runs them in turn."""

        def simulate(index: int, sharpenings: int) -> Estimate:
            simulation = self._simulation(part.cases[index], sharpenings)
            assert simulation, "only designs with a PNET result are tried"
            return simulation.estimate

        candidates = [
            DesignResult(case, self._system(m)).candidate for case, m in zip(part.cases, part.systems, strict=True)
        ]
        near_miss = math.inf if part.simulations else NEAR_MISS
        return [verified_optimum(candidates, unit_costs(part.scenario.study), target, simulate, near_miss)]

    def _system(self, member: Member) -> System:
        if member.job not in self._systems:
            self._systems[member.job] = list(member.job.results())
        return self._systems[member.job][member.index]

    def _simulation(self, case: Case, sharpenings: int) -> Simulation | None:
        simulation: Simulation | None = simulation_job(self.cache, case, sharpenings).results()[0]
        return simulation

    def _scenario_result(self, part: _ScenarioJobs) -> ScenarioResult:
        verdicts: dict[float, Verdict] = {target: job.results()[0] for target, job in part.verdicts.items()}
        sharpest = dict.fromkeys(part.simulations, 0)
        for trial in (trial for verdict in verdicts.values() for trial in verdict.trials):
            sharpest[trial.design] = max(trial.sharpenings, sharpest.get(trial.design, 0))
        designs = tuple(
            DesignResult(case, self._system(member), self._simulation(case, sharpest[i]) if i in sharpest else None)
            for i, (case, member) in enumerate(zip(part.cases, part.systems, strict=True))
        )
        choices = []
        for target in self.study.targets:
            index = pnet_optimum([design.candidate for design in designs], unit_costs(part.scenario.study), target)
            choices.append(Choice(target, None if index is None else designs[index]))
            if target in verdicts:
                index = verdicts[target].chosen
                estimate = next((trial.estimate for trial in verdicts[target].trials if trial.design == index), None)
                choices.append(Choice(target, None if index is None else designs[index], estimate, simulated=True))
        return ScenarioResult(part.scenario, designs, tuple(choices))

"""The jobs that analyse one design: for a batch of scenarios at a time, as starting a job is not free."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass

from rbd.analysis.averages import average_together
from rbd.analysis.case import Case
from rbd.analysis.components import AtMean
from rbd.analysis.direct import DirectAnalysis
from rbd.analysis.system import System
from rbd.analysis.weakest import Minima, WeakestSearch
from rbd.checking.checker import check_design
from rbd.pipeline.fingerprint import code_hash
from rbd.pipeline.jobs import Cache, Job
from rbd.study.scenarios import Scenario

# Up to this many analyses, each has its own jobs and keeps every artifact.
MOST_UNBATCHED = 300
_VALUES_PER_BATCH = 4


@dataclass(frozen=True)
class Member:
    """One result among those of a job."""

    job: Job
    index: int


def batches(scenarios: Sequence[Scenario], analyses: int) -> list[list[Scenario]]:
    """Tiles of the sweep. Whether a value starts a new tile depends on that value alone, so a value added
    anywhere on an axis changes only the tiles that it falls in."""
    if analyses <= MOST_UNBATCHED:
        return [[scenario] for scenario in scenarios]
    tiles: dict[str, dict[float | str, int]] = {key: {} for key in scenarios[0].swept}
    for key, tile_of in tiles.items():
        tile = size = 0
        for value in dict.fromkeys(scenario.swept[key] for scenario in scenarios):
            if hashlib.sha256(repr(value).encode()).digest()[0] % _VALUES_PER_BATCH == 0 or size > _VALUES_PER_BATCH:
                tile, size = tile + 1, 0
            tile_of[value], size = tile, size + 1
    grouped: dict[tuple[int, ...], list[Scenario]] = {}
    for scenario in scenarios:
        grouped.setdefault(tuple(tiles[key][value] for key, value in scenario.swept.items()), []).append(scenario)
    return [group[start : start + 50] for group in grouped.values() for start in range(0, len(group), 50)]


def system_jobs(cache: Cache, cases: Sequence[Case]) -> list[Member]:
    """Enumeration, averaging, FORM and PNET for one design; where the system result of each case will be."""
    sharing: dict[str, list[Case]] = {}
    for case in cases:
        sharing.setdefault(cache.fingerprint(case.search), []).append(case)
    members: dict[Case, Member] = {}
    for group in sharing.values():
        job = _chain(cache, group)
        members |= {case: Member(job, index) for index, case in enumerate(group)}
    return [members[case] for case in cases]


def _chain(cache: Cache, cases: list[Case]) -> Job:
    label, search = _label(cases[0]), cases[0].search
    surfaces = cache.job("surfaces", label, search, [], lambda: [search.run()])

    keys = [cache.fingerprint(case.averaging) for case in cases]
    distinct = {key: case.averaging for key, case in zip(keys, cases, strict=True)}

    def average() -> list[object]:
        (found,) = surfaces.results()
        return list(average_together(list(distinct.values()), found))

    averages = cache.job("averages", label, list(distinct), [surfaces], average)

    def run_form() -> list[object]:
        (found,), averaged = surfaces.results(), dict(zip(distinct, averages.results(), strict=True))
        results: list[object] = []
        shared: dict[str, AtMean] = {}
        for key, case in zip(keys, cases, strict=True):
            if isinstance(case.components, DirectAnalysis):
                results.append(case.components.run(found, averaged[key]))
                continue
            searching = case.study.analysis.seed, case.study.leaves_the_search_open
            alike = cache.fingerprint(case.stability, searching)
            shared = {alike: shared.get(alike) or case.components.at_mean(found)}  # only the last, as it is large
            results.append(case.components.run(found, averaged[key], shared[alike]))
        return results

    form = cache.job("form", label, [case.components for case in cases], [surfaces, averages], run_form)

    def run_pnet() -> list[object]:
        return [case.system.run(evaluated) for case, evaluated in zip(cases, form.results(), strict=True)]

    return cache.job("pnet", label, [case.system for case in cases], [form], run_pnet)


def detail_jobs(cache: Cache, cases: Sequence[Case], systems: Sequence[Member]) -> list[Member]:
    """The further analyses of one design."""
    needs = list(dict.fromkeys(member.job for member in systems))

    def explain() -> list[object]:
        found = {job: job.results() for job in needs}
        return [case.details.run(found[m.job][m.index]) for case, m in zip(cases, systems, strict=True)]

    inputs = [(case.details, member.job.key, member.index) for case, member in zip(cases, systems, strict=True)]
    job = cache.job("details", _label(cases[0]), inputs, needs, explain)
    return [Member(job, index) for index in range(len(cases))]


def simulation_job(cache: Cache, case: Case, sharpenings: int) -> Job:
    """It evaluates the surfaces again, which is quick beside the sampling, so sweeps need not keep them."""
    simulation = case.simulation(sharpenings)
    return cache.job(
        "simulation", _label(case), (case.search, simulation), [], lambda: [simulation.run(case.evaluate())]
    )


def checks_job(cache: Cache, case: Case, system: System) -> Job:
    """Each search for F within it is cached too, as scenarios that differ only in their scales ask for the same."""

    def solve(search: WeakestSearch) -> Minima:
        minima: Minima = cache.job("minima", _label(case), search, [], lambda: [search.run()]).results()[0]
        return minima

    inputs = case.search, case.components, case.system, case.study.analysis.seed, code_hash(check_design.__module__)
    return cache.job("checked", _label(case), inputs, [], lambda: [check_design(case, system, solve)])


def _label(case: Case) -> str:
    return f"a{case.cut.angle:g}_h{case.cut.height:g}" if case.cut else "existing"

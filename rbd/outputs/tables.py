"""The tables of a study, from the rows of its designs."""

from collections.abc import Callable, Iterable

import pandas as pd

from rbd.explanation.details import Row
from rbd.outputs.records import Choice, DesignResult, ScenarioResult, StudyResult
from rbd.outputs.rows import design_row, detail_rows, optimum_row, scenario_rows, shape_of
from rbd.outputs.site_files import investigation_tables


def study_tables(result: StudyResult) -> dict[str, pd.DataFrame]:
    def table(rows: Callable[[ScenarioResult], list[Row]], columns: tuple[str, ...] = ()) -> pd.DataFrame:
        found = [
            {"scenario": s.scenario.number, **s.scenario.swept, **row} for s in result.scenarios for row in rows(s)
        ]
        frame = pd.DataFrame(found or None, columns=None if found else ["scenario", *result.study.sweep, *columns])
        mixed = [key for key in result.study.sweep if frame[key].dtype == object]  # such as [5, inf]
        return frame.astype(dict.fromkeys(mixed, str))

    details = {
        design: detail_rows(design, in_full=design in scenario.featured)
        for scenario in result.scenarios
        for design in _with_existing(scenario)
    }

    def of_designs(name: str) -> pd.DataFrame:
        frame = table(
            lambda s: [
                shape_of(d) | {"existing": d.case.cut is None} | row
                for d in _with_existing(s)
                for row in details[d].get(name, [])
            ]
        )
        return frame.astype({"points": str}) if "points" in frame else frame

    of_sites = {scenario: scenario_rows(scenario.designs[0].case.study) for scenario in result.scenarios}

    def of_scenarios(name: str) -> pd.DataFrame:
        return table(lambda s: of_sites[s].get(name, []))

    investigation = result.study.reading.investigation
    return {
        "designs": table(lambda s: list(map(design_row, s.designs))),
        "optimum": table(lambda s: list(map(optimum_row, s.choices)), tuple(optimum_row(Choice(0, None)))),
        **{name: of_designs(name) for name in _names_in(details.values())},
        **{name: of_scenarios(name) for name in _names_in(of_sites.values())},
        **{name: pd.DataFrame(t) for name, t in (investigation_tables(investigation) if investigation else {}).items()},
    }


def _names_in(groups: Iterable[dict[str, list[Row]]]) -> list[str]:
    return list(dict.fromkeys(name for tables in groups for name in tables))


def _with_existing(scenario: ScenarioResult) -> list[DesignResult]:
    return [*([scenario.existing] if scenario.existing else []), *scenario.designs]

"""The tables of a study, from the rows of its designs."""

from collections.abc import Callable

import pandas as pd

from rbd.explanation.details import Row
from rbd.outputs.records import Choice, DesignResult, ScenarioResult, StudyResult
from rbd.outputs.rows import design_row, detail_rows, optimum_row, shape_of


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

    return {
        "designs": table(lambda s: list(map(design_row, s.designs))),
        "optimum": table(lambda s: list(map(optimum_row, s.choices)), tuple(optimum_row(Choice(0, None)))),
    } | {name: of_designs(name) for name in dict.fromkeys(name for found in details.values() for name in found)}


def _with_existing(scenario: ScenarioResult) -> list[DesignResult]:
    return [*([scenario.existing] if scenario.existing else []), *scenario.designs]

"""A layer's `measurements` from a table of x, y and values."""

from pathlib import Path

import numpy as np

from rbd.errors import StudyError
from rbd.reading.site.columns import Table, grids_of, heading, text_in

_KEYS = {"su": "cohesion", "vane": "cohesion", "friction_angle": "", "friction_coefficient": "", "value": ""}


def _is_header(keys: set[str]) -> bool:
    return bool(keys & {"x", "chainage"} and keys & {"y", "z", "level"} and keys & _KEYS.keys())


def read_measurements(path: Path, sheet: str, wanted: str | None) -> dict[str, list[list[float]]]:
    """For each strength that it has, or for the `wanted` one. That may also come from three columns with no header."""
    grids = [grid for grid in grids_of(path, text_in(path), _is_header) if grid.source.endswith(sheet) and grid.rows]
    table = next(filter(None, (Table.within(grid, _is_header) for grid in grids)), None)
    if table is None and wanted and grids and all(len(row) == 3 for row in grids[0].rows.values()):
        table = Table(grids[0], 0, {key: (i, h) for i, key in enumerate(("x", "y", "value")) if (h := heading(key))})
    if table is None:
        problem = (
            "has no header that is understood; head its columns x, y (an elevation) and cohesion or friction_angle"
        )
        raise StudyError(problem, place=str(path))
    for key, new in (("chainage", "x"), ("level", "y"), ("z", "y")):
        table.rename(key, new)
    columns = {_KEYS[key] or key: key for key in _KEYS if key in table.columns}
    if wanted:
        columns = {wanted: own} if (own := columns.get(wanted) or columns.get("value")) else {}
    if not columns or "value" in columns:
        raise StudyError(f"has no column {wanted or 'cohesion or friction_angle'}; add it", place=str(path))
    return {name: _points(table, key) for name, key in columns.items()}


def _points(table: Table, key: str) -> list[list[float]]:
    def refuse(row: int, problem: str) -> None:
        raise table.grid.error(row, f"{problem}; give a number")

    columns = []
    for name in ("x", "y", key):
        header = table.columns[name][1]
        if table.unit(name) and table.unit(name) not in header.units:
            problem = f"column '{header.text}' has a unit that is not known; give it in {next(iter(header.units))}"
            raise table.grid.error(table.header_row, problem)
        columns.append(table.numbers(name, refuse) * header.units.get(table.unit(name), 1))
    points = np.column_stack(columns)
    for row, point in zip(table.rows, points, strict=True):
        if np.isnan(point[:2]).any() and not np.isnan(point[2]):
            raise table.grid.error(row, "has a value but no place; give its x and y")
    return list(points[~np.isnan(points[:, 2])].tolist())

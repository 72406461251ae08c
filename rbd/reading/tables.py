"""Lines and layers that a study keeps in CSV or xlsx tables."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from rbd.errors import Key, StudyError, unknown_key
from rbd.reading.grids import Cell, Grid, Numbers, looks_numeric, read_grids
from rbd.reading.headers import LAYERS, POINTS, Header, Vocabulary, header_of, unit_name

_LINES = ("ground", "base", "water_table", "top", "polyline")
_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xlsm", ".xls", ".ods")


class Tables:
    """Puts the contents of tables in place of their paths, and remembers where each came from."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self.places: dict[Key, str] = {}

    def filled(self, value: Any, key: Key = ()) -> Any:
        if isinstance(value, dict) and key != ("sweep",):
            return {name: self.filled(inner, (*key, name)) for name, inner in value.items()}
        if isinstance(value, list):
            return [self.filled(inner, (*key, index)) for index, inner in enumerate(value)]
        if not (_is_table(value) and (key == ("layers",) or key[-1] in _LINES)):
            return value
        name, sheet = _split(value)
        grids = read_grids(self._folder / name.replace("\\", "/"), sheet)
        table = _Table.among(grids, LAYERS if key == ("layers",) else POINTS)
        self.places |= {key: table.grid.source} | {
            (*key, i): f"{table.grid.source}, row {row}" for i, row in enumerate(table.rows)
        }
        if key == ("layers",):
            return self.filled(list(map(_as_layer, table.records())), key)
        return [[record["x", ""], record["y", ""]] for record in table.records()]


def _split(text: str) -> tuple[str, str]:
    name, _, sheet = text.rpartition("#")
    return (name, sheet) if name.lower().endswith(_SUFFIXES) else (text, "")


def _is_table(value: Any) -> bool:
    return isinstance(value, str) and _split(value)[0].lower().endswith(_SUFFIXES)


def _as_layer(record: dict[tuple[str, str], Cell]) -> dict[str, Any]:
    layer: dict[str, Any] = {}
    for (key, statistic), value in record.items():
        group, _, name = (f"{key}.{statistic}" if statistic else key).rpartition(".")
        (layer.setdefault(group, {}) if group else layer)[name] = value
    return layer


class _Table:
    def __init__(self, grid: Grid, header_row: int, titles: list[Cell], vocabulary: Vocabulary) -> None:
        self.grid, self._header_row, self._titles, self._vocabulary = grid, header_row, titles, vocabulary
        self._columns = {i: h for i, title in enumerate(titles) if (h := header_of(str(title), vocabulary))}
        self.rows = {number: row for number, row in grid.rows.items() if number > header_row and row != titles}

    @classmethod
    def among(cls, grids: list[Grid], vocabulary: Vocabulary) -> "_Table":
        """The reading that has a header; failing that, for a line, the one that is two columns of numbers."""
        found = [table for grid in grids if (table := cls._headed(grid, vocabulary))]
        if not found and vocabulary is POINTS:
            bare = [
                g for g in grids if g.rows and all(len(r) == 2 and all(map(looks_numeric, r)) for r in g.rows.values())
            ]
            found = [cls(grid, 0, ["x", "y"], vocabulary) for grid in bare]
        if not found:
            wanted = (
                "x (or chainage: the distance along the section) and y (or elevation, level)"
                if vocabulary is POINTS
                else "name, top, unit weight, cohesion and phi"
            )
            source = (
                grids[0].source.rpartition("#")[0]
                if grids and not grids[0].delimiter
                else grids[0].source
                if grids
                else "the workbook"
            )
            raise StudyError(f"has no header row that is understood; head its columns {wanted}", place=source)
        if len(found) > 1 and found[0].grid.delimiter is None:
            sheets = " or ".join(table.grid.source for table in found)
            raise StudyError(f"more than one sheet has such a table; name one, as in {sheets}")
        return found[0]

    @classmethod
    def _headed(cls, grid: Grid, vocabulary: Vocabulary) -> "_Table | None":
        needed = {"x", "y"} if vocabulary is POINTS else {"unit_weight"}
        for number, row in list(grid.rows.items())[:50]:
            table = cls(grid, number, row[:200], vocabulary)
            keys = {header.key for header in table._columns.values()}
            if keys >= needed and len(keys) > 1:
                return table
        return None

    def records(self) -> Iterator[dict[tuple[str, str], Cell]]:
        self._take_unit_row()
        self._check_header()
        columns = {index: header for index, header in self._columns.items() if header.key != "notes"}
        numbers = Numbers(
            self.grid, (row[i] for row in self.rows.values() for i, h in columns.items() if h.units and i < len(row))
        )
        for number, row in self.rows.items():
            if any(
                cell != "" and (i >= len(self._titles) or self._titles[i] == "") and looks_numeric(cell)
                for i, cell in enumerate(row)
                if i > min(columns)
            ):
                raise self.grid.error(
                    number,
                    "has a number with no header over it; if commas are decimal marks, separate the columns with"
                    " semicolons",
                )
            self._check_drainage(number, row)
            cells = [(header, row[index] if index < len(row) else "") for index, header in columns.items()]
            yield {
                (h.key, h.statistic): self._value(h, cell, number, numbers)
                for h, cell in cells
                if cell != "" or self._vocabulary is POINTS
            }

    def _value(self, header: Header, cell: Cell, row: int, numbers: Numbers) -> Cell:
        if not header.units or (header.key == "top" and _is_table(cell)) or str(cell).lower() in ("inf", "infinite"):
            return cell if isinstance(cell, str) else f"{cell:g}"
        unit = "%" if str(cell).endswith("%") else header.unit
        if unit and unit not in header.units:
            raise self.grid.error(row, f"{header.text} is '{cell}'; give it without the percent sign")
        return round(numbers.read(cell, row, header.text) * header.units.get(unit, 1), 12)

    def _check_drainage(self, number: int, row: list[Cell]) -> None:
        """A table of soils often lists drained and undrained strengths side by side. Added, they would be unsafe."""
        given = [
            h
            for i, h in self._columns.items()
            if i < len(row) and h.statistic == "mean" and re.search("[1-9]", str(row[i]))
        ]
        undrained = next((h.text for h in given if re.search(r"\b(cu|su|undrained)", h.text.lower())), None)
        if undrained and any(h.key.startswith("friction") for h in given):
            raise self.grid.error(
                number,
                f"has friction beside the undrained strength '{undrained}'; clear one, or head that column cohesion",
            )

    def _take_unit_row(self) -> None:
        """Units may have a row of their own, under the names."""
        number, row = next(iter(self.rows.items()), (0, []))
        known = {unit for _, units in self._vocabulary.values() for unit in units}
        units = {
            i: unit_name(str(row[i])) for i, h in self._columns.items() if i < len(row) and h.units and row[i] != ""
        }
        if set(units.values()) & known and not any(map(looks_numeric, row)):
            self._columns |= {
                i: replace(self._columns[i], unit=self._columns[i].unit or unit) for i, unit in units.items()
            }
            del self.rows[number]

    def _check_header(self) -> None:
        seen: dict[tuple[str, str], str] = {}
        for index, title in enumerate(self._titles):
            header, problem = self._columns.get(index), None
            if header is None:
                if title != "" and self._vocabulary is LAYERS:
                    problem = f"column '{title}' {unknown_key(str(title), list(LAYERS))}"
            elif header.key != "notes" and (header.key, header.statistic) in seen:
                problem = (
                    f"columns '{seen[header.key, header.statistic]}' and '{title}' both give {header.key}; keep one"
                )
            elif header.unit and header.units and header.unit not in header.units:
                problem = (
                    f"column '{title}' is in '{header.unit}', which is not understood; use"
                    f" {', '.join(list(header.units)[:9])}"
                )
            else:
                seen[header.key, header.statistic] = header.text
            if problem:
                raise self.grid.error(self._header_row, problem)

"""A table of an investigation in a text file or a workbook: its header, its units and its numbers."""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property
from itertools import islice, pairwise
from pathlib import Path

import numpy as np

from rbd.arrays import FloatArray
from rbd.errors import StudyError
from rbd.limits import MAX_SITE_BYTES, MAX_SITE_CELLS
from rbd.reading.delimited import DELIMITERS, split_at
from rbd.reading.grids import Cell, Grid, cell_at, text_of
from rbd.reading.headers import ANGLE, LENGTH, STRESS, Header, Vocabulary, header_of, unit_name, words_of
from rbd.reading.numbers import Numbers, looks_numeric
from rbd.reading.paths import WORKBOOKS
from rbd.reading.site.contents import BLANK
from rbd.reading.text import read_text

SITE: Vocabulary = {
    "name": (
        "id|location|location id|loca id|hole|hole id|borehole|borehole id|bh|sounding|sounding id|cpt|cpt id|cpt name"
        "|point|point id|test id|test name",
        {},
    ),
    "depth": (
        "penetration|penetration length|penetration depth|depth bgl|sondeerlengte|diepte|djup|dybde|tiefe",
        LENGTH,
    ),
    "true_depth": ("corrected depth|vertical depth", LENGTH),
    "qc": ("q c|cone resistance|cone resistance qc|tip resistance|cone tip resistance|conusweerstand", STRESS),
    "qt": ("q t|corrected cone resistance|corrected tip resistance", STRESS),
    "qnet": ("q net|qn|net cone resistance", STRESS),
    "fs": ("f s|sleeve friction|sleeve friction fs|local friction|sleeve resistance|plaatselijke wrijving", STRESS),
    "u2": ("u|u 2|pore pressure|pore pressure u2|pore water pressure|waterspanning", STRESS),
    "area_ratio": ("net area ratio|cone area ratio", {"-": 1}),
    "predrilled": ("predrill|pre drill|predrilled depth|predrill depth|pre drilled", LENGTH),
    "su": (
        "su peak|peak su|cu|s u|c u|cohesion|undrained strength|undrained shear strength|shear strength|strength",
        STRESS,
    ),
    "unit": ("units", {}),
    "vane": ("hand vane|lab vane|su vane|vane su|vane strength|field vane|vane shear strength", STRESS),
    "friction_angle": ("phi|φ|effective friction angle|angle of friction", ANGLE),
    "friction_coefficient": ("tan phi|tan φ", {"-": 1}),
    "kind": ("type|test|test type|method", {}),
    "property": ("", {}),
    "value": ("result", {"-": 1}),
    "remoulded": ("remolded", {}),
    "easting": ("e|east|eastings", LENGTH),
    "northing": ("n|north|northings", LENGTH),
    "level": ("ground level|gl|elevation|surface level|ground elevation|surface elevation|rl|maaiveld", LENGTH),
    "x": ("", LENGTH),
    "y": ("", LENGTH),
    "z": ("", LENGTH),
    "chainage": ("station|distance", LENGTH),
    "offset": ("", LENGTH),
    "top": ("from|depth from|top depth", LENGTH),
    "base": ("to|depth to|bottom|base depth", LENGTH),
    "description": ("soil|stratum", {}),
}
_MEASURED = ("qc", "qt", "su", "vane", "friction_angle", "value")
_HEADER_WITHIN = 200  # rows

Wanted = Callable[[set[str]], bool]
"""Whether a row with these keys is a header."""


def heading(title: str) -> Header | None:
    """Coordinates are often headed by their system, as in UTM32-E."""
    found = re.fullmatch(r"(?:[a-z]+ ?\d+\w*|rd|nap|utm|osgb) ([enxyz])", words_of(title))
    return header_of(found[1] if found else title, SITE)


def text_in(path: Path) -> str | None:
    """None for a workbook."""
    return None if path.suffix.lower() in WORKBOOKS else read_text(path, MAX_SITE_BYTES)


def grids_of(path: Path, text: str | None, wanted: Wanted) -> list[Grid]:
    """Each sheet, of which a hidden one has no table.

    Or `text`, split at the delimiter that gives it a header, or else the most numbers.
    """
    if text is None:
        from rbd.reading.workbook import read_sheets  # slow to import, and seldom needed

        sheets = read_sheets(path, MAX_SITE_BYTES, MAX_SITE_CELLS)
        return [sheet.grid if sheet.visible else replace(sheet.grid, rows={0: ["hidden"]}) for sheet in sheets]
    start = "\n".join(text.split("\n", _HEADER_WITHIN)[:_HEADER_WITHIN])

    def merit(delimiter: str) -> tuple[int, int]:
        grid = split_at(start, delimiter, path)
        table, cells = Table.within(grid, wanted), (cell for row in grid.rows.values() for cell in row)
        return (len(table.columns), 0) if table else (0, -sum(not looks_numeric(cell) for cell in cells))

    delimiter = max((mark for mark in DELIMITERS if mark in start), key=merit, default=",")
    return [split_at(text, delimiter, path, MAX_SITE_CELLS)]


class Table:
    def __init__(self, grid: Grid, header_row: int, columns: dict[str, tuple[int, Header]]) -> None:
        self.grid, self.header_row, self.columns = grid, header_row, columns
        self.rows = {number: row for number, row in grid.rows.items() if number > header_row}
        first = next(iter(self.rows), 0)
        if units := _units_in(self.rows.get(first, []), columns):
            self.columns |= {key: (columns[key][0], replace(columns[key][1], unit=u)) for key, u in units.items()}
            del self.rows[first]
        titles = grid.rows.get(header_row)
        self.rows = {n: row for n, row in self.rows.items() if row != titles and not _is_comment(row)}

    @classmethod
    def within(cls, grid: Grid, wanted: Wanted) -> "Table | None":
        for number, row in islice(grid.rows.items(), _HEADER_WITHIN):
            titles = (cell.lstrip("# ") if isinstance(cell, str) and not looks_numeric(cell) else "" for cell in row)
            found = [(place, header) for place, title in enumerate(titles) if title and (header := heading(title))]
            if wanted({header.key for _, header in found}):
                return cls(grid, number, _one_each(found, grid, number))
        return None

    def rename(self, key: str, new: str) -> None:
        if key in self.columns and new not in self.columns:
            self.columns[new] = self.columns.pop(key)

    def unit(self, key: str) -> str:
        return self.columns[key][1].unit.strip("-")

    def unused(self) -> list[str]:
        used = {place for place, _ in self.columns.values()}
        return [
            str(title) for place, title in enumerate(self.grid.rows[self.header_row]) if title and place not in used
        ]

    def preamble(self) -> Iterator[tuple[int, Header, str]]:
        """Entries above the header, as in `Ground level: 12.5`."""
        for number, row in self.grid.rows.items():
            if number >= self.header_row:
                return
            cells = [part.strip("# ") for cell in row for part in re.split("[:=]", text_of(cell)) if part.strip("# ")]
            for place, (title, value) in enumerate(pairwise(cells)):
                if header := heading(title):
                    # Digits in the next cell too are the rest of a number with a comma in it.
                    rest = [cell for cell in cells[place + 2 : place + 3] if re.fullmatch(r"[\d.]+", cell)]
                    yield number, header, ",".join([value, *rest]) if self.grid.delimiter == "," else value

    def texts(self, key: str) -> list[str]:
        return [text_of(cell) for cell in self._cells(key)] if key in self.columns else [""] * len(self.rows)

    def numbers(self, key: str, on_bad: Callable[[int, str], None]) -> FloatArray:
        """As they are written, whatever their unit. NaN for a blank, and for a cell that goes to `on_bad`."""
        if key not in self.columns:
            return np.full(len(self.rows), np.nan)
        (_, header), cells, width = self.columns[key], self._cells(key), len(self.grid.rows.get(self.header_row, ()))
        found = np.array([self._number(cell, row, header, on_bad) for row, cell in zip(self.rows, cells, strict=True)])
        for index, (number, row) in enumerate(self.rows.items() if self.grid.delimiter and width else ()):
            # A decimal comma between commas, or a lost delimiter, moves every later number to another column.
            if number in self.grid.faults or (len(row) > width and looks_numeric(row[width])):
                on_bad(number, self.grid.faults.get(number, f"has {len(row)} fields for {width} columns"))
                found[index] = np.nan
        return np.where(np.isfinite(found), found, np.nan)

    def _cells(self, key: str) -> list[Cell]:
        return [cell_at(row, self.columns[key][0]) for row in self.rows.values()]

    def _number(self, cell: Cell, row: int, header: Header, on_bad: Callable[[int, str], None]) -> float:
        if isinstance(cell, float) or (isinstance(cell, str) and not self._has_commas):
            try:
                return float(cell)
            except ValueError:
                pass
        if str(cell).lower() in BLANK:
            return math.nan
        if header.key in ("su", "vane", "value") and str(cell).startswith(("<", ">")):  # off the scale, as in AGS
            return self._number(str(cell)[1:].strip(), row, header, on_bad) / (1 + str(cell).startswith("<"))
        try:
            return self._any_numbers.read(cell, row, header) / header.units.get(header.unit, 1)
        except StudyError as error:
            on_bad(row, error.problem.partition(";")[0])
            return math.nan

    def _numeric_cells(self) -> Iterator[Cell]:
        return (cell for key, (_, header) in self.columns.items() if header.units for cell in self._cells(key))

    @cached_property
    def _has_commas(self) -> bool:
        return any(isinstance(cell, str) and "," in cell for cell in self._numeric_cells())

    @cached_property
    def _any_numbers(self) -> Numbers:
        return Numbers(self.grid, set(self._numeric_cells()))


def _one_each(found: list[tuple[int, Header]], grid: Grid, row: int) -> dict[str, tuple[int, Header]]:
    """Two soundings side by side, or two kinds of strength, must not lose the second."""
    if any(words_of(header.text).startswith("u2") for _, header in found):
        found = [(place, header) for place, header in found if header.key != "u2" or "2" in words_of(header.text)]
    columns: dict[str, tuple[int, Header]] = {}
    for place, header in found:
        if (first := columns.setdefault(header.key, (place, header))) != (place, header) and header.key in _MEASURED:
            problem = f"columns '{first[1].text}' and '{header.text}' both give {header.key}"
            raise grid.error(row, f"{problem}; put them one under the other, with a column of names or of tests")
    return columns


def _is_comment(row: list[Cell]) -> bool:
    """A borehole may be called #1."""
    return bool(re.match(r"#(?!\d)", str(row[0])))


def _units_in(row: list[Cell], columns: dict[str, tuple[int, Header]]) -> dict[str, str]:
    """If this is a row of units, under the header."""
    cells = {key: cell_at(row, place) for key, (place, header) in columns.items() if header.units}
    names = {key: unit_name(cell) for key, cell in cells.items() if isinstance(cell, str) and cell}
    is_units = any(name in columns[key][1].units and name != "-" for key, name in names.items())
    return names if is_units and not any(looks_numeric(cell) for cell in cells.values() if cell != "") else {}

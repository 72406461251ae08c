"""A CSV or xlsx file as a grid of text, and the numbers in it."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from rbd.errors import StudyError
from rbd.limits import MAX_UNPACKED_BYTES, MAX_VALUES
from rbd.reading.text import plain, read_bytes, read_text

Cell = str | float

# One mark with three digits after it, as in 1,250: either a decimal or a thousands separator.
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_NUMERIC = re.compile(r"[-+]?[\d.,]*\d[\d.,]*([eE][-+]?\d+)?")


@dataclass(frozen=True)
class Grid:
    """One way to read a file: a sheet of a workbook, or the text split at one delimiter."""

    source: str
    rows: dict[int, list[Cell]]
    """By row number, without empty rows and comments."""
    delimiter: str | None = None

    def error(self, row: int, problem: str) -> StudyError:
        return StudyError(problem, place=f"{self.source}, row {row}")


def read_grids(path: Path, sheet: str) -> list[Grid]:
    if path.suffix.lower() in (".xlsx", ".xlsm"):
        return list(_sheets(path, sheet))
    if path.suffix.lower() in (".xls", ".ods"):
        raise StudyError("is in a format that is not read; save it as xlsx or CSV", place=str(path))
    text = read_text(path)
    grids = []
    for delimiter in "\t;,| ":
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=delimiter != "\t")
        try:
            grids.append(Grid(str(path), _kept(((reader.line_num, row) for row in reader), path), delimiter))
        except csv.Error as error:
            raise StudyError(
                f"is not a table ({error}); check its quotes", place=f"{path}, row {reader.line_num}"
            ) from None
    return grids


def _sheets(path: Path, only: str) -> Iterator[Grid]:
    from openpyxl import load_workbook  # slow to import, and seldom needed

    data = read_bytes(path)
    try:
        if sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(data)).infolist()) > MAX_UNPACKED_BYTES:
            raise StudyError("is too large once unpacked; copy the table to a workbook of its own", place=str(path))
        with warnings.catch_warnings(action="ignore"):
            values, formulas = (
                load_workbook(io.BytesIO(data), read_only=True, data_only=flag) for flag in (True, False)
            )
            if only and only not in values.sheetnames:
                raise StudyError(f"has no sheet '{only}'; choose from {', '.join(values.sheetnames)}", place=str(path))
            for sheet, source in zip(values.worksheets, formulas.worksheets, strict=True):
                if sheet.title == only or (not only and sheet.sheet_state == "visible"):
                    for one in (sheet, source):
                        one.reset_dimensions()  # a stated size may be wrong
                    rows = (list(map(_cell, *pair)) for pair in zip(sheet.iter_rows(), source.iter_rows(), strict=True))
                    yield Grid(f"{path}#{sheet.title}", _kept(enumerate(rows, start=1), path))
    except StudyError:
        raise
    except Exception:  # a damaged workbook fails in as many ways as it has parts
        raise StudyError("is not a readable workbook; open it and save it again as xlsx", place=str(path)) from None


def _cell(cell: Any, source: Any) -> Cell:
    if cell.value is None:
        # A formula that was never calculated must not pass for an empty cell.
        return "" if source.value is None else f"{source.value} (never calculated)"
    if type(cell.value) in (int, float):
        return f"{100 * cell.value:.12g}%" if "%" in cell.number_format else float(cell.value)
    return plain(str(cell.value))


def _kept(rows: Iterable[tuple[int, list[Any]]], path: Path) -> dict[int, list[Cell]]:
    kept, cells = {}, 0
    for number, row in rows:
        cells += len(row) + 1
        if cells > 4 * MAX_VALUES:
            raise StudyError(f"has over {4 * MAX_VALUES:,} cells; keep only the table", place=str(path))
        row = [cell.strip() if isinstance(cell, str) else cell for cell in row]
        while row and row[-1] == "":
            row.pop()
        if row and not (isinstance(row[0], str) and re.match(r"#(?![A-Z/]{3})\s*\S|sep=", row[0])):
            kept[number] = row
    return kept


class Numbers:
    """Reads the numbers of one table, whose decimal mark is settled by all of them together."""

    def __init__(self, grid: Grid, cells: Iterable[Cell]) -> None:
        self._grid = grid
        texts = [text for cell in cells if isinstance(cell, str) and _NUMERIC.fullmatch(text := _bare(cell))]
        self._marks = {mark for text in texts if (mark := _decimal_mark(text))}

    def read(self, cell: Cell, row: int, column: str) -> float:
        if not isinstance(cell, str):
            return cell
        text = _bare(cell)
        if chainage := re.fullmatch(r"(\d+)\+((\d{2,3})([.,]\d+)?)", text):
            return int(chainage[1]) * 10.0 ** len(chainage[3]) + float(chainage[2].replace(",", "."))
        marks = self._marks or ({"."} if "," not in text else {","} if self._grid.delimiter == ";" else set())
        if _NUMERIC.fullmatch(text):
            if _EITHER.fullmatch(text) and len(marks) != 1:
                raise self._grid.error(
                    row,
                    f"{column} is '{cell}', whose mark could be for decimals or for thousands; write it with a decimal"
                    " point alone",
                )
            mark = _decimal_mark(text) or next(iter(marks), ".")
            whole, _, decimals = text.partition(mark)
            if re.fullmatch(r"[-+]?(\d*|\d{1,3}([.,]\d{3})+)([eE][-+]?\d+)?", whole) and not re.search(
                "[.,]", decimals
            ):
                return float(re.sub("[.,]", "", whole) + "." * bool(decimals) + decimals)
        found = f"'{cell:.40}'" if cell else "empty"
        raise self._grid.error(row, f"{column} is {found}; give a number, with its unit in the header")


def looks_numeric(cell: Cell) -> bool:
    return not isinstance(cell, str) or bool(_NUMERIC.fullmatch(_bare(cell).replace("+", "")))


def _bare(text: str) -> str:
    return re.sub(r"(?<=\d)[ '\u2019](?=\d{3}\b)", "", text.removesuffix("%").strip())


def _decimal_mark(text: str) -> str | None:
    """The mark that this number alone shows to be the decimal one."""
    marks = re.findall("[.,]", text)
    if not marks or _EITHER.fullmatch(text):
        return None
    return {".": ",", ",": "."}[marks[-1]] if marks.count(marks[-1]) > 1 else str(marks[-1])

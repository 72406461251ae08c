"""The numbers in a table, however they are written."""

import re
from collections.abc import Iterable

from rbd.reading.grids import Cell, Grid, Measure
from rbd.reading.headers import Header, unit_name

# One mark with three digits after it, as in 1,250: either a decimal or a thousands separator.
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_NUMERIC = re.compile(r"[-+]?[.,]*\d[\d.,]*(?<!,)([eE][-+]?\d+)?")
_WITH_UNIT = re.compile(r"(.*[\d.])\s*(%|°|[^\W\d_][^\d]*[23²³]?)")


class Numbers:
    """Reads the numbers of one table, whose decimal mark is settled by all of them together."""

    def __init__(self, grid: Grid, cells: Iterable[Cell]) -> None:
        self._grid = grid
        texts = (_bare(_apart(cell)[0]) for cell in cells if isinstance(cell, str))
        self._marks = {mark for text in texts if _NUMERIC.fullmatch(text) and (mark := _decimal_mark(text))}

    def read(self, cell: Cell, row: int, column: Header) -> float:
        """In the product's units."""
        if isinstance(cell, str):
            text, unit = _apart(cell)
            value = self._parsed(
                _bare(text), row, f"{column.text} is '{cell:.40}'" if cell else f"{column.text} is empty"
            )
        else:
            value, unit = (cell.value, cell.unit) if isinstance(cell, Measure) else (cell, "")
        if column.unit == "km" and "+" in str(cell)[1:]:
            return value  # 0+010 is kilometres and metres already
        if unit and unit not in column.units:
            raise self._grid.error(row, f"{column.text} is '{cell}'; give a number in {next(iter(column.units))}")
        if unit not in ("", "%") and column.units.get(column.unit, column.units[unit]) != column.units[unit]:
            raise self._grid.error(row, f"{column.text} is '{cell}', in another unit than its header; keep one")
        return round(value * column.units.get(unit or column.unit, 1), 12)

    def _parsed(self, text: str, row: int, found: str) -> float:
        if chainage := re.fullmatch(r"(\d+)\+((\d{2,3})([.,]\d+)?)", text):
            return int(chainage[1]) * 10.0 ** len(chainage[3]) + float(chainage[2].replace(",", "."))
        marks = self._marks or ({"."} if "," not in text else {","} if self._grid.delimiter == ";" else set())
        if _NUMERIC.fullmatch(text):
            if _EITHER.fullmatch(text) and len(marks) != 1:
                raise self._grid.error(
                    row,
                    f"{found}, whose mark could be for decimals or for thousands; write it with a decimal point alone",
                )
            whole, _, decimals = text.partition(_decimal_mark(text) or next(iter(marks), "."))
            is_whole = re.fullmatch(r"[-+]?(\d*|\d{1,3}([.,]\d{3})+)([eE][-+]?\d+)?", whole)
            if is_whole and not re.search("[.,]", decimals):
                return float(re.sub("[.,]", "", whole) + (f".{decimals}" if decimals else ""))
        raise self._grid.error(row, f"{found}; give a number, with its unit in the header")


def looks_numeric(cell: Cell) -> bool:
    return not isinstance(cell, str) or bool(_NUMERIC.fullmatch(_bare(cell.removesuffix("%")).replace("+", "")))


def _apart(text: str) -> tuple[str, str]:
    """The number, and any unit after it."""
    found = _WITH_UNIT.fullmatch(text) if len(text) < 60 else None
    return (found[1], unit_name(found[2])) if found and not _NUMERIC.fullmatch(text) else (text, "")


def _bare(text: str) -> str:
    """Without spaces or apostrophes between thousands, and with a word processor's dash as a minus sign."""
    return re.sub(r"(?<=\d)[ '\u2019](?=\d{3}\b)", "", re.sub("^\u2013", "-", text.strip()))


def _decimal_mark(text: str) -> str | None:
    """The mark that this number alone shows to be the decimal one."""
    marks = re.findall("[.,]", text)
    if not marks or _EITHER.fullmatch(text):
        return None
    return {".": ",", ",": "."}[marks[-1]] if marks.count(marks[-1]) > 1 else str(marks[-1])

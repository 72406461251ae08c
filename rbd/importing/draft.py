"""A study in the making: its keys, what to say beside them, and what could not be carried over."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from rbd.errors import Key, StudyError

Point = tuple[float, float]
Points = tuple[Point, ...]


@dataclass
class Draft:
    source: str
    """The program, and the analysis that was taken."""
    others: list[str] = field(default_factory=list)
    """The analyses to choose from, numbered."""
    keys: dict[str, Any] = field(default_factory=dict)
    comments: dict[Key, list[str]] = field(default_factory=dict)
    unsettled: list[str] = field(default_factory=list)
    stand_ins: list[str] = field(default_factory=list)
    """Unsettled too, unless the stored surface gives the stored result with them."""
    stored_fs: float | None = None
    stored_beta: float | None = None

    def comment(self, key: Key, text: str) -> None:
        if text not in self.comments.setdefault(key, []):
            self.comments[key].append(text)

    def unsettle(self, text: str) -> None:
        if text not in self.unsettled:
            self.unsettled.append(text)

    def stand_in(self, text: str) -> None:
        if text not in self.stand_ins:
            self.stand_ins.append(text)


def rounded(points: Iterable[Sequence[float]]) -> Points:
    """To a tenth of a millimetre, so that corners which are meant to meet do."""
    found = [(round(float(x), 4) + 0.0, round(float(y), 4) + 0.0) for x, y in points]
    return tuple(point for index, point in enumerate(found) if not index or point != found[index - 1])


def chosen(names: Sequence[str], wanted: str | None) -> tuple[int, list[str]]:
    """The index of an analysis, by its number or a part of its name; and the numbered list of them all."""
    listed = [f"{number}: {name}" for number, name in enumerate(names, start=1)]
    if not names:
        raise StudyError("has no analysis of slope stability; add one in its own program")
    if wanted is None:
        return 0, listed
    text = wanted.strip().casefold()
    found = (
        [index for index in range(len(names)) if text == str(index + 1)]
        or [index for index, name in enumerate(names) if text in (name.casefold(), name.casefold().split(" / ")[-1])]
        or [index for index, name in enumerate(names) if text in name.casefold() and not text.isdigit()]
    )
    if len(found) != 1:
        problem = f"has {'several analyses' if found else 'no analysis'} like '{wanted}'"
        raise StudyError(f"{problem}; give --analysis one of these numbers:\n  " + "\n  ".join(listed))
    return found[0], listed

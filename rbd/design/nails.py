"""Rows of soil nails, laid out on the face of each design."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from rbd.design.remedy import Columns, Layout, Mark, Remedy, levels
from rbd.geometry.frame import Frame
from rbd.geometry.members import Member
from rbd.geometry.polyline import Polyline

# Rows closer than this could not be drilled, and would not each have their bond (m).
_CLOSEST_ROWS = 0.3


@dataclass(frozen=True)
class Nails(Remedy):
    """The open face is split into strips of equal height, with one row in the middle of each."""

    rows: int
    length: float
    spacing: float
    dip: float
    kind = "nails"

    def built_on(self, layout: Layout) -> Layout:
        strip = (layout.top - layout.foot) / self.rows
        quantities = replace(layout.quantities, nails=round(self.rows * self.length / self.spacing, 5))
        if strip < _CLOSEST_ROWS:
            return replace(layout, quantities=quantities, flaw=layout.flaw or "its face has no room for its nails")
        run, drop = (self.length * share(math.radians(self.dip)) for share in (math.cos, math.sin))
        heights = (layout.foot + (row + 0.5) * strip for row in range(self.rows))
        heads = [(layout.face_at(y), y) for y in heights]
        members = tuple(Member((x, y), (x + run, y - drop), row=0) for x, y in heads)
        return replace(layout, quantities=quantities, members=members)

    def doubts(self, layout: Layout, existing: Polyline) -> Iterator[str]:
        if any(member.buried_length(layout.ground) < 0.99 * self.length for member in layout.members):
            yield "its nails come out of the ground, and have no bond there (shorten them, or give them more dip)"

    @property
    def columns(self) -> Columns:
        return {"nail_rows": self.rows, "nail_length": self.length, "nail_spacing": self.spacing, "nail_dip": self.dip}

    def __str__(self) -> str:
        return f"{self._rows} of {self.length:g} m nails at {self.spacing:g} m and {self.dip:g}°"

    def specification(self, layout: Layout, frame: Frame) -> str:
        heads = f", at {levels([member.head[1] for member in layout.members], frame)}" if layout.members else ""
        return (
            f"install {self._rows} of nails {self.length:g} m long, at {self.spacing:g} m centres along the slope and"
            f" {self.dip:g}° below horizontal{heads}"
        )

    def marks(self, layout: Layout) -> list[Mark]:
        return [
            Mark(f"nail-{number}", (member.head, member.tail), f"{self.length:g} m" if number == self.rows else "")
            for number, member in enumerate(layout.members, start=1)
        ]

    @property
    def _rows(self) -> str:
        return f"{self.rows} rows" if self.rows > 1 else "1 row"

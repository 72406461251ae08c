"""Anything else that money can buy. What it changes is in the study, under its name."""

from dataclasses import dataclass, field, replace

from rbd.design.remedy import Columns, Layout, Mark, Remedy
from rbd.geometry.frame import Frame


@dataclass(frozen=True)
class Option(Remedy):
    name: str
    cost: float = field(repr=False)
    """Left out of the cache's keys, as no analysis depends on it."""
    changes: tuple[str, ...] = field(repr=False)
    """What it does to each key that it sets, in words."""
    kind = "options"

    def built_on(self, layout: Layout) -> Layout:
        return replace(layout, quantities=replace(layout.quantities, lump_sum=self.cost))

    @property
    def family(self) -> str | None:
        return self.name if self.changes or self.cost else None

    @property
    def columns(self) -> Columns:
        return {"option": self.name}

    def __str__(self) -> str:
        return self.name

    def specification(self, layout: Layout, frame: Frame) -> str:
        return f"provide '{self.name}'" + (f", which {' and '.join(self.changes)}" if self.changes else "")

    def marks(self, layout: Layout) -> list[Mark]:
        return []

"""Stage 1: the slip surfaces of a design."""

from dataclasses import dataclass

from rbd.surfaces.circles import SearchSpace
from rbd.surfaces.enumeration import enumerate_circles
from rbd.surfaces.shapes import Surfaces


@dataclass(frozen=True, eq=False)
class Search:
    space: SearchSpace
    count: int
    given: Surfaces | None

    def run(self) -> Surfaces:
        return enumerate_circles(self.space, self.count) if self.given is None else self.given

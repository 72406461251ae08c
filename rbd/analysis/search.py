"""Stage 1: the slip surfaces of a design."""

from dataclasses import dataclass

from rbd.arrays import join
from rbd.surfaces.circles import SearchSpace
from rbd.surfaces.enumeration import enumerate_circles
from rbd.surfaces.polylines import enumerate_polylines
from rbd.surfaces.shapes import Surfaces


@dataclass(frozen=True, eq=False)
class Search:
    space: SearchSpace
    count: int
    given: Surfaces | None
    noncircular: bool

    def run(self) -> Surfaces:
        if self.given is not None:
            return self.given
        circles = enumerate_circles(self.space, self.count)
        return (
            join([circles, enumerate_polylines(self.space, circles, self.count // 2)]) if self.noncircular else circles
        )

"""Level steps in the face."""

import math
from dataclasses import dataclass

from rbd.design.remedy import Columns, Layout, Mark, Remedy, levels
from rbd.geometry.frame import Frame

# A step this close under the top of the face would only be more crest (m).
_AT_THE_TOP = 1e-3


@dataclass(frozen=True)
class Bench(Remedy):
    every: float
    width: float
    kind = "bench"
    moves_soil = shapes_the_face = True

    def steps(self, rise: float) -> list[tuple[float, float]]:
        return [(number * self.every, self.width) for number in range(1, math.ceil((rise - _AT_THE_TOP) / self.every))]

    @property
    def columns(self) -> Columns:
        return {"bench_every": self.every, "bench_width": self.width}

    def __str__(self) -> str:
        return f"a {self.width:g} m bench every {self.every:g} m"

    def specification(self, layout: Layout, frame: Frame) -> str:
        if not (heights := [height for height, _ in self.steps(layout.top)]):
            return f"leave no bench, as the face is no higher than {self.every:g} m"
        return f"leave {'benches' if len(heights) > 1 else 'a bench'} {self.width:g} m wide at {levels(heights, frame)}"

    def marks(self, layout: Layout) -> list[Mark]:
        edges = [(layout.face_at(height), height) for height, _ in self.steps(layout.top)]
        return [
            Mark(f"bench-{number}", ((x, y), (x + self.width, y)), f"{self.width:g} m")
            for number, (x, y) in enumerate(edges, start=1)
        ]

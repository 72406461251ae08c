"""What there is to draw of a section, for charts and for the report alike."""

import numpy as np

from rbd.analysis.case import Case
from rbd.arrays import FloatArray
from rbd.geometry.polyline import Polyline
from rbd.surfaces.shapes import Surfaces
from rbd.surfaces.slices import cut_slices


class SectionOutline:
    """The outlines of one design in the study's coordinates, wide enough for the surfaces given."""

    def __init__(self, case: Case, surfaces: Surfaces) -> None:
        self.case, self.section, self.frame = case, case.stability.section, case.terrain.frame
        section, terrain = self.section, case.terrain
        x = [0.0, case.design.crest, terrain.face.width, terrain.works.extent(case.cut), *surfaces.x.ravel()]
        margin = max(0.06 * np.ptp(x), 0.6 * section.relief)
        self.left = section.span[0] if np.isfinite(section.span[0]) else min(x) - margin
        self.right = section.span[1] if np.isfinite(section.span[1]) else max(x) + margin
        self.left, self.right = min(self.left, *x), max(self.right, *x)
        lowest = min(self.traces(surfaces)[1].min(initial=0), section.ground.y.min())
        self.top = max(
            line.between(self.left, self.right).y.max()
            for line in (section.ground, terrain.ground, section.water_table or section.ground)
        )
        # A base far below every surface would leave the slope a sliver of the picture.
        self.bottom = max(section.base.between(self.left, self.right).y.min(), lowest - (self.top - lowest))
        self.headroom = max(0.07 * (self.top - self.bottom), 0.018 * (self.right - self.left))

    def traces(self, surfaces: Surfaces, count: int = 40) -> tuple[FloatArray, FloatArray]:
        """In the working frame, up through any tension crack."""
        slices = cut_slices(surfaces, self.section, count, for_averaging=True)
        end = slices.x[:, -1:]
        ground = np.minimum(self.section.ground.at(end), self.section.ground.at(end, "left"))
        return np.hstack([slices.x, end]), np.hstack([slices.y, np.maximum(ground, slices.y[:, -1:])])

    def points(self, line: Polyline) -> tuple[FloatArray, FloatArray]:
        part = line.between(self.left, self.right)
        return self.frame.study_point(part.x, part.y)

    def between(self, upper: Polyline, lower: Polyline) -> FloatArray:
        """The outline of what lies under one line and over another, shape (points, 2)."""
        top, bottom = self.points(upper.combined(lower, np.maximum)), self.points(lower)
        return np.vstack([np.column_stack(top), np.column_stack(bottom)[::-1]])

    def layer_outline(self, layer: int) -> FloatArray:
        floors = [*self.section.roofs[1:], self.section.base]
        return self.between(self.section.roofs[layer], floors[layer].combined(self.section.base, np.maximum))

"""The study's geometry in the working frame, and the section of each design."""

from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import product

import numpy as np

from rbd.geometry.design import Design, Earthworks, design_ground, earthworks, water_after_cut
from rbd.geometry.frame import faces
from rbd.geometry.polyline import TOLERANCE, Polyline
from rbd.geometry.section import Section
from rbd.study.model import Study
from rbd.study.settings import Designs, GivenSurface
from rbd.study.site import Slope, Surcharge
from rbd.study.values import ZERO, Points, RandomLevel
from rbd.surfaces.given import given_circle, given_polyline
from rbd.surfaces.shapes import Surfaces


def existing_ground(slope: Slope | None, ground: Points | None) -> Polyline:
    """In the study's coordinates."""
    if slope:
        return Polyline.through([(0, 0), (Design(slope.angle, slope.height).crest, slope.height)])
    return Polyline.through(ground or ())


@dataclass(frozen=True)
class _Drawing:
    """All of a study that shapes its sections. Scenarios with the same drawing share them."""

    slope: Slope | None
    ground: Points | None
    toe: float | None
    base: Points
    tops: tuple[Points, ...]
    water_table: Points | None
    surcharges: tuple[Surcharge, ...]
    crack_depth: float
    min_depth: float | None


def terrain_of(study: Study) -> "Terrain":
    water = study.water_table
    return _terrain(
        _Drawing(
            slope=study.slope,
            ground=study.ground,
            toe=study.designs.toe,
            base=study.base,
            tops=tuple(layer.top for layer in study.layers[1:] if layer.top),
            water_table=((0, water.mean),) if isinstance(water, RandomLevel) else water,
            surcharges=tuple(surcharge.model_copy(update={"pressure": ZERO}) for surcharge in study.surcharges),
            crack_depth=study.tension_crack.depth.mean if study.tension_crack else 0.0,
            min_depth=study.surfaces.min_depth,
        )
    )


@lru_cache(maxsize=256)
def _terrain(drawing: _Drawing) -> "Terrain":
    return Terrain(drawing)


class Terrain:
    """Wherever a design is asked for, None stands for the existing ground, uncut."""

    def __init__(self, drawing: _Drawing) -> None:
        self._drawing = drawing
        drawn, slope = existing_ground(drawing.slope, drawing.ground), drawing.slope
        self.face = faces(drawn, drawing.toe)[0]
        self.frame = self.face.frame
        self.existing = Design(slope.angle, slope.height) if slope else Design(self.face.angle, self.face.height)
        self.ground = self.frame.working_line(drawn).simplified()
        self.span = (-np.inf, np.inf) if slope else self.frame.working_range((drawn.x[0], drawn.x[-1]))
        self.min_depth = min(0.5, self.face.height / 10) if drawing.min_depth is None else drawing.min_depth
        self.base = self.line(drawing.base)
        self.tops = tuple(map(self.line, drawing.tops))
        self.water_table = self.line(drawing.water_table) if drawing.water_table else None
        self.section, self.earthworks, self.flaw = cache(self._section), cache(self._earthworks), cache(self._flaw)

    def line(self, points: Points) -> Polyline:
        return self.frame.working_line(Polyline.through(points)).simplified()

    def designs(self, grid: Designs) -> list[Design | None]:
        """By angle and then by height."""
        return [self.design(angle, height) for angle, height in product(grid.angle or [None], grid.height or [None])]

    def design(self, angle: float | None, height: float | None) -> Design | None:
        if angle is None and height is None:
            return None
        return Design(angle or self.existing.angle, height or self.existing.height)

    def _section(self, design: Design | None) -> Section:
        ground, water, crest = self.ground, self.water_table, self.face.width
        if design:
            ground, crest = design_ground(self.ground, self.face.width, design), design.crest
            water = water and water_after_cut(water, self.ground, self.face.width, ground)
        return Section(
            ground=ground,
            tops=self.tops,
            base=self.base.combined(ground, np.minimum),
            # A flatter face keeps as much ground behind its crest as the existing one has.
            span=(self.span[0], self.span[1] + max(crest - self.face.width, 0)),
            strips=tuple(self._strip(surcharge, ground, crest) for surcharge in self._drawing.surcharges),
            water_table=water,
            crack_depth=self._drawing.crack_depth,
            crack_setback=self.min_depth,
        )

    def extent(self, design: Design | None) -> float:
        """The x back to which earthworks are counted."""
        width = self._drawing.slope.crest_width if self._drawing.slope else None
        return max(
            self.face.width + (2 * self.face.height if width is None else width),
            design.crest if design else 0,
        )

    def _earthworks(self, design: Design | None) -> Earthworks:
        if design is None:
            return Earthworks()
        return earthworks(self.ground, design_ground(self.ground, self.face.width, design), self.extent(design))

    def _flaw(self, design: Design | None) -> str | None:
        """Why a design cannot be built as it is named, if it cannot."""
        if design is None:
            return None
        section = self.section(design)
        top = float(section.ground.between(0, max(section.ground.x[-1], 0)).y.max())
        if top < design.height - 0.02 * self.face.height:
            return f"its face comes out on the far side at a height of {top:.2f} m"
        if self.water_table:
            depth = self.water_table.combined(self.ground, np.subtract)
            x = depth.x[(depth.x > self.face.width) & (depth.y > TOLERANCE)]
            if top < self.water_table.at(x).max(initial=-np.inf) <= self.ground.y.max():
                return "its crest is below the water that stands behind it"
        return None

    def given_surface(self, given: GivenSurface, section: Section) -> Surfaces:
        if given.circle:
            x, y = self.frame.working_x(given.circle.x), self.frame.working_y(given.circle.y)
            return given_circle(section, x, y, given.circle.radius)
        return given_polyline(section, self.frame.working_line(Polyline.through(given.polyline or ())))

    def _strip(self, surcharge: Surcharge, ground: Polyline, crest: float) -> tuple[float, float]:
        if surcharge.from_x is not None and surcharge.to_x is not None:
            return self.frame.working_range((surcharge.from_x, surcharge.to_x))
        edge = crest + (surcharge.offset or 0.0)
        if surcharge.width:
            return edge, edge + surcharge.width
        # The crest of an embankment ends at its far face, where a load would only steady the slope.
        behind = ground.between(crest, max(crest, ground.x[-1]))
        far = [face for face in faces(behind) if face.frame.facing < 0 and face.height > self.face.height / 4]
        return edge, max(far[0].frame.x - far[0].width, edge) if far else np.inf

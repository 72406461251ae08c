"""The designs of one site as they would be built: their ground, water and quantities, and what is wrong with them."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import product

import numpy as np

from rbd.design.cut import Design, Earthworks, Hillside
from rbd.geometry.polyline import Polyline
from rbd.geometry.ponds import Pond, flooded
from rbd.geometry.section import Section

# A crest may lose this share of its height before that counts as cutting through an embankment.
_TRIMMED = 0.02
# Ground that falls behind the crest more steeply than this is a far face, not a cross-fall.
_FAR_FACE = 0.1


class Works:
    """Wherever a design is asked for, None stands for the existing ground, uncut. Lines are in the working frame."""

    def __init__(
        self, hillside: Hillside, existing: Design, base: Polyline, water: Polyline | None, surveyed_to: float
    ) -> None:
        self._hillside, self._existing, self._base, self._water = hillside, existing, base, water
        self._surveyed_to = surveyed_to
        self.earthworks, self.flaw = cache(self._earthworks), cache(self._flaw)
        self._built, self._flooded = cache(hillside.built), cache(self._flood)

    def designs(self, angles: Sequence[float] | None, heights: Sequence[float] | None) -> list[Design | None]:
        """By angle and then by height."""
        existing: list[float | None] = [None]
        return [self.design(angle, height) for angle, height in product(angles or existing, heights or existing)]

    def design(self, angle: float | None, height: float | None) -> Design | None:
        if angle is None and height is None:
            return None
        angle = angle or self._existing.angle
        return Design(angle, height or self._hillside.full_height(angle))

    def ground(self, design: Design | None) -> Polyline:
        return self._built(design) if design else self._hillside.ground

    def water_table(self, design: Design | None) -> Polyline | None:
        return self._flooded(design)[0] if design else self._water

    def crest(self, design: Design | None) -> float:
        """The x of the top of the face."""
        return self._hillside.crest(design) if design else self._hillside.face.width

    def extent(self, design: Design | None) -> float:
        """The x at which the works end."""
        return self._hillside.extent(self._built(design)) if design else 0.0

    def doubts(self, design: Design | None, section: Section) -> Iterator[str]:
        """About the works themselves, given the section that they make."""
        if design is None:
            return
        ground, limit, end = self._hillside.ground, self._surveyed_to, self.extent(design)
        last = ground.local(np.array([limit]), "left")[1][0] if np.isfinite(limit) else 0.0
        if end > limit or (section.span[1] > limit and last > _FAR_FACE):
            yield (
                f"the works {'run past' if end > limit else 'come close to'} the end of the survey, beyond"
                " which the ground is taken as level (extend ground)"
            )
        rock = self._base.combined(ground, np.minimum).combined(section.base, np.subtract).y.max()
        if rock > _TRIMMED * self._hillside.face.height:
            yield f"the cut goes {rock:.1f} m into the firm base, where it is priced as soil and taken as stable"

    def _earthworks(self, design: Design | None) -> Earthworks:
        return self._hillside.earthworks(self._built(design)) if design else Earthworks()

    def _flood(self, design: Design) -> tuple[Polyline | None, Pond | None]:
        return flooded(self._water, self._hillside.ground, self._built(design)) if self._water else (None, None)

    def _flaw(self, design: Design | None) -> str | None:
        """Why a design cannot be built as it is named, if it cannot."""
        if design is None:
            return None
        height, ground = self._hillside.face.height, self._hillside.ground
        full, trimmed = self._hillside.full_height(design.angle), _TRIMMED * height
        if full < height - trimmed and full <= design.height <= height:
            gradient = ground.local(np.array([Design(design.angle, full).crest + 1e-3]))[1][0]
            if gradient < -_FAR_FACE or design.height > full + trimmed:
                return f"its face comes out on the far side at a height of {full:.2f} m"
        if pond := self._flooded(design)[1]:
            return f"its crest is below the water that stands {'behind' if pond.left > 0 else 'against'} it"
        return None

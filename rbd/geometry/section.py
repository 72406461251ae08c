"""The shape of one slope, without its strengths."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from rbd.arrays import FloatArray, IntArray
from rbd.geometry.heads import Heads
from rbd.geometry.members import Member
from rbd.geometry.polyline import Polyline

UNDERSIDE = 1e-4
"""How far under a boundary a surface runs to be in the layer below it, m."""
LINE_WIDTH = 0.002
"""Of the strip over which a line load is spread, m."""
_CLEAR = 0.03  # m, more than a slice's chord lies inside its arc
_THIN = 0.01  # of the size of the section


@dataclass(frozen=True, eq=False)
class Section:
    """A cross-section in the working frame: toe at the origin, main face rising to the right."""

    ground: Polyline
    tops: tuple[Polyline, ...]
    """The top of each stratum but the first. Unless there are zones, the strata are the layers."""
    base: Polyline
    span: tuple[float, float] = (-np.inf, np.inf)
    """The range of x over which the ground is known."""
    strips: tuple[tuple[float, float], ...] = ()
    """The range of x under each surcharge, and then under each line load."""
    water_table: Polyline | None = None
    crack_depth: float = 0.0
    crack_setback: float = 0.0
    """The thinnest slab that a crack may leave in front of it."""
    members: tuple[Member, ...] = ()
    zoned: tuple[int, ...] = ()
    """The soil of each stratum, if there are zones."""
    wet_soils: tuple[tuple[int, int], ...] = ()
    """Each soil whose strength is another's below `wet_line`, with that other."""
    wet_line: Polyline | None = None
    heads: Heads | None = None
    ponds: Polyline | None = None
    """Only if the water table is an uncertain line: the level of the pond that can flood each place."""
    existing: "Section | None" = None
    """The ground before the works, if a soil remembers it."""

    @property
    def soils(self) -> tuple[int, ...]:
        """Of each stratum."""
        return self.zoned or tuple(range(len(self.tops) + 1))

    @property
    def dry(self) -> "Section":
        """Without what only the stresses depend on."""
        return replace(self, water_table=None, heads=None, ponds=None, existing=None)

    def strata_of(self, soil: int) -> list[tuple[Polyline, Polyline]]:
        """The roof and the floor of each, kept above the base."""
        own = next((dry for dry, wet in self.wet_soils if wet == soil), soil)
        lines = [*(roof.combined(self.base, np.maximum) for roof in self.roofs), self.base]
        return [pair for pair, other in zip(pairwise(lines), self.soils, strict=True) if other == own]

    def soil_at(self, x: FloatArray, y: FloatArray, stratum: IntArray | None = None) -> IntArray:
        """Of the strength at some points, whose `stratum` may be known."""
        above = (line.at(x) > y for line in self.boundaries)
        soil = np.array(self.soils)[sum(above, np.zeros(x.shape, dtype=int)) if stratum is None else stratum]
        if self.wet_line:
            below = y < self.wet_line.at(x)
            for dry, wet in self.wet_soils:
                soil = np.where((soil == dry) & below, wet, soil)
        return np.asarray(soil)

    @property
    def relief(self) -> float:
        return float(np.ptp(self.ground.y))

    @property
    def depth(self) -> float:
        """From the highest ground to the lowest point of the base."""
        return float(self.ground.y.max() - self.base.y.min())

    @property
    def reach(self) -> float:
        """How far beyond the slope a surface may end. The widest critical circles, in clay, need half of this."""
        return 2 * self.depth

    @property
    def size(self) -> float:
        """A length to compare surfaces with: the relief, unless the ground is all but level."""
        return max(self.relief, 0.02 * self.depth)

    @cached_property
    def boundaries(self) -> tuple[Polyline, ...]:
        """The tops, each raised to any later top above it, so that they never cross."""
        return uncrossed(self.tops)

    @cached_property
    def guides(self) -> tuple[Polyline, ...]:
        """The lines that a surface can run along, from the top down: both sides of each boundary, and the base.

        A surface on a boundary is in the layer above it. A thin layer's floor stands for its roof too.
        """
        lines, guides = [*(line.combined(self.base, np.maximum) for line in self.boundaries), self.base], []
        for line, below in pairwise(lines):
            thick = line.combined(below, np.subtract).y.max() > _THIN * self.size
            guides += [line, line.raised(-UNDERSIDE).combined(below, np.maximum)] if thick else [line]
        return (*guides, self.base)

    @cached_property
    def roofs(self) -> tuple[Polyline, ...]:
        """For each layer, the line below which it and the later layers lie."""
        return (self.ground, *(line.combined(self.ground, np.minimum) for line in self.boundaries))

    @cached_property
    def wet_roofs(self) -> tuple[Polyline, ...]:
        """The same below the water table."""
        return tuple(roof.combined(self.water_table or self.base, np.minimum) for roof in self.roofs)

    @cached_property
    def beyond_tails(self) -> FloatArray:
        """The point just beyond the far end of each member, through which a surface escapes it: shape (2, members)."""
        return np.hstack(
            [np.empty((2, 0)), *(member.at(np.array([member.length + _CLEAR])) for member in self.members)]
        )

    @cached_property
    def most_points(self) -> int:
        return max(len(line.x) for line in (*self.roofs, *self.boundaries, self.base, self.water_table or self.base))

    @cached_property
    def corners(self) -> FloatArray:
        """Every x at which the weight or the load on a slice changes its trend."""
        lines = [
            *self.roofs,
            *([self.water_table] if self.water_table else []),
            *(self.heads.lines if self.heads else ()),
        ]
        x: FloatArray = np.unique(np.concatenate([np.ravel(self.strips), *(line.corners for line in lines)]))
        return x[np.isfinite(x)]


def uncrossed(tops: tuple[Polyline, ...]) -> tuple[Polyline, ...]:
    lines = list(tops)
    for index in reversed(range(len(lines) - 1)):
        lines[index] = lines[index].combined(lines[index + 1], np.maximum)
    return tuple(lines)

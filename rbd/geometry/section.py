"""The shape of one slope, without its strengths."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from rbd.arrays import FloatArray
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
    """The top of each layer but the first."""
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

    @property
    def layer_count(self) -> int:
        return len(self.tops) + 1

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
        lines = list(self.tops)
        for index in reversed(range(len(lines) - 1)):
            lines[index] = lines[index].combined(lines[index + 1], np.maximum)
        return tuple(lines)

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
        lines = [*self.roofs, *([self.water_table] if self.water_table else [])]
        x: FloatArray = np.unique(np.concatenate([np.ravel(self.strips), *(line.corners for line in lines)]))
        return x[np.isfinite(x)]

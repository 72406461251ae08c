"""Admissible circles between two points on the ground.

Circles through the same two ends are nested, so one number, the bulge, orders them by depth. Every
condition (below the ground, above the base, deep enough, no overhang) is then a bound on the bulge.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rbd.arrays import PAIRS_AT_ONCE, BoolArray, FloatArray, ratio
from rbd.geometry.polyline import TOLERANCE, Polyline
from rbd.geometry.section import Section
from rbd.surfaces.shapes import Surfaces

# Flatter arcs are planes for every purpose, and their far centres cost precision.
_FLATTEST = 0.002


@dataclass(frozen=True)
class SearchLimits:
    """Where the study lets surfaces lie, in the working frame."""

    min_depth: float
    exit: tuple[float, float] | None = None
    entry: tuple[float, float] | None = None


@dataclass(frozen=True, eq=False)
class SearchSpace:
    """The stretch of ground on which surfaces may end. Ends are named by their distance along it."""

    section: Section
    limits: SearchLimits

    @cached_property
    def ground(self) -> Polyline:
        section = self.section
        # The widest critical circles, in undrained soil, end about one depth beyond the slope.
        reach = 2 * section.depth
        left, right = section.ground.x[0] - reach, section.ground.x[-1] + reach
        loaded = [x for strip in section.strips for x in strip if left - reach < x < right + reach]
        asked = [*(self.limits.exit or ()), *(self.limits.entry or ())]
        left = min([left, *asked, *(x - reach / 2 for x in loaded)])
        right = max([right, *asked, *(x + reach / 2 for x in loaded)])
        return section.ground.between(max(left, section.span[0]), min(right, section.span[1]))

    @property
    def batch_size(self) -> int:
        """Of surfaces to build at once."""
        return PAIRS_AT_ONCE // max(self.section.most_points, 32)

    @cached_property
    def shallowest(self) -> Polyline:
        """The line that every surface must reach down to somewhere."""
        return self.section.ground.raised(-self.limits.min_depth)

    @cached_property
    def exit_range(self) -> tuple[float, float]:
        return self._stations(self.limits.exit)

    @cached_property
    def entry_range(self) -> tuple[float, float]:
        return self._stations(self.limits.entry)

    def _stations(self, limits: tuple[float, float] | None) -> tuple[float, float]:
        if limits is None:
            return 0.0, float(self.ground.stations[-1])
        widened = [limits[0] - TOLERANCE / 10, limits[1] + TOLERANCE / 10]
        first, last = np.interp(widened, self.ground.x, self.ground.stations)
        return float(first), float(last)

    def ends_of(self, surfaces: Surfaces) -> tuple[FloatArray, FloatArray]:
        """The stations of the exits and of the entries."""
        exits, entries = (self.ground.station(surfaces.x[:, end], surfaces.y[:, end]) for end in (0, -1))
        return exits, entries

    def on_edge(self, surfaces: Surfaces) -> BoolArray:
        """Whether an end lies at the limit of the search, so that a worse surface may lie beyond it."""
        edge = np.zeros(len(surfaces), dtype=bool)
        for station, limits in zip(self.ends_of(surfaces), (self.exit_range, self.entry_range), strict=True):
            if limits[1] - limits[0] > TOLERANCE:
                edge |= np.minimum(station - limits[0], limits[1] - station) < 0.002 * surfaces.chord
        return edge


class Chords:
    """Pairs of ends, and the bulges that the section allows between each pair."""

    def __init__(self, space: SearchSpace, exits: FloatArray, entries: FloatArray) -> None:
        self.x, self.y = space.ground.point(np.column_stack([exits, entries]))
        self._left, self._right = self.x.min(axis=1, keepdims=True), self.x.max(axis=1, keepdims=True)
        self._middle_x, self._middle_y = (
            self.x.mean(axis=1, keepdims=True),
            self.y.mean(axis=1, keepdims=True),
        )
        width, rise = self._right - self._left, np.diff(self.y) * np.sign(np.diff(self.x))
        self._half = np.hypot(width, rise) / 2
        self._up_x, self._up_y = ratio(-rise / 2, self._half), ratio(width / 2, self._half)

        ground = space.ground
        passed = (ground.stations > np.minimum(exits, entries)[:, None] + TOLERANCE) & (
            ground.stations < np.maximum(exits, entries)[:, None] - TOLERANCE
        )
        under_ground = np.where(passed, self._through(ground.x, ground.y), 0).max(axis=1)
        deep_enough = self.touching(space.shallowest)
        upright = np.tan(np.arctan2(width, abs(rise))[:, 0] / 2)
        self.least = np.maximum(np.maximum(under_ground, deep_enough), _FLATTEST)
        self.most = np.minimum(upright, self.touching(space.section.base))

        summit = np.maximum(np.where(passed, ground.y, -np.inf).max(axis=1), self.y[:, 1])
        self.admissible = (self.least <= self.most) & (summit > self.y[:, 0] + TOLERANCE)

    def touching(self, line: Polyline) -> FloatArray:
        """The least bulge at which the arc reaches down to a line: 0 if the chord already does."""
        left, right, intercept, gradient = line.pieces
        secant = np.hypot(1, gradient)
        clearance = (self._middle_y - intercept - gradient * self._middle_x) / secant
        alignment = (self._up_y - gradient * self._up_x) / secant
        # The centre lies `lift` above the chord's middle, and one radius from the piece.
        discriminant = clearance**2 - (1 - alignment**2) * self._half**2
        discriminant[abs(discriminant) < 1e-12 * self._half**2] = 0
        root = np.sqrt(np.maximum(discriminant, 0))
        lift = ratio(self._half**2 - clearance**2, clearance * alignment + root, np.inf)
        possible = (discriminant >= 0) & (clearance > 0) & np.isfinite(lift)
        lift = np.where(possible, lift, 0)
        radius = np.hypot(lift, self._half)
        contact = self._middle_x + lift * self._up_x + radius * gradient / secant
        slack = 1e-6 * radius
        possible &= (contact >= np.maximum(left, self._left) - slack) & (
            contact <= np.minimum(right, self._right) + slack
        )
        tangent = np.where(possible, ratio(self._half, radius + lift), np.inf).min(axis=1)

        passed = (line.x > self._left + TOLERANCE) & (line.x < self._right - TOLERANCE)
        corner = np.where(passed, self._through(line.x, line.y), np.inf).min(axis=1)

        ends = np.hstack([line.at(self._left), line.at(self._right, "left")])
        heights = ends - np.where(self.x[:, :1] <= self.x[:, 1:], self.y, self.y[:, ::-1])
        reached = (heights.max(axis=1) > TOLERANCE) | (heights.min(axis=1) > -TOLERANCE)
        return np.where(reached, 0.0, np.minimum(tangent, corner))

    def _through(self, x: FloatArray, y: FloatArray) -> FloatArray:
        """The bulge of the arc through each point: 0 for points on or above the chord."""
        dx, dy = x - self._middle_x, y - self._middle_y
        below = -(dx * self._up_x + dy * self._up_y)
        lift = ratio(self._half**2 - dx**2 - dy**2, 2 * below)
        return np.where(below > TOLERANCE, ratio(self._half, np.hypot(lift, self._half) + lift, np.inf), 0.0)

    def bulge_at(self, depth: FloatArray) -> FloatArray:
        """From the shallowest admissible arc at `depth` 0 to the deepest at 1."""
        least = np.where(self.admissible, self.least, 0)
        bulge: FloatArray = least + depth * (self.most - least)
        return bulge

    def depth_of(self, bulge: FloatArray) -> FloatArray:
        least = np.where(self.admissible, self.least, 0)
        return np.clip(ratio(bulge - least, self.most - least), 0, 1)

    def circles(self, depth: FloatArray) -> Surfaces:
        return Surfaces(self.x, self.y, self.bulge_at(depth))

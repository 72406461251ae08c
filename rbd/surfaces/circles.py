"""Admissible circles between two points on the ground.

Circles through the same two ends are nested, so one number, the bulge, orders them by depth. Every
condition (below the ground, above the base, deep enough, no overhang) is then a bound on the bulge.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rbd.arrays import PAIRS_AT_ONCE, BoolArray, FloatArray, ratio
from rbd.compiled import compiled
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
        ends = np.column_stack([exits, entries])
        self.x, self.y = space.ground.point(ends)
        ground = space.ground
        under_ground, summit = _clearing(self.x, self.y, ends, ground.x, ground.y, ground.stations, TOLERANCE)
        upright = np.tan(np.arctan2(abs(self.x[:, 1] - self.x[:, 0]), abs(self.y[:, 1] - self.y[:, 0])) / 2)
        self.least = np.maximum(np.maximum(under_ground, self.touching(space.shallowest)), _FLATTEST)
        self.most = np.minimum(upright, self.touching(space.section.base))
        self.admissible = (self.least <= self.most) & (summit > self.y[:, 0] + TOLERANCE)

    def touching(self, line: Polyline) -> FloatArray:
        """The least bulge at which the arc reaches down to a line: 0 if the chord already does."""
        return _touching(self.x, self.y, line.pieces, TOLERANCE)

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


_Chord = tuple[float, float, float, float, float]
"""Its middle, its half length, and its upward unit normal."""


@compiled
def _chord(x: FloatArray, y: FloatArray, row: int) -> _Chord:
    run, rise = x[row, 1] - x[row, 0], y[row, 1] - y[row, 0]
    length = max(math.sqrt(run * run + rise * rise), 1e-30)
    return (
        x[row, 0] + run / 2,
        y[row, 0] + rise / 2,
        length / 2,
        (-rise if run > 0 else rise) / length,
        abs(run) / length,
    )


@compiled
def _through(chord: _Chord, x: float, y: float, tolerance: float) -> float:
    """The bulge of the arc through a point: 0 for one on or above the chord."""
    middle_x, middle_y, half, up_x, up_y = chord
    below = (middle_x - x) * up_x + (middle_y - y) * up_y
    if below <= tolerance:
        return 0.0
    # The centre lies `lift` above the middle of the chord.
    lift = (half**2 - (x - middle_x) ** 2 - (y - middle_y) ** 2) / (2 * below)
    return half / (math.sqrt(lift * lift + half * half) + lift)


@compiled
def _clearing(
    x: FloatArray,
    y: FloatArray,
    ends: FloatArray,
    ground_x: FloatArray,
    ground_y: FloatArray,
    stations: FloatArray,
    tolerance: float,
) -> tuple[FloatArray, FloatArray]:
    """The least bulge that stays under the ground between the ends, and the highest ground after the exit."""
    bulge, summit = np.zeros(len(x)), np.empty(len(x))
    for row in range(len(x)):
        chord, summit[row] = _chord(x, y, row), y[row, 1]
        for point in range(len(stations)):
            if (
                min(ends[row, 0], ends[row, 1]) + tolerance
                < stations[point]
                < max(ends[row, 0], ends[row, 1]) - tolerance
            ):
                bulge[row] = max(bulge[row], _through(chord, ground_x[point], ground_y[point], tolerance))
                summit[row] = max(summit[row], ground_y[point])
    return bulge, summit


@compiled
def _touching(x: FloatArray, y: FloatArray, pieces: FloatArray, tolerance: float) -> FloatArray:
    bulge = np.empty(len(x))
    for row in range(len(x)):
        chord, side = _chord(x, y, row), int(x[row, 1] < x[row, 0])
        middle_x, middle_y, half, up_x, up_y = chord
        low, high, least, over_left, over_right = x[row, side], x[row, 1 - side], np.inf, 0.0, 0.0
        for piece in range(len(pieces)):
            left, right, intercept, gradient = pieces[piece, 0], pieces[piece, 1], pieces[piece, 2], pieces[piece, 3]
            if right <= low or left >= high:
                continue
            if left <= low + tolerance:
                over_left = intercept + gradient * low - y[row, side]
            if right >= high - tolerance:
                over_right = intercept + gradient * high - y[row, 1 - side]
            for corner in (left, right):
                if low + tolerance < corner < high - tolerance:
                    least = min(least, _through(chord, corner, intercept + gradient * corner, tolerance))
            # A tangent circle's centre lies `lift` above the middle of the chord, and one radius from the piece.
            secant = math.sqrt(1 + gradient * gradient)
            clearance, alignment = (
                (middle_y - intercept - gradient * middle_x) / secant,
                (up_y - gradient * up_x) / secant,
            )
            discriminant = clearance**2 - (1 - alignment**2) * half**2
            if clearance > 0 and discriminant > -1e-12 * half**2:
                root = math.sqrt(discriminant) if discriminant > 1e-12 * half**2 else 0.0
                lift = (half**2 - clearance**2) / (clearance * alignment + root)
                radius = math.sqrt(lift * lift + half * half)
                contact = middle_x + lift * up_x + radius * gradient / secant
                if max(left, low) - 1e-6 * radius <= contact <= min(right, high) + 1e-6 * radius < np.inf:
                    least = min(least, half / (radius + lift))
        bulge[row] = 0.0 if max(over_left, over_right) > tolerance or min(over_left, over_right) > -tolerance else least
    return bulge

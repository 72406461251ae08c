"""Admissible polylines: the rules that they obey, and those that a section's geometry suggests.

A polyline is admissible if it is concave upwards, with no sharp kink or steep toe, so that the mass above it
can move; and if it lies under the ground, on or over the base, and at least the minimum depth down.
"""

import numpy as np
from scipy.stats import qmc

from rbd.arrays import BoolArray, FloatArray, blocks, join, ratio, take
from rbd.geometry.polyline import TOLERANCE
from rbd.surfaces.circles import SearchSpace
from rbd.surfaces.shapes import Arcs, Chains, Surfaces, by_shape, in_order

SEGMENTS = 6
_STEEPEST_EXIT, _STEEPEST_ENTRY, _SHARPEST_KINK = np.radians([-50, 85, 70])
_NARROWEST = 0.002  # a segment's share of the surface's width


def as_polylines(surfaces: Surfaces, segments: int) -> Surfaces:
    """Circles as equal chords. Polylines keep their shape, and get points in their longest segments."""
    x, y = [], []
    for part, shape in by_shape(surfaces):
        along = (
            shape.spread(part.x[:, :1], part.x[:, -1:], segments) if isinstance(shape, Arcs) else _split(part, segments)
        )
        along[:, [0, -1]] = part.x[:, [0, -1]]
        x.append(along)
        y.append(np.column_stack([part.y[:, 0], shape.elevation(along[:, 1:-1]), part.y[:, -1]]))
    return Surfaces(in_order(surfaces, x), in_order(surfaces, y), np.zeros(len(surfaces)))


def _split(polylines: Surfaces, segments: int) -> FloatArray:
    direction, rows = polylines.direction[:, None], np.arange(len(polylines))
    x, shape = direction * polylines.x, Chains(polylines)
    for _ in range(x.shape[1] - 1 - segments):  # padding goes first, then the slightest kinks
        x_kept = np.ones(x.shape, dtype=bool)
        turn = abs(np.diff(np.arctan2(np.diff(shape.elevation(direction * x)), np.diff(x))))
        x_kept[rows, 1 + (turn * np.minimum(np.diff(x)[:, 1:], np.diff(x)[:, :-1])).argmin(axis=1)] = False
        x = x[x_kept].reshape(len(x), x.shape[1] - 1)
    while (spare := (np.diff(x) <= 0).any(axis=1)).any() or x.shape[1] <= segments:
        longest = np.hypot(np.diff(x), np.diff(shape.elevation(direction * x))).argmax(axis=1)
        middle = (x[rows, longest] + x[rows, longest + 1]) / 2
        if spare.any():
            x[rows[spare], np.diff(x).argmin(axis=1)[spare]] = middle[spare]
        else:
            x = np.column_stack([x, middle])
        x = np.sort(x, axis=1)
    return direction * x


def repaired(space: SearchSpace, x: FloatArray, y: FloatArray) -> tuple[Surfaces, BoolArray]:
    """Polylines through these points, lifted to the base and made concave; and which are then admissible."""
    section, direction = space.section, np.where(x[:, -1:] >= x[:, :1], 1, -1)
    y = np.column_stack([y[:, 0], np.maximum(y, section.base.at(x))[:, 1:-1], y[:, -1]])
    run, rise = direction * np.diff(x), np.diff(y)
    inclination = np.arctan2(rise, run)
    # Laying the same segments in order of inclination keeps both ends, and leaves a concave line as it is.
    order = np.argsort(inclination + 1e-9 * np.arange(run.shape[1]), axis=1)
    run, rise, inclination = (np.take_along_axis(a, order, axis=1) for a in (run, rise, inclination))
    x, y = x.copy(), y.copy()
    x[:, 1:-1], y[:, 1:-1] = (
        (x[:, :1] + direction * np.cumsum(run, axis=1))[:, :-1],
        (y[:, :1] + np.cumsum(rise, axis=1))[:, :-1],
    )
    surfaces = Surfaces(x, y, np.zeros(len(x)))

    ground = space.ground
    cover = np.minimum(ground.at(x), ground.at(x, "left"))[:, 1:-1] - y[:, 1:-1]
    corners = np.broadcast_to(ground.x, (len(x), len(ground.x)))
    ahead, behind = direction * (corners - x[:, :1]), direction * (x[:, -1:] - corners)
    corner_cover = ground.y - Chains(surfaces).elevation(corners)
    passed, reached = (ahead > TOLERANCE) & (behind > TOLERANCE), (ahead > -TOLERANCE) & (behind > -TOLERANCE)
    admissible = (
        (run.min(axis=1) > _NARROWEST * abs(x[:, -1] - x[:, 0]) + TOLERANCE)
        & (inclination[:, 0] >= _STEEPEST_EXIT)
        & (inclination[:, -1] <= _STEEPEST_ENTRY)
        & (np.diff(inclination).max(axis=1) <= _SHARPEST_KINK)
        & (np.minimum(cover.min(axis=1), np.where(passed, corner_cover, np.inf).min(axis=1)) > 0)
        & (np.maximum(cover.max(axis=1), (corner_cover * reached).max(axis=1)) >= space.limits.min_depth)
        & (y - section.base.at(x) > -TOLERANCE)[:, 1:-1].all(axis=1)
        & (np.maximum(np.where(passed, ground.y, -np.inf).max(axis=1), y[:, -1]) > y[:, 0] + TOLERANCE)
    )
    return surfaces, admissible


def enumerate_polylines(space: SearchSpace, circles: Surfaces, count: int) -> Surfaces:
    """Up to `count` blocks between the ends of these circles: a passive wedge, a floor and an active wedge.

    The floor follows a layer boundary or the base, or is level at the depth of the circle.
    """
    draws = qmc.Sobol(5, scramble=False).random_base2(len(circles).bit_length())[1 : len(circles) + 1]
    found = join([_wedges(space, take(circles, rows), draws[rows]) for rows in blocks(len(circles), space.batch_size)])
    return take(found, slice(count))


def _wedges(space: SearchSpace, circles: Surfaces, draws: FloatArray) -> Surfaces:
    floor_draw, passive, active, sag, back = draws.T
    direction, lines = circles.direction, [*space.section.boundaries, space.section.base]
    choice = np.floor(floor_draw * 1.6 * len(lines))
    level = as_polylines(circles, SEGMENTS).y[:, 1:-1].min(axis=1)

    def floor(x: FloatArray) -> FloatArray:
        elevation = np.select([choice == i for i in range(len(lines))], [line.at(x) for line in lines], level)
        return np.maximum(elevation, space.section.base.at(x))

    (exit_x, entry_x), (exit_y, entry_y) = circles.x.T, circles.y.T
    toe, heel, width = exit_x, entry_x, abs(entry_x - exit_x)
    for _ in range(3):  # the floor may dip
        drop = np.maximum((exit_y - floor(toe)) / np.tan(np.radians(15 + 30 * passive)), 0.05 * width)
        toe = exit_x + direction * drop
        heel = entry_x - direction * np.maximum(
            (entry_y - floor(heel)) / np.tan(np.radians(35 + 33 * active)), 0.05 * width
        )
    shoulder = heel + (entry_x - heel) * (0.3 + 0.4 * back)
    x = np.column_stack([exit_x, (exit_x + toe) / 2, toe, (toe + heel) / 2, heel, shoulder, entry_x])
    y = np.column_stack([exit_y, (exit_y + floor(toe)) / 2, *(floor(x[:, i]) for i in (2, 3, 4)), entry_y, entry_y])
    y[:, 5] = y[:, 4] + (entry_y - y[:, 4]) * ratio(shoulder - heel, entry_x - heel) * (1 - 0.3 * sag)
    return take(*repaired(space, x, y))

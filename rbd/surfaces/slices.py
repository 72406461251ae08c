"""Slip surfaces cut into vertical slices."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rbd.arrays import PAIRS_AT_ONCE, BoolArray, FloatArray, IntArray, blocks, stack, take
from rbd.geometry.polyline import TOLERANCE, Polyline
from rbd.geometry.section import Section
from rbd.surfaces.shapes import Arcs, Chains, Surfaces, by_shape, in_order


@dataclass(frozen=True, eq=False)
class Slices:
    """Slice bases, one row per surface, from the exit to the entry.

    Inclinations and arms are measured as if the mass slid to the left: alpha is positive where the base
    rises towards the entry. Rows are padded with slices of no width, which continue their neighbour.
    """

    x: FloatArray
    """Of the slice sides, shape (surfaces, slices + 1), as is `y`."""
    y: FloatArray
    direction: FloatArray
    """Shape (surfaces, 1); see `Surfaces.direction`."""
    width: FloatArray
    length: FloatArray
    sin: FloatArray
    cos: FloatArray
    sagitta: FloatArray
    """How far the middle of a curved base lies from its chord."""
    arm_x: FloatArray
    """From the surface's pivot to the middle of the base, as is `arm_y`."""
    arm_y: FloatArray
    layer: IntArray

    @property
    def circular(self) -> BoolArray:
        return np.asarray(self.sagitta.any(axis=1))

    def middle(self) -> tuple[FloatArray, FloatArray]:
        """The x and y of the middle of each base."""
        return (
            _mean(self.x) + self.direction * self.sagitta * self.sin,
            _mean(self.y) - self.sagitta * self.cos,
        )


@dataclass(frozen=True, eq=False)
class Column:
    """The area between a line and each slice base, and its first moments about the middle of the base."""

    area: FloatArray
    moment_x: FloatArray
    moment_y: FloatArray
    """NaN unless asked for: only a seismic load needs it."""


def cut_slices(surfaces: Surfaces, section: Section, count: int, *, for_averaging: bool = False) -> Slices:
    """`count` slices of equal base length, cut again at every boundary and corner.

    Averaging needs only the path: it skips the corners above the surface, and cuts at its lowest point.
    """
    size = PAIRS_AT_ONCE // (section.most_points * surfaces.x.shape[1])
    traces = [_traces(take(surfaces, rows), section, count, for_averaging) for rows in blocks(len(surfaces), size)]
    x, y, curvature = traces[0] if len(traces) == 1 else map(stack, zip(*traces, strict=True))
    direction = surfaces.direction[:, None]
    width, rise = direction * np.diff(x), np.diff(y)
    chord = np.sqrt(width * width + rise * rise)
    inverse = 1 / np.maximum(chord, 1e-30)
    sin, cos = rise * inverse, width * inverse
    bend = chord * curvature
    turn = bend * bend
    sagitta = chord * bend * (1 / 8 + turn / 128)
    middle_x, middle_y = _mean(x) + direction * sagitta * sin, _mean(y) - sagitta * cos
    layer = section.layer_at(middle_x, middle_y)

    empty = np.flatnonzero(width <= TOLERANCE)
    if len(empty):
        follows = np.append(False, np.diff(empty) == 1) & (empty % width.shape[1] > 0)
        source = np.maximum.accumulate(np.where(follows, 0, empty - (empty % width.shape[1] > 0)))
        cos.flat[empty] = 1
        for array in (sin, cos, layer):
            array.put(empty, array.take(source))
    pivot_x, pivot_y, _ = surfaces.pivot()
    return Slices(
        x=x,
        y=y,
        direction=direction,
        width=width,
        length=chord * (1 + turn / 24),
        sin=sin,
        cos=cos,
        sagitta=sagitta,
        arm_x=direction * (middle_x - pivot_x[:, None]),
        arm_y=middle_y - pivot_y[:, None],
        layer=layer,
    )


def columns_under(lines: Sequence[Polyline], slices: Slices, *, with_heights: bool = False) -> list[Column]:
    """A trapezium plus a circular segment; exact when the slices are cut where a line bends or crosses them."""
    centre, chord_level, width, sagitta = _mean(slices.x), _mean(slices.y), slices.width, slices.sagitta
    base_rise, segment = np.diff(slices.y), slices.length * sagitta * (2 / 3)
    signed_width, inertia, offset = np.diff(slices.x), width * width / 12, sagitta * slices.sin
    found = []
    for line in lines:
        top, gradient = line.local(centre)
        height, top_rise = top - chord_level, gradient * signed_width
        area = width * height + segment
        below, shifted = area > 0, area - 0.4 * segment
        moment_y = np.broadcast_to(np.nan, area.shape)
        if with_heights:
            moment_y = (
                width * (height**2 / 2 + (top_rise**2 - base_rise**2) / 24) + shifted * sagitta * slices.cos
            ) * below
        found.append(Column(area * below, (inertia * (top_rise - base_rise) - shifted * offset) * below, moment_y))
    return found


def area_under(line: Polyline, slices: Slices) -> FloatArray:
    return columns_under([line], slices)[0].area


def _traces(surfaces: Surfaces, section: Section, count: int, for_averaging: bool) -> list[FloatArray]:
    """The x and y of the slice sides, and the curvature of the bases."""
    parts = [_trace(part, shape, section, count, for_averaging) for part, shape in by_shape(surfaces)]
    return [in_order(surfaces, list(arrays)) for arrays in zip(*parts, strict=True)]


def _trace(
    surfaces: Surfaces, shape: Arcs | Chains, section: Section, count: int, for_averaging: bool
) -> tuple[FloatArray, FloatArray, FloatArray]:
    direction = surfaces.direction[:, None]
    start, end = surfaces.x[:, :1], _upper_end(surfaces, shape, section)

    cuts = [shape.kinks, *(shape.crossings(line) for line in section.boundaries)]
    base_crossings = shape.crossings(section.below_base)
    cuts_base = bool(_between(base_crossings, start, end).any())
    if cuts_base:
        cuts += [base_crossings, np.tile(section.base.corners, (len(start), 1))]
    if for_averaging:
        cuts.append(shape.lowest)
    else:
        cuts.append(np.tile(section.corners, (len(start), 1)))
        cuts += [shape.crossings(section.water_table)] if section.water_table else []
    extra = np.hstack(cuts)
    inside = _between(extra, start, end)

    even = shape.spread(start, end, count)
    even[:, :1], even[:, -1:] = start, end
    x = np.hstack([even, np.where(inside, extra, end)])
    x = direction * np.sort(direction * x, axis=1)[:, : count + 1 + inside.sum(axis=1).max(initial=0)]
    y = shape.elevation(x)
    curvature = np.broadcast_to(shape.curvature, (len(x), x.shape[1] - 1))
    if cuts_base:
        # A surface that would cut the firm base runs along it.
        y = np.maximum(y, np.minimum(section.base.at(x, "left"), section.base.at(x)))
        curvature = curvature * (shape.elevation(_mean(x)) > section.base.at(_mean(x)) - TOLERANCE)
    return x, y, curvature


def _upper_end(surfaces: Surfaces, shape: Arcs | Chains, section: Section) -> FloatArray:
    """The entry, or the foot of the tension crack for a surface that goes deeper than the crack."""
    start, end = surfaces.x[:, :1], surfaces.x[:, -1:]
    if not section.crack_depth:
        return end
    floor = section.ground.raised(-section.crack_depth)
    x = shape.crossings(floor)
    gap = np.where(_between(x, start, end), abs(x - end), np.inf).min(axis=1, keepdims=True)
    shallow_end = surfaces.y[:, -1:] > floor.at(end) + TOLERANCE
    return end - surfaces.direction[:, None] * np.where(np.isfinite(gap) & shallow_end, gap, 0.0)


def _between(x: FloatArray, start: FloatArray, end: FloatArray) -> BoolArray:
    return (x > np.minimum(start, end) + 2 * TOLERANCE) & (x < np.maximum(start, end) - 2 * TOLERANCE)


def _mean(sides: FloatArray) -> FloatArray:
    return (sides[:, 1:] + sides[:, :-1]) * 0.5

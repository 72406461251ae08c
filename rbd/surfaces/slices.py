"""Slip surfaces cut into vertical slices."""

from dataclasses import dataclass

import numpy as np

from rbd.arrays import BoolArray, FloatArray, IntArray, ratio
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


def cut_slices(surfaces: Surfaces, section: Section, count: int, *, for_averaging: bool = False) -> Slices:
    """`count` slices of equal base length, cut again at every boundary and corner.

    Averaging needs only the path: it skips the corners above the surface, and cuts at its lowest point.
    """
    parts = [_trace(part, shape, section, count, for_averaging) for part, shape in by_shape(surfaces)]
    x, y, curvature = (in_order(surfaces, list(arrays)) for arrays in zip(*parts, strict=True))
    direction = surfaces.direction[:, None]
    width, rise = direction * np.diff(x), np.diff(y)
    real = width > TOLERANCE
    source = np.maximum.accumulate(np.where(real, np.arange(real.size).reshape(real.shape), 0), axis=1)
    source = np.maximum(source, np.arange(len(x))[:, None] * real.shape[1])

    chord = np.sqrt(width**2 + rise**2)
    sin, cos = ratio(rise, chord).take(source), ratio(width, chord, 1.0).take(source)
    turn = (chord * curvature) ** 2
    sagitta = chord**2 * curvature / 8 * (1 + turn / 16)
    middle_x, middle_y = _mean(x) + direction * sagitta * sin, _mean(y) - sagitta * cos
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
        layer=section.layer_at(middle_x, middle_y).take(source),
    )


def column_under(line: Polyline, slices: Slices) -> Column:
    """A trapezium plus a circular segment; exact when the slices are cut where the line bends or crosses."""
    top, gradient = line.local(_mean(slices.x))
    height, sagitta, width = top - _mean(slices.y), slices.sagitta, slices.width
    top_rise, base_rise = slices.direction * gradient * width, np.diff(slices.y)
    trapezium, segment = width * height, 2 / 3 * slices.length * sagitta
    below = trapezium + segment > 0
    shift = (trapezium + 0.6 * segment) * sagitta
    return Column(
        area=(trapezium + segment) * below,
        moment_x=(width**2 * (top_rise - base_rise) / 12 - shift * slices.sin) * below,
        moment_y=(width * (height**2 / 2 + (top_rise**2 - base_rise**2) / 24) + shift * slices.cos) * below,
    )


def _trace(
    surfaces: Surfaces, shape: Arcs | Chains, section: Section, count: int, for_averaging: bool
) -> tuple[FloatArray, FloatArray, FloatArray]:
    direction = surfaces.direction[:, None]
    start, end = surfaces.x[:, :1], _upper_end(surfaces, shape, section)

    cuts = [shape.kinks, *(shape.crossings(line) for line in section.boundaries)]
    base_crossings = shape.crossings(section.base.raised(-TOLERANCE))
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
    return (sides[:, 1:] + sides[:, :-1]) / 2

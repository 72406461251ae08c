"""Pore pressure under a water table, and the push of water that stands on the ground or in a crack."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from rbd.arrays import BoolArray, FloatArray, ratio
from rbd.compiled import compiled
from rbd.geometry.polyline import TOLERANCE, Polyline
from rbd.geometry.section import Section
from rbd.surfaces.slices import Slices

_FULL_POND = 0.02  # of the height of the slope; see `SideWater`


@dataclass(frozen=True, eq=False)
class Water:
    """Depths below the water table, negative above it, for one batch of slices.

    The outline of a slice that water can push on is three straight pieces, taken clockwise: a step up
    from its neighbour or the exit, its top, and for the last slice a step down to the entry or the crack's
    foot. Their arrays have shape (surfaces, 3, slices), and points are relative to the middle of the base.
    """

    base_depth: FloatArray
    """Averaged across the slice, which gives the water's lift on the base."""
    sag: FloatArray
    """How much of that is below the chord of a curved base. It adds nothing to the water's push along x."""
    base_rise: FloatArray
    pivot_height: FloatArray
    start_depth: FloatArray
    end_depth: FloatArray
    start_x: FloatArray
    start_y: FloatArray
    run: FloatArray
    rise: FloatArray

    def loads(self, level: FloatArray, *, rate: bool = False) -> dict[str, FloatArray]:
        """Slice inputs for a unit weight of one, with the table raised by `level`, shape (surfaces, 1).

        With `rate`, their derivatives with respect to that level.
        """
        levels = np.ascontiguousarray(np.broadcast_to(level[:, 0], len(self.sag)), dtype=float)
        bases = self.base_depth, self.sag, self.base_rise, self.pivot_height
        outline = self.start_depth, self.end_depth, self.start_x, self.start_y, self.run, self.rise
        found = _pressures(
            tuple(map(np.ascontiguousarray, bases)), tuple(map(np.ascontiguousarray, outline)), levels, rate
        )
        return dict(zip(("pore_pressure", "vertical", "horizontal", "couple"), found, strict=True))


@compiled
def _pressures(
    bases: tuple[FloatArray, ...], outline: tuple[FloatArray, ...], levels: FloatArray, rate: bool
) -> FloatArray:
    base_depth, sag, base_rise, pivot_height = bases
    start_depth, end_depth, start_x, start_y, run, rise = outline
    found = np.zeros((4, *base_depth.shape))
    for row in range(len(levels)):
        for i in range(base_depth.shape[1]):
            depth = base_depth[row, i] + levels[row]
            if depth > 0:
                # The sag should give no push along x. That is taken back through the pivot, as it acts on an arc.
                excess = base_rise[row, i] * (1.0 * (depth < sag[row, i]) if rate else min(depth, sag[row, i]))
                found[0, row, i] = 1.0 if rate else depth
                found[2, row, i], found[3, row, i] = -excess, -excess * pivot_height[row, i]
        for piece in range(3):
            for i in range(base_depth.shape[1]):
                start, end = start_depth[row, piece, i] + levels[row], end_depth[row, piece, i] + levels[row]
                dx, dy = run[row, piece, i], rise[row, piece, i]
                if max(start, end) <= 0 or (dx == 0 and dy == 0):
                    continue
                first, last = 0.0 if start > 0 else start / (start - end), 1.0 if end > 0 else start / (start - end)
                low, high = (1.0, 1.0) if rate else (max(start, 0.0), max(end, 0.0))
                force = (last - first) * (low + high) / 2
                along = force * first + (last - first) ** 2 * (low + 2 * high) / 6
                found[1, row, i] += force * dx
                found[2, row, i] -= force * dy
                arm = start_x[row, piece, i] * dx + start_y[row, piece, i] * dy
                found[3, row, i] -= force * arm + along * (dx * dx + dy * dy)
    return found


@dataclass(frozen=True, eq=False)
class SideWater:
    """The still water of a pond at the exit, on the upper side of each slice: up to its level, or to the water table.

    Water carries no shear. A method that ties the shear between slices to their thrust must take this part of
    the thrust as a load, or its F would depend on how deep the slope is submerged. Pressure in excess of it stays
    in the thrust. So does all of it where there is no pond, as in the published solutions; the first little depth
    of a pond makes the change gradually, so that F has no jump for FORM to stall on.
    """

    foot_depth: FloatArray
    top_depth: FloatArray
    lever: FloatArray
    """How much higher the middle of the next base is."""
    pond_depth: FloatArray
    """At the exit, with shape (surfaces, 1), as has the depth from which it counts in full."""
    full_depth: FloatArray

    def thrust(self, level: FloatArray, *, rate: bool = False) -> FloatArray:
        """For a unit weight of one; the arguments are those of `Water.loads`."""
        foot, top = np.maximum(self.foot_depth + level, 0), np.maximum(self.top_depth + level, 0)
        share, whole = np.clip((self.pond_depth + level) / self.full_depth, 0, 1), (foot - top) * (foot + top) / 2
        if rate:
            return np.asarray(share * (foot - top) + ((share > 0) & (share < 1)) * whole / self.full_depth)
        return np.asarray(share * whole)

    def loads(self, level: FloatArray, *, rate: bool = False) -> dict[str, FloatArray]:
        thrust = self.thrust(level, rate=rate)
        return {"horizontal": np.diff(thrust, prepend=0), "couple": thrust * self.lever}


@lru_cache(maxsize=64)
def standing(section: Section, water_table: Polyline) -> Polyline:
    """The water that can stand on the ground. An uncertain line floods only what its ponds reach."""
    return water_table.combined(section.ponds, np.minimum) if section.ponds else water_table


def water_on(slices: Slices, section: Section, water_table: Polyline, *, fills_crack: bool) -> Water:
    middle_x, middle_y = slices.middle()
    left_top, right_top = _sides(section.ground, slices)
    inside = _sides(water_table, slices)
    water_table = standing(section, water_table)
    left_water, right_water = _sides(water_table, slices)
    left, right = (slices.direction * (x - middle_x) for x in (slices.x[:, :-1], slices.x[:, 1:]))

    # The water that pushes on a step is that over its foot, which may differ from the water in the soil behind it.
    neighbour = np.hstack([slices.y[:, :1], right_top[:, :-1]])
    neighbour_water = np.hstack([_outside(water_table, slices, 0), right_water[:, :-1]])
    step_water = np.where(neighbour < left_top, neighbour_water, left_water)
    open_end = _open_end(slices, section)
    end_water = np.where(open_end, _outside(water_table, slices, -1), inside[1])
    foot = np.where(_last(slices) & (open_end | fills_crack), slices.y[:, -1:], right_top)

    start_x, end_x = np.stack([left, left, right], 1), np.stack([left, right, right], 1)
    start_y, end_y = np.stack([neighbour, left_top, right_top], 1), np.stack([left_top, right_top, foot], 1)
    segment_depth = ratio(2 / 3 * slices.length * slices.sagitta, slices.width)
    return Water(
        base_depth=(inside[0] + inside[1] - slices.y[:, 1:] - slices.y[:, :-1]) / 2 + segment_depth,
        sag=segment_depth,
        base_rise=np.diff(slices.y),
        pivot_height=-slices.arm_y,
        start_depth=np.stack([step_water, left_water, end_water], 1) - start_y,
        end_depth=np.stack([step_water, right_water, end_water], 1) - end_y,
        start_x=start_x,
        start_y=start_y - middle_y[:, None],
        run=end_x - start_x,
        rise=end_y - start_y,
    )


def side_water(slices: Slices, section: Section, water_table: Polyline) -> SideWater:
    x, foot, pond = slices.x[:, 1:], slices.y[:, 1:], _outside(standing(section, water_table), slices, 0)
    level = np.minimum(_sides(water_table, slices)[1], pond)
    top = np.minimum(section.ground.at(x - TOLERANCE), section.ground.at(x + TOLERANCE))
    inner = abs(x - x[:, -1:]) > TOLERANCE  # water at the end is a load already
    return SideWater(
        foot_depth=level - foot,
        top_depth=level - np.where(inner, np.maximum(top, foot), foot),
        lever=np.diff(slices.arm_y, append=0),
        pond_depth=pond - slices.y[:, :1],
        full_depth=np.full(pond.shape, _FULL_POND * section.size),
    )


def crack_thrust(slices: Slices, section: Section, water_depth: float) -> dict[str, FloatArray]:
    """Slice inputs from water in the tension crack, for a unit weight of one."""
    foot = slices.y[:, -1:]
    depth = np.clip(_sides(section.ground, slices)[1] - foot, 0, water_depth)
    horizontal = np.where(_last(slices) & ~_open_end(slices, section), depth**2 / 2, 0)
    return {"horizontal": horizontal, "couple": horizontal * (foot + depth / 3 - slices.middle()[1])}


def _last(slices: Slices) -> BoolArray:
    """The last slice of each row that is not padding."""
    before_end = abs(slices.x - slices.x[:, -1:]) > TOLERANCE
    return np.asarray(before_end[:, :-1] & ~before_end[:, 1:])


def _open_end(slices: Slices, section: Section) -> BoolArray:
    """Whether the upper end is open to standing water: on a face that looks away, or in a crack under a pond."""
    ground = _outside(section.ground, slices, -1)
    drowned = _outside(section.water_table, slices, -1) > ground + 100 * TOLERANCE if section.water_table else False
    return np.asarray((ground < slices.y[:, -1:] + 100 * TOLERANCE) | drowned)


def _outside(line: Polyline, slices: Slices, end: int) -> FloatArray:
    """A line's elevation just beyond the exit (`end` 0) or the entry (-1), shape (surfaces, 1)."""
    nudge = (1 if end else -1) * TOLERANCE * slices.direction
    elevation, gradient = line.local(slices.x[:, [end]] + nudge)
    return elevation - gradient * nudge


def _sides(line: Polyline, slices: Slices) -> tuple[FloatArray, FloatArray]:
    """A line's elevation just inside each slice, at the side nearer the exit and at the other."""
    # The nudge keeps a slice of no width on its neighbour's side of a vertical step.
    middle, gradient = line.local((slices.x[:, 1:] + slices.x[:, :-1]) / 2 - 1e-9 * slices.direction)
    half = gradient * np.diff(slices.x) / 2
    return middle - half, middle + half

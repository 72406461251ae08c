"""Pore pressure under a water table, and the push of water that stands on the ground or in a crack."""

from dataclasses import dataclass

import numpy as np

from rbd.arrays import FloatArray, ratio
from rbd.geometry.polyline import Polyline
from rbd.geometry.section import Section
from rbd.surfaces.slices import Slices


@dataclass(frozen=True, eq=False)
class Water:
    """Depths below the water table, negative above it, for one batch of slices.

    The outline of a slice that water can push on is three straight pieces, taken clockwise: a step up
    from its neighbour or the exit, its top, and for the last slice a step down to the entry or the crack's
    foot. Their arrays have shape (surfaces, 3, slices), and points are relative to the middle of the base.
    """

    base_depth: FloatArray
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
        base = self.base_depth + level
        loads: dict[str, FloatArray] = {"pore_pressure": 1.0 * (base > 0) if rate else np.maximum(base, 0)}
        start, end = self.start_depth + level[..., None], self.end_depth + level[..., None]
        if max(start.max(initial=0), end.max(initial=0)) <= 0:
            return loads
        shore = np.clip(ratio(start, start - end), 0, 1)
        first, last = np.where(start > 0, 0, shore), np.where(end > 0, 1, shore)
        low, high = (1.0, 1.0) if rate else (np.maximum(start, 0), np.maximum(end, 0))
        force = (last - first) * (low + high) / 2
        along = force * first + (last - first) ** 2 * (low + 2 * high) / 6
        couple = -force * (self.start_x * self.run + self.start_y * self.rise) - along * (self.run**2 + self.rise**2)
        return loads | {
            "vertical": (force * self.run).sum(axis=1),
            "horizontal": -(force * self.rise).sum(axis=1),
            "couple": couple.sum(axis=1),
        }


def water_on(slices: Slices, section: Section, *, fills_crack: bool) -> Water | None:
    if section.water_table is None:
        return None
    middle_x, middle_y = slices.middle()
    left_top, right_top = _sides(section.ground, slices)
    left_water, right_water = _sides(section.water_table, slices)
    left, right = (slices.direction * (x - middle_x) for x in (slices.x[:, :-1], slices.x[:, 1:]))
    neighbour = np.hstack([slices.y[:, :1], right_top[:, :-1]])
    foot = right_top.copy()
    if fills_crack:
        foot[:, -1] = slices.y[:, -1]

    start_x, end_x = np.stack([left, left, right], 1), np.stack([left, right, right], 1)
    start_y, end_y = np.stack([neighbour, left_top, right_top], 1), np.stack([left_top, right_top, foot], 1)
    segment_depth = ratio(2 / 3 * slices.length * slices.sagitta, slices.width)
    return Water(
        base_depth=(left_water + right_water - slices.y[:, 1:] - slices.y[:, :-1]) / 2 + segment_depth,
        start_depth=np.stack([left_water, left_water, right_water], 1) - start_y,
        end_depth=np.stack([left_water, right_water, right_water], 1) - end_y,
        start_x=start_x,
        start_y=start_y - middle_y[:, None],
        run=end_x - start_x,
        rise=end_y - start_y,
    )


def crack_thrust(slices: Slices, section: Section, water_depth: float) -> dict[str, FloatArray]:
    """Slice inputs from water in the tension crack, for a unit weight of one."""
    crack = _sides(section.ground, slices)[1][:, -1] - slices.y[:, -1]
    depth = np.clip(crack, 0, water_depth)
    horizontal, couple = np.zeros((2, *slices.width.shape))
    horizontal[:, -1] = depth**2 / 2
    couple[:, -1] = horizontal[:, -1] * (slices.y[:, -1] + depth / 3 - slices.middle()[1][:, -1])
    return {"horizontal": horizontal, "couple": couple}


def _sides(line: Polyline, slices: Slices) -> tuple[FloatArray, FloatArray]:
    """A line's elevation just inside each slice, at the side nearer the exit and at the other."""
    # The nudge keeps a slice of no width on its neighbour's side of a vertical step.
    middle, gradient = line.local((slices.x[:, 1:] + slices.x[:, :-1]) / 2 - 1e-9 * slices.direction)
    half = gradient * np.diff(slices.x) / 2
    return middle - half, middle + half

"""The Ordinary method of slices: moment equilibrium, with no forces between slices."""

from dataclasses import dataclass

import numpy as np

from rbd.arrays import FloatArray, ratio
from rbd.compiled import compiled
from rbd.equilibrium.interface import LEAST_DRIVING, Forces, Margin, Safety, SliceInputs, Status
from rbd.surfaces.slices import Slices


@dataclass(frozen=True)
class Ordinary:
    """N' = V cos(alpha) - H sin(alpha) - u l, not below zero (Xiao et al. 2017, Eqs. 4 and 5)."""

    has_side_shear = False

    def factor_of_safety(self, slices: Slices, inputs: SliceInputs) -> Safety:
        (resisting, driving, size), _ = self._balance(slices, inputs, with_gradient=False)
        driven = driving > LEAST_DRIVING * size
        return Safety(
            np.where(driven, ratio(resisting, driving), np.inf), np.where(driven, Status.SOLVED, Status.NOT_DRIVEN)
        )

    def margin(self, slices: Slices, inputs: SliceInputs) -> Margin:
        (resisting, driving, _), gradient = self._balance(slices, inputs, with_gradient=True)
        return Margin(resisting - driving, SliceInputs(*gradient))

    def forces(self, slices: Slices, inputs: SliceInputs) -> Forces:
        total = inputs.vertical * slices.cos - inputs.horizontal * slices.sin
        normal = np.maximum(total - inputs.pore_pressure * slices.length, 0)
        fs = np.maximum(self.factor_of_safety(slices, inputs).fs, 1e-9)
        shear = (inputs.cohesion * slices.length + inputs.friction * normal) / fs[:, None]
        return Forces(normal, shear, 0 * normal, 0 * normal, np.nan * fs)

    def _balance(self, s: Slices, inputs: SliceInputs, *, with_gradient: bool) -> tuple[FloatArray, FloatArray]:
        return _moments(s.length, s.sin, s.cos, s.arm_x, s.arm_y, *inputs.arrays, with_gradient)


@compiled
def _moments(
    length: FloatArray,
    sin: FloatArray,
    cos: FloatArray,
    arm_x: FloatArray,
    arm_y: FloatArray,
    cohesion: FloatArray,
    friction: FloatArray,
    pore_pressure: FloatArray,
    vertical: FloatArray,
    horizontal: FloatArray,
    couple: FloatArray,
    with_gradient: bool,
) -> tuple[FloatArray, FloatArray]:
    """The resisting and driving moments and the size of their parts; and the gradient of their difference."""
    rows, count = length.shape
    totals, gradient = np.empty((3, rows)), np.empty((6, rows * with_gradient, count))
    shear_arm, normal_arm, effective = np.empty(count), np.empty(count), np.empty(count)
    for row in range(rows):
        resisting = driving = size = 0.0
        for i in range(count):
            shear_arm[i] = arm_x[row, i] * sin[row, i] - arm_y[row, i] * cos[row, i]
            # Zero on a circle, but not where it runs along the base.
            normal_arm[i] = arm_x[row, i] * cos[row, i] + arm_y[row, i] * sin[row, i]
            normal = vertical[row, i] * cos[row, i] - horizontal[row, i] * sin[row, i]
            effective[i] = max(normal - pore_pressure[row, i] * length[row, i], 0.0)
            resisting += (cohesion[row, i] * length[row, i] + effective[i] * friction[row, i]) * shear_arm[i]
            driving += (
                vertical[row, i] * arm_x[row, i]
                - horizontal[row, i] * arm_y[row, i]
                - normal * normal_arm[i]
                - couple[row, i]
            )
            size += abs(vertical[row, i]) * shear_arm[i]
        totals[0, row], totals[1, row], totals[2, row] = resisting, driving, size
        for i in range(count * with_gradient):
            by_effective = shear_arm[i] * friction[row, i] * (effective[i] > 0)
            gradient[0, row, i] = shear_arm[i] * length[row, i]
            gradient[1, row, i] = shear_arm[i] * effective[i]
            gradient[2, row, i] = -by_effective * length[row, i]
            gradient[3, row, i] = (by_effective + normal_arm[i]) * cos[row, i] - arm_x[row, i]
            gradient[4, row, i] = arm_y[row, i] - (by_effective + normal_arm[i]) * sin[row, i]
            gradient[5, row, i] = 1.0
    return totals, gradient

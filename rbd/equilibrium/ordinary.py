"""The Ordinary method of slices: moment equilibrium, with no forces between slices."""

from dataclasses import dataclass

import numpy as np

from rbd.arrays import FloatArray, ratio, row_dot
from rbd.equilibrium.interface import Forces, Margin, Safety, SliceInputs, Status, is_driven
from rbd.surfaces.slices import Slices


@dataclass(frozen=True)
class Ordinary:
    """N' = V cos(alpha) - H sin(alpha) - u l, not below zero (Xiao et al. 2017, Eqs. 4 and 5)."""

    def factor_of_safety(self, slices: Slices, inputs: SliceInputs) -> Safety:
        moments = _Moments(slices, inputs)
        driven = is_driven(moments.driving, row_dot(abs(inputs.vertical), moments.shear_arm))
        fs = np.where(driven, ratio(moments.resisting, moments.driving), np.inf)
        return Safety(fs, np.where(driven, Status.SOLVED, Status.NOT_DRIVEN))

    def margin(self, slices: Slices, inputs: SliceInputs) -> Margin:
        moments = _Moments(slices, inputs)
        by_effective = moments.shear_arm * inputs.friction * (moments.effective > 0)
        by_normal = by_effective + moments.normal_arm
        gradient = SliceInputs(
            cohesion=moments.shear_arm * slices.length,
            friction=moments.shear_arm * moments.effective,
            pore_pressure=-by_effective * slices.length,
            vertical=by_normal * slices.cos - slices.arm_x,
            horizontal=slices.arm_y - by_normal * slices.sin,
            couple=np.broadcast_to(1.0, slices.width.shape),
        )
        return Margin(moments.resisting - moments.driving, gradient)

    def forces(self, slices: Slices, inputs: SliceInputs) -> Forces:
        normal, fs = _Moments(slices, inputs).effective, np.maximum(self.factor_of_safety(slices, inputs).fs, 1e-9)
        shear = (inputs.cohesion * slices.length + inputs.friction * normal) / fs[:, None]
        return Forces(normal, shear, 0 * normal, 0 * normal, np.nan * fs)


class _Moments:
    def __init__(self, slices: Slices, inputs: SliceInputs) -> None:
        self.shear_arm = slices.arm_x * slices.sin - slices.arm_y * slices.cos
        # Zero on a circle, but not where it runs along the base.
        self.normal_arm = slices.arm_x * slices.cos + slices.arm_y * slices.sin
        normal = inputs.vertical * slices.cos - inputs.horizontal * slices.sin
        self.effective = np.maximum(normal - inputs.pore_pressure * slices.length, 0)
        self.resisting = row_dot(inputs.cohesion * slices.length + self.effective * inputs.friction, self.shear_arm)
        self.driving: FloatArray = (
            row_dot(inputs.vertical, slices.arm_x)
            - row_dot(inputs.horizontal, slices.arm_y)
            - row_dot(normal, self.normal_arm)
            - inputs.couple.sum(axis=1)
        )

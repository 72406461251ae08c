"""The thrust between slices at given strengths and inclinations, and its derivatives.

Resolving each slice along and across its base leaves one equation that links the thrusts on its two sides
(Li & Lumb 1987, Eq. 5, without its division by lambda):

    E[i] upper[i] = E[i - 1] lower[i] + surplus[i]

So the thrusts follow from the exit without iteration. The last one is the force that the slope has in hand,
and a weighted sum of them is the moment that it has in hand. Each has an adjoint that gives all its
derivatives in one more pass.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rbd.arrays import BoolArray, FloatArray, row_dot
from rbd.equilibrium.interface import Forces, SliceInputs
from rbd.surfaces.slices import Slices

# Keeps the arithmetic finite at a pole of the recursion, which `Thrusts.at_pole` reveals.
NEAR_POLE = 0.02


@dataclass(frozen=True, eq=False)
class Chain:
    """What does not change while F and lambda are sought."""

    sin: FloatArray
    cos: FloatArray
    cohesion_force: FloatArray
    friction: FloatArray
    own_normal: FloatArray
    """The effective normal force that a slice would have with no neighbours."""
    own_driving: FloatArray
    shape: FloatArray
    """Shear over thrust on each side, for a lambda of one: (surfaces, slices + 1)."""
    thrust_arm: FloatArray
    shear_arm: FloatArray
    couple: FloatArray

    @classmethod
    def of(cls, slices: Slices, inputs: SliceInputs, shape: FloatArray) -> "Chain":
        uplift = np.minimum(inputs.pore_pressure * slices.width, np.maximum(inputs.vertical, 0))
        return cls(
            sin=slices.sin,
            cos=slices.cos,
            cohesion_force=inputs.cohesion * slices.length,
            friction=inputs.friction,
            own_normal=inputs.vertical * slices.cos - inputs.horizontal * slices.sin - uplift / slices.cos,
            own_driving=inputs.vertical * slices.sin + inputs.horizontal * slices.cos,
            shape=shape,
            thrust_arm=np.diff(slices.arm_y, append=0),
            shear_arm=-np.diff(slices.arm_x, append=0) * shape[:, 1:],
            couple=inputs.couple.sum(axis=1),
        )


class Thrusts:
    """With the strengths times `mobilised` (1 / F) and the shape times `scale` (lambda), one of each a surface."""

    def __init__(self, chain: Chain, mobilised: FloatArray, scale: FloatArray) -> None:
        self.chain, self.mobilised = chain, mobilised[:, None]
        self.friction = self.mobilised * chain.friction
        self.inclination = scale[:, None] * chain.shape
        self._tilt = chain.sin - self.friction * chain.cos
        m_alpha = chain.cos + self.friction * chain.sin
        self._lower = np.maximum(m_alpha + self.inclination[:, :-1] * self._tilt, NEAR_POLE)
        self._upper = np.maximum(m_alpha + self.inclination[:, 1:] * self._tilt, NEAR_POLE)
        self._carried = np.cumprod(self._lower / self._upper, axis=1)
        self._passed = 1 / (self._upper * self._carried)
        surplus = self.mobilised * chain.cohesion_force + self.friction * chain.own_normal - chain.own_driving
        self.thrust = np.zeros_like(self.inclination)
        self.thrust[:, 1:] = self._carried * np.cumsum(surplus * self._passed, axis=1)
        self._arm = chain.thrust_arm + scale[:, None] * chain.shear_arm

    @property
    def force(self) -> FloatArray:
        return self.thrust[:, -1]

    @property
    def moment(self) -> FloatArray:
        return row_dot(self.thrust[:, 1:], self._arm) + self.chain.couple

    @cached_property
    def force_adjoint(self) -> FloatArray:
        """The derivative of `force` with respect to each slice's surplus."""
        return np.asarray(self._carried[:, -1:] * self._passed)

    @cached_property
    def moment_adjoint(self) -> FloatArray:
        return np.asarray(np.cumsum((self._arm * self._carried)[:, ::-1], axis=1)[:, ::-1] * self._passed)

    @cached_property
    def normal(self) -> FloatArray:
        """The effective normal force on each base."""
        chain = self.chain
        return chain.own_normal - np.diff(self.thrust) * chain.sin + np.diff(self.thrust * self.inclination) * chain.cos

    @cached_property
    def strength(self) -> FloatArray:
        return self.chain.cohesion_force + self.chain.friction * self.normal

    def scale_rates(self) -> tuple[FloatArray, FloatArray]:
        """The derivatives of `force` and `moment` with respect to lambda."""
        change = -np.diff(self.thrust * self.chain.shape) * self._tilt
        direct = row_dot(self.thrust[:, 1:], self.chain.shear_arm)
        return row_dot(self.force_adjoint, change), row_dot(self.moment_adjoint, change) + direct

    @property
    def at_pole(self) -> BoolArray:
        return np.asarray(np.minimum(self._lower, self._upper).min(axis=1) <= NEAR_POLE)

    def forces(self, scale: FloatArray) -> Forces:
        side_shear = self.thrust * self.inclination
        return Forces(self.normal, self.mobilised * self.strength, self.thrust[:, 1:], side_shear[:, 1:], scale)

    def gradient(self, slices: Slices, inputs: SliceInputs, of_force: FloatArray, of_moment: FloatArray) -> SliceInputs:
        """The gradient of a weighted sum of `force` and `moment`."""
        adjoint = of_force[:, None] * self.force_adjoint + of_moment[:, None] * self.moment_adjoint
        by_normal = adjoint * self.friction
        by_uplift, floating = -by_normal / slices.cos, inputs.pore_pressure * slices.width > inputs.vertical
        return SliceInputs(
            cohesion=adjoint * self.mobilised * slices.length,
            friction=adjoint * self.mobilised * self.normal,
            pore_pressure=by_uplift * slices.width * ~floating,
            vertical=by_normal * slices.cos - adjoint * slices.sin + by_uplift * floating,
            horizontal=-by_normal * slices.sin - adjoint * slices.cos,
            couple=np.broadcast_to(of_moment[:, None], adjoint.shape),
        )

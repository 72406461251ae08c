"""The simplified methods of Bishop and Janbu: horizontal forces between slices.

Both find the base shear from the vertical equilibrium of a slice. Bishop then balances moments and Janbu
horizontal forces: Eqs. 3 and 4 of Li & Lumb (1987) with lambda = 0.
"""

from dataclasses import dataclass

import numpy as np

from rbd.arrays import FloatArray, ratio, row_dot
from rbd.equilibrium.interface import M_ALPHA_LIMIT, Forces, Margin, Safety, SliceInputs, Status, is_driven
from rbd.equilibrium.thrust import Chain, Thrusts
from rbd.surfaces.slices import Slices

_TOLERANCE = 1e-4  # on the last Newton step, so the error left is near its square
_MAX_ITERATIONS = 50


@dataclass(frozen=True)
class Simplified:
    """Bishop's method if `moments`, otherwise Janbu's."""

    moments: bool

    def factor_of_safety(self, slices: Slices, inputs: SliceInputs) -> Safety:
        lever, _, strength, driving = self._terms(slices, inputs)
        driven = is_driven(driving, row_dot(abs(inputs.vertical), abs(lever)))
        driving = np.where(driven, driving, 1.0)
        # F is the root of sum(weighted / (F + tilt)) = driving.
        weighted, tilt = lever * strength / slices.cos, inputs.friction * slices.sin / slices.cos
        least_share = np.minimum(M_ALPHA_LIMIT / slices.cos, 1)

        fs = np.maximum(weighted.sum(axis=1) / driving, 1e-6)
        moving = driven & (weighted != 0).any(axis=1)
        fs[~moving] = 0.0
        for _ in range(_MAX_ITERATIONS):
            if not moving.any():
                break
            rows = slice(None) if moving.mean() > 0.6 else np.flatnonzero(moving)
            f = np.maximum(fs[rows, None], 1e-12)
            free, floor = f + tilt[rows], f * least_share[rows]
            inverse = 1 / np.maximum(free, floor)
            shear = weighted[rows] * inverse
            np.copyto(inverse, 1 / f, where=free < floor)
            total, rate = shear.sum(axis=1), row_dot(shear, inverse)
            # Newton on driving / total - 1, which is nearly linear in F.
            step = np.maximum(ratio(total * (total / driving[rows] - 1), rate), -0.9 * fs[rows]) * moving[rows]
            fs[rows] += step
            moving[rows] = abs(step) > _TOLERANCE * np.maximum(fs[rows], 0.001)

        limited = (tilt < fs[:, None] * (least_share - 1)) & (slices.sin < 0)
        status = np.select(
            [~driven, moving, limited.any(axis=1)],
            [Status.NOT_DRIVEN, Status.NOT_CONVERGED, Status.M_ALPHA],
            Status.SOLVED,
        )
        return Safety(np.where(driven, fs, np.inf), status)

    def margin(self, slices: Slices, inputs: SliceInputs) -> Margin:
        lever, effective, strength, driving = self._terms(slices, inputs)
        free, floor = slices.cos + inputs.friction * slices.sin, _m_alpha_floor(slices)
        inverse = 1 / np.maximum(free, floor)
        by_strength = lever * inverse
        by_effective = by_strength * inputs.friction * (effective > 0)
        gradient = SliceInputs(
            cohesion=by_strength * slices.length * slices.cos,
            friction=by_strength * (effective - strength * inverse * slices.sin * (free > floor)),
            pore_pressure=-by_effective * slices.width,
            vertical=by_effective - lever * slices.sin,
            horizontal=-lever * slices.cos,
            couple=np.broadcast_to(float(self.moments), lever.shape),
        )
        return Margin(row_dot(by_strength, strength) - driving, gradient)

    def forces(self, slices: Slices, inputs: SliceInputs) -> Forces:
        """Bishop's last thrust is the horizontal force that the method leaves out of balance."""
        fs = np.maximum(self.factor_of_safety(slices, inputs).fs, 1e-9)
        return Thrusts(Chain.of(slices, inputs, 0 * slices.x), 1 / fs, np.zeros_like(fs)).forces(np.nan * fs)

    def _terms(self, slices: Slices, inputs: SliceInputs) -> tuple[FloatArray, FloatArray, FloatArray, FloatArray]:
        lever = (-slices.arm_y if self.moments else 1.0) / slices.cos
        effective = np.maximum(inputs.vertical - inputs.pore_pressure * slices.width, 0)
        strength = inputs.cohesion * slices.length * slices.cos + effective * inputs.friction
        driving = row_dot(lever, inputs.vertical * slices.sin + inputs.horizontal * slices.cos)
        return lever, effective, strength, driving - self.moments * inputs.couple.sum(axis=1)


def _m_alpha_floor(slices: Slices) -> FloatArray:
    """Friction may not push m-alpha below the limit; a steep base alone may, and does no harm.

    Without a floor the margin at F = 1 passes through a pole, and a strong soil seems to fail.
    """
    return np.minimum(slices.cos, M_ALPHA_LIMIT)


BISHOP = Simplified(moments=True)
JANBU = Simplified(moments=False)


@dataclass(frozen=True)
class CorrectedJanbu:
    """Janbu's simplified F times f0 = 1 + b (d/L - 1.4 (d/L)^2), for a depth d below a chord of length L."""

    def factor_of_safety(self, slices: Slices, inputs: SliceInputs) -> Safety:
        simplified = JANBU.factor_of_safety(slices, inputs)
        return Safety(simplified.fs * self._correction(slices, inputs), simplified.status)

    def margin(self, slices: Slices, inputs: SliceInputs) -> Margin:
        correction = self._correction(slices, inputs)
        simplified = JANBU.margin(slices, inputs.with_strength(correction))
        return Margin(simplified.value, simplified.gradient.with_strength(correction))

    def forces(self, slices: Slices, inputs: SliceInputs) -> Forces:
        """Those before the correction, which has no forces of its own."""
        return JANBU.forces(slices, inputs)

    @staticmethod
    def _correction(slices: Slices, inputs: SliceInputs) -> FloatArray:
        x, y = slices.direction * (slices.x - slices.x[:, :1]), slices.y - slices.y[:, :1]
        depth = (x * y[:, -1:] - y * x[:, -1:]).max(axis=1) / (x[:, -1] ** 2 + y[:, -1] ** 2)
        depth = np.minimum(depth, 1 / 2.8)  # the fit peaks here; the chart does not fall beyond
        cohesive, frictional = (inputs.cohesion != 0).any(axis=1), (inputs.friction != 0).any(axis=1)
        soil = np.select([cohesive & frictional, cohesive], [0.5, 0.69], 0.31)
        correction: FloatArray = 1 + soil * (depth - 1.4 * depth**2)
        return correction

"""Methods with inclined forces between slices: Spencer, Morgenstern-Price, and the load-factor method."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from rbd.arrays import BoolArray, FloatArray, ratio, row_dot, take
from rbd.equilibrium.interface import M_ALPHA_LIMIT, Forces, Margin, Safety, SliceInputs, Status
from rbd.equilibrium.simplified import BISHOP, JANBU
from rbd.equilibrium.thrust import Chain, Thrusts
from rbd.surfaces.slices import Slices

_TOLERANCE = 1e-4  # on the last Newton step, so the error left is near its square
_MAX_ITERATIONS = 16
_LEVELS_OFF = 30.0
# Roots with the forces between slices dipping against the slope, or nearly upright, are artefacts.
_LEAST_SCALE, _MOST_SCALE = -0.3, 4.0


@dataclass(frozen=True, eq=False)
class _Solution:
    chain: Chain
    safety: Safety
    scale: FloatArray

    def thrusts(self) -> Thrusts:
        return Thrusts(self.chain, 1 / np.clip(self.safety.fs, 1e-3, 1e3), self.scale)


@dataclass(frozen=True)
class InclinedForces:
    """The shear between slices is lambda f(x) times the thrust.

    With f `constant` (Spencer) or a `half_sine` (Morgenstern-Price), F and lambda balance both forces and
    moments. With `along_base`, the load-factor or transfer coefficient method, each slice pushes on the one
    below it parallel to its own base, and F balances forces.

    A circle with no such solution, which is common in undrained soil, keeps the F of moment equilibrium at
    lambda = 0. On a circle that F hardly depends on lambda, and dropping the circle would be unsafe.
    """

    function: Literal["constant", "half_sine", "along_base"]

    def factor_of_safety(self, slices: Slices, inputs: SliceInputs) -> Safety:
        return self._solve(slices, inputs).safety

    def margin(self, slices: Slices, inputs: SliceInputs) -> Margin:
        """F - 1. At F = 1 itself there may be no lambda that balances a slope far from failure."""
        solution = self._solve(slices, inputs)
        thrusts, safety = solution.thrusts(), solution.safety
        # The sum of force and moment that does not change with lambda.
        of_force, of_moment = np.ones_like(safety.fs), np.zeros_like(safety.fs)
        if self.function != "along_base":
            force_rate, moment_rate = thrusts.scale_rates()
            of_force, of_moment = moment_rate, -force_rate
        planar = _planar(slices)
        of_force, of_moment = np.where(planar, 1, of_force), np.where(planar, 0, of_moment)
        moment_only = (safety.status != Status.SOLVED) & slices.circular
        of_force, of_moment = np.where(moment_only, 0, of_force), np.where(moment_only, 1, of_moment)
        by_mobilised = of_force * row_dot(thrusts.force_adjoint, thrusts.strength)
        by_mobilised += of_moment * row_dot(thrusts.moment_adjoint, thrusts.strength)
        fs = np.where(np.isfinite(safety.fs), safety.converged_fs, np.nan)
        # A barely driven surface has a huge F with a meaningless gradient, so the margin levels off smoothly.
        bounded = np.minimum(fs, _LEVELS_OFF)
        weight = ratio(np.nan_to_num(bounded) ** 2, by_mobilised)
        value = bounded - 1 + _LEVELS_OFF * (1 - _LEVELS_OFF / np.maximum(fs, _LEVELS_OFF))
        return Margin(value, thrusts.gradient(slices, inputs, weight * of_force, weight * of_moment))

    def forces(self, slices: Slices, inputs: SliceInputs) -> Forces:
        solution = self._solve(slices, inputs)
        return solution.thrusts().forces(np.nan * solution.scale if self.function == "along_base" else solution.scale)

    def shape(self, slices: Slices) -> FloatArray:
        if self.function == "along_base":
            # A curved base pushes along its tangent at the side, not along its chord.
            gradient = np.tan(np.arctan2(slices.sin, slices.cos) - 4 * ratio(slices.sagitta, slices.length))
            return np.hstack([gradient, gradient[:, -1:]])
        if self.function == "half_sine":
            return np.sin(np.pi * (slices.x - slices.x[:, :1]) / (slices.x[:, -1:] - slices.x[:, :1]))
        return np.ones_like(slices.x)

    def _solve(self, slices: Slices, inputs: SliceInputs) -> _Solution:
        chain, circular = Chain.of(slices, inputs, self.shape(slices)), slices.circular
        start = _simplified(slices, inputs, circular)
        mobilised = 1 / np.clip(start.fs * np.where(circular, 1, 1.08), 1e-3, 1e3)
        gradient = ratio(slices.y[:, -1] - slices.y[:, 0], slices.width.sum(axis=1))
        scale = np.ones_like(gradient) if self.function == "along_base" else np.clip(0.7 * gradient, 0.05, 1)
        # A plane's F follows from forces alone, whatever acts between its slices.
        tried = (start.status != Status.NOT_DRIVEN) & (start.fs > 0) & ~_planar(slices)
        solved, least_m = self._newton(chain, mobilised, scale, tried)

        status = np.where(
            solved, np.where(least_m < M_ALPHA_LIMIT, Status.M_ALPHA, Status.SOLVED), Status.NOT_CONVERGED
        )
        solved &= ~circular | (start.status == Status.SOLVED)
        on_circles = np.where(solved, Status.SOLVED, np.maximum(start.status, Status.MOMENT_ONLY))
        status = np.where(tried, np.where(circular, on_circles, status), start.status)
        return _Solution(chain, Safety(np.where(solved, 1 / mobilised, start.fs), status), np.where(solved, scale, 0))

    def _newton(
        self, chain: Chain, mobilised: FloatArray, scale: FloatArray, tried: BoolArray
    ) -> tuple[BoolArray, FloatArray]:
        """Updates `mobilised` and `scale`. Returns where they converged, and the least m-alpha there."""
        solved, least_m = np.zeros_like(tried), np.zeros_like(scale)
        rows, moving = np.arange(len(tried)), tried.copy()
        for _ in range(_MAX_ITERATIONS):
            if not moving.any():
                break
            if moving.mean() < 0.7:
                chain, rows, moving = take(chain, moving), rows[moving], moving[moving]
            thrusts = Thrusts(chain, mobilised[rows], scale[rows])
            strength_step, scale_step = self._step(thrusts)
            size = np.maximum(abs(strength_step) / mobilised[rows], abs(scale_step))
            # From beyond a pole, go back towards horizontal forces and lower friction.
            at_pole = thrusts.at_pole
            shortened = np.minimum(1, 0.25 / np.maximum(size, 1e-12)) * moving
            mobilised[rows] += np.where(at_pole & moving, -0.1 * mobilised[rows], shortened * strength_step)
            if self.function != "along_base":
                scale[rows] += np.where(at_pole & moving, 0.4 * (0.05 - scale[rows]), shortened * scale_step)
            finished = moving & ~at_pole & (size < _TOLERANCE)
            if finished.any():
                solved[rows[finished]], least_m[rows[finished]] = True, thrusts.least_m[finished]
            moving &= ~finished & (scale[rows] > _LEAST_SCALE) & (scale[rows] < _MOST_SCALE)
        return solved, least_m

    def _step(self, thrusts: Thrusts) -> tuple[FloatArray, FloatArray]:
        force, force_by_strength = thrusts.force, row_dot(thrusts.force_adjoint, thrusts.strength)
        if self.function == "along_base":
            return ratio(-force, force_by_strength, 1.0), np.zeros_like(force)
        moment, moment_by_strength = thrusts.moment, row_dot(thrusts.moment_adjoint, thrusts.strength)
        force_by_scale, moment_by_scale = thrusts.scale_rates()
        determinant = force_by_strength * moment_by_scale - force_by_scale * moment_by_strength
        return (
            ratio(force_by_scale * moment - moment_by_scale * force, determinant, 1.0),
            ratio(moment_by_strength * force - force_by_strength * moment, determinant, 1.0),
        )


def _simplified(slices: Slices, inputs: SliceInputs, circular: BoolArray) -> Safety:
    """Bishop's F on circles, and Janbu's on other surfaces."""
    if circular.all() or not circular.any():
        return (BISHOP if circular.all() else JANBU).factor_of_safety(slices, inputs)
    bishop, janbu = BISHOP.factor_of_safety(slices, inputs), JANBU.factor_of_safety(slices, inputs)
    return Safety(np.where(circular, bishop.fs, janbu.fs), np.where(circular, bishop.status, janbu.status))


def _planar(slices: Slices) -> BoolArray:
    return np.asarray((np.ptp(slices.sin, axis=1) < 1e-6) & ~slices.circular)

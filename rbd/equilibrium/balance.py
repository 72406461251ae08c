"""Newton's method for the F and lambda at which a chain of slices balances forces and moments.

`thrust.py` has the equations. A search solves them for tens of thousands of surfaces, so here they are one
compiled pass over the slices, which carries the derivatives with it.
"""

import math
from typing import NamedTuple

import numpy as np

from rbd.arrays import BoolArray, FloatArray
from rbd.compiled import compiled
from rbd.equilibrium.thrust import NEAR_POLE, Chain

_TOLERANCE = 1e-4  # on the last step, so the error left is near its square
_MAX_ITERATIONS = 24
_LONGEST_STEP = 0.25  # in lambda, and as a share of 1 / F; longer ones jump over poles
# Anchored walls have roots down to -0.65. Beyond these, the forces between slices are nearly upright.
_LEAST_SCALE, _MOST_SCALE = -1.0, 4.0


class Roots(NamedTuple):
    """One entry for each surface; meaningless where it is not `solved`."""

    solved: BoolArray
    mobilised: FloatArray
    """1 / F."""
    scale: FloatArray
    least_m: FloatArray
    """The least m-alpha, measured from the direction of the forces between slices."""
    shear_gain: FloatArray
    """The share of F that is owed to the shear between slices, to first order: its work over that on the base."""


def find_roots(chain: Chain, mobilised: FloatArray, scale: FloatArray, tried: BoolArray, *, moments: bool) -> Roots:
    """From these first guesses, on the rows that are `tried`. Without `moments`, lambda stays as it is."""
    solved, found = _solve(chain.arrays, chain.couple, mobilised, scale, tried, moments, NEAR_POLE)
    return Roots(solved, *found)


class _Imbalance(NamedTuple):
    """What is left over at the entry, with its derivatives by 1 / F and by lambda."""

    force: float
    force_by_strength: float
    force_by_scale: float
    moment: float
    moment_by_strength: float
    moment_by_scale: float
    at_pole: bool


@compiled
def _solve(
    slices: tuple[FloatArray, ...],
    couple: FloatArray,
    first_mobilised: FloatArray,
    first_scale: FloatArray,
    tried: BoolArray,
    moments: bool,
    near_pole: float,
) -> tuple[BoolArray, FloatArray]:
    solved, found = np.zeros(len(tried), np.bool_), np.ones((4, len(tried)))
    for row in range(len(tried)):
        mobilised, scale = first_mobilised[row], first_scale[row]
        for _ in range(_MAX_ITERATIONS if tried[row] else 0):
            left = _march(slices, row, couple[row], mobilised, scale, near_pole)
            if left.at_pole:  # go back towards horizontal forces and lower friction
                mobilised, scale = 0.9 * mobilised, 0.6 * scale + 0.02 if moments else scale
                continue
            strength_step, scale_step = _step(left, moments)
            size = max(abs(strength_step) / mobilised, abs(scale_step))
            shortened = min(1.0, _LONGEST_STEP / size)
            mobilised, scale = mobilised + shortened * strength_step, scale + shortened * scale_step
            if not (_LEAST_SCALE < scale < _MOST_SCALE and math.isfinite(size)):
                break
            if size < _TOLERANCE:
                solved[row], found[0, row], found[1, row] = True, mobilised, scale
                found[2, row] = _least_m(slices, row, mobilised, scale)
                found[3, row] = scale * left.force_by_scale / (mobilised * left.force_by_strength)
                break
    return solved, found


@compiled
def _march(
    slices: tuple[FloatArray, ...], row: int, couple: float, mobilised: float, scale: float, near_pole: float
) -> _Imbalance:
    sines, cosines, cohesion_force, friction, own_normal, own_driving, shape, thrust_arm, shear_arm = slices
    thrust = by_strength = by_scale = moment_by_strength = moment_by_scale = 0.0
    moment, least = couple, 1.0
    for i in range(sines.shape[1]):
        sin, cos, tan_phi = sines[row, i], cosines[row, i], friction[row, i]
        below, above = scale * shape[row, i], scale * shape[row, i + 1]
        tilt, m_alpha = sin - mobilised * tan_phi * cos, cos + mobilised * tan_phi * sin
        lower, upper = m_alpha + below * tilt, m_alpha + above * tilt
        least, inverse = min(least, min(lower, upper)), 1 / max(upper, near_pole)
        strength = cohesion_force[row, i] + tan_phi * own_normal[row, i]
        passed = (thrust * lower + mobilised * strength - own_driving[row, i]) * inverse
        strength += tan_phi * (thrust * (sin - below * cos) - passed * (sin - above * cos))
        by_strength = (by_strength * lower + strength) * inverse
        by_scale = (by_scale * lower + tilt * (thrust * shape[row, i] - passed * shape[row, i + 1])) * inverse
        thrust, arm = passed, thrust_arm[row, i] + scale * shear_arm[row, i]
        moment += thrust * arm
        moment_by_strength += by_strength * arm
        moment_by_scale += by_scale * arm + thrust * shear_arm[row, i]
    return _Imbalance(thrust, by_strength, by_scale, moment, moment_by_strength, moment_by_scale, least <= near_pole)


@compiled
def _step(left: _Imbalance, moments: bool) -> tuple[float, float]:
    if not moments:
        return -left.force / left.force_by_strength, 0.0
    determinant = left.force_by_strength * left.moment_by_scale - left.force_by_scale * left.moment_by_strength
    return (
        (left.force_by_scale * left.moment - left.moment_by_scale * left.force) / determinant,
        (left.moment_by_strength * left.force - left.force_by_strength * left.moment) / determinant,
    )


@compiled
def _least_m(slices: tuple[FloatArray, ...], row: int, mobilised: float, scale: float) -> float:
    sin, cos, friction, shape, least = slices[0], slices[1], slices[3], slices[6], np.inf
    for i in range(sin.shape[1]):
        reduced = mobilised * friction[row, i]
        for side in (i, i + 1):
            inclination = scale * shape[row, side]
            m_alpha = cos[row, i] + reduced * sin[row, i] + inclination * (sin[row, i] - reduced * cos[row, i])
            least = min(least, m_alpha / math.sqrt(1 + inclination * inclination))
    return least

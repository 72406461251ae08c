"""The compiled step of FORM's search for a design point; `form.py` is its interface.

It is sequential quadratic programming in standard space: look at the margin's tangent plane, go back if the last
step did harm, stop if the point is on the limit state and nearest the origin, and otherwise take Newton's step.
"""

import math
from typing import NamedTuple

import numpy as np

from rbd.arrays import BoolArray, FloatArray, IntArray
from rbd.compiled import compiled, compiled_in_place

# Beyond this the probability underflows, and beta is reported as infinite.
BETA_LIMIT = 37.0
# A surface whose beta is this much above the least is at most a thousandth as likely to fail.
REMOTE = 3.3
_TOLERANCE = 0.01  # on the last step in standard space; beta is far closer than the point
# After these, a step must lower the merit: half the squared radius plus a multiple of the margin.
_FREE_STEPS = 2
_LONGEST_STEP = 7.0  # unless the point is further out than that already
# Standard deviations from the limit state within which a point sets the least beta, or a corner counts as found.
_NEAR, _AT_CORNER = 0.05, 0.1


class Transform(NamedTuple):
    """The fields of a `JointDistribution`."""

    lognormal: BoolArray
    location: FloatArray
    factor: FloatArray
    power: FloatArray
    least_base: float


class Walk(NamedTuple):
    """Where each surface's search stands."""

    x: FloatArray
    """The point in the study's units; `u` is the same in standard space, and `step` led to it."""
    u: FloatArray
    step: FloatArray
    rate: FloatArray
    """The derivative of x by its underlying normal, and the second derivative over that."""
    bend: FloatArray
    slack: FloatArray
    """The share of the margin at the median that may be left at a design point."""
    at_median: FloatArray
    crossed_at: FloatArray
    """The least radius seen beyond the limit state."""
    merit: FloatArray
    """At the last good point, as are the weight of the margin in it, and whether it was on the limit state."""
    penalty: FloatArray
    was_on_limit: BoolArray
    done: BoolArray
    beta: FloatArray
    alpha: FloatArray
    converged: BoolArray
    remote: BoolArray


class _Tangent(NamedTuple):
    """The margin's tangent plane at a point."""

    value: float
    norm: float
    """Of the gradient."""
    radius: float
    along: float
    """The gradient times the point."""
    sign: float
    """Of beta."""


@compiled_in_place
def begin(transform: Transform, walk: Walk) -> None:
    for row in range(len(walk.u)):
        _place(walk, row, transform)


@compiled
def advance(
    iteration: int, rows: IntArray, values: FloatArray, by_x: FloatArray, least: float, transform: Transform, walk: Walk
) -> float:
    """Records what the margins at `walk.x` show, and moves each unfinished surface on. Returns the least beta."""
    size = len(transform.lognormal)
    scratch = np.empty(size), np.empty(size), np.empty((size, transform.factor.shape[2] + 2))
    return _advance(iteration, rows, values, by_x, least, transform, walk, scratch)


@compiled_in_place
def _advance(
    iteration: int,
    rows: IntArray,
    values: FloatArray,
    by_x: FloatArray,
    least: float,
    transform: Transform,
    walk: Walk,
    scratch: tuple[FloatArray, FloatArray, FloatArray],
) -> float:
    by_normal, gradient, work = scratch
    for place in range(len(rows)):
        row, value = rows[place], values[place]
        if walk.done[row]:
            continue
        if iteration == 0:
            walk.at_median[row] = value
        for i in range(len(by_normal)):
            by_normal[i] = by_x[place, i] * walk.rate[row, i]
        tangent = _look(walk, row, value, by_normal, transform.factor, gradient)
        if _misleads(walk, row, tangent, iteration):
            _go_back(walk, row)
        else:
            least = _record(walk, row, tangent, gradient, least)
            if not walk.done[row]:
                _go_on(walk, row, tangent, by_normal, transform, least, work)
        if not walk.done[row]:
            _place(walk, row, transform)
    return least


@compiled_in_place
def _look(
    walk: Walk, row: int, value: float, by_normal: FloatArray, factor: FloatArray, gradient: FloatArray
) -> _Tangent:
    """Fills `gradient`, the margin's in standard space."""
    norm = radius = along = 0.0
    for j in range(len(gradient)):
        gradient[j] = by_normal[j] * factor[row, j, 0]
        for k in range(1, min(factor.shape[2], len(gradient) - j)):
            gradient[j] += by_normal[j + k] * factor[row, j + k, k]
        norm, radius, along = (
            norm + gradient[j] ** 2,
            radius + walk.u[row, j] ** 2,
            along + gradient[j] * walk.u[row, j],
        )
    sign = -1.0 if walk.at_median[row] < 0 else 1.0
    if sign * value < 0:
        walk.crossed_at[row] = min(walk.crossed_at[row], math.sqrt(radius))
    return _Tangent(value, math.sqrt(norm), math.sqrt(radius), along, sign)


@compiled_in_place
def _misleads(walk: Walk, row: int, t: _Tangent, iteration: int) -> bool:
    worse = iteration > _FREE_STEPS and t.radius**2 / 2 + walk.penalty[row] * abs(t.value) > walk.merit[row]
    # On a plateau beyond the limit state, the tangent says that the median fails too.
    plateau = t.sign * t.value < 0 and abs(t.value) > t.radius * t.norm
    return bool(worse or plateau or not math.isfinite(t.value + t.norm))


@compiled_in_place
def _go_back(walk: Walk, row: int) -> None:
    """Half way. Steps that shrink to nothing on the limit state have found a corner of it."""
    length = radius = 0.0
    for i in range(walk.u.shape[1]):
        length, radius = length + walk.step[row, i] ** 2, radius + (walk.u[row, i] - walk.step[row, i]) ** 2
        walk.step[row, i] /= 2
        walk.u[row, i] -= walk.step[row, i]
    walk.done[row] = length < (_TOLERANCE / 4) ** 2
    walk.converged[row] = walk.done[row] and walk.was_on_limit[row]
    if walk.converged[row] and radius > 0:  # a corner has no gradient, so the last good point gives the direction
        walk.beta[row] = math.copysign(math.sqrt(radius), walk.at_median[row])
        for i in range(walk.u.shape[1]):
            walk.alpha[row, i] = (walk.step[row, i] - walk.u[row, i]) / walk.beta[row]


@compiled_in_place
def _is_small(walk: Walk, row: int, value: float) -> bool:
    """A steep gradient can make any margin seem a short way from zero, so the margin itself must be small."""
    return bool(abs(value) <= walk.slack[row] * abs(walk.at_median[row]))


@compiled_in_place
def _record(walk: Walk, row: int, t: _Tangent, gradient: FloatArray, least: float) -> float:
    """Notes the index that this point suggests, and gives up a surface that cannot matter. Returns the least beta."""
    flat = t.norm <= 1e-12 * abs(t.value)
    inverse = 0.0 if flat else 1 / t.norm
    distance, reach = abs(t.value) * inverse, t.sign * (t.value - t.along) * inverse
    # The tangent plane can point anywhere far from the limit state; what has been seen still bounds beta.
    crossed = t.sign * t.value < 0
    index = min(np.inf if flat else max(reach, t.radius - distance * crossed), walk.crossed_at[row])
    walk.beta[row] = t.sign * (np.inf if index > BETA_LIMIT else index)
    for i in range(len(gradient)):
        walk.alpha[row, i] = gradient[i] * inverse
    if distance < _NEAR and not flat and abs(t.value) <= max(_NEAR, walk.slack[row]) * abs(walk.at_median[row]):
        least = min(least, t.sign * t.radius)
    horizon = min(max(least, 0.0) + REMOTE, BETA_LIMIT) if t.sign > 0 else BETA_LIMIT
    lost = min(t.radius, walk.crossed_at[row]) > 2 * BETA_LIMIT  # so far out, and still no limit state
    walk.remote[row] = lost or (not flat and min(t.radius + 1, reach, index) > horizon)
    walk.done[row], walk.converged[row] = walk.remote[row] or flat, flat
    return least


@compiled_in_place
def _go_on(
    walk: Walk, row: int, t: _Tangent, by_normal: FloatArray, transform: Transform, least: float, work: FloatArray
) -> None:
    """Takes Newton's step, unless that is too short to matter."""
    distance, reach, step = t.value / t.norm, t.sign * (t.value - t.along) / t.norm, walk.step[row]
    for i in range(len(step)):
        by_normal[i] = max(by_normal[i] / t.norm * t.sign * t.radius, 0.0) * walk.bend[row, i]
    length = _newton_step(walk.u[row], walk.alpha[row], distance, by_normal, transform.factor[row], work, step)
    small = _is_small(walk, row, t.value)
    if small and length < _TOLERANCE * max(1.0, t.radius / 3) and reach > -_TOLERANCE:
        walk.done[row] = walk.converged[row] = True
        walk.beta[row] = t.sign * (np.inf if reach > BETA_LIMIT else reach)
        return
    walk.penalty[row] = (2 * max(t.radius, abs(reach)) + 1) / t.norm
    walk.merit[row] = t.radius**2 / 2 + walk.penalty[row] * abs(t.value)
    walk.was_on_limit[row] = small and abs(distance) < _AT_CORNER
    shortened = min(1.0, max(min(max(least, 0.0) + REMOTE, _LONGEST_STEP), t.radius) / length)
    for i in range(len(step)):
        step[i] *= shortened
        walk.u[row, i] += step[i]


@compiled_in_place
def _place(walk: Walk, row: int, transform: Transform) -> None:
    for i in range(walk.u.shape[1]):
        normal = transform.location[row, i] + transform.factor[row, i, 0] * walk.u[row, i]
        for k in range(1, min(transform.factor.shape[2], i + 1)):
            normal += transform.factor[row, i, k] * walk.u[row, i - k]
        walk.x[row, i], walk.rate[row, i], walk.bend[row, i] = normal, 1.0, 0.0
        if transform.lognormal[i]:
            power = transform.power[row, i]
            base = max(1 + power * normal, transform.least_base)
            walk.x[row, i] = math.exp(min(math.log(base) / power if power else normal, 100.0))
            walk.rate[row, i], walk.bend[row, i] = walk.x[row, i] / base, (1 - power) / base


@compiled_in_place
def _newton_step(
    u: FloatArray,
    unit: FloatArray,
    distance: float,
    curvature: FloatArray,
    factor: FloatArray,
    work: FloatArray,
    step: FloatArray,
) -> float:
    """Fills `step` with Newton's step towards the nearest point of the limit state, and returns its length.

    The margin is nearly linear in the physical variables, so its curvature is that of the lognormal
    transformation, which is known. Without it this is the Hasofer-Lind-Rackwitz-Fiessler step, which
    oscillates at high beta.
    """
    # A row of `work` is one of the Hessian from its diagonal on, and then the two right-hand sides.
    size, band = factor.shape
    for i in range(size):
        work[i, 0], work[i, band], work[i, band + 1] = 1 + curvature[i] * factor[i, 0] ** 2, u[i], unit[i]
        for k in range(1, band):
            work[i, k] = 0.0
        for k in range(1, min(band, i + 1)):
            for j in range(k + 1 if factor[i, k] else 0):
                work[i - k, j] += curvature[i] * factor[i, k] * factor[i, k - j]
    for i in range(size):  # the Hessian is positive definite, so elimination needs no pivots
        for k in range(1, min(band, size - i)):
            if work[i, k]:
                multiple = work[i, k] / work[i, 0]
                for j in range(k, band):
                    work[i + k, j - k] -= multiple * work[i, j]
                work[i + k, band] -= multiple * work[i, band]
                work[i + k, band + 1] -= multiple * work[i, band + 1]
    towards_origin = across = length = 0.0
    for i in range(size - 1, -1, -1):
        of_point, of_unit = work[i, band], work[i, band + 1]
        for k in range(1, min(band, size - i)):
            of_point, of_unit = of_point - work[i, k] * work[i + k, band], of_unit - work[i, k] * work[i + k, band + 1]
        work[i, band], work[i, band + 1] = of_point / work[i, 0], of_unit / work[i, 0]
        towards_origin, across = towards_origin + unit[i] * work[i, band], across + unit[i] * work[i, band + 1]
    for i in range(size):
        step[i] = -(work[i, band] + (distance - towards_origin) / across * work[i, band + 1])
        length += step[i] ** 2
    return math.sqrt(length)

"""The first-order reliability method, for a whole batch of surfaces at once."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Protocol, Self

import numpy as np

from rbd.arrays import BoolArray, FloatArray, IntArray, Rows
from rbd.compiled import compiled
from rbd.variability.distributions import JointDistribution

# Beyond this the probability underflows, and beta is reported as infinite.
BETA_LIMIT = 37.0
_TOLERANCE = 0.01  # on the last step in standard space; beta is far closer than the point
_MAX_ITERATIONS = 60
# After these, a step must lower the merit: half the squared radius plus a multiple of the margin.
_FREE_STEPS = 2
# A surface whose beta is this much above the least is at most a thousandth as likely to fail.
_REMOTE = 3.3


class MarginFunction(Protocol):
    def take(self, rows: Rows) -> Self: ...

    def margin_at(self, x: FloatArray) -> tuple[FloatArray, FloatArray]: ...


@dataclass(frozen=True, eq=False)
class DesignPoints:
    beta: FloatArray
    """Negative if the surface fails at the median; infinite if the variables cannot change its state."""
    alpha: FloatArray
    """Unit gradient of the margin in independent standard space; the design point is -beta alpha."""
    converged: BoolArray
    remote: BoolArray
    """Left early, with a rough beta, on proving far safer than the least safe surface."""

    @classmethod
    def none(cls, count: int, variables: int) -> "DesignPoints":
        return cls(np.full(count, np.nan), np.zeros((count, variables)), np.ones(count, bool), np.zeros(count, bool))


def find_design_points(
    margin: MarginFunction,
    distribution: JointDistribution,
    least: float = np.inf,
    starts: Sequence[FloatArray] = (),
    kinked: Sequence[int] = (),
) -> DesignPoints:
    """Sequential quadratic programming with analytic gradients, from the median and from each of `starts`.

    `least` is the least beta known from other surfaces of the same slope. `starts` are points of standard space,
    for a margin that can also fail in a direction in which it has no gradient at the median. `kinked` are the
    variables in which the margin is not smooth.
    """
    found = _descend(margin, distribution, least, np.zeros(distribution.location.shape[1]))
    stuck = ~(found.converged | found.remote)
    for start in starts:
        other = _descend(margin, distribution, least, start)
        stuck |= ~(other.converged | other.remote)
        nearer = other.converged & (other.beta > 0) & (other.beta < found.beta - 1e-3)
        for field in fields(found):
            getattr(found, field.name)[nearer] = getattr(other, field.name)[nearer]
    for axis in kinked:
        _scan(margin, distribution, least, axis, np.flatnonzero(stuck & (found.beta > 0)), found)
        stuck = ~(found.converged | found.remote)
    return found


def _scan(
    margin: MarginFunction,
    distribution: JointDistribution,
    least: float,
    axis: int,
    rows: IntArray,
    found: DesignPoints,
) -> None:
    """Mends `rows` by holding one variable at level after level, so that its kinks cannot trap the descent."""
    least = min(least, found.beta[found.converged].min(initial=np.inf))
    horizon = min(max(least, 0.0) + _REMOTE, 9.0)
    unsettled = rows[~found.converged[rows]]
    found.beta[unsettled], found.remote[unsettled] = np.inf, False
    for level in sorted(np.arange(-45, 46) / 5, key=abs):
        rows = rows[abs(level) < np.minimum(found.beta[rows], horizon)]
        if not len(rows):
            break
        factor = distribution.factor[rows]
        location = distribution.location[rows] + level * factor[:, :, axis]
        factor[:, :, axis] = 0.0
        held = replace(distribution, location=location, factor=factor)
        other = _descend(margin.take(rows), held, least, np.zeros(location.shape[1]))
        point = np.clip(other.beta, 0.0, BETA_LIMIT)[:, None] * other.alpha
        point[:, axis] = -level
        beta = np.hypot(np.maximum(other.beta, 0.0), level)
        nearer = beta < found.beta[rows]
        better = rows[nearer]
        found.beta[better], found.alpha[better] = beta[nearer], point[nearer] / np.maximum(beta[nearer, None], 1e-12)
        found.converged[better], found.remote[better] = other.converged[nearer], other.remote[nearer]
    found.remote[unsettled] |= found.beta[unsettled] > horizon


def _descend(margin: MarginFunction, distribution: JointDistribution, least: float, start: FloatArray) -> DesignPoints:
    count, size = distribution.location.shape
    found = DesignPoints.none(count, size)
    found.converged[:] = False
    points, steps, notes = np.zeros((count, size)), np.zeros((count, size)), np.full((count, 5), np.inf)
    lognormal = distribution.lognormal
    location, factor = np.ascontiguousarray(distribution.location), np.ascontiguousarray(distribution.factor)
    x = distribution.physical(points)
    rows, done = np.arange(count), np.zeros(count, dtype=bool)
    results = found.beta, found.alpha, found.converged, found.remote
    for iteration in range(_MAX_ITERATIONS):
        value, gradient = margin.margin_at(x.take(rows, axis=0))
        least = _advance(
            iteration,
            rows,
            value,
            np.ascontiguousarray(gradient),
            start,
            least,
            lognormal,
            location,
            factor,
            x,
            points,
            steps,
            notes,
            done,
            *results,
        )
        keep = np.flatnonzero(~done[rows])
        if not len(keep):
            break
        if len(rows) - len(keep) > max(len(rows) / 4, 30):  # copying the slices costs as much as a margin
            margin, rows = margin.take(keep), rows[keep]
    return found


# What is noted of each surface: the sign of its beta; the least radius seen beyond the limit state; and at its
# last good point the merit, the weight of the margin in that, and the distance to the limit state.
_SIGN, _CROSSED_AT, _MERIT, _PENALTY, _GAP = range(5)


@compiled
def _advance(
    iteration: int,
    rows: IntArray,
    values: FloatArray,
    by_x: FloatArray,
    start: FloatArray,
    least: float,
    lognormal: BoolArray,
    location: FloatArray,
    factors: FloatArray,
    x: FloatArray,
    points: FloatArray,
    steps: FloatArray,
    notes: FloatArray,
    done: BoolArray,
    beta: FloatArray,
    alpha: FloatArray,
    converged: BoolArray,
    remote: BoolArray,
) -> float:
    """Records what the margins at `x` show, and moves each unfinished surface on. Returns the least beta so far."""
    size, jumps = len(lognormal), iteration == 0 and start.any()
    by_normal, unit, step, work = np.empty(size), np.empty(size), np.empty(size), np.empty((size, size + 2))
    for place in range(len(rows)):
        row, value = rows[place], values[place]
        if done[row]:
            continue
        norm = radius = along = last_step = 0.0
        for i in range(size):
            by_normal[i] = by_x[place, i] * (x[row, i] if lognormal[i] else 1.0)
        for j in range(size):
            unit[j] = 0.0
            for i in range(size):
                unit[j] += by_normal[i] * factors[row, i, j]
            norm, radius = norm + unit[j] ** 2, radius + points[row, j] ** 2
            along, last_step = along + unit[j] * points[row, j], last_step + steps[row, j] ** 2
        norm, radius = math.sqrt(norm), math.sqrt(radius)
        if iteration == 0:
            notes[row, _SIGN] = -1.0 if value < 0 else 1.0
        sign = notes[row, _SIGN]
        crossed, flat = sign * value < 0, norm <= 1e-12 * abs(value)
        if crossed:
            notes[row, _CROSSED_AT] = min(notes[row, _CROSSED_AT], radius)
        worse = iteration > _FREE_STEPS and radius**2 / 2 + notes[row, _PENALTY] * abs(value) > notes[row, _MERIT]

        if jumps:
            for i in range(size):
                steps[row, i] = start[i]
                points[row, i] = start[i]
        elif worse or not math.isfinite(value + norm) or (crossed and abs(value) > radius * norm):
            # The last case is a plateau beyond the limit state, whose tangent says that the median fails too.
            # Go back half way. Steps that shrink to nothing on the limit state have found a corner of it.
            done[row] = last_step < (_TOLERANCE / 4) ** 2
            converged[row] = done[row] and notes[row, _GAP] < 0.1
            for i in range(size):
                steps[row, i] /= 2
                points[row, i] -= steps[row, i]
        else:
            inverse = 0.0 if flat else 1 / norm
            distance, reach = value * inverse, sign * (value - along) * inverse
            # The tangent plane can point anywhere far from the limit state; what has been seen still bounds beta.
            index = min(np.inf if flat else max(reach, radius - abs(distance) * crossed), notes[row, _CROSSED_AT])
            beta[row] = sign * (np.inf if index > BETA_LIMIT else index)
            for i in range(size):
                alpha[row, i] = unit[i] = unit[i] * inverse
                by_normal[i] = max(by_normal[i] * inverse * sign * radius, 0.0) * lognormal[i]
            if abs(distance) < 0.05 and not flat:
                least = min(least, sign * radius)
            horizon = min(max(least, 0.0) + _REMOTE, BETA_LIMIT)
            remote[row] = not flat and min(radius + 1, reach, index) > (horizon if sign > 0 else BETA_LIMIT)
            remote[row] |= min(radius, notes[row, _CROSSED_AT]) > 2 * BETA_LIMIT  # so far out, and still no limit state
            if remote[row] or flat:
                done[row], converged[row] = True, flat
                continue
            length = _newton_step(points[row], unit, distance, by_normal, factors[row], work, step)
            if length < _TOLERANCE * max(1.0, radius / 3) and reach > -_TOLERANCE:
                done[row] = converged[row] = True
                beta[row] = sign * (np.inf if reach > BETA_LIMIT else reach)
                continue
            notes[row, _PENALTY], notes[row, _GAP] = (2 * max(radius, abs(reach)) + 1) * inverse, abs(distance)
            notes[row, _MERIT] = radius**2 / 2 + notes[row, _PENALTY] * abs(value)
            for i in range(size):
                steps[row, i] = step[i] * min(1.0, max(min(horizon, 7.0), radius) / length)
                points[row, i] += steps[row, i]
        for i in range(size):
            normal = location[row, i]
            for j in range(size):
                normal += factors[row, i, j] * points[row, j]
            x[row, i] = math.exp(min(normal, 100.0)) if lognormal[i] else normal
    return least


@compiled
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
    size = len(u)
    for i in range(size):
        for j in range(size):
            work[i, j] = i == j
        work[i, size], work[i, size + 1] = u[i], unit[i]
    for k in range(size):
        for i in range(size):
            weight = curvature[k] * factor[k, i]
            for j in range(size if weight else 0):
                work[i, j] += weight * factor[k, j]
    for k in range(size):  # the Hessian is positive definite, so elimination needs no pivots
        for i in range(size):
            if i != k and work[i, k]:
                multiple = work[i, k] / work[k, k]
                for j in range(k, size + 2):
                    work[i, j] -= multiple * work[k, j]
    towards_origin = across = length = 0.0
    for i in range(size):
        towards_origin += unit[i] * work[i, size] / work[i, i]
        across += unit[i] * work[i, size + 1] / work[i, i]
    for i in range(size):
        step[i] = -(work[i, size] + (distance - towards_origin) / across * work[i, size + 1]) / work[i, i]
        length += step[i] ** 2
    return math.sqrt(length)

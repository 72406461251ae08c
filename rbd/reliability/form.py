"""The first-order reliability method, for a whole batch of surfaces at once."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Protocol, Self

import numpy as np

from rbd.arrays import BoolArray, FloatArray, IntArray, Rows, ratio
from rbd.reliability.descent import BETA_LIMIT, REMOTE, Transform, Walk, advance, begin
from rbd.variability.distributions import LEAST_BASE, JointDistribution

_MAX_ITERATIONS = 60
_RADII, _BISECTIONS = np.array([0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4, 5, 6, 8, 11]), 9
_USUAL_SLACK = 0.02
_TURNS = 0.35, 0.6, 0.85, 1.0  # sines of the angles by which a design point is turned
_FURTHEST = 9.0
_LEVELS = np.array(sorted(np.arange(-45, 46) / 5, key=abs))
_ROWS_AT_ONCE = 150  # pairs of a surface and a level; with fewer, a margin costs more in calls than in arithmetic


class MarginFunction(Protocol):
    def take(self, rows: Rows) -> Self: ...

    def margin_at(self, x: FloatArray) -> tuple[FloatArray, FloatArray]: ...


@dataclass(frozen=True, eq=False)
class DesignPoints:
    beta: FloatArray
    """Negative if the surface fails at the median; infinite if the variables cannot change its state; NaN if
    no point of failure was found."""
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
    slack: FloatArray | float = _USUAL_SLACK,
    patchy: bool = False,
    hidden: Sequence[FloatArray] = (),
) -> DesignPoints:
    """Sequential quadratic programming with analytic gradients, from the median and from each of `starts`.

    `least` is the least beta known from other surfaces of the same slope. `starts` are points of standard space,
    for a margin that can also fail in a direction in which it has no gradient at the median. `kinked` are the
    variables in which the margin is not smooth. `slack` is the share of each margin at the median that may be left
    at its design point. A `patchy` margin has gaps or jumps, so the point that the last step gives is tried too.
    `hidden` are unit directions in which a margin may be level at first and level again further out.
    """
    slack = slack * np.ones(len(distribution.location))
    walk = _walk(margin, distribution, least, slack)
    found = _points_of(walk)
    stuck = ~(found.converged | found.remote)
    for start in starts:
        least = min(least, found.beta[found.converged].min(initial=np.inf))
        other = _points_of(_walk(margin, distribution, least, slack, (start, walk.at_median)))
        stuck |= ~(other.converged | other.remote)
        _keep_nearer(found, np.arange(len(slack)), other)
    for direction in hidden:
        stuck[_look_aside(margin, distribution, least, direction, slack, walk.at_median, found)] = True
    for axis in kinked:
        rows = np.flatnonzero(stuck & (found.beta > 0))
        if patchy and distribution.location.shape[1] > 1 and np.isfinite(least):
            # Most such rows are stuck for want of any solution far out, which a few levels show.
            _scan(margin, distribution, least, axis, rows, slack, found, _LEVELS[_LEVELS % 1 == 0])
            rows = rows[found.beta[rows] < max(least, 0.0) + REMOTE]
        _scan(margin, distribution, least, axis, rows, slack, found, _LEVELS)
        stuck &= ~(found.converged | found.remote) | bool(hidden)
    if patchy:
        _verify(margin, distribution, slack, found)
    _settle(margin, distribution, slack, found)
    return found


def _keep_nearer(found: DesignPoints, rows: IntArray, other: DesignPoints) -> None:
    nearer = other.converged & (other.beta > 0) & (other.beta < found.beta[rows] - 1e-3)
    for field in fields(found):
        getattr(found, field.name)[rows[nearer]] = getattr(other, field.name)[nearer]


def _look_aside(
    margin: MarginFunction,
    distribution: JointDistribution,
    least: float,
    direction: FloatArray,
    slack: FloatArray,
    at_median: FloatArray,
    found: DesignPoints,
) -> IntArray:
    """Turns each design point towards `direction`. Failure at the same radius proves that there is a nearer one.

    Returns the rows for which that was proved, and it was still not found.
    """
    least = min(least, found.beta[found.converged].min(initial=np.inf))
    radius = np.clip(np.nan_to_num(found.beta, nan=np.inf), 0, min(max(least, 0.0) + REMOTE, _FURTHEST))[:, None]
    across: FloatArray = (found.alpha @ direction)[:, None] * direction - found.alpha
    across = ratio(across, np.linalg.norm(across, axis=1, keepdims=True))
    points = np.array([radius * (share * direction + np.sqrt(1 - share**2) * across) for share in _TURNS])
    left = np.nan_to_num([ratio(margin.margin_at(distribution.physical(u))[0], at_median) for u in points])
    rows = np.flatnonzero((left.min(axis=0) < -slack) & (radius[:, 0] > 0))
    if len(rows):
        start = points[(left[:, rows] < -slack[rows]).argmax(axis=0), rows], at_median[rows]
        _keep_nearer(
            found, rows, _points_of(_walk(margin.take(rows), distribution.take(rows), least, slack[rows], start))
        )
    return np.asarray(rows[~(found.beta[rows] < radius[rows, 0] - 1e-3)])


def _scan(
    margin: MarginFunction,
    distribution: JointDistribution,
    least: float,
    axis: int,
    rows: IntArray,
    slack: FloatArray,
    found: DesignPoints,
    levels: FloatArray,
) -> None:
    """Mends `rows` by holding one variable at level after level, so that its kinks cannot trap the descent."""
    least = min(least, found.beta[found.converged].min(initial=np.inf))
    horizon = min(max(least, 0.0) + REMOTE, _FURTHEST)
    unsettled = rows[~found.converged[rows]]
    found.beta[unsettled], found.remote[unsettled] = np.inf, False
    while len(levels) and len(rows := rows[abs(levels[0]) < np.minimum(found.beta[rows], horizon)]):
        now, levels = np.split(levels, [max(_ROWS_AT_ONCE // len(rows), 1)])
        which, row = np.nonzero(abs(now[:, None]) < np.minimum(found.beta[rows], horizon))
        level, tried = now[which], rows[row]
        held = distribution.take(tried).held(axis, level)
        other = _points_of(_walk(margin.take(tried), held, least, slack[tried]))
        point = np.clip(other.beta, 0.0, BETA_LIMIT)[:, None] * other.alpha
        point[:, axis] = -level
        beta = np.where(other.converged | other.remote, np.hypot(np.maximum(other.beta, 0.0), level), np.inf)
        order = np.argsort(beta, kind="stable")
        best = order[np.unique(tried[order], return_index=True)[1]]
        nearer = best[beta[best] < found.beta[tried[best]]]
        better = tried[nearer]
        found.beta[better], found.alpha[better] = beta[nearer], point[nearer] / np.maximum(beta[nearer, None], 1e-12)
        found.converged[better], found.remote[better] = other.converged[nearer], other.remote[nearer]
    found.remote[unsettled] |= found.beta[unsettled] > horizon


def _verify(margin: MarginFunction, distribution: JointDistribution, slack: FloatArray, found: DesignPoints) -> None:
    rows = np.flatnonzero(found.converged & np.isfinite(found.beta))
    if len(rows):
        margin, distribution, u = (
            margin.take(rows),
            distribution.take(rows),
            -found.beta[rows, None] * found.alpha[rows],
        )
        at_median, there = (margin.margin_at(distribution.physical(point))[0] for point in (0 * u, u))
        found.converged[rows] = abs(there) <= 1.5 * slack[rows] * abs(at_median)


def _settle(margin: MarginFunction, distribution: JointDistribution, slack: FloatArray, found: DesignPoints) -> None:
    """Where the descent stalled, its last tangent is no evidence of failure: a point of the limit state must be seen.

    So walk out from the median in the direction that the descent last took, and bisect the first change of sign.
    A surface that shows none, as the method has no solution on the way or jumps to another, gets no index.
    """
    rows = np.flatnonzero(~(found.converged | found.remote))
    if not len(rows):
        return
    margin, distribution = margin.take(rows), distribution.take(rows)
    at_median = margin.margin_at(distribution.physical(0 * found.alpha[rows]))[0]
    sign, near, far = np.where(at_median < 0, -1.0, 1.0), np.zeros(len(rows)), np.full(len(rows), np.inf)

    def share_left(radius: FloatArray) -> FloatArray:
        x = distribution.physical(-(sign * radius)[:, None] * found.alpha[rows])
        return ratio(margin.margin_at(x)[0], at_median)

    for radius in _RADII:
        left, looking = share_left(np.full(len(rows), radius)), np.isinf(far)
        near[looking & (left > 0)], far[looking & (left <= 0)] = radius, radius
        if np.isfinite(far).all():
            break
    far[np.isinf(far)] = np.nan
    for _ in range(_BISECTIONS):
        middle = np.nan_to_num(near + far) / 2
        safe = share_left(middle) > 0
        near, far = np.where(safe, middle, near), np.where(safe | np.isnan(far), far, middle)
    found.beta[rows] = np.where(abs(share_left(np.nan_to_num(far))) <= slack[rows], sign * far, np.nan)


def _points_of(walk: Walk) -> DesignPoints:
    return DesignPoints(walk.beta, walk.alpha, walk.converged, walk.remote)


def _walk(
    margin: MarginFunction,
    distribution: JointDistribution,
    least: float,
    slack: FloatArray,
    elsewhere: tuple[FloatArray, FloatArray] | None = None,
) -> Walk:
    """From the median; or from `elsewhere`, which is one point or one for each, and the margins at the median."""
    count, size = distribution.location.shape
    start, at_median = elsewhere or (np.zeros(size), np.zeros(count))
    location, factor, power = map(
        np.ascontiguousarray, (distribution.location, distribution.factor, distribution.power)
    )
    transform = Transform(distribution.lognormal, location, factor, power, LEAST_BASE)
    walk = Walk(
        x=np.empty((count, size)),
        u=start + np.zeros((count, size)),
        step=start + np.zeros((count, size)),
        rate=np.empty((count, size)),
        bend=np.empty((count, size)),
        slack=np.ascontiguousarray(slack),
        at_median=at_median,
        crossed_at=np.full(count, np.inf),
        merit=np.full(count, np.inf),
        penalty=np.full(count, np.inf),
        was_on_limit=np.zeros(count, bool),
        done=np.zeros(count, bool),
        beta=np.full(count, np.nan),
        alpha=np.zeros((count, size)),
        converged=np.zeros(count, bool),
        remote=np.zeros(count, bool),
    )
    rows = np.arange(count)
    begin(transform, walk)
    for iteration in range(1 if elsewhere else 0, _MAX_ITERATIONS):
        value, gradient = margin.margin_at(walk.x.take(rows, axis=0))
        least = advance(iteration, rows, value, np.ascontiguousarray(gradient), least, transform, walk)
        keep = np.flatnonzero(~walk.done[rows])
        if not len(keep):
            break
        if len(rows) - len(keep) > max(len(rows) / 4, 30):  # copying the slices costs as much as a margin
            margin, rows = margin.take(keep), rows[keep]
    return walk

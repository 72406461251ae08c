"""The first-order reliability method, for a whole batch of surfaces at once."""

from dataclasses import dataclass
from typing import Protocol, Self

import numpy as np

from rbd.arrays import BoolArray, FloatArray, Rows, ratio, row_dot
from rbd.variability.distributions import JointDistribution

# Beyond this the probability underflows, and beta is reported as infinite.
BETA_LIMIT = 37.0
_TOLERANCE = 0.01  # on the last step in standard space; beta is far closer than the point
_MAX_ITERATIONS = 40
_UNDAMPED_ITERATIONS = 6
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


def find_design_points(margin: MarginFunction, distribution: JointDistribution, least: float = np.inf) -> DesignPoints:
    """Sequential quadratic programming from the median, with analytic gradients.

    `least` is the least beta known from other surfaces of the same slope.
    """
    count, size = distribution.location.shape
    found = DesignPoints.none(count, size)
    found.converged[:] = False
    rows, u, step = np.arange(count), np.zeros((count, size)), np.zeros((count, size))
    done, damping = np.zeros(count, dtype=bool), np.ones(count)
    sign, crossed_at = np.ones(count), np.full(count, np.inf)
    for iteration in range(_MAX_ITERATIONS):
        x = distribution.physical(u)
        value, by_x = margin.margin_at(x)
        by_normal = np.where(distribution.lognormal, by_x * x, by_x)
        gradient = np.einsum("si,sij->sj", by_normal, distribution.factor)
        norm, radius = np.sqrt(row_dot(gradient, gradient)), np.sqrt(row_dot(u, u))
        if not iteration:
            sign = np.where(value < 0, -1.0, 1.0)
        crossed, flat = sign * value < 0, norm <= 1e-12 * abs(value)
        crossed_at = np.where(crossed, np.minimum(crossed_at, radius), crossed_at)
        # No solution of the method, or one with no gradient beyond the limit state: go back half way.
        lost = ~np.isfinite(value + norm) | (flat & crossed)
        inverse = ratio(1.0, np.where(lost | flat, 0, norm))
        unit, distance = np.where(lost[:, None], 0, gradient) * inverse[:, None], np.where(lost, 0, value) * inverse

        # Far out, the tangent plane can point anywhere; what has been seen on the way still bounds beta.
        reach = sign * (distance - row_dot(unit, u))
        index = np.minimum(np.where(flat, np.inf, np.where(reach >= 0, reach, radius)), crossed_at)
        live = ~done & ~lost
        least = min(least, float((sign * radius)[live & (abs(distance) < 0.05)].min(initial=np.inf)))
        horizon = min(max(least, 0) + _REMOTE, BETA_LIMIT)
        remote = live & ~flat & (np.minimum(radius + 1, index) > np.where(sign > 0, horizon, BETA_LIMIT))

        proposed = (row_dot(unit, u) - distance)[:, None] * unit - u
        if iteration and len(near := np.flatnonzero(live & ~remote & distribution.lognormal.any())):
            curvature = by_normal[near] * distribution.lognormal * (inverse * sign * radius)[near, None]
            proposed[near] = _step(u[near], unit[near], distance[near], curvature, distribution.factor[near])
        length = np.sqrt(row_dot(proposed, proposed))
        converged = live & ~remote & (flat | (length < _TOLERANCE * np.maximum(1, radius / 3)))
        found.beta[rows[live]] = (sign * np.where(index > BETA_LIMIT, np.inf, index))[live]
        found.alpha[rows[live]], found.converged[rows[converged]], found.remote[rows[remote]] = unit[live], True, True
        done |= converged | remote | (lost & ~step.any(axis=1))
        if done.all():
            break

        if iteration >= _UNDAMPED_ITERATIONS:
            damping = np.where(row_dot(proposed, step) < 0, damping / 2, np.minimum(1.2 * damping, 1))
        longest = np.maximum(min(horizon, 7), radius)
        proposed *= (damping * np.minimum(1, ratio(longest, length, 1)) * ~done)[:, None]
        u = np.where(lost[:, None], u - step / 2, u + proposed)
        step = np.where(lost[:, None], step / 2, proposed)
        if done.mean() > 0.25:  # copying the slices costs as much as a margin
            keep = np.flatnonzero(~done)
            margin, distribution = margin.take(keep), distribution.take(keep)
            rows, u, step, damping = rows[keep], u[keep], step[keep], damping[keep]
            done, sign, crossed_at = done[keep], sign[keep], crossed_at[keep]
    return found


def _step(
    u: FloatArray, unit: FloatArray, distance: FloatArray, curvature: FloatArray, factor: FloatArray
) -> FloatArray:
    """Newton's step towards the nearest point of the limit state.

    The margin is nearly linear in the physical variables, so its curvature is that of the lognormal
    transformation, which is known. Without it this is the Hasofer-Lind-Rackwitz-Fiessler step, which
    oscillates at high beta.
    """
    hessian = np.eye(u.shape[1]) + factor.transpose(0, 2, 1) @ (np.maximum(curvature, 0)[:, :, None] * factor)
    solution = np.linalg.solve(hessian, np.stack([u, unit], axis=2))
    towards_origin, across = solution[..., 0], solution[..., 1]
    multiplier = ratio(distance - row_dot(unit, towards_origin), row_dot(unit, across))
    return -towards_origin - multiplier[:, None] * across

"""The first-order reliability method, for a whole batch of surfaces at once."""

from dataclasses import dataclass
from typing import Protocol, Self

import numpy as np

from rbd.arrays import BoolArray, FloatArray, Rows, ratio, row_dot
from rbd.variability.distributions import JointDistribution

# Beyond this the probability underflows, and beta is reported as infinite.
BETA_LIMIT = 37.0
_TOLERANCE = 2e-3  # on the last step in standard space; beta is far closer than the point
_MAX_ITERATIONS = 60
_UNDAMPED_ITERATIONS = 10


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


def find_design_points(margin: MarginFunction, distribution: JointDistribution) -> DesignPoints:
    """Sequential quadratic programming from the median, with analytic gradients."""
    count, size = distribution.location.shape
    beta, alpha, converged = np.full(count, np.nan), np.zeros((count, size)), np.zeros(count, dtype=bool)
    rows, u, step = np.arange(count), np.zeros((count, size)), np.zeros((count, size))
    done = np.zeros(count, dtype=bool)
    damping = np.ones(count)
    for iteration in range(_MAX_ITERATIONS):
        x = distribution.physical(u)
        value, by_x = margin.margin_at(x)
        by_normal = np.where(distribution.lognormal, by_x * x, by_x)
        gradient = np.einsum("si,sij->sj", by_normal, distribution.factor)
        norm = np.sqrt(row_dot(gradient, gradient))
        solved = np.isfinite(value) & np.isfinite(norm)
        flat = solved & (norm <= 1e-12 * abs(value))
        unit = np.where((solved & ~flat)[:, None], ratio(gradient, norm[:, None]), 0.0)
        distance = np.where(solved & ~flat, ratio(value, norm), 0.0)
        estimate, radius = distance - row_dot(unit, u), np.sqrt(row_dot(u, u))

        curvature = np.where(solved[:, None] & distribution.lognormal, ratio(by_normal, norm[:, None]), 0.0)
        proposed = _step(u, unit, distance, curvature * (np.sign(estimate) * radius)[:, None], distribution.factor)
        length = np.sqrt(row_dot(proposed, proposed))
        hopeless = flat | ((radius > BETA_LIMIT) & (abs(estimate) > BETA_LIMIT) & (value * estimate > 0))
        finished = solved & (hopeless | (length < _TOLERANCE * np.maximum(1, radius / 3)))

        record = solved & ~done
        unreachable = hopeless | (abs(estimate) > BETA_LIMIT)
        limit = np.copysign(np.inf, np.where(flat, value, estimate))
        beta[rows[record]] = np.where(unreachable, limit, estimate)[record]
        alpha[rows[record]], converged[rows[record]] = unit[record], finished[record]
        done |= finished | (~solved & ~step.any(axis=1))
        if done.all():
            break

        if iteration >= _UNDAMPED_ITERATIONS:
            damping = np.where(row_dot(proposed, step) < 0, damping / 2, np.minimum(1.2 * damping, 1))
        proposed *= (damping * np.minimum(1, ratio(np.maximum(4, radius), length, 1)))[:, None]
        # Where the method of slices found no solution, go back half way.
        u = np.where(solved[:, None], u + proposed * ~done[:, None], u - step / 2)
        step = np.where(solved[:, None], proposed, step / 2)
        if done.mean() > 0.25:  # copying the slices costs as much as a margin
            keep = ~done
            margin, distribution = margin.take(keep), distribution.take(keep)
            rows, u, step, damping, done = rows[keep], u[keep], step[keep], damping[keep], done[keep]
    return DesignPoints(beta, alpha, converged)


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

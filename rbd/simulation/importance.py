"""The sampling density: a mixture of standard normals, moved to the design points of likely surfaces."""

from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, logsumexp, softmax

from rbd.arrays import FloatArray, IntArray
from rbd.simulation.screening import Screen
from rbd.simulation.slope import RandomSlope

_ROUNDS = 5
_CENTRES_PER_ROUND = 32
_ITERATIONS = 6
# Samples left where they are. They bound every weight by 10, whatever the centres miss.
_UNMOVED_SHARE = 0.1
# Below this index failures are common, and moving the samples gains nothing.
_LEAST_BETA = 0.5


@dataclass(frozen=True, eq=False)
class Mixture:
    centres: FloatArray
    """Shape (centres, dimension); the first is the origin."""
    shares: FloatArray

    @classmethod
    def plain(cls, dimension: int) -> "Mixture":
        return cls(np.zeros((1, dimension), dtype=np.float32), np.ones(1))

    @classmethod
    def towards(cls, alpha: FloatArray, beta: float) -> "Mixture":
        """For a single mode with a known design point."""
        if not _LEAST_BETA < beta < np.inf:
            return cls.plain(len(alpha))
        centres = np.array([0 * alpha, -beta * alpha], dtype=np.float32)
        return cls(centres, np.array([_UNMOVED_SHARE, 1 - _UNMOVED_SHARE]))

    def draw(self, random: np.random.Generator, count: int) -> tuple[FloatArray, FloatArray]:
        """Samples with shape (dimension, count), and the logarithms of their weights."""
        normals = random.standard_normal((self.centres.shape[1], count), dtype=np.float32)
        if len(self.shares) == 1:
            return normals, np.zeros(count)
        normals += self.centres[random.choice(len(self.shares), count, p=self.shares)].T
        offsets = np.log(self.shares) - np.einsum("ij,ij->i", self.centres, self.centres, dtype=float) / 2
        return normals, -logsumexp(self.centres @ normals + offsets[:, None], axis=0)


def covering_mixture(screen: Screen, beta: FloatArray) -> Mixture:
    """Centres that cover every mode of failure, however few surfaces stand for it.

    Each round gives centres to the surfaces whose failures would otherwise carry the largest weights.
    """
    slope = screen.slope
    if not _LEAST_BETA < beta.min() < np.inf:
        return Mixture.plain(slope.soil.dimension)
    centres = np.zeros((slope.soil.dimension, 1), dtype=np.float32)
    reserve = np.maximum(screen.linear_fs(slope.soil.values(centres)) - 1, 1e-6)
    index = np.minimum(beta, 40)[:, None]
    log_single = log_ndtr(-index[:, 0])
    log_cover = np.full(len(beta), log_single.max())
    unused = np.isfinite(beta)
    for _ in range(_ROUNDS):
        if not unused.any():
            break
        chosen = _spread_over(np.where(unused, 2 * log_single - log_cover, -np.inf))
        unused[chosen] = False
        points = design_points(slope, chosen, beta[chosen])
        centres = np.hstack([centres, points])
        # How far each new centre takes each surface towards failure gives the angle between design points.
        progress = 1 - (screen.linear_fs(slope.soil.values(points)) - 1) / reserve
        overlap = np.minimum(index**2 * progress, index * beta[chosen]) - beta[chosen] ** 2 / 2
        log_cover = np.logaddexp(log_cover, logsumexp(overlap + log_single[chosen], axis=1))

    moved = centres[:, 1:].T.astype(float)
    gram = moved @ moved.T
    squares = np.diag(gram)
    crowding = np.exp(gram - (squares[:, None] + squares) / 2).sum(axis=1)
    shares = 0.85 * softmax(log_ndtr(-np.sqrt(squares)) - np.log(crowding)) + 0.15 / len(moved)
    return Mixture(np.ascontiguousarray(centres.T), np.append(_UNMOVED_SHARE, (1 - _UNMOVED_SHARE) * shares))


def design_points(slope: RandomSlope, surfaces: IntArray, beta: FloatArray) -> FloatArray:
    """The most probable failing field of each surface, shape (dimension, surfaces).

    A few damped Hasofer-Lind steps: an error here costs samples, never accuracy.
    """
    state, averages, own = slope.state.take(surfaces), slope.averages(surfaces), np.arange(len(surfaces))
    points = np.zeros((slope.soil.dimension, len(surfaces)), dtype=np.float32)
    for iteration in range(_ITERATIONS):
        margin, by_slice = state.margin(slope.on_slices(slope.soil.values(points), averages, own))
        gradient = slope.soil.pull_back(points, slope.on_cells(by_slice, averages).toarray().T)
        norm = np.maximum(np.linalg.norm(gradient, axis=0), 1e-20)
        distance = np.clip((margin - (gradient * points).sum(axis=0)) / norm, 0, 1.3 * beta + 1)
        step = np.nan_to_num(-gradient * (distance / norm).astype(np.float32) - points)
        points += step if iteration < 2 else 0.6 * step
    return points


def _spread_over(log_need: FloatArray) -> IntArray:
    """The neediest surface, and a systematic sample of the rest in proportion to their need."""
    order = np.argsort(-log_need, kind="stable")
    total = np.cumsum(softmax(log_need[order]))
    return order[np.unique(np.searchsorted(total, np.arange(_CENTRES_PER_ROUND) / _CENTRES_PER_ROUND))]

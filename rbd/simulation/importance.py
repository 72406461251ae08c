"""The sampling density: a mixture of standard normals, moved to the design points of likely surfaces."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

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
    """Shape (dimension, centres); the first is the origin."""
    shares: FloatArray

    @classmethod
    def plain(cls, dimension: int) -> "Mixture":
        return cls(np.zeros((dimension, 1), dtype=np.float32), np.ones(1))

    @classmethod
    def towards(cls, alpha: FloatArray, beta: float) -> "Mixture":
        """For a single mode with a known design point."""
        if not _LEAST_BETA < beta < np.inf:
            return cls.plain(len(alpha))
        centres = np.column_stack([0 * alpha, -beta * alpha]).astype(np.float32)
        return cls(centres, np.array([_UNMOVED_SHARE, 1 - _UNMOVED_SHARE]))

    def draw(self, random: np.random.Generator, count: int) -> tuple[FloatArray, FloatArray]:
        """Samples with shape (dimension, count), and the logarithms of their weights."""
        normals = _standard_normals(random, len(self.centres), count)
        if len(self.shares) == 1:
            return normals, np.zeros(count)
        normals += self.centres.take(random.choice(len(self.shares), count, p=self.shares), axis=1)
        return normals, -logsumexp(self.centres.T @ normals + self._offsets[:, None], axis=0)

    @cached_property
    def _offsets(self) -> FloatArray:
        return np.asarray(np.log(self.shares) - np.einsum("ij,ij->j", self.centres, self.centres, dtype=float) / 2)


def _standard_normals(random: np.random.Generator, dimension: int, count: int) -> FloatArray:
    """By Box and Muller, which vectorises: twice as fast as NumPy's own. No value lies beyond 6.7."""
    half = (dimension * count + 1) // 2
    uniform = (random.bit_generator.random_raw(half).view(np.uint32).astype(np.float32) + 0.5) * np.float32(2.0**-32)
    radius, angle = np.sqrt(-2 * np.log(uniform[:half])), np.float32(2 * np.pi) * uniform[half:]
    np.multiply(radius, np.cos(angle), out=uniform[:half])
    np.multiply(radius, np.sin(angle), out=uniform[half:])
    return np.asarray(uniform[: dimension * count].reshape(dimension, count))


def covering_mixture(screen: Screen, beta: FloatArray, starts: Sequence[FloatArray] = ()) -> Mixture:
    """Centres that cover every mode of failure, however few surfaces stand for it.

    Each round gives centres to the surfaces whose failures would otherwise carry the largest weights.
    `starts` are those of `find_design_points`; each surface gets a centre from every one.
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
        found = np.array([design_points(slope, chosen, beta[chosen], start) for start in (None, *starts)])
        centres = np.hstack([centres, *found])
        points = np.ascontiguousarray(found[np.linalg.norm(found, axis=1).argmin(axis=0), :, np.arange(len(chosen))].T)
        # How far each new centre takes each surface towards failure gives the angle between design points.
        progress = 1 - (screen.linear_fs(slope.soil.values(points)) - 1) / reserve
        overlap = np.minimum(index**2 * progress, index * beta[chosen]) - beta[chosen] ** 2 / 2
        log_cover = np.logaddexp(log_cover, logsumexp(overlap + log_single[chosen], axis=1))

    moved = centres[:, 1:].T.astype(float)
    gram = moved @ moved.T
    squares = np.diag(gram)
    crowding = np.exp(gram - (squares[:, None] + squares) / 2).sum(axis=1)
    shares = 0.85 * softmax(log_ndtr(-np.sqrt(squares)) - np.log(crowding)) + 0.15 / len(moved)
    return Mixture(centres, np.append(_UNMOVED_SHARE, (1 - _UNMOVED_SHARE) * shares))


def design_points(slope: RandomSlope, surfaces: IntArray, beta: FloatArray, start: FloatArray | None) -> FloatArray:
    """The most probable failing field of each surface, shape (dimension, surfaces).

    A few damped Hasofer-Lind steps: an error here costs samples, never accuracy.
    """
    state, averages, own = slope.state.take(surfaces), slope.averages(surfaces), np.arange(len(surfaces))
    points = np.zeros((slope.soil.dimension, len(surfaces)), dtype=np.float32)
    if start is not None:
        points[[field.normals.start for field in slope.soil.fields]] = start[:, None]
    for iteration in range(_ITERATIONS):
        margin, by_slice = state.margin(slope.on_slices(slope.soil.values(points), averages, own))
        gradient = slope.soil.pull_back(points, slope.on_cells(by_slice, averages).toarray().T)
        norm = np.maximum(np.linalg.norm(gradient, axis=0), 1e-20)
        distance = np.clip((margin - (gradient * points).sum(axis=0)) / norm, 0, 1.3 * beta + 3)
        step = np.nan_to_num(-gradient * (distance / norm).astype(np.float32) - points)
        points += step if iteration < 2 else 0.6 * step
    return points


def _spread_over(log_need: FloatArray) -> IntArray:
    """The neediest surface, and a systematic sample of the rest in proportion to their need."""
    order = np.argsort(-log_need, kind="stable")
    total = np.cumsum(softmax(log_need[order]))
    return order[np.unique(np.searchsorted(total, np.arange(_CENTRES_PER_ROUND) / _CENTRES_PER_ROUND))]

"""Floating surfaces: which surface, if any, fails in each sample.

Solving every surface in every sample would take hours. F is nearly linear in the soil's values, so one
matrix product ranks them all. Only the method of slices declares a failure, and a sample is declared safe
only when every surface that the linear error could hide has been solved too.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, vstack

from rbd.arrays import BoolArray, FloatArray, IntArray, blocks
from rbd.simulation.slope import RandomSlope

_NEVER_CRITICAL = 1e3
# Above this share of non-zeros, a dense product is faster.
_DENSE = 0.08


@dataclass(frozen=True, eq=False)
class Outcome:
    """One entry for each sample."""

    fs: FloatArray
    """Of `surface`: below 1 exactly when some surface fails."""
    surface: IntArray
    unsolved: BoolArray
    """Safe, but the method found no solution on a surface that the screen expected to fail."""
    found_by_half: FloatArray
    """The share of the two halves of the surfaces in which the screen sees a failure."""


class Screen:
    def __init__(self, slope: RandomSlope, about: FloatArray, least_fs: float) -> None:
        """`about`: where to linearise each surface, shape (surfaces, variables), in the study's units."""
        self.slope = slope
        self.allowance = 0.0
        ceiling = 2.5 * max(least_fs, 1)
        offsets, gradients = [], []
        for rows in blocks(slope.surface_count, 1500):
            state = slope.state.take(rows)
            values = slope.uniform(list(state.values(about[rows])))
            safety, gradient = state.linearised(values)
            offset = safety.fs - sum((by * value).sum(axis=1) for by, value in zip(gradient, values, strict=True))
            # A surface still far from failing here is barely driven, and its gradient means nothing.
            remote = ~(safety.fs < ceiling)
            gradient = [np.where(remote[:, None], 0, by) for by in gradient]
            offsets.append(np.where(remote, np.fmin(safety.fs, _NEVER_CRITICAL), offset))
            gradients.append(slope.on_cells(gradient, slope.averages(np.arange(slope.surface_count)[rows])))
        self._offset = np.concatenate(offsets).astype(np.float32)[:, None]
        matrix = csr_array(vstack(gradients, format="csr"))
        matrix.sum_duplicates()
        self._gradient = matrix.toarray() if matrix.nnz > _DENSE * np.prod(matrix.shape) else matrix

    def linear_fs(self, values: FloatArray) -> FloatArray:
        """Shape (surfaces, samples)."""
        fs: FloatArray = self._gradient @ values
        fs += self._offset
        return fs

    def calibrate(self, values: FloatArray) -> None:
        """Set the allowance from the errors of the linear F on surfaces close to critical in trial samples."""
        linear = self.linear_fs(values)
        ranks = np.unique(np.minimum([0, 3, 15, 60], len(linear) - 1))
        surfaces = np.argpartition(linear, ranks, axis=0)[ranks].ravel()
        samples = np.tile(np.arange(values.shape[1]), len(ranks))
        exact = self.slope.factor_of_safety(values, surfaces, samples)
        error = (linear[surfaces, samples] - exact) / np.maximum(exact, 1)
        error = error[np.isfinite(error) & (exact > 0.7)]
        self.allowance = 1e-3 + 1.5 * max(float(np.quantile(error, 0.995)) if len(error) else 0.05, 0)

    def outcome(self, values: FloatArray) -> Outcome:
        linear = self.linear_fs(values)
        count = linear.shape[1]
        halves = np.array([linear[start::2].min(axis=0, initial=np.inf) for start in (0, 1)])
        least = halves.min(axis=0)
        surface = np.zeros(count, dtype=np.intp)
        rows, columns = np.divmod(np.flatnonzero(linear == least), count)
        surface[columns] = rows
        fs = self.slope.factor_of_safety(values, surface, np.arange(count))
        unsolved = np.isnan(fs) & (least < 1)
        fs = np.where(np.isnan(fs), np.maximum(least, 1), fs)

        doubtful = np.flatnonzero((fs >= 1) & (least < 1 + self.allowance))
        if len(doubtful):
            rows, columns = np.nonzero(linear[:, doubtful] < 1 + self.allowance)
            samples = doubtful[columns]
            exact = self.slope.factor_of_safety(values, rows, samples)
            np.fmin.at(fs, samples, exact)
            lowest = exact == fs[samples]
            surface[samples[lowest]] = rows[lowest]
        return Outcome(fs, surface, unsolved & (fs >= 1), (halves < 1).mean(axis=0))

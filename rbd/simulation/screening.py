"""Floating surfaces: which surface, if any, fails in each sample.

Solving every surface in every sample would take hours. F is nearly linear in the soil's values, so one
matrix product ranks them all. Only the method of slices declares a failure, and a sample is declared safe
only when every surface that the linear error could hide has been solved too.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, vstack

from rbd.arrays import BoolArray, FloatArray, IntArray, blocks
from rbd.compiled import compiled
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


class _LinearFs:
    """F of every surface as a linear function of the cells."""

    def __init__(self, slope: RandomSlope, about: FloatArray, least_fs: float) -> None:
        offsets, gradients = [], []
        for rows in blocks(slope.surface_count, 1500):
            state = slope.state.take(rows)
            values = slope.uniform(list(state.values(about[rows])))
            safety, gradient = state.linearised(values)
            offset = safety.fs - sum((by * value).sum(axis=1) for by, value in zip(gradient, values, strict=True))
            # A surface still far from failing here is barely driven, and its gradient means nothing.
            remote = ~(safety.fs < 2.5 * max(least_fs, 1))
            gradient = [np.where(remote[:, None], 0, by) for by in gradient]
            offsets.append(np.where(remote, np.fmin(safety.fs, _NEVER_CRITICAL), offset))
            gradients.append(slope.on_cells(gradient, slope.averages(rows)))
        self._offset = np.concatenate(offsets).astype(np.float32)
        matrix = csr_array(vstack(gradients, format="csr"))
        matrix.sum_duplicates()
        self._gradient = matrix.toarray() if matrix.nnz > _DENSE * np.prod(matrix.shape) else matrix

    def __call__(self, values: FloatArray) -> FloatArray:
        gradient = self._gradient
        if isinstance(gradient, np.ndarray):
            return np.asarray(gradient @ values + self._offset[:, None])
        return _sparse_product(gradient.data, gradient.indices, gradient.indptr, self._offset, values)


class Screen:
    def __init__(self, slope: RandomSlope, about: FloatArray, least_fs: float, water_rises: FloatArray) -> None:
        """`about` is where to linearise each surface: shape (surfaces, variables), in the study's units.

        F is far from linear in the level of the water. If that is random, there is a model at each of
        `water_rises`, and a sample takes the nearest.
        """
        self.slope, self.allowance, self._rises = slope, 0.0, water_rises
        water, self._models = slope.state.loading.water_variable, []
        self._water_cell = slope.soil.fields[water].cells.start
        for rise in water_rises:
            self._models.append(_LinearFs(slope, np.where(np.arange(about.shape[1]) == water, rise, about), least_fs))
        self._models = self._models or [_LinearFs(slope, about, least_fs)]

    def linear_fs(self, values: FloatArray) -> FloatArray:
        """Shape (surfaces, samples)."""
        if len(self._models) == 1:
            return self._models[0](values)
        nearest = abs(values[self._water_cell] - self._rises[:, None]).argmin(axis=0)
        fs = np.empty((self.slope.surface_count, values.shape[1]), dtype=np.float32)
        for model in np.unique(nearest):
            fs[:, nearest == model] = self._models[model](values.compress(nearest == model, axis=1))
        return fs

    def calibrate(self, values: FloatArray) -> None:
        """Set the allowance from the errors of the linear F on surfaces close to critical in trial samples."""
        if len(self._rises):  # every model is tried, however seldom a sample needs it
            values = values.copy()
            values[self._water_cell, ::2] = np.linspace(self._rises[0], self._rises[-1], (values.shape[1] + 1) // 2)
        linear = self.linear_fs(values)
        ranks = np.unique(np.minimum([0, 3, 15, 60], len(linear) - 1))
        surfaces = np.argpartition(np.ascontiguousarray(linear.T), ranks[-1], axis=1)[:, : ranks[-1] + 1].T
        surfaces = np.take_along_axis(
            surfaces, np.take_along_axis(linear, surfaces, 0).argsort(axis=0)[ranks], 0
        ).ravel()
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

        # Where the model has just proved too hopeful on one surface, it is as much so on its neighbours.
        bound = (1 + self.allowance) * np.maximum(least / fs.clip(1), 1) ** 2
        doubtful = np.flatnonzero((fs >= 1) & (least < bound))
        if len(doubtful):
            rows, columns = np.nonzero(linear[:, doubtful] < bound[doubtful])
            samples = doubtful[columns]
            exact = self.slope.factor_of_safety(values, rows, samples)
            np.fmin.at(fs, samples, exact)
            lowest = exact == fs[samples]
            surface[samples[lowest]] = rows[lowest]
        return Outcome(fs, surface, unsolved & (fs >= 1), (halves < 1).mean(axis=0))


@compiled
def _sparse_product(
    data: FloatArray, cells: IntArray, starts: IntArray, offset: FloatArray, values: FloatArray
) -> FloatArray:
    """Four entries at a time, which is twice as fast as SciPy's one."""
    result = np.empty((len(offset), values.shape[1]), values.dtype)
    for row in range(len(offset)):
        for sample in range(values.shape[1]):
            result[row, sample] = offset[row]
        last = starts[row + 1] - 1
        for entry in range(starts[row], last + 1, 4):
            a, b, c, d = (
                cells[entry],
                cells[min(entry + 1, last)],
                cells[min(entry + 2, last)],
                cells[min(entry + 3, last)],
            )
            of_a, of_b = data[entry], data[min(entry + 1, last)] * (entry + 1 <= last)
            of_c, of_d = (
                data[min(entry + 2, last)] * (entry + 2 <= last),
                data[min(entry + 3, last)] * (entry + 3 <= last),
            )
            for sample in range(values.shape[1]):
                result[row, sample] += (
                    of_a * values[a, sample]
                    + of_b * values[b, sample]
                    + of_c * values[c, sample]
                    + of_d * values[d, sample]
                )
    return result

"""How measurements change the averages along a batch of surfaces; `soil/evidence.py` has the model."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from rbd.arrays import FloatArray, IntArray, blocks, take
from rbd.soil.evidence import PROFILE, SCATTER, STRETCH, Conditioned, Evidence
from rbd.surfaces.slices import Slices
from rbd.variability.autocorrelation import MODELS, Autocorrelation

_SURFACES_AT_ONCE = 512


class Conditioning:
    """Weights and other arrays have shape (strengths, surfaces, chords)."""

    def __init__(
        self, evidence: Sequence[Evidence | None], strengths: Sequence[tuple[int, int]], slices: Slices
    ) -> None:
        self._slices = slices
        self._known: dict[int, tuple[Evidence, Conditioned]] = {
            k: (own, strength)
            for k, (layer, kind) in enumerate(strengths)
            if (own := evidence[layer]) and (strength := own.strengths[kind])
        }
        shape = np.ones((3, len(strengths), *slices.layer.shape))
        for k, (own, strength) in self._known.items():
            shape[:, k] = np.moveaxis(own.lattice.along(strength.shape, slices, own.soil), 2, 0)
        self.profile, self.stretch, self.scatter = shape[PROFILE], shape[STRETCH], shape[SCATTER]

    def along(self, unconditioned: FloatArray, weights: FloatArray) -> FloatArray:
        """The covariance of each chord with its surface's sum, from that without measurements or stretch."""
        found = unconditioned.copy()
        for k, (own, _) in self._known.items():
            found[k] += (self._loadings[k] @ (own.signs * self.sum_of(k, weights))[..., None])[..., 0]
        return np.asarray(found * self.stretch)

    def between_strengths(self, weights: FloatArray, others: Sequence[int]) -> FloatArray:
        """What is added to the covariance of each sum with another's, over the correlation of their fields."""
        found = np.zeros((weights.shape[1], len(weights)))
        for k, (own, _) in self._known.items():
            if own.correlation:
                found[:, k] = (self.sum_of(k, weights) * self.sum_of(others[k], weights)) @ own.signs / own.correlation
        return found

    def loadings_of(self, weights: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Of the sum over all strengths, with shape (surfaces, loadings); and the sign of each."""
        found: dict[Evidence, FloatArray] = {}
        for k, (own, strength) in self._known.items():
            scaled = (weights[k] * self.stretch[k])[:, None].astype(np.float32)
            sums = [
                scaled[rows] @ own.lattice.along(strength.loadings, take(self._slices, rows), own.soil)
                for rows in blocks(len(scaled), _SURFACES_AT_ONCE)
            ]
            found[own] = found.get(own, 0) + np.concatenate(sums)[:, 0]
        return np.hstack(list(found.values())), np.concatenate([own.signs for own in found])

    def sum_of(self, k: int, weights: FloatArray) -> FloatArray:
        """The loadings of one strength's sum."""
        return np.asarray(((weights[k] * self.stretch[k])[:, None].astype(np.float32) @ self._loadings[k])[:, 0])

    @cached_property
    def _loadings(self) -> dict[int, FloatArray]:
        return {k: own.lattice.along(one.loadings, self._slices, own.soil) for k, (own, one) in self._known.items()}


def across(
    autocorrelation: Autocorrelation, x: FloatArray, places: FloatArray, offset: FloatArray | float = 0.0
) -> FloatArray:
    """The correlation of points in plan with some places. The horizontal scale holds in every direction."""
    distance = np.hypot(x[:, None] - places[:, 0], np.reshape(offset, (-1, 1)) - places[:, 1])
    return MODELS[autocorrelation.model](distance / autocorrelation.horizontal)


def down(autocorrelation: Autocorrelation, y: FloatArray, others: FloatArray) -> FloatArray:
    return MODELS[autocorrelation.model](abs(y[:, None] - others) / autocorrelation.vertical)


def weighted_sums(by_x: FloatArray, by_y: FloatArray, place: IntArray, weights: FloatArray) -> FloatArray:
    """The sum over measurements n of by_x[i, place[n]] by_y[j, n] weights[n, k], with shape (i, j, k)."""
    by_place = np.zeros((by_x.shape[1], len(by_y), weights.shape[1]), dtype=np.float32)
    for own in np.unique(place):
        by_place[own] = by_y[:, place == own] @ weights[place == own]
    return np.tensordot(by_x.astype(np.float32), by_place, 1)

"""Variances and covariances of soil properties averaged along slip surfaces, layer by layer.

These are Eqs. 13 and 17 of Xiao et al. (2017). Their midpoint sums (Eqs. 18 and 19) overstate both unless
slices are much shorter than the scale of fluctuation. Here a surface is a chain of chords, and the
correlation is integrated exactly over the horizontal and the vertical extent of each pair of chords. The
error left falls with the square of the chord length, so two chord lengths extrapolate it away.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rbd.arrays import FloatArray, IntArray, blocks, take
from rbd.geometry.section import Section
from rbd.surfaces.shapes import Surfaces
from rbd.surfaces.slices import cut_slices
from rbd.variability.autocorrelation import MODELS, Autocorrelation
from rbd.variability.integrals import chord_covariances, halved

_FEWEST_CHORDS = 8
_MOST_CHORDS = 128

_Factor = tuple[int, float, str]
"""One direction of an autocorrelation: the axis, its scale and the model."""


@dataclass(frozen=True, eq=False)
class Averaging:
    section: Section
    autocorrelations: tuple[Autocorrelation, ...]
    """One for each layer."""
    chord_count: int

    def variance_reduction(self, surfaces: Surfaces) -> FloatArray:
        """Variance of a property averaged along each segment, over its point variance.

        Vanmarcke's factor, in (0, 1], with shape (surfaces, layers). Passes of one surface through the
        same layer are one segment. A layer that the surface misses has 1.
        """
        return np.asarray(variance_reductions([self], surfaces)[0])


def variance_reductions(alike: Sequence[Averaging], surfaces: Surfaces) -> FloatArray:
    """`variance_reduction` of each, for averagings that differ only in their autocorrelations.

    The models are separable, so a sweep over n by m scales needs n + m tables of integrals, not n m.
    """
    parts = [Paths(alike, take(surfaces, rows)).covariance() for rows in blocks(len(surfaces), 2048)]
    reduction = np.concatenate(parts, axis=1)
    return np.where(reduction > 0, np.minimum(reduction, 1), 1.0)


def chords_needed(surfaces: Surfaces, autocorrelations: tuple[Autocorrelation, ...]) -> int:
    """Enough chords for variance reduction factors within about 0.5% on all but the largest surfaces."""
    if not len(surfaces):
        return _FEWEST_CHORDS
    width = np.quantile(abs(surfaces.x[:, -1] - surfaces.x[:, 0]), 0.8)
    travel = np.quantile(abs(np.diff(surfaces.y)).sum(axis=1) + surfaces.bulge * surfaces.chord, 0.8)
    needed = max(
        max(1.5 * np.sqrt(width / a.horizontal * travel / a.vertical), 2 * np.sqrt(travel / a.vertical))
        for a in autocorrelations
    )
    return int(np.clip(2 * np.ceil(needed / 2), _FEWEST_CHORDS, _MOST_CHORDS))


class Paths:
    """Surfaces as chains of chords, each with a point at its middle."""

    def __init__(self, alike: Sequence[Averaging], surfaces: Surfaces) -> None:
        self._layers = [averaging.autocorrelations for averaging in alike]
        self._varying = list(dict.fromkeys(a for layers in self._layers for a in layers if a.varies))
        self._count = len(surfaces)
        if not self._varying:
            return
        section = alike[0].section
        slices = cut_slices(surfaces, section, alike[0].chord_count, for_averaging=True)
        self._layer, self._length = slices.layer, slices.length
        factors = list(dict.fromkeys(factor for a in self._varying for factor in _factors(a)))
        self._models = np.array([list(MODELS).index(model) for _, _, model in factors])
        # An infinite scale has the factor after the last, which is 1 everywhere.
        self._products = np.array([[*map(factors.index, _factors(a)), len(factors)][:2] for a in self._varying])
        middles = slices.middle()
        self._points = np.stack(
            [halved((slices.x, slices.y)[axis], middles[axis], scale) for axis, scale, _ in factors]
        )

    def covariance(self, first: IntArray | None = None, second: IntArray | None = None) -> FloatArray:
        """Of the averages along pairs of rows, over the point variance; by default of each row with itself.

        Shape (averagings, pairs, layers).
        """
        own = first is None or second is None
        if first is None or second is None:
            first = second = np.arange(self._count)
        result = np.ones((len(self._layers), len(first), len(self._layers[0])))
        if self._varying:
            rows = np.ascontiguousarray(first), np.ascontiguousarray(second)
            found = chord_covariances(
                self._points, self._models, self._products, self._layer, self._length, result.shape[2], *rows, own
            )
            for index, layers in enumerate(self._layers):
                for layer, a in enumerate(layers):
                    result[index, :, layer] = found[self._varying.index(a), layer] if a.varies else 1
        return result


def _factors(a: Autocorrelation) -> list[_Factor]:
    return [(axis, scale, a.model) for axis, scale in enumerate((a.horizontal, a.vertical)) if np.isfinite(scale)]

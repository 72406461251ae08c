"""Variances and covariances of soil properties averaged along slip surfaces, layer by layer.

These are Eqs. 13 and 17 of Xiao et al. (2017). Their midpoint sums (Eqs. 18 and 19) overstate both unless
slices are much shorter than the scale of fluctuation. Here a surface is a chain of chords, and the
correlation is integrated exactly over the horizontal and the vertical extent of each pair of chords. The
error left falls with the square of the chord length, so two chord lengths extrapolate it away.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rbd.arrays import FloatArray, IntArray, blocks, ratio, take
from rbd.geometry.section import Section
from rbd.surfaces.shapes import Surfaces
from rbd.surfaces.slices import cut_slices
from rbd.variability.autocorrelation import MODELS, Autocorrelation

# A chord's extent is at least this many scales, or differences of the integrals lose their digits.
_THINNEST = 2e-5
_FEWEST_CHORDS = 8
_MOST_CHORDS = 128
_PAIRS_PER_BLOCK = 50_000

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
    """Surfaces as chains of chords, each with a point at its middle.

    Surfaces run along the last axis of every array here: the other axes are too short to loop over quickly.
    """

    def __init__(self, alike: Sequence[Averaging], surfaces: Surfaces) -> None:
        self._layers = [averaging.autocorrelations for averaging in alike]
        self._varying = list(dict.fromkeys(a for layers in self._layers for a in layers if a.varies))
        self._count = len(surfaces)
        if not self._varying:
            return
        section = alike[0].section
        slices = cut_slices(surfaces, section, alike[0].chord_count, for_averaging=True)
        points = np.empty((2, 2 * slices.x.shape[1] - 1, len(surfaces)))
        points[0, ::2], points[1, ::2] = slices.x.T, slices.y.T
        points[0, 1::2], points[1, 1::2] = (middle.T for middle in slices.middle())
        length = np.ascontiguousarray(slices.length.T) * (
            np.arange(section.layer_count)[:, None, None] == slices.layer.T
        )
        self._shares = ratio(length, length.sum(axis=1, keepdims=True))
        factors = dict.fromkeys(factor for a in self._varying for factor in _factors(a))
        self._points = {factor: _thickened(points[factor[0]] / factor[1]) for factor in factors}

    def covariance(self, first: IntArray | None = None, second: IntArray | None = None) -> FloatArray:
        """Of the averages along pairs of rows, over the point variance; by default of each row with itself.

        Shape (averagings, pairs, layers).
        """
        count = self._count if first is None else len(first)
        result = np.ones((len(self._layers), count, len(self._layers[0])))
        for rows in (
            blocks(count, _PAIRS_PER_BLOCK // (2 * self._shares.shape[1] + 1) ** 2 + 8) if self._varying else ()
        ):
            left, right = (rows if side is None else side[rows] for side in (first, second))
            kernels = {
                f: _kernels(_columns(points, left), _columns(points, right), f[2]) for f, points in self._points.items()
            }
            shares = _columns(self._shares, left), _columns(self._shares, right)
            found = {a: _total([kernels[factor] for factor in _factors(a)], *shares) for a in self._varying}
            for index, layers in enumerate(self._layers):
                for layer, a in enumerate(layers):
                    result[index, rows, layer] = found[a][layer] if a.varies else 1
        return result


def _columns(array: FloatArray, rows: IntArray | slice) -> FloatArray:
    # Indexing with an array would put the surfaces first in memory.
    return array[..., rows] if isinstance(rows, slice) else array.take(rows, axis=-1)


def _factors(a: Autocorrelation) -> list[_Factor]:
    return [(axis, scale, a.model) for axis, scale in enumerate((a.horizontal, a.vertical)) if np.isfinite(scale)]


def _thickened(points: FloatArray) -> FloatArray:
    sense = np.repeat(np.where(points[2::2] < points[:-1:2], -1.0, 1.0), 2, axis=0)
    steps = sense * np.maximum(sense * (points[1:] - points[:-1]), _THINNEST)
    return np.cumsum(np.vstack([points[:1], steps]), axis=0)


def _kernels(left: FloatArray, right: FloatArray, model: str) -> list[FloatArray]:
    """The mean correlation along one axis of every pair of halved chords, and of every pair of whole ones."""
    lags = left[:, None] - right
    table = MODELS[model].double_integral(np.abs(lags, out=lags))
    found: list[FloatArray] = []
    for step in (1, 2):
        once = table[step::step, ::step] - table[:-step:step, ::step]
        kernel = once[:, :-1] - once[:, 1:]
        kernel *= (1 / (left[step::step] - left[:-step:step]))[:, None]
        kernel *= 1 / (right[step::step] - right[:-step:step])
        found.append(kernel)
    return found


def _total(kernels: list[list[FloatArray]], left: FloatArray, right: FloatArray) -> FloatArray:
    halved, whole = kernels[0] if len(kernels) == 1 else (x * y for x, y in zip(*kernels, strict=True))
    # Richardson's (4 halved - whole) / 3, where each whole pair is the mean of its four halved ones.
    summed = halved[::2] + halved[1::2]
    extrapolated = summed[:, ::2] + summed[:, 1::2] - whole
    total: FloatArray = np.einsum("lis,lis->ls", np.einsum("ijs,ljs->lis", extrapolated, right), left)
    return total / 3

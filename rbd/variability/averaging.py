"""Variances and covariances of soil properties averaged along slip surfaces, layer by layer.

These are Eqs. 13 and 17 of Xiao et al. (2017). Their midpoint sums (Eqs. 18 and 19) overstate both unless
slices are much shorter than the scale of fluctuation. Here a surface is a chain of chords, and the
correlation is integrated exactly over the horizontal and the vertical extent of each pair of chords. The
error left falls with the square of the chord length, so two chord lengths extrapolate it away.
"""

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
_PAIRS_PER_BLOCK = 40_000


@dataclass(frozen=True, eq=False)
class Paths:
    """Surfaces as chains of chords. Each chord has a point at its middle, so `x` has 2 n + 1 columns."""

    x: FloatArray
    y: FloatArray
    length: FloatArray
    layer: IntArray

    def shares(self, layers: list[int]) -> FloatArray:
        """Each chord's part of its layer's segment, shape (surfaces, layers, chords)."""
        length = self.length[:, None] * (self.layer[:, None] == np.array(layers)[:, None])
        return ratio(length, length.sum(axis=2, keepdims=True))


@dataclass(frozen=True, eq=False)
class Averaging:
    section: Section
    autocorrelations: tuple[Autocorrelation, ...]
    """One for each layer."""
    chord_count: int

    def paths(self, surfaces: Surfaces) -> Paths:
        slices = cut_slices(surfaces, self.section, self.chord_count, for_averaging=True)
        x, y = np.repeat(slices.x, 2, axis=1)[:, :-1], np.repeat(slices.y, 2, axis=1)[:, :-1]
        x[:, 1::2], y[:, 1::2] = slices.middle()
        return Paths(x, y, slices.length, slices.layer)

    def variance_reduction(self, surfaces: Surfaces) -> FloatArray:
        """Variance of a property averaged along each segment, over its point variance.

        Vanmarcke's factor, in (0, 1], with shape (surfaces, layers). Passes of one surface through the
        same layer are one segment. A layer that the surface misses has 1.
        """
        parts = []
        for rows in blocks(len(surfaces), 4096):
            paths = self.paths(take(surfaces, rows))
            parts.append(self.covariance(paths, paths))
        reduction = np.concatenate(parts)
        return np.where(reduction > 0, np.minimum(reduction, 1), 1.0)

    def covariance(self, first: Paths, second: Paths) -> FloatArray:
        """Covariance of the averages along row i of each, over the point variance: (rows, layers)."""
        result = np.ones((len(first.x), len(self.autocorrelations)))
        for autocorrelation in {a for a in self.autocorrelations if a.varies}:
            layers = [index for index, a in enumerate(self.autocorrelations) if a == autocorrelation]
            one = _Chain(first, autocorrelation, layers)
            other = one if second is first else _Chain(second, autocorrelation, layers)
            for rows in blocks(len(result), _PAIRS_PER_BLOCK // (first.x.shape[1] * second.x.shape[1])):
                result[rows, layers] = _extrapolated(one, other, rows, autocorrelation)
        return result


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
    return int(np.clip(4 * np.ceil(needed / 4), _FEWEST_CHORDS, _MOST_CHORDS))


class _Chain:
    """Paths in scales of fluctuation, with the weights of their whole and their halved chords."""

    def __init__(self, paths: Paths, autocorrelation: Autocorrelation, layers: list[int]) -> None:
        scales = (paths.x, autocorrelation.horizontal), (paths.y, autocorrelation.vertical)
        self.axes = [_thickened(points / scale) for points, scale in scales if np.isfinite(scale)]
        self.whole = paths.shares(layers)
        self.halved = np.repeat(self.whole, 2, axis=2) / 2
        for axis in self.axes:
            self.whole /= np.diff(axis[:, ::2])[:, None]
            self.halved /= np.diff(axis)[:, None]


def _thickened(points: FloatArray) -> FloatArray:
    steps = np.diff(points).reshape(len(points), points.shape[1] // 2, 2)
    sense = np.where(steps.sum(axis=2, keepdims=True) < 0, -1, 1)
    thick = (sense * np.maximum(sense * steps, _THINNEST)).reshape(len(points), points.shape[1] - 1)
    return np.cumsum(np.hstack([points[:, :1], thick]), axis=1)


def _extrapolated(one: _Chain, other: _Chain, rows: slice, autocorrelation: Autocorrelation) -> FloatArray:
    integral = MODELS[autocorrelation.model].double_integral
    tables = [integral(abs(a[rows, :, None] - b[rows, None])) for a, b in zip(one.axes, other.axes, strict=True)]

    def total(left: FloatArray, right: FloatArray, step: int) -> FloatArray:
        kernel = -np.diff(np.diff(tables[0][:, ::step, ::step], axis=1), axis=2)
        if len(tables) > 1:
            kernel *= -np.diff(np.diff(tables[1][:, ::step, ::step], axis=1), axis=2)
        weighted: FloatArray = np.einsum("slj,slj->sl", left[rows] @ kernel, right[rows])
        return weighted

    return (4 * total(one.halved, other.halved, 1) - total(one.whole, other.whole, 2)) / 3

"""The cells that carry a layer's random field, and the averages of those cells along slice bases."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, vstack

from rbd.arrays import FloatArray, blocks, take
from rbd.surfaces.slices import Slices
from rbd.variability.autocorrelation import MODELS, Autocorrelation

# A cell is perfectly correlated within itself, which overstates the variance of an average: by 1% at this
# many cells to a scale of the exponential model, and by 0.15% at the finest.
CELLS_PER_SCALE = 8.0
_FINEST = 32.0
# Work for each sample, in cells, up to which finer cells are used; a crossing of a cell by a slice is 1/75.
_SPARE_WORK = 6000
MAX_CELLS = 60_000
_MAX_CELLS_ALONG = 1500
_MAX_CROSSINGS = 8_000_000
# The lowest arcs run flat along the bottom of the grid. Starting it this far below them, in cells, cancels
# the excess variance that they would have inside one whole cell.
_UNDERCUT = 0.6


@dataclass(frozen=True, eq=False)
class Grid:
    """Edges of equal cells. Cell (i, j) is number i * rows + j; one cell is one random variable."""

    x: FloatArray
    y: FloatArray
    autocorrelation: Autocorrelation

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.x) - 1, len(self.y) - 1

    @property
    def size(self) -> int:
        return self.shape[0] * self.shape[1]

    def roots(self) -> tuple[FloatArray, FloatArray]:
        """A and B such that A N B' has the autocorrelation, for a matrix N of standard normals."""
        a = self.autocorrelation
        return _root(self.x / a.horizontal, a.model), _root(self.y / a.vertical, a.model)


ONE_CELL = Grid(np.array([0.0, 1.0]), np.array([0.0, 1.0]), Autocorrelation())


def affordable_resolution(slices: Slices, autocorrelations: tuple[Autocorrelation, ...]) -> float:
    """Cells to a scale of fluctuation: more than usual if that is cheap, fewer if those would not fit in memory."""
    horizontal, vertical = np.array([(a.horizontal, a.vertical) for a in autocorrelations]).T
    crossed = (slices.width / horizontal[slices.layer] + abs(np.diff(slices.y)) / vertical[slices.layer]).sum()
    extents = [layer_grid(slices, layer, a, _FINEST).shape for layer, a in enumerate(autocorrelations)]
    resolution = _FINEST
    while True:
        shapes = np.ceil(np.array(extents) * resolution / _FINEST)
        cells, crossings = shapes.prod(axis=1).sum(), crossed * resolution
        fits = cells <= MAX_CELLS and shapes.max() <= _MAX_CELLS_ALONG and crossings <= _MAX_CROSSINGS
        if fits and (resolution < 1.01 * CELLS_PER_SCALE or cells + crossings / 75 <= _SPARE_WORK):
            return resolution
        resolution /= 2**0.25


def layer_grid(slices: Slices, layer: int, autocorrelation: Autocorrelation, resolution: float) -> Grid:
    """Cells over every slice base in the layer."""
    inside = slices.layer == layer
    if not (autocorrelation.varies and inside.any()):
        return ONE_CELL
    x, y = (
        np.concatenate([sides[:, :-1][inside], sides[:, 1:][inside], middle[inside]])
        for sides, middle in zip((slices.x, slices.y), slices.middle(), strict=True)
    )
    width, height = autocorrelation.horizontal / resolution, autocorrelation.vertical / resolution
    return Grid(_edges(x, width, 0), _edges(y, height, _UNDERCUT), autocorrelation)


def _edges(points: FloatArray, size: float, undercut: float) -> FloatArray:
    low, high = float(points.min()), float(points.max()) + 1e-6
    if size >= high - low:
        return np.array([low, high])
    return low + size * (np.arange(np.ceil((high - low) / size + undercut) + 1) - undercut)


def base_averages(slices: Slices, layer: int, grid: Grid) -> csr_array:
    """The matrix from cell values to their average along each slice base, slices in row-major order.

    Rows of slices outside the layer are empty.
    """
    return csr_array(vstack([_averages(take(slices, rows), layer, grid) for rows in blocks(len(slices.x), 500)]))


def _averages(slices: Slices, layer: int, grid: Grid) -> csr_array:
    """Each base is cut into steps shorter than a cell, and each step exactly at the edges that it crosses.

    Sampling the base at points instead adds noise of its own to every surface, and the search for the
    weakest surface turns that noise into failures.
    """
    columns, rows = grid.shape
    width, height = grid.x[1] - grid.x[0], grid.y[1] - grid.y[0]
    # Start, extent and bow of each base, in cells.
    axes = [
        (
            (slices.x[:, :-1] - grid.x[0]) / width,
            np.diff(slices.x) / width,
            4 * slices.sagitta * slices.direction * slices.sin / width,
        ),
        (
            (slices.y[:, :-1] - grid.y[0]) / height,
            np.diff(slices.y) / height,
            -4 * slices.sagitta * slices.cos / height,
        ),
    ]
    longest = np.maximum(*(abs(extent) + 3 * abs(bow) for _, extent, bow in axes))
    counts = (np.ceil(longest).astype(np.int32) * (slices.layer == layer)).ravel()
    starts = np.append(0, np.cumsum(counts)).astype(np.int32)

    def spread(values: FloatArray) -> FloatArray:
        return np.repeat(values.astype(np.float32).ravel(), counts)

    step = spread(1 / np.maximum(counts, 1))
    along = (np.arange(starts[-1], dtype=np.int32) - np.repeat(starts[:-1], counts)).astype(np.float32) * step
    found = []
    for axis, size in zip(axes, grid.shape, strict=True):
        start, extent, bow = map(spread, axis)
        first, last = (start + t * (extent + (1 - t) * bow) for t in (along, along + step))
        before, after = (np.clip(end.astype(np.int32), 0, size - 1) for end in (first, last))
        crossing = np.where(before == after, 1, np.maximum(before, after) - first) / np.where(
            before == after, 1, last - first
        )
        found.append((before, after, np.clip(crossing, 0, 1).astype(np.float32)))
    (left, right, across), (low, high, down) = found

    sooner, later = np.minimum(across, down), np.maximum(across, down)
    cells = [
        left * rows + low,
        np.where(across < down, right * rows + low, left * rows + high),
        right * rows + high,
    ]
    shares = [sooner * step, (later - sooner) * step, (1 - later) * step]
    parts = np.column_stack(shares).ravel(), np.column_stack(cells).ravel(), 3 * starts
    matrix = csr_array(parts, shape=(len(counts), columns * rows))
    matrix.eliminate_zeros()
    matrix.sum_duplicates()
    return matrix


def _root(edges: FloatArray, model: str) -> FloatArray:
    centres = (edges[1:] + edges[:-1]) / 2
    variances, modes = np.linalg.eigh(MODELS[model](abs(centres[:, None] - centres)))
    kept = variances > 1e-5
    # Signs are arbitrary and differ between libraries; fixing them keeps a seed's samples the same.
    root = (modes * np.where(modes[0] < 0, -1, 1))[:, kept] * np.sqrt(variances[kept])
    unit: FloatArray = root / np.linalg.norm(root, axis=1, keepdims=True)
    return unit.astype(np.float32)

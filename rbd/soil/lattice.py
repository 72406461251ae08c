"""Values at the nodes of an even lattice over the section, and their averages along the bases of slices."""

from dataclasses import dataclass

import numpy as np

from rbd.arrays import FloatArray, IntArray
from rbd.compiled import compiled
from rbd.surfaces.slices import Slices

_POINTS_PER_CELL, _MOST_POINTS = 0.8, 40  # on one base


@dataclass(frozen=True, eq=False)
class Lattice:
    """A table on it has shape (x, y, values). It is linear between the nodes, and level beyond them."""

    x: FloatArray
    y: FloatArray

    def at(self, table: FloatArray, x: FloatArray, y: FloatArray) -> FloatArray:
        """At every pair of these: shape (x, y, values)."""
        return _between(_between(table, self.x, x).swapaxes(0, 1), self.y, y).swapaxes(0, 1)

    def along(self, table: FloatArray, slices: Slices, soil: int) -> FloatArray:
        """The average along each base, or zero where that is in another soil: shape (surfaces, slices, values)."""
        s, frame = slices, (self.x[0], self.x[1] - self.x[0], self.y[0], self.y[1] - self.y[0])
        return _averages(table, frame, s.x, s.y, s.sagitta, s.sin, s.cos, s.layer, soil)


def _between(table: FloatArray, nodes: FloatArray, at: FloatArray) -> FloatArray:
    place = np.interp(at, nodes, np.arange(len(nodes)))
    before = np.minimum(place.astype(int), len(nodes) - 2)
    share = (place - before)[:, None, None]
    return np.asarray(table[before] * (1 - share) + table[before + 1] * share)


@compiled
def _averages(
    table: FloatArray,
    frame: tuple[float, float, float, float],
    x: FloatArray,
    y: FloatArray,
    sagitta: FloatArray,
    sin: FloatArray,
    cos: FloatArray,
    layer: IntArray,
    soil: int,
) -> FloatArray:
    (left, width, bottom, height), (columns, rows, size) = frame, table.shape
    found = np.zeros((*layer.shape, size), np.float32)
    for surface in range(len(layer)):
        for i in range(layer.shape[1]):
            if layer[surface, i] != soil:
                continue
            x0, y0 = (x[surface, i] - left) / width, (y[surface, i] - bottom) / height
            run, rise = (x[surface, i + 1] - x[surface, i]) / width, (y[surface, i + 1] - y[surface, i]) / height
            bow_x = np.copysign(4, run) * sagitta[surface, i] * sin[surface, i] / width
            bow_y = -4 * sagitta[surface, i] * cos[surface, i] / height
            count = min(1 + int(_POINTS_PER_CELL * max(abs(run), abs(rise) + abs(bow_y))), _MOST_POINTS)
            for point in range(count):
                t = (point + 0.5) / count
                across = min(max(x0 + t * (run + (1 - t) * bow_x), 0.0), columns - 1.000001)
                up = min(max(y0 + t * (rise + (1 - t) * bow_y), 0.0), rows - 1.000001)
                a, b = np.uint64(across), np.uint64(up)
                c, d = a + np.uint64(1), b + np.uint64(1)
                right, above = np.float32((across - a) / count), np.float32(up - b)
                near, below = np.float32(1 / count) - right, np.float32(1) - above
                for k in range(size):
                    found[surface, i, k] += near * (below * table[a, b, k] + above * table[a, d, k]) + right * (
                        below * table[c, b, k] + above * table[c, d, k]
                    )
    return found

"""The probabilistic network evaluation technique (Xiao et al. 2017, section 3.1)."""

from collections.abc import Callable

import numpy as np
from scipy.spatial.distance import cdist

from rbd.arrays import FloatArray, IntArray

Correlation = Callable[[IntArray, IntArray], FloatArray]
"""The correlation of the margins of each pair of rows."""

_BLOCK = 192
_NEARLY = 1.5


def representatives(correlation: Correlation, likeness: FloatArray, threshold: float, limit: int) -> IntArray:
    """Rows of the representative surfaces; rows come in order of beta.

    A surface is representative if its correlation with every earlier representative is below the threshold.
    Most are not, and are represented by one that looks like them. Trying that one first spares most of the
    integrals; the coordinates in `likeness` affect nothing else.
    """
    chosen = [0]
    for start in range(1, len(likeness), _BLOCK):
        rows = np.arange(start, min(start + _BLOCK, len(likeness)))
        # From each row to each representative; infinite once the pair has been tried.
        distance = cdist(likeness[rows], likeness[chosen])
        tried_nearest = np.full(len(rows), np.inf)
        while len(rows) and len(chosen) < limit:
            if np.isinf(distance[0]).all():
                chosen.append(int(rows[0]))
                rows, tried_nearest = rows[1:], tried_nearest[1:]
                distance = np.hstack([distance[1:], cdist(likeness[rows], likeness[chosen[-1:]])])
                continue
            # The leading row is settled now. The others try only what is nearly as alike as anything they have tried.
            nearest = distance.min(axis=1)
            pairs = (distance == nearest[:, None]) & (nearest < _NEARLY * tried_nearest)[:, None]
            pairs[0] = np.isfinite(distance[0])
            row_of, column_of = np.nonzero(pairs)
            left = np.ones(len(rows), dtype=bool)
            left[row_of[correlation(rows[row_of], np.array(chosen)[column_of]) >= threshold]] = False
            distance[pairs] = np.inf
            rows, distance, tried_nearest = rows[left], distance[left], np.minimum(tried_nearest, nearest)[left]
        if len(chosen) == limit:
            break
    return np.array(chosen)


def unlike_the_rest(likeness: FloatArray, pf: FloatArray, chosen: IntArray, count: int) -> IntArray:
    """Further rows that are both probable and unlike those chosen: where probability may have been left out."""
    gap, found = cdist(likeness, likeness[chosen]).min(axis=1), []
    for _ in range(count):
        need = pf * np.tanh(gap)
        if not need.any():
            break
        found.append(int(need.argmax()))
        gap = np.minimum(gap, cdist(likeness, likeness[found[-1:]])[:, 0])
    return np.array(found, dtype=np.intp)


def correlation_matrix(correlation: Correlation, rows: IntArray) -> FloatArray:
    first, second = np.triu_indices(len(rows), 1)
    matrix = np.eye(len(rows))
    matrix[first, second] = matrix[second, first] = correlation(rows[first], rows[second])
    return matrix

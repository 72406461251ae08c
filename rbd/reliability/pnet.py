"""The probabilistic network evaluation technique (Xiao et al. 2017, section 3.1)."""

from collections.abc import Callable

import numpy as np

from rbd.arrays import FloatArray, IntArray

Correlation = Callable[[IntArray, IntArray], FloatArray]
"""The correlation of the margins of each pair of rows."""

_BLOCK = 256


def representatives(
    correlation: Correlation, features: FloatArray, threshold: float, limit: int
) -> tuple[IntArray, FloatArray]:
    """Rows of the representative surfaces, and their correlation matrix; rows come in order of beta.

    A surface is representative if its correlation with every earlier representative is below the threshold.
    Most are not, and are represented by one that looks like them. Trying that one first spares most of the
    integrals; `features`, whose distances stand for unlikeness, affect nothing else.
    """
    chosen: list[int] = []
    matrix = np.eye(limit)
    for start in range(0, len(features), _BLOCK):
        rows = np.arange(start, min(start + _BLOCK, len(features)))
        known = np.full((len(rows), limit), np.nan)
        distance = np.full((len(rows), limit), np.inf)
        for column, row in enumerate(chosen):
            distance[:, column] = ((features[rows] - features[row]) ** 2).sum(axis=1)

        while len(rows) and len(chosen) < limit:
            count = len(chosen)
            untried = np.isnan(known[:, :count])
            if not untried[0].any():
                matrix[count, :count] = matrix[:count, count] = known[0, :count]
                chosen.append(int(rows[0]))
                distance[:, count] = ((features[rows] - features[rows[0]]) ** 2).sum(axis=1)
                rows, known, distance = rows[1:], known[1:], distance[1:]
                continue
            # The leading row is settled now. The others try their two nearest, if they have not yet.
            second_nearest = np.partition(distance[:, :count], min(1, count - 1), axis=1)[:, min(1, count - 1), None]
            wanted = np.where(untried & (distance[:, :count] <= second_nearest), distance[:, :count], np.inf)
            pairs = np.isfinite(wanted) & (wanted == wanted.min(axis=1, keepdims=True))
            if not pairs[0].any():
                pairs[0] = untried[0]
            row_of, column_of = np.nonzero(pairs)
            known[row_of, column_of] = correlation(rows[row_of], np.array(chosen)[column_of])
            left = ~(known[:, :count] >= threshold).any(axis=1)
            rows, known, distance = rows[left], known[left], distance[left]
        if len(chosen) == limit:
            break
    return np.array(chosen, dtype=np.intp), matrix[: len(chosen), : len(chosen)]

"""Correlation between the safety margins of two surfaces."""

import numpy as np

from rbd.arrays import FloatArray, IntArray, row_dot
from rbd.soil.parameters import Parameters
from rbd.soil.priors import COHESION, FRICTION
from rbd.surfaces.shapes import Surfaces
from rbd.variability.averaging import Averaging, Paths
from rbd.variability.marginals import Marginals, point_marginals, strengths_of


class MarginCorrelation:
    """Eq. 10 of Xiao et al. (2017), with each margin linearised at its design point.

    A margin is then a weighted sum over independent fields, and over single variables. Two surfaces share a load or
    a unit weight whole, and a field as far as their sums along it are correlated (Eq. 17).
    """

    def __init__(
        self, averaging: Averaging, parameters: Parameters, surfaces: Surfaces, marginals: Marginals, alpha: FloatArray
    ) -> None:
        self._paths, self._whole = Paths([averaging], surfaces) if averaging.strengths else None, alpha.copy()
        if not self._paths:
            return
        strengths, cross = strengths_of(parameters), point_marginals(parameters).follows[0]
        columns = [parameters.variables.index(strengths[strength]) for strength in averaging.strengths]
        sampling = np.array([parameters.variables[column].sampling for column in columns])
        # FORM's variables are independent. These are the loadings on the averages themselves, and then on their fields.
        loading, follows = alpha[:, columns], np.clip(marginals.follows[:, columns], -0.9999, 0.9999)
        pairs = [
            (averaging.strengths.index((layer, COHESION)), k)
            for k, (layer, kind) in enumerate(averaging.strengths)
            if kind == FRICTION and cross[columns[k]]
        ]
        for cohesion, friction in pairs:
            loading[:, friction] /= np.sqrt(1 - follows[:, friction] ** 2)
            loading[:, cohesion] -= follows[:, friction] * loading[:, friction]
        loading /= np.sqrt(marginals.reduction[:, columns] + sampling)
        weights = self._paths.weights * loading.T[:, :, None]
        self._measured = self._paths.conditioning and self._paths.conditioning.loadings_of(weights)
        self._weights = self._paths.stretched(weights)
        for cohesion, friction in pairs:
            rho = np.clip(cross[columns[friction]], -0.9999, 0.9999)
            self._weights[cohesion] += rho * self._weights[friction]
            self._weights[friction] *= np.sqrt(1 - rho**2)
        self._whole[:, columns] = self._weights.sum(axis=2).T * np.sqrt(sampling)

    def __call__(self, first: IntArray, second: IntArray) -> FloatArray:
        """For each pair of rows."""
        correlation = row_dot(self._whole[first], self._whole[second])
        if self._paths:
            correlation += self._paths.covariance(self._weights, first, second)
            if self._measured:
                loadings, signs = self._measured
                correlation += (loadings[first] * loadings[second]) @ signs
        return np.clip(correlation, -1, 1)


def likeness(averaging: Averaging, surfaces: Surfaces, alpha: FloatArray) -> FloatArray:
    """Cheap coordinates in which surfaces that lie close tend to be highly correlated."""
    horizontal = min(a.horizontal for a in averaging.autocorrelations)
    vertical = min(a.vertical for a in averaging.autocorrelations)
    return np.column_stack(
        [
            alpha,
            surfaces.x[:, [0, -1]] / (2 * horizontal),
            surfaces.lowest / vertical,
            surfaces.y[:, 0] / (4 * vertical),
        ]
    )

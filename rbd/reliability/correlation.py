"""Correlation between the safety margins of two surfaces."""

import numpy as np

from rbd.arrays import FloatArray, IntArray, take
from rbd.equilibrium.parameters import Parameters
from rbd.surfaces.shapes import Surfaces
from rbd.variability.averaging import Averaging
from rbd.variability.distributions import field_layers


class MarginCorrelation:
    """Eq. 10 of Xiao et al. (2017), with each margin linearised at its design point.

    Two surfaces share a load or a unit weight whole, and a layer's strength as far as their averages
    along it are correlated (Eq. 17).
    """

    def __init__(
        self,
        averaging: Averaging,
        parameters: Parameters,
        surfaces: Surfaces,
        reduction: FloatArray,
        alpha: FloatArray,
    ) -> None:
        self.averaging, self.reduction, self.alpha = averaging, reduction, alpha
        self.paths = averaging.paths(surfaces)
        self.fields = [
            (index, layer, variable.sampling)
            for index, (variable, layer) in enumerate(zip(parameters.variables, field_layers(parameters), strict=True))
            if layer is not None
        ]

    def __call__(self, first: IntArray, second: IntArray) -> FloatArray:
        """For each pair of rows."""
        covariance = self.averaging.covariance(take(self.paths, first), take(self.paths, second))
        products = self.alpha[first] * self.alpha[second]
        for index, layer, sampling in self.fields:
            variances = (self.reduction[first, layer] + sampling) * (self.reduction[second, layer] + sampling)
            products[:, index] *= (covariance[:, layer] + sampling) / np.sqrt(variances)
        correlation: FloatArray = np.clip(products.sum(axis=1), -1, 1)
        return correlation

    def features(self) -> FloatArray:
        """A cheap likeness: surfaces whose rows are close tend to be highly correlated."""
        horizontal = min(a.horizontal for a in self.averaging.autocorrelations)
        vertical = min(a.vertical for a in self.averaging.autocorrelations)
        x, y = self.paths.x / horizontal, self.paths.y / vertical
        return np.column_stack([self.alpha, x[:, 0] / 2, x[:, -1] / 2, y.min(axis=1), y[:, 0] / 4])

"""Correlation between the safety margins of two surfaces."""

import numpy as np

from rbd.arrays import FloatArray, IntArray
from rbd.equilibrium.parameters import Parameters
from rbd.surfaces.shapes import Surfaces
from rbd.variability.averaging import Averaging, Paths
from rbd.variability.distributions import field_layers


class MarginCorrelation:
    """Eq. 10 of Xiao et al. (2017), with each margin linearised at its design point.

    Two surfaces share a load or a unit weight whole, and a layer's strength as far as their averages
    along it are correlated (Eq. 17).
    """

    def __init__(
        self, averaging: Averaging, parameters: Parameters, surfaces: Surfaces, reduction: FloatArray, alpha: FloatArray
    ) -> None:
        self._paths = Paths([averaging], surfaces)
        layers = field_layers(parameters)
        self._is_field = np.array([layer is not None for layer in layers])
        self._layer = np.array([layer or 0 for layer in layers])
        self._sampling = np.array([variable.sampling for variable in parameters.variables])
        self._loading = alpha / np.sqrt(np.where(self._is_field, reduction[:, self._layer] + self._sampling, 1))

    def __call__(self, first: IntArray, second: IntArray) -> FloatArray:
        """For each pair of rows."""
        shared = np.where(self._is_field, self._paths.covariance(first, second)[0][:, self._layer] + self._sampling, 1)
        correlation: FloatArray = np.clip((self._loading[first] * self._loading[second] * shared).sum(axis=1), -1, 1)
        return correlation


def likeness(averaging: Averaging, surfaces: Surfaces, alpha: FloatArray) -> FloatArray:
    """Cheap coordinates in which surfaces that lie close tend to be highly correlated."""
    horizontal = min(a.horizontal for a in averaging.autocorrelations)
    vertical = min(a.vertical for a in averaging.autocorrelations)
    centre_x, centre_y, radius = surfaces.pivot
    dips = surfaces.circular & ((centre_x - surfaces.x[:, 0]) * surfaces.direction > 0)
    lowest = np.where(dips, centre_y - radius, surfaces.y.min(axis=1))
    return np.column_stack(
        [alpha, surfaces.x[:, [0, -1]] / (2 * horizontal), lowest / vertical, surfaces.y[:, 0] / (4 * vertical)]
    )

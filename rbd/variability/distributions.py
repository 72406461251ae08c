"""Normal and lognormal variables as functions of independent standard normals (Nataf)."""

from dataclasses import dataclass

import numpy as np

from rbd.arrays import BoolArray, FloatArray, Rows, ratio
from rbd.soil.parameters import Parameter, Parameters

LEAST_BASE = 1e-6
"""Keeps a power transform finite, tens of deviations from the median."""


def underlying_normal(variable: Parameter, variance_factor: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Mean and deviation of the variable, or of its logarithm, with its variance times a factor."""
    std = variable.std * np.sqrt(variance_factor)
    if not variable.lognormal:
        return np.full(std.shape, variable.mean), std
    variance = np.log1p((std / variable.mean) ** 2)
    return np.log(variable.mean) - variance / 2, np.sqrt(variance)


def normal_correlation(
    first: Parameter, second: Parameter, correlation: float, variance_factor: FloatArray
) -> FloatArray:
    """The correlation of the underlying normals that gives two variables the one asked for.

    Exact for these two families. A result outside [-1, 1] means that no such pair exists.
    """
    covs = [v.std / v.mean * np.sqrt(variance_factor) for v in (first, second) if v.lognormal]
    stretched = correlation * np.prod(covs, axis=0) * np.ones_like(variance_factor)
    if len(covs) == 2:
        stretched = np.log(np.maximum(1 + stretched, 1e-300))
    result: FloatArray = stretched / np.prod([np.sqrt(np.log1p(cov**2)) for cov in covs], axis=0)
    return result


def field_layers(parameters: Parameters) -> list[int | None]:
    """For each random variable, the layer over which it is a random field; None if it is one value."""
    layers = {p: index for index, soil in enumerate(parameters.soils) for p in (soil.cohesion, soil.friction)}
    return [layers.get(variable) for variable in parameters.variables]


@dataclass(frozen=True, eq=False)
class JointDistribution:
    """The variables of each surface, with shape (surfaces, variables); strengths are segment averages."""

    lognormal: BoolArray
    location: FloatArray
    factor: FloatArray
    """The underlying normals are location + L u, for a lower triangular L. Entry [surface, i, k] is L[i, i - k].

    Only neighbours are correlated in a study's variables, so two entries a row keep FORM's work linear in their number.
    """
    power: FloatArray
    """A lognormal variable is exp(n) of its normal n; or, where this p is not zero, (1 + p n)^(1 / p)."""

    def take(self, rows: Rows) -> "JointDistribution":
        return JointDistribution(self.lognormal, self.location[rows], self.factor[rows], self.power[rows])

    def lower(self, row: int) -> FloatArray:
        """L itself, for one surface."""
        return np.asarray(sum(np.diag(self.factor[row, k:, k], -k) for k in range(self.factor.shape[2])))

    def held(self, axis: int, levels: FloatArray) -> "JointDistribution":
        """With one coordinate of standard space fixed, at one level for each surface."""
        location, factor = self.location.copy(), self.factor.copy()
        for k in range(min(factor.shape[2], factor.shape[1] - axis)):
            location[:, axis + k] += levels * factor[:, axis + k, k]
            factor[:, axis + k, k] = 0.0
        return JointDistribution(self.lognormal, location, factor, self.power)

    def physical(self, u: FloatArray) -> FloatArray:
        normal: FloatArray = self.location + self.factor[:, :, 0] * u
        for k in range(1, self.factor.shape[2]):
            normal[:, k:] += self.factor[:, k:, k] * u[:, :-k]
        bent = ratio(np.log(np.maximum(1 + self.power * normal, LEAST_BASE)), self.power)
        return np.where(self.lognormal, np.exp(np.minimum(np.where(self.power == 0, normal, bent), 100)), normal)

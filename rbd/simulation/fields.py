"""Random fields and single variables, as one function of independent standard normals.

Arrays have one column for each sample. The autocorrelation is that of the underlying normal field; the
cross-correlation is that of the properties themselves.
"""

from dataclasses import dataclass

import numpy as np

from rbd.arrays import FloatArray
from rbd.equilibrium.parameters import Parameter, Parameters
from rbd.simulation.cells import ONE_CELL, Grid
from rbd.variability.distributions import field_layers, normal_correlation, underlying_normal


@dataclass(frozen=True, eq=False)
class Field:
    """One random variable on its cells."""

    variable: Parameter
    layer: int | None
    """None unless it is a strength."""
    grid: Grid
    roots: tuple[FloatArray, FloatArray]
    cells: slice
    """Its rows among the values."""
    normals: slice
    """Its rows among the standard normals; the last is the error of the estimated mean."""
    follows: tuple[int, float] | None
    """The field that it is cross-correlated with, and how closely."""

    def standard(self, normals: FloatArray) -> FloatArray:
        across, down = self.roots
        own, count = normals[self.normals], normals.shape[1]
        field = down @ (across @ own[:-1].reshape(across.shape[1], -1)).reshape(len(across), -1, count)
        sampling = self.variable.sampling
        if sampling:
            field = (field + sampling**0.5 * own[-1]) / (1 + sampling) ** 0.5
        return field.reshape(-1, count)

    def pull_back(self, gradient: FloatArray) -> FloatArray:
        """The transpose of `standard`."""
        across, down = self.roots
        count, sampling = gradient.shape[1], self.variable.sampling
        own = across.T @ (down.T @ gradient.reshape(len(across), -1, count)).reshape(len(across), -1)
        result: FloatArray = np.vstack([own.reshape(-1, count), sampling**0.5 * gradient.sum(axis=0)])
        return result / float(np.sqrt(1 + sampling))

    def physical(self, standard: FloatArray) -> tuple[FloatArray, float]:
        """The property in the study's units, and the deviation of its underlying normal."""
        location, scale = map(float, underlying_normal(self.variable, np.array(1 + self.variable.sampling)))
        normal = location + scale * standard
        return np.exp(np.minimum(normal, 40)) if self.variable.lognormal else normal, scale


class RandomSoil:
    """Every random variable of a section."""

    def __init__(self, parameters: Parameters, grids: list[Grid]) -> None:
        variables = parameters.variables
        roots = {grid: grid.roots() for grid in {*grids, ONE_CELL}}
        self.fields: list[Field] = []
        self.cell_count = self.dimension = 0
        for variable, layer in zip(variables, field_layers(parameters), strict=True):
            grid, follows = ONE_CELL if layer is None else grids[layer], None
            soil = None if layer is None else parameters.soils[layer]
            if soil and variable == soil.friction and soil.cohesion.random and soil.cross_correlation:
                rho = normal_correlation(
                    soil.cohesion, variable, soil.cross_correlation, np.array(1 + variable.sampling)
                )
                follows = variables.index(soil.cohesion), float(np.clip(rho, -1, 1))
            size = roots[grid][0].shape[1] * roots[grid][1].shape[1] + 1
            cells, normals = (
                slice(self.cell_count, self.cell_count + grid.size),
                slice(self.dimension, self.dimension + size),
            )
            self.fields.append(Field(variable, layer, grid, roots[grid], cells, normals, follows))
            self.cell_count, self.dimension = cells.stop, normals.stop

    def properties(self, normals: FloatArray) -> list[tuple[FloatArray, float]]:
        """`Field.physical` of each field."""
        standard = [field.standard(normals) for field in self.fields]
        for index, field in enumerate(self.fields):
            if field.follows:
                leader, rho = field.follows
                standard[index] = rho * standard[leader] + (1 - rho**2) ** 0.5 * standard[index]
        return [field.physical(z) for field, z in zip(self.fields, standard, strict=True)]

    def values(self, normals: FloatArray) -> FloatArray:
        """The effective value in every cell of every field, shape (cells, samples)."""
        pairs = zip(self.fields, self.properties(normals), strict=True)
        return np.vstack([field.variable.effective(value) for field, (value, _) in pairs])

    def pull_back(self, normals: FloatArray, gradient: FloatArray) -> FloatArray:
        """From a gradient with respect to `values` to one with respect to the standard normals."""
        by_standard = [
            gradient[field.cells]
            * field.variable.effective_rate(value)
            * (scale * value if field.variable.lognormal else scale)
            for field, (value, scale) in zip(self.fields, self.properties(normals), strict=True)
        ]
        for index, field in enumerate(self.fields):
            if field.follows:
                leader, rho = field.follows
                by_standard[leader] += rho * by_standard[index]
                by_standard[index] *= (1 - rho**2) ** 0.5
        return np.vstack([field.pull_back(by) for field, by in zip(self.fields, by_standard, strict=True)])

"""The surfaces of a slope in its random soil: the exact safety of any surface in any sample."""

import numpy as np
from scipy.sparse import csr_array, hstack

from rbd.arrays import FloatArray, IntArray, blocks
from rbd.equilibrium.limit_state import LimitState
from rbd.equilibrium.parameters import Parameters
from rbd.simulation.cells import base_averages, layer_grid
from rbd.simulation.fields import RandomSoil
from rbd.variability.autocorrelation import Autocorrelation


class RandomSlope:
    """Each slice takes the average of the field along its base, and the study's method does the rest."""

    def __init__(
        self,
        state: LimitState,
        parameters: Parameters,
        autocorrelations: tuple[Autocorrelation, ...],
        resolution: float,
    ) -> None:
        self.state = state
        self.surface_count, self.slice_count = state.slices.width.shape
        self.grids = [layer_grid(state.slices, layer, a, resolution) for layer, a in enumerate(autocorrelations)]
        self.soil = RandomSoil(parameters, self.grids)
        self._averages = {
            layer: base_averages(state.slices, layer, grid) for layer, grid in enumerate(self.grids) if grid.size > 1
        }
        self._layers = [field.layer if field.layer in self._averages else None for field in self.soil.fields]

    def factor_of_safety(self, values: FloatArray, surfaces: IntArray, samples: IntArray) -> FloatArray:
        """F for each pair of a surface and a column of `values`; NaN where the method has no solution."""
        found = []
        for rows in blocks(len(surfaces), 1500):
            on_slices = self.on_slices(values, self.averages(surfaces[rows]), samples[rows])
            found.append(self.state.take(surfaces[rows]).factor_of_safety(on_slices).converged_fs)
        return np.concatenate(found)

    def averages(self, surfaces: IntArray | slice) -> dict[int, csr_array]:
        """`base_averages` of some surfaces, for each layer that has a field."""
        count = self.slice_count
        if isinstance(surfaces, slice):
            return {
                layer: matrix[surfaces.start * count : surfaces.stop * count]
                for layer, matrix in self._averages.items()
            }
        rows = (surfaces[:, None] * count + np.arange(count)).ravel()
        return {layer: matrix[rows] for layer, matrix in self._averages.items()}

    def on_slices(self, values: FloatArray, averages: dict[int, csr_array], samples: IntArray) -> list[FloatArray]:
        """Each variable on the slices of surface i of `averages`, in sample `samples[i]`."""
        readers = {}
        for layer, matrix in averages.items():
            sample = np.repeat(samples, np.diff(matrix.indptr[:: self.slice_count]))
            flat = matrix.indices.astype(np.intp) * values.shape[1] + sample
            shape = matrix.shape[0], self.grids[layer].size * values.shape[1]
            readers[layer] = csr_array((matrix.data, flat, matrix.indptr), shape=shape)
        return [
            values[field.cells.start, samples, None].astype(float)
            if layer is None
            else (readers[layer] @ values[field.cells].ravel()).reshape(-1, self.slice_count).astype(float)
            for field, layer in zip(self.soil.fields, self._layers, strict=True)
        ]

    def uniform(self, values: list[FloatArray]) -> list[FloatArray]:
        """Values of shape (surfaces, 1), spread over the slices for the variables that are fields."""
        return [
            value if layer is None else np.broadcast_to(value, (len(value), self.slice_count))
            for value, layer in zip(values, self._layers, strict=True)
        ]

    def on_cells(self, gradient: list[FloatArray], averages: dict[int, csr_array]) -> csr_array:
        """The transpose of `on_slices`: one row of gradients with respect to all cells for each surface."""
        columns = []
        for by_slice, layer in zip(gradient, self._layers, strict=True):
            if layer is None:
                columns.append(csr_array(by_slice.astype(np.float32)))
            else:
                matrix = averages[layer]
                data = matrix.data * np.repeat(by_slice.astype(np.float32).ravel(), np.diff(matrix.indptr))
                parts = data, matrix.indices, matrix.indptr[:: self.slice_count]
                columns.append(csr_array(parts, shape=(len(by_slice), matrix.shape[1])))
        return csr_array(hstack(columns, format="csr"))

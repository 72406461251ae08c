"""How much the safety margin feels the strength at each place along a surface."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from rbd.arrays import FloatArray
from rbd.compiled import compiled
from rbd.equilibrium.interface import M_ALPHA_LIMIT
from rbd.equilibrium.shansep import History, over_ratio
from rbd.equilibrium.stresses import Stresses
from rbd.geometry.section import Section
from rbd.soil.parameters import Parameters, StressHistory
from rbd.soil.weights import Weights
from rbd.surfaces.slices import Slices


@dataclass(frozen=True)
class Influence:
    """The gradient of the margin by the strengths on each base, with the loads and friction at their means.

    In the Ordinary method it is l for cohesion and N' for friction. With horizontal forces between slices it is
    l / m and (W - u b) / m^2, where m = cos(alpha) + tan(phi) sin(alpha); times cos(alpha) if moments give F. The
    rigorous methods take Bishop's, whose F they share. Cohesion's own small part in N' is left out, so a
    change in it does not repeat the averaging.
    """

    stresses: Stresses
    balance: Literal["ordinary", "moments", "forces"]
    frictions: tuple[float, ...]
    history: History | None
    histories: tuple[tuple[int, StressHistory], ...]
    """Each soil whose strength is a ratio times a stress, which then weights it too."""

    @classmethod
    def of(
        cls, section: Section, parameters: Parameters, balance: Literal["ordinary", "moments", "forces"]
    ) -> "Influence":
        frictions = tuple(soil.friction.effective_mean for soil in parameters.soils)
        histories = tuple((index, soil.shansep) for index, soil in enumerate(parameters.soils) if soil.shansep)
        history = History.of(section, parameters) if histories else None
        return cls(Stresses.of(section, parameters), balance, frictions, history, histories)

    def on(self, slices: Slices) -> Weights:
        weights = self._on(slices)
        if not self.history:
            return weights
        cohesion, (now, before) = weights.cohesion, self.history.at(*slices.middle(), slices.layer)
        for soil, own in self.histories:
            stress = over_ratio(
                now, before, own.exponent.mean, own.history.mean, is_ocr=own.is_ocr, gains=own.consolidated
            )
            cohesion = np.where(slices.layer == soil, cohesion * stress.value, cohesion)
        return weights._replace(cohesion=cohesion)

    def _on(self, slices: Slices) -> Weights:
        length, sin, cos = slices.length, slices.sin, slices.cos
        total, pore = self._stresses(slices) if any(self.frictions) else (length, 0 * length)
        if self.balance == "ordinary":
            return Weights(length, length * np.maximum(total * cos**2 - pore, 0), 0 * length)
        m_alpha = np.maximum(cos + np.take(self.frictions, slices.layer) * sin, np.minimum(cos, M_ALPHA_LIMIT) + 1e-9)
        cohesion = length * (cos if self.balance == "moments" else 1.0) / m_alpha
        tilt = np.maximum(sin / m_alpha, -1 / M_ALPHA_LIMIT)  # only a surface that is rejected has less
        return Weights(cohesion, cohesion * np.maximum(total - pore, 0) * cos / m_alpha, tilt)

    def _stresses(self, slices: Slices) -> tuple[FloatArray, FloatArray]:
        """The total vertical stress and the pore pressure at the middle of each base."""
        total, pore = self.stresses.without_loads(*slices.middle(), slices.layer)
        for (left, right), pressure in zip(self.stresses.section.strips, self.stresses.pressures, strict=True):
            _add_strip(total, slices.x, float(left), float(right), float(pressure))
        return total, pore


@compiled
def _add_strip(total: FloatArray, x: FloatArray, left: float, right: float, pressure: float) -> None:
    """In proportion to the share of each slice that it covers."""
    for row in range(len(x)):
        for i in range(total.shape[1]):
            covered = min(max(x[row, i + 1], left), right) - min(max(x[row, i], left), right)
            total[row, i] += pressure * abs(covered) / max(abs(x[row, i + 1] - x[row, i]), 1e-9)

"""How much the safety margin feels the strength at each place along a surface."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from rbd.arrays import FloatArray
from rbd.equilibrium.interface import M_ALPHA_LIMIT
from rbd.geometry.section import Section
from rbd.soil.parameters import Parameters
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

    section: Section
    balance: Literal["ordinary", "moments", "forces"]
    unit_weights: tuple[float, ...]
    frictions: tuple[float, ...]
    ru: tuple[float, ...]
    surcharges: tuple[float, ...]
    water_unit_weight: float

    @classmethod
    def of(
        cls, section: Section, parameters: Parameters, balance: Literal["ordinary", "moments", "forces"]
    ) -> "Influence":
        soils = parameters.soils
        return cls(
            section,
            balance,
            tuple(soil.unit_weight.mean for soil in soils),
            tuple(soil.friction.effective_mean for soil in soils),
            tuple(soil.ru.mean for soil in soils),
            tuple(load.effective_mean for load in parameters.surcharges),
            parameters.water_unit_weight,
        )

    def on(self, slices: Slices) -> Weights:
        length, sin, cos = slices.length, slices.sin, slices.cos
        total, pore = self._stresses(slices) if any(self.frictions) else (length, 0 * length)
        if self.balance == "ordinary":
            return Weights(length, length * np.maximum(total * cos**2 - pore, 0), 0 * length)
        m_alpha = np.maximum(cos + np.take(self.frictions, slices.layer) * sin, np.minimum(cos, M_ALPHA_LIMIT) + 1e-9)
        cohesion = length * (cos if self.balance == "moments" else 1.0) / m_alpha
        return Weights(cohesion, cohesion * np.maximum(total - pore, 0) * cos / m_alpha, sin / m_alpha)

    def _stresses(self, slices: Slices) -> tuple[FloatArray, FloatArray]:
        """The total vertical stress and the pore pressure at the middle of each base."""
        section, (x, y) = self.section, slices.middle()
        depths = [np.maximum(roof.at(x) - y, 0) for roof in section.roofs]
        steps = np.diff(self.unit_weights, prepend=0)
        total = np.sum([step * depth for step, depth in zip(steps, depths, strict=True)], axis=0)
        pore = total * np.take(self.ru, slices.layer)
        if section.water_table:
            head = np.maximum(section.water_table.at(x) - y, 0)
            total, pore = (
                total + self.water_unit_weight * np.maximum(head - depths[0], 0),
                pore + self.water_unit_weight * head,
            )
        for (left, right), pressure in zip(section.strips, self.surcharges, strict=True):
            total += pressure * abs(np.diff(np.clip(slices.x, left, right))) / np.maximum(slices.width, 1e-9)
        return total, pore

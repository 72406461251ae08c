"""Vertical stress and pore pressure at points of a section, with every quantity at its mean."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rbd.arrays import FloatArray, IntArray
from rbd.geometry.heads import WATER_TABLE_ALONE
from rbd.geometry.section import LINE_WIDTH, Section
from rbd.soil.parameters import Parameters


@dataclass(frozen=True)
class Stresses:
    """It holds no strength, so that a change in one does not repeat what depends on it."""

    section: Section
    unit_weights: tuple[float, ...]
    saturated_weights: tuple[float, ...]
    ru: tuple[float, ...]
    pressures: tuple[float, ...]
    water_unit_weight: float

    @classmethod
    def of(cls, section: Section, parameters: Parameters) -> "Stresses":
        soils = parameters.soils
        return cls(
            section,
            tuple(soil.unit_weight.mean for soil in soils),
            tuple(soil.saturated_mean for soil in soils),
            tuple(soil.ru.mean for soil in soils),
            tuple(load.effective_mean for load in parameters.surcharges),
            parameters.water_unit_weight,
        )

    def without_loads(self, x: FloatArray, y: FloatArray, soil: IntArray) -> tuple[FloatArray, FloatArray]:
        """The total vertical stress of the soil and any pond, and the pore pressure."""
        section, water = self.section, self.section.water_table
        depths = [np.maximum(roof.at(x) - y, 0) for roof in section.roofs]
        total = _weight(self.unit_weights, section.soils, depths)
        if not (water or section.heads or any(self.ru)):
            return total, np.zeros_like(total)
        head = np.maximum(water.at(x) - y, 0) if water else 0 * y
        if water and self.saturated_weights != self.unit_weights:
            gains = [wet - dry for wet, dry in zip(self.saturated_weights, self.unit_weights, strict=True)]
            total += _weight(gains, section.soils, [np.minimum(depth, head) for depth in depths])
        pore, pond = total * np.take(self.ru, soil), np.maximum(head - depths[0], 0)
        if section.heads:
            head = np.maximum(np.sum(section.heads.shares(x, y, soil) * water_levels(section, x, y), axis=0) - y, 0)
        return total + self.water_unit_weight * pond, pore + self.water_unit_weight * head

    def effective(self, x: FloatArray, y: FloatArray, soil: IntArray, loads: tuple[bool, ...]) -> FloatArray:
        """With those of the strips that `loads` names; negative under uplift."""
        total, pore = self.without_loads(x, y, soil)
        for (left, right), pressure, counts in zip(self.section.strips, self.pressures, loads, strict=True):
            total += pressure * ((x > left) & (x < right)) if counts and right - left > 2 * LINE_WIDTH else 0.0
        return total - pore


def _weight(unit_weights: Sequence[float], soils: tuple[int, ...], depths: list[FloatArray]) -> FloatArray:
    """Of a column, from its depth below the roof of each stratum."""
    total = unit_weights[soils[0]] * depths[0]
    for above, soil, depth in zip(soils, soils[1:], depths[1:], strict=False):
        total += (unit_weights[soil] - unit_weights[above]) * depth
    return total


def water_levels(section: Section, x: FloatArray, y: FloatArray) -> FloatArray:
    """Of each water line over these points. With no water table, its place is taken by no pressure."""
    lines = (section.heads or WATER_TABLE_ALONE).lines
    return np.array([section.water_table.at(x) if section.water_table else y, *(line.at(x) for line in lines)])

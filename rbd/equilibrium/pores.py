"""Pore pressure from several water lines, or from a water table that moves but cannot rise out of the ground."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from rbd.arrays import FloatArray, Rows, pick, ratio, row_dot
from rbd.equilibrium.stresses import water_levels
from rbd.geometry.heads import WATER_TABLE_ALONE
from rbd.geometry.section import Section
from rbd.soil.parameters import Parameters
from rbd.surfaces.slices import Slices

Values = Sequence[FloatArray]


@dataclass(frozen=True, eq=False)
class Pores:
    depth: FloatArray
    """Of each base below its head, with every line at its mean: shape (surfaces, slices), as have all here."""
    shares: dict[int, FloatArray]
    """For each variable that moves a line, that line's share in the head."""
    table_variable: int
    room: FloatArray
    """How far the water table can rise before it reaches the ground; not below zero."""
    to_pond: FloatArray
    """How far it lies above the nearest pond, with which it rises beyond that."""
    unit_weight: float

    def take(self, rows: Rows) -> "Pores":
        shares = {variable: pick(share, rows) for variable, share in self.shares.items()}
        depth, room, to_pond = (pick(array, rows) for array in (self.depth, self.room, self.to_pond))
        return replace(self, depth=depth, shares=shares, room=room, to_pond=to_pond)

    def pressure(self, values: Values) -> FloatArray:
        return np.asarray(self.unit_weight * np.maximum(self._depth(values), 0))

    def pull_back(self, values: Values, by_pressure: FloatArray, result: Values) -> None:
        by_depth = self.unit_weight * by_pressure * (self._depth(values) > 0)
        for variable, share, _, moves in self._rises(values):
            result[variable][:, 0] += row_dot(by_depth, share * moves)

    def _depth(self, values: Values) -> FloatArray:
        return sum((share * rise for _, share, rise, _ in self._rises(values)), self.depth)

    def _rises(self, values: Values) -> Iterator[tuple[int, FloatArray, FloatArray, FloatArray | float]]:
        """For each variable: its share, the rise of its line, and the derivative of that."""
        for variable, share in self.shares.items():
            rise = values[variable][:, :1]
            if variable == self.table_variable:
                ceiling = np.maximum(self.room, rise - self.to_pond)
                yield variable, share, np.minimum(rise, ceiling), 1.0 * ((rise <= ceiling) | (ceiling > self.room))
            else:
                yield variable, share, rise, 1.0


def pores_under(slices: Slices, section: Section, parameters: Parameters) -> Pores:
    x = (slices.x[:, 1:] + slices.x[:, :-1]) / 2
    y = (slices.y[:, 1:] + slices.y[:, :-1]) / 2 - ratio(2 / 3 * slices.length * slices.sagitta, slices.width)
    shares, levels = (section.heads or WATER_TABLE_ALONE).shares(x, y, slices.layer), water_levels(section, x, y)
    rises, variables = (parameters.water_rise, *parameters.head_rises), parameters.variables
    return Pores(
        depth=np.sum(shares * levels, axis=0) - y,
        shares={variables.index(rise): share for rise, share in zip(rises, shares, strict=True) if rise.random},
        table_variable=parameters.water_variable if section.ponds else -1,
        room=np.maximum(section.ground.at(x) - levels[0], 0),
        to_pond=levels[0] - section.ponds.at(x) if section.ponds else 0 * x,
        unit_weight=parameters.water_unit_weight,
    )


@dataclass(frozen=True, eq=False)
class Soaking:
    """The weight that each slice gains as a random water table rises through it. Shape (surfaces, slices)."""

    wet: FloatArray
    """The height of the mean water table over the base, and that of the slice."""
    height: FloatArray
    gain: FloatArray
    """For each metre, with the difference between the two unit weights averaged over that height."""

    def loads(self, level: FloatArray, *, rate: bool = False) -> dict[str, FloatArray]:
        """As `Water.loads`."""
        wet = self.wet + level
        if rate:
            return {"vertical": self.gain * ((wet > 0) & (wet < self.height))}
        return {"vertical": self.gain * (np.clip(wet, 0, self.height) - np.clip(self.wet, 0, self.height))}


def soaking(slices: Slices, section: Section, parameters: Parameters) -> Soaking:
    assert section.water_table
    (x, y), soils = slices.middle(), parameters.soils
    depths = np.array([np.maximum(roof.at(x) - y, 0) for roof in section.roofs])
    gains = np.take([soil.saturated_mean - soil.unit_weight.mean for soil in soils], section.soils)
    gain = ratio(np.tensordot(np.diff(gains, prepend=0), depths, 1), depths[0])
    return Soaking(section.water_table.at(x) - y, depths[0], gain * slices.width / parameters.water_unit_weight)

"""Undrained strength from stress history (Ladd & Foott 1974).

    su = S s OCR^m = S s^(1 - m) p^m

s is the vertical effective stress, and p the greatest that the soil has had. That is s0 + POP, or s0 times the OCR
given, where s0 is the stress in the existing ground. So a cut lowers s and keeps p. Stress above s0 counts only if the
study says that the soil has consolidated under it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from rbd.arrays import BoolArray, FloatArray, IntArray, Rows, pick, row_dot
from rbd.equilibrium.stresses import Stresses
from rbd.geometry.section import Section
from rbd.soil.parameters import Parameter, Parameters, Soil
from rbd.surfaces.slices import Slices

Values = Sequence[FloatArray]

_LEAST_STRESS = 1e-6  # kPa


@dataclass(frozen=True)
class History:
    """The effective stresses of a design and of the ground before it."""

    now: Stresses
    before: Stresses
    loads: tuple[bool, ...]
    """Whether the soil has consolidated under each strip."""

    @classmethod
    def of(cls, section: Section, parameters: Parameters) -> "History":
        now, before = Stresses.of(section, parameters), Stresses.of(section.existing or section, parameters)
        return cls(now, before, parameters.consolidated_loads)

    def at(self, x: FloatArray, y: FloatArray, soil: IntArray) -> tuple[FloatArray, FloatArray]:
        now, before = (stresses.effective(x, y, soil, self.loads) for stresses in (self.now, self.before))
        is_fill = y > self.before.section.ground.at(x)
        return now, np.where(is_fill, 0.0, np.maximum(before, 0))


@dataclass(frozen=True, eq=False)
class _Strength:
    """su over S, and its derivatives."""

    now: FloatArray
    before: FloatArray
    stress: FloatArray
    log_ocr: FloatArray
    exponent: FloatArray | float
    is_ocr: bool
    gains: bool

    @cached_property
    def value(self) -> FloatArray:
        return np.asarray(self.stress * np.exp(self.exponent * self.log_ocr))

    def by_stress(self) -> FloatArray:
        follows = (self.now > _LEAST_STRESS) & (self.gains | (self.now <= self.before + 1e-9))
        return np.asarray((1 - self.exponent * (self.log_ocr > 0)) * self.value / self.stress * follows)

    def by_exponent(self) -> FloatArray:
        return self.value * self.log_ocr

    def by_history(self) -> FloatArray:
        by_greatest = self.exponent * (self.log_ocr > 0) * np.exp((self.exponent - 1) * self.log_ocr)
        return np.asarray(by_greatest * self.before if self.is_ocr else by_greatest)


def over_ratio(
    now: FloatArray,
    before: FloatArray,
    exponent: FloatArray | float,
    history: FloatArray | float,
    *,
    is_ocr: bool,
    gains: bool,
) -> _Strength:
    """`history` is the OCR or the POP. The soil `gains` strength from more stress than it had before."""
    stress = np.maximum(now if gains else np.minimum(now, before), _LEAST_STRESS)
    log_ocr = np.log(np.maximum((before * history if is_ocr else before + history) / stress, 1))
    return _Strength(now, before, stress, log_ocr, exponent, is_ocr, gains)


@dataclass(frozen=True, eq=False)
class Undrained:
    """The strength on the bases that lie in soils with a stress history. Arrays have shape (surfaces, slices)."""

    soils: tuple[Soil, ...]
    on_bases: tuple[BoolArray, ...]
    now: FloatArray
    before: FloatArray
    variables: tuple[Parameter, ...]
    model_factor: Parameter

    def take(self, rows: Rows) -> "Undrained":
        on_bases = tuple(pick(flags, rows) for flags in self.on_bases)
        return replace(self, on_bases=on_bases, now=pick(self.now, rows), before=pick(self.before, rows))

    def cohesion(self, values: Values, change: FloatArray | float) -> FloatArray:
        """`change` is what random water adds to the effective stress."""
        total = np.zeros(self.now.shape)
        for soil, on_base in zip(self.soils, self.on_bases, strict=True):
            assert soil.shansep
            su = self._value(soil.cohesion, values) * self._strength(soil, values, change).value
            total += on_base * (np.maximum(su, soil.shansep.minimum) if soil.shansep.minimum else su)
        return np.asarray(total * self._value(self.model_factor, values))

    def pull_back(
        self, values: Values, change: FloatArray | float, by_cohesion: FloatArray, result: Values
    ) -> FloatArray:
        """Adds to the gradient by each of `values`, and returns that by `change`."""
        model, by_change = self._value(self.model_factor, values), np.zeros(self.now.shape)
        if self.model_factor.random:
            self._add(result, self.model_factor, by_cohesion, self.cohesion(values, change) / model)
        for soil, on_base in zip(self.soils, self.on_bases, strict=True):
            assert soil.shansep
            strength, ratio = self._strength(soil, values, change), self._value(soil.cohesion, values)
            by_su = by_cohesion * model * on_base
            by_su *= ratio * strength.value >= soil.shansep.minimum if soil.shansep.minimum else 1.0
            self._add(result, soil.cohesion, by_su, strength.value)
            by_su *= ratio
            if soil.shansep.exponent.random:
                self._add(result, soil.shansep.exponent, by_su, strength.by_exponent())
            if soil.shansep.history.random:
                self._add(result, soil.shansep.history, by_su, strength.by_history())
            if np.ndim(change):
                by_change += by_su * strength.by_stress()
        return by_change

    def _strength(self, soil: Soil, values: Values, change: FloatArray | float) -> _Strength:
        own = soil.shansep
        assert own
        exponent, history = self._value(own.exponent, values), self._value(own.history, values)
        return over_ratio(self.now + change, self.before, exponent, history, is_ocr=own.is_ocr, gains=own.consolidated)

    def _value(self, quantity: Parameter, values: Values) -> FloatArray | float:
        return values[self.variables.index(quantity)] if quantity.random else quantity.mean

    def _add(self, result: Values, quantity: Parameter, by_strength: FloatArray, rate: FloatArray) -> None:
        if quantity.random:
            own = result[self.variables.index(quantity)]
            own += by_strength * rate if own.shape[1] > 1 else row_dot(by_strength, rate)[:, None]


def undrained(slices: Slices, section: Section, parameters: Parameters) -> Undrained | None:
    """None if no soil has a stress history."""
    own = {index: soil for index, soil in enumerate(parameters.soils) if soil.shansep}
    if not own:
        return None
    now, before = History.of(section, parameters).at(*slices.middle(), slices.layer)
    on_bases = tuple(slices.layer == index for index in own)
    return Undrained(tuple(own.values()), on_bases, now, before, parameters.variables, parameters.model_factor)

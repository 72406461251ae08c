"""What measurements say of the strengths of one layer, in the form that the analysis takes.

A strength is then its `profile` times a variable with one mean throughout, so that all else goes on as for a uniform
layer. The variable's normal field, in deviations of the unconditioned one, is S stretch(p) r(p), where

    cov(r(p), r(q)) = C(p, q) - g(p).g(q) + u(p).u(q)

C is the autocorrelation, g what the measurements explain, and u what is uncertain about the trend and the cone factor.
S is lognormal with a median of 1, and stands for the uncertainty of the COV and the scales.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rbd.arrays import FloatArray, IntArray
from rbd.soil.lattice import Lattice
from rbd.surfaces.slices import Slices

PROFILE, STRETCH, SCATTER = range(3)


@dataclass(frozen=True, eq=False)
class Conditioned:
    """One strength."""

    mean: float
    """Of its variable, as is `std`."""
    std: float
    shape: FloatArray
    """A table of the profile, of the stretch, and of the variance of stretch(p) r(p)."""
    loadings: FloatArray
    """A table of g and then u."""
    weights: FloatArray
    """Shape (measurements, modes): g(p) is the autocorrelation of p with each measurement, times these."""
    moments: FloatArray
    """A table of the strength's own mean and deviation, to show."""

    @cached_property
    def profile(self) -> FloatArray:
        return np.ascontiguousarray(self.shape[..., [PROFILE]])


@dataclass(frozen=True, eq=False)
class Evidence:
    soil: int
    lattice: Lattice
    strengths: tuple[Conditioned | None, Conditioned | None]
    """Cohesion and friction. They share g's modes and u's."""
    modes: int
    """How many values g has."""
    correlation: float
    """Of the two strengths' normal fields."""
    places: FloatArray
    """The x of each sounding or borehole, and its distance from the section."""
    place: IntArray
    """Of each measurement, as is `y`."""
    y: FloatArray
    spread: float
    """The deviation of ln S."""
    cone: FloatArray
    """The error of the cone's transformation, in the terms of u."""

    def profile_on(self, slices: Slices, kind: int) -> FloatArray | None:
        """Zero in other soils; None if nothing is known of this strength."""
        strength = self.strengths[kind]
        return self.lattice.along(strength.profile, slices, self.soil)[..., 0].astype(float) if strength else None

    @property
    def signs(self) -> FloatArray:
        """Of the product of each of the `loadings` in a covariance."""
        count = next(strength.loadings.shape[2] for strength in self.strengths if strength)
        return np.where(np.arange(count) < self.modes, -1, 1).astype(np.float32)

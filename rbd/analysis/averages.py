"""Stage 2: spatial averaging along each surface."""

from dataclasses import dataclass

from rbd.arrays import FloatArray
from rbd.geometry.section import Section
from rbd.surfaces.shapes import Surfaces
from rbd.variability.autocorrelation import Autocorrelation
from rbd.variability.averaging import Averaging, chords_needed


@dataclass(frozen=True, eq=False)
class Averages:
    reduction: FloatArray
    """Variance reduction, shape (surfaces, layers)."""
    chord_count: int


@dataclass(frozen=True, eq=False)
class SpatialAveraging:
    section: Section
    autocorrelations: tuple[Autocorrelation, ...]
    detail: float
    """Chords, relative to the number that the scales call for."""

    def run(self, surfaces: Surfaces) -> Averages:
        chord_count = max(2, round(self.detail * chords_needed(surfaces, self.autocorrelations)))
        return Averages(self.with_chords(chord_count).variance_reduction(surfaces), chord_count)

    def with_chords(self, chord_count: int) -> Averaging:
        return Averaging(self.section, self.autocorrelations, chord_count)

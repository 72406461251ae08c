"""Stage 2: spatial averaging along each surface."""

from collections.abc import Sequence
from dataclasses import dataclass

from rbd.arrays import FloatArray
from rbd.geometry.section import Section
from rbd.surfaces.shapes import Surfaces
from rbd.variability.autocorrelation import Autocorrelation
from rbd.variability.averaging import Averaging, chords_needed, variance_reductions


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
        return average_together([self], surfaces)[0]

    def with_chords(self, chord_count: int) -> Averaging:
        return Averaging(self.section, self.autocorrelations, chord_count)


def average_together(stages: Sequence[SpatialAveraging], surfaces: Surfaces) -> list[Averages]:
    """The stage for several scenarios of one design, which share its chords and tables where they can."""
    counts = [max(2, round(stage.detail * chords_needed(surfaces, stage.autocorrelations))) for stage in stages]
    groups: dict[tuple[int, float], list[int]] = {}
    for index, (stage, count) in enumerate(zip(stages, counts, strict=True)):
        groups.setdefault((count, stage.section.crack_depth), []).append(index)
    found: dict[int, Averages] = {}
    for (count, _), members in groups.items():
        reductions = variance_reductions([stages[index].with_chords(count) for index in members], surfaces)
        found |= {index: Averages(reduction, count) for index, reduction in zip(members, reductions, strict=True)}
    return [found[index] for index in range(len(stages))]

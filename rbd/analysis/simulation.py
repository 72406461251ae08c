"""Stage 5: the failure probability of a design by random-field simulation."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import log_ndtr, ndtr

from rbd.analysis.components import ComponentAnalysis, Components, Evaluated
from rbd.arrays import FloatArray, join, take
from rbd.simulation.cells import CELLS_PER_SCALE, affordable_resolution
from rbd.simulation.estimate import Estimate, FsDistribution, Tally
from rbd.simulation.importance import Mixture, covering_mixture
from rbd.simulation.sampling import BATCH, Sampling
from rbd.simulation.screening import Screen
from rbd.simulation.slope import RandomSlope
from rbd.surfaces.shapes import Surfaces
from rbd.surfaces.slices import area_under
from rbd.variability.distributions import joint_distribution

_MOST_SLICES = 1_200_000


@dataclass(frozen=True, eq=False)
class FieldImage:
    """One property of one layer in one sample."""

    name: str
    layer: int
    x: FloatArray
    y: FloatArray
    values: FloatArray


@dataclass(frozen=True, eq=False)
class Failure:
    """A sample drawn from the failing ones, in proportion to its probability."""

    fs: float
    surface: Surfaces
    fields: tuple[FieldImage, ...]


@dataclass(frozen=True, eq=False)
class Simulation:
    failing: Surfaces
    """Every surface that was critical in a failing sample."""
    shares: FloatArray
    """The share of Pf on each of them."""
    volumes: FloatArray
    """The sliding mass of each, m3/m."""
    estimate: Estimate
    history: tuple[Estimate, ...]
    example: Failure | None
    fs: FsDistribution | None
    warnings: tuple[str, ...]

    @property
    def expected_volume(self) -> float:
        """Given a failure."""
        return float(self.shares @ self.volumes) if len(self.shares) else np.nan


@dataclass(frozen=True, eq=False)
class SimulationAnalysis:
    components: ComponentAnalysis
    sampling: Sampling

    def run(self, evaluated: Evaluated) -> Simulation | None:
        """None if nothing is random, or no surface is admissible."""
        if np.isnan(evaluated.components.points.beta).all():
            return None
        return replace(self, components=self.components.following(evaluated.findings))._run(evaluated)

    def _run(self, evaluated: Evaluated) -> Simulation:
        wanted = self.floating_surfaces(evaluated)
        floating = self.affordable(wanted)
        crowded_out = wanted.pf[len(floating) :].max(initial=0) > 0.03 * wanted.pf[0]
        screen, resolution = self.screen(floating)
        slope, beta = screen.slope, floating.points.beta
        mixture = (
            covering_mixture(screen, beta, self.components.stability.starts)
            if self.sampling.importance
            else Mixture.plain(slope.soil.dimension)
        )
        screen.calibrate(slope.soil.values(mixture.draw(self.sampling.trial_numbers(), BATCH)[0]))

        log_scale = float(log_ndtr(-beta.min())) if len(mixture.shares) > 1 else 0.0
        tally = Tally(len(floating), float(mixture.shares[0]), log_scale, float(floating.safety.fs.min()))
        example, best_key = None, -np.inf
        for random, count in self.sampling.batches(tally):
            normals, log_weights = mixture.draw(random, count)
            outcome = screen.outcome(slope.soil.values(normals))
            tally.add(outcome, log_weights)
            keys = np.where(outcome.fs < 1, log_weights + random.gumbel(size=len(log_weights)), -np.inf)
            if keys.max() > best_key:
                best_key, sample = keys.max(), keys.argmax(axis=0, keepdims=True)
                surface = take(floating.surfaces, outcome.surface[sample])
                example = Failure(outcome.fs[sample].item(), surface, _images(slope, normals[:, sample]))

        failing = np.flatnonzero(tally.by_surface)
        areas = area_under(self.components.stability.section.ground, take(slope.state.slices, failing))
        return Simulation(
            failing=take(floating.surfaces, failing),
            shares=tally.by_surface[failing] / tally.by_surface.sum(),
            volumes=areas.sum(axis=1),
            estimate=tally.estimate(),
            history=tally.history(),
            example=example,
            fs=None if self.sampling.importance else tally.fs_distribution(),
            warnings=tuple(self._doubts(tally, resolution, crowded_out)),
        )

    def floating_surfaces(self, evaluated: Evaluated) -> Components:
        """The surfaces that a sample may fail on, in order of beta.

        A sample's critical surface wanders further than PNET's representatives, so surfaces are added more
        widely. Importance sampling then drops those that together could not add 1% to Pf, even with their
        indices a tenth lower; plain Monte Carlo keeps them for the distribution of F.
        """
        analysis, components = self.components, evaluated.components
        refinement = analysis.refinement
        if refinement:
            nearby = refinement.near(components.surfaces, np.sqrt(components.pf), 2 * refinement.added_count)
            reduction = analysis.averaging.with_chords(evaluated.chord_count).variance_reduction(nearby)
            components = join([components, analysis.evaluate(nearby, reduction)])
        beta = components.points.beta
        order = np.lexsort((components.safety.fs, beta))[: np.count_nonzero(~np.isnan(beta))]
        if self.sampling.importance:
            beyond = np.cumsum(ndtr(-0.9 * beta[order])[::-1])[::-1]
            order = order[
                : max(np.count_nonzero(beyond > 0.01 * components.pf[components.points.converged].max(initial=0)), 200)
            ]
        return take(components, order)

    def affordable(self, floating: Components) -> Components:
        """As many of the most probable as fit in memory, which is all but on the densest surveys."""
        stability, ends = self.components.stability, floating.surfaces.x[:, [0, -1]]
        cuts = abs(np.diff(np.searchsorted(stability.section.corners, ends)))[:, 0]
        slices = np.maximum.accumulate(stability.slice_count + cuts) * np.arange(1, len(floating) + 1)
        return take(floating, slices <= _MOST_SLICES)

    def screen(self, floating: Components) -> tuple[Screen, float]:
        """With the number of cells to a scale of fluctuation."""
        stability, autocorrelations = self.components.stability, self.components.averaging.autocorrelations
        state = stability.limit_state(floating.surfaces)
        resolution = affordable_resolution(state.slices, autocorrelations)
        # Each surface is linearised where it would fail, but no further out than the samples go.
        beta = floating.points.beta
        reach = np.clip(beta, -3, np.clip(beta.min(), 0, 30) + 1 if self.sampling.importance else 2)
        about = joint_distribution(stability.parameters, floating.reduction).physical(
            -reach[:, None] * floating.points.alpha
        )
        slope = RandomSlope(state, stability.parameters, autocorrelations, resolution)
        return Screen(slope, about, float(floating.safety.fs.min()), stability.water_rises), resolution

    def _doubts(self, tally: Tally, resolution: float, crowded_out: bool) -> Iterator[str]:
        if crowded_out:
            yield (
                "probable surfaces did not fit in memory, which understates the simulated probability (thin the"
                " points of the section, or lower surfaces.count or surfaces.slices)"
            )
        yield from self.sampling.doubts(tally)
        if resolution < 0.75 * CELLS_PER_SCALE:
            yield (
                f"only {resolution:.1f} cells to a scale of fluctuation fit in memory, which overstates the simulated"
                " probability"
            )
        if tally.unsolved_share > 0.02:
            yield (
                f"the method of slices had no solution in samples that may add {tally.unsolved_share:.0%} to the"
                " failures"
            )
        if self.components.refinement and tally.failures >= 200 and tally.loss_with_half > 0.15:
            yield (
                f"half of the surfaces would miss {tally.loss_with_half:.0%} of the simulated failures, so more"
                " surfaces would find more (raise surfaces.count)"
            )


def _images(slope: RandomSlope, normals: FloatArray) -> tuple[FieldImage, ...]:
    return tuple(
        FieldImage(field.variable.name, field.layer, field.grid.x, field.grid.y, values.reshape(field.grid.shape))
        for field, (values, _) in zip(slope.soil.fields, slope.soil.properties(normals), strict=True)
        if field.layer is not None
    )

"""Stage 3: the factor of safety and the reliability index of each surface."""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np
from scipy.special import ndtr

from rbd.analysis.averages import Averages, SpatialAveraging
from rbd.analysis.refinement import FOR_BETA, FOR_FS, Refinement
from rbd.arrays import FloatArray, blocks, join, take
from rbd.equilibrium.interface import Safety
from rbd.equilibrium.limit_state import LimitState, Stability
from rbd.equilibrium.parameters import Parameters
from rbd.reliability.form import DesignPoints, find_design_points
from rbd.reliability.moments import few_samples, normal_index
from rbd.surfaces.harmony import harmony_search
from rbd.surfaces.shapes import Surfaces
from rbd.variability.averaging import Averaging
from rbd.variability.distributions import joint_distribution

_BLOCKS_KEPT = 12


@dataclass(frozen=True, eq=False)
class Components:
    """Surfaces as components of a series system. Rejected ones, and all if nothing is random, have no beta."""

    surfaces: Surfaces
    safety: Safety
    reduction: FloatArray
    points: DesignPoints

    def __len__(self) -> int:
        return len(self.surfaces)

    @cached_property
    def pf(self) -> FloatArray:
        """Of each surface alone; zero where it has no beta."""
        single: FloatArray = np.nan_to_num(ndtr(-self.points.beta))
        return single


@dataclass(frozen=True, eq=False)
class Evaluated:
    components: Components
    chord_count: int
    """That averaging used; later stages must use the same."""
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class AtMean:
    """The part of the stage that no scale of fluctuation changes, so that a sweep over scales can share it."""

    safety: Safety
    states: list[LimitState]
    """Of the first blocks of surfaces: as many as it is worth keeping in memory."""
    weakest: Surfaces
    """The local minima of F."""


@dataclass(frozen=True, eq=False)
class ComponentAnalysis:
    stability: Stability
    averaging: SpatialAveraging
    refinement: Refinement | None
    """None if the surfaces are given."""

    @property
    def parameters(self) -> Parameters:
        return self.stability.parameters

    def at_mean(self, surfaces: Surfaces) -> AtMean:
        parts, states = [], []
        for rows in blocks(len(surfaces), self.stability.block_size):
            state = self.stability.limit_state(take(surfaces, rows))
            parts.append(state.factor_of_safety(state.mean_values()))
            states += [state] if len(parts) <= _BLOCKS_KEPT else []
        safety, weakest = join(parts), Surfaces.none()
        if self.refinement:
            weakest = self.refinement.minima(
                surfaces, _log_fs(safety), lambda s: _log_fs(self.stability.at_mean(s)), FOR_FS
            )
        return AtMean(safety, states, weakest)

    def run(self, surfaces: Surfaces, averages: Averages, at_mean: AtMean | None = None) -> Evaluated:
        """The enumerated surfaces, then the local minima of F and of beta, then those added near probable ones."""
        at_mean, refinement = at_mean or self.at_mean(surfaces), self.refinement
        found = self.evaluate(surfaces, averages.reduction, at_mean)
        if refinement is None:
            return Evaluated(found, averages.chord_count)
        averaging = self.averaging.with_chords(averages.chord_count)

        def evaluate(trials: Surfaces) -> Components:
            return self.evaluate(trials, averaging.variance_reduction(trials))

        if not self.parameters.variables:
            return Evaluated(join([found, evaluate(at_mean.weakest)]), averages.chord_count)
        if refinement.rapid:
            likeliest = self.rapid_search(refinement, averaging)
        else:
            likeliest = refinement.minima(
                surfaces, found.points.beta / 10, lambda s: evaluate(s).points.beta / 10, FOR_BETA
            )
        found = join([found, evaluate(join([at_mean.weakest, likeliest]))])
        for _ in range(2):
            found = join([found, evaluate(refinement.near(found.surfaces, found.pf, refinement.added_count // 2))])
        return Evaluated(found, averages.chord_count)

    def rapid_search(self, refinement: Refinement, averaging: Averaging) -> Surfaces:
        """Harmony search on the index of a few common samples (Cheng et al. 2015, section 8)."""
        random = np.random.default_rng([refinement.seed, 2])
        samples = few_samples(len(self.parameters.variables), random)

        def pseudo_index(trials: Surfaces) -> FloatArray:
            fs = self.sampled_fs(trials, averaging.variance_reduction(trials), samples)
            return np.where(np.isfinite(self.stability.at_mean(trials).accepted_fs), normal_index(fs), np.nan)

        return harmony_search(refinement.space, pseudo_index, random, circular=not refinement.noncircular)

    def sampled_fs(self, surfaces: Surfaces, reduction: FloatArray, samples: FloatArray) -> FloatArray:
        """F of each surface at each point of standard space, shape (surfaces, samples); NaN where it has none."""
        state, distribution = self.stability.limit_state(surfaces), joint_distribution(self.parameters, reduction)
        surface, sample = np.indices((len(surfaces), len(samples))).reshape(2, -1)
        found = []
        for rows in blocks(len(surface), self.stability.block_size):
            x = distribution.take(surface[rows]).physical(samples[sample[rows]])
            found.append(state.take(surface[rows]).factor_of_safety(state.values(x)).converged_fs)
        fs = np.concatenate(found).reshape(len(surfaces), len(samples))
        return np.where(np.isfinite(fs), fs, np.nan)

    def evaluate(self, surfaces: Surfaces, reduction: FloatArray, at_mean: AtMean | None = None) -> Components:
        found, least = [], np.inf
        for number, rows in enumerate(blocks(len(surfaces), self.stability.block_size)):
            part = take(surfaces, rows)
            state = at_mean.states[number] if at_mean and number < _BLOCKS_KEPT else self.stability.limit_state(part)
            safety = take(at_mean.safety, rows) if at_mean else state.factor_of_safety(state.mean_values())
            points = self._design_points(state, safety, reduction[rows], least)
            found.append(Components(part, safety, reduction[rows], points))
            least = float(np.nanmin(points.beta[points.converged], initial=least))
        return join(found)

    def _design_points(self, state: LimitState, safety: Safety, reduction: FloatArray, least: float) -> DesignPoints:
        points, accepted = DesignPoints.none(len(reduction), len(state.variables)), np.isfinite(safety.accepted_fs)
        if state.variables and accepted.any():
            distribution = joint_distribution(self.parameters, reduction[accepted])
            solved = find_design_points(
                state if accepted.all() else state.take(accepted),
                distribution,
                least,
                self.stability.starts,
                self.parameters.kinked,
            )
            for field in fields(points):
                getattr(points, field.name)[accepted] = getattr(solved, field.name)
        return points


def _log_fs(safety: Safety) -> FloatArray:
    return np.log(np.maximum(safety.accepted_fs, 1e-9))

"""Stage 3: the factor of safety and the reliability index of each surface."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from rbd.analysis.averages import Averages, SpatialAveraging
from rbd.arrays import FloatArray, blocks, join, take
from rbd.equilibrium.interface import Safety
from rbd.equilibrium.limit_state import Stability
from rbd.reliability.form import DesignPoints, find_design_points
from rbd.surfaces.circles import SearchSpace
from rbd.surfaces.refinement import circles_near, distinct_minima, refine_circles
from rbd.surfaces.shapes import Surfaces
from rbd.variability.distributions import joint_distribution


@dataclass(frozen=True, eq=False)
class Components:
    """Surfaces as components of a series system. Rejected ones, and all if nothing is random, have no beta."""

    surfaces: Surfaces
    safety: Safety
    reduction: FloatArray
    points: DesignPoints

    def __len__(self) -> int:
        return len(self.surfaces)


@dataclass(frozen=True, eq=False)
class Evaluated:
    components: Components
    chord_count: int
    """That averaging used; later stages must use the same."""


@dataclass(frozen=True, eq=False)
class ComponentAnalysis:
    stability: Stability
    averaging: SpatialAveraging
    space: SearchSpace | None
    """Where to refine the critical surfaces; None if the surfaces are given."""
    added_count: int
    """Circles to add among the probable ones. Too few there understate the system probability."""

    def run(self, surfaces: Surfaces, averages: Averages) -> Evaluated:
        """The enumerated surfaces, then the local minima of F and of beta, then the added circles."""
        found = self.evaluate(surfaces, averages.reduction)
        if self.space is None:
            return Evaluated(found, averages.chord_count)
        averaging = self.averaging.with_chords(averages.chord_count)

        def evaluate(trials: Surfaces) -> Components:
            return self.evaluate(trials, averaging.variance_reduction(trials))

        def log_fs(safety: Safety) -> FloatArray:
            return np.log(np.maximum(safety.accepted_fs, 1e-9))

        starts = distinct_minima(self.space, surfaces, log_fs(found.safety), count=5, within=0.15)
        weakest = refine_circles(self.space, take(surfaces, starts), lambda s: log_fs(self.stability.at_mean(s)), 1e-3)
        found = join([found, evaluate(weakest)])
        starts = distinct_minima(self.space, found.surfaces, found.points.beta, count=3, within=0.6)
        likeliest = refine_circles(
            self.space, take(found.surfaces, starts), lambda s: evaluate(s).points.beta / 10, 8e-3
        )
        found = join([found, evaluate(likeliest)])
        for _ in range(2):
            single = np.nan_to_num(ndtr(-found.points.beta))
            if single.any():
                nearby = circles_near(self.space, found.surfaces, single, self.added_count // 2)
                found = join([found, evaluate(nearby)])
        return Evaluated(found, averages.chord_count)

    def evaluate(self, surfaces: Surfaces, reduction: FloatArray) -> Components:
        ranges = blocks(len(surfaces), self.stability.block_size)
        return join([self._block(take(surfaces, rows), reduction[rows]) for rows in ranges])

    def _block(self, surfaces: Surfaces, reduction: FloatArray) -> Components:
        state = self.stability.limit_state(surfaces)
        safety = state.factor_of_safety(state.mean_values())
        count = len(surfaces)
        points = DesignPoints(np.full(count, np.nan), np.zeros((count, len(state.variables))), np.ones(count, bool))
        accepted = np.isfinite(safety.accepted_fs)
        if state.variables and accepted.any():
            distribution = joint_distribution(self.stability.parameters, reduction[accepted])
            solved = find_design_points(state if accepted.all() else state.take(accepted), distribution)
            points.beta[accepted], points.alpha[accepted] = solved.beta, solved.alpha
            points.converged[accepted] = solved.converged
        return Components(surfaces, safety, reduction, points)

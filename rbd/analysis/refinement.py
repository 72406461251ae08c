"""The search beyond the enumerated surfaces, which depends on the strengths."""

from dataclasses import dataclass

import numpy as np

from rbd.arrays import FloatArray, join, take
from rbd.surfaces.circle_search import Score, circles_near, distinct_minima, refine_circles
from rbd.surfaces.circles import SearchSpace
from rbd.surfaces.polyline_search import polylines_near, refine_polylines
from rbd.surfaces.shapes import Surfaces


@dataclass(frozen=True)
class Effort:
    starts: int
    within: float
    precision: float
    least_gain: float
    rounds: int


# Scores are ln F and a tenth of beta. A trial costs ten times as much for beta.
FOR_FS = Effort(starts=5, within=0.2, precision=3e-3, least_gain=1e-4, rounds=70)
FOR_BETA = Effort(starts=3, within=0.06, precision=0.012, least_gain=1e-3, rounds=14)


@dataclass(frozen=True, eq=False)
class Refinement:
    space: SearchSpace
    added_count: int
    """Surfaces of each shape to add among the probable ones. Too few there understate the system probability."""
    noncircular: bool
    rapid: bool
    """Whether to seek the least beta by Cheng's rapid method instead of on FORM's beta."""
    seed: int
    """Zero where nothing is drawn at random, so that a new seed does not repeat the stage."""

    def minima(self, surfaces: Surfaces, scores: FloatArray, score: Score, effort: Effort) -> Surfaces:
        """Local minima of a score, from the best surface of each mechanism."""
        circles = np.where(surfaces.circular, scores, np.nan)
        starts = distinct_minima(self.space, surfaces, circles, effort.starts, effort.within)
        minima = refine_circles(self.space, take(surfaces, starts), score, effort.precision, effort.least_gain)
        if not self.noncircular:
            return minima
        starts = distinct_minima(self.space, surfaces, scores, effort.starts + 1, effort.within)
        random = np.random.default_rng([self.seed, 1])
        return join([minima, refine_polylines(self.space, take(surfaces, starts), score, random, effort.rounds)])

    def near(self, surfaces: Surfaces, weights: FloatArray, count: int) -> Surfaces:
        """More surfaces around these, in proportion to their weights."""
        found = [Surfaces.none()]
        if (weights * surfaces.circular).any():
            found.append(circles_near(self.space, surfaces, weights * surfaces.circular, count))
        if self.noncircular and weights.any():
            random = np.random.default_rng([self.seed, len(surfaces)])
            found.append(polylines_near(self.space, surfaces, weights, 2 * count, random))
        return join(found)

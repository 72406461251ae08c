"""Circles beyond those enumerated: local minima of a score, and more of them where they matter."""

from collections.abc import Callable
from itertools import product

import numpy as np
from scipy.special import ndtri
from scipy.stats import qmc

from rbd.arrays import BoolArray, FloatArray, IntArray, blocks, join, take
from rbd.surfaces.circles import Chords
from rbd.surfaces.shapes import Surfaces
from rbd.surfaces.slices import cut_slices
from rbd.surfaces.space import SearchSpace

Score = Callable[[Surfaces], FloatArray]
"""Lower is more critical; NaN marks a surface that does not count."""

_MOVES = np.array(list(product((0.0, -1.0, 1.0), repeat=2)))
_FIRST_STEP = 0.06
_MAX_ROUNDS = 40
# Of new circles about their parent, as a share of its chord and of its range of depth.
_SCATTER = 0.05


def scores_of(score: Score, trials: Surfaces, valid: BoolArray) -> FloatArray:
    """Infinite for every trial that does not count."""
    scores = np.full(len(trials), np.inf)
    scores[valid] = score(take(trials, valid))
    return np.where(np.isnan(scores), np.inf, scores)


def distinct_minima(space: SearchSpace, surfaces: Surfaces, scores: FloatArray, count: int, within: float) -> IntArray:
    """The best row of each mechanism that scores `within` this much of the best: at most `count` rows.

    Mechanisms differ in direction, in shape, in the deepest layer reached, in size, or in where they leave the ground
    and among which loads.
    """
    counts = np.isfinite(scores)
    rows = np.flatnonzero(counts & (scores <= scores[counts].min(initial=np.inf) + within))
    rows = rows[np.argsort(scores[rows], kind="stable")]
    near, edges = take(surfaces, rows), np.sort(np.ravel(space.section.strips))
    mechanism = np.column_stack(
        [
            near.direction,
            near.circular,
            cut_slices(near, space.section, 2, for_averaging=True).layer.max(axis=1)
            if space.section.tops
            else 0 * rows,
            np.floor(np.log(near.chord / space.section.size)),
            np.ceil(2 * near.y[:, 0] / space.section.size - 1e-6),
            np.searchsorted(edges, near.x[:, 0]),
        ]
    )
    return rows[np.sort(np.unique(mechanism @ 1000.0 ** np.arange(6), return_index=True)[1])[:count]]


def refine_circles(space: SearchSpace, starts: Surfaces, score: Score, precision: float, least_gain: float) -> Surfaces:
    """A pattern search from each start, until its steps are below `precision` times the chord.

    Steps shrink whenever the score falls by less than `least_gain`.

    Minima often lie on a crease: an end at a corner of the ground, or a tangent to a boundary. Each
    round tries those explicitly, because fixed directions cannot follow a crease.
    """
    exits, entries = space.ends_of(starts)
    best = np.column_stack([exits, entries, Chords(space, exits, entries).depth_of(starts.bulge)])
    step = np.full(len(starts), _FIRST_STEP)
    found = Surfaces(starts.x[:, [0, -1]], starts.y[:, [0, -1]], starts.bulge.copy())
    for _ in range(_MAX_ROUNDS):
        active = np.flatnonzero(step > precision)
        if not len(active):
            break
        trials, circles, valid = _neighbours(space, best[active], step[active])
        valid &= circles.direction == np.repeat(starts.direction[active], trials.shape[1])
        scores = scores_of(score, circles, valid).reshape(trials.shape[:2])
        winner, lowest = scores.argmin(axis=1), scores.min(axis=1)
        step[active] /= np.where(lowest < scores[:, 0] - least_gain, 1.0, 2.5)
        moved = np.flatnonzero(np.isfinite(lowest))
        best[active[moved]], chosen = (
            trials[moved, winner[moved]],
            take(circles, moved * trials.shape[1] + winner[moved]),
        )
        found.x[active[moved]], found.y[active[moved]], found.bulge[active[moved]] = chosen.x, chosen.y, chosen.bulge
    return found


def _neighbours(space: SearchSpace, centres: FloatArray, step: FloatArray) -> tuple[FloatArray, Surfaces, BoolArray]:
    """Trial (exit, entry, depth) around each centre, which itself comes first; their circles; which are admissible."""
    reach = (step * abs(centres[:, 1] - centres[:, 0]))[:, None, None]
    ends = centres[:, None, :2] + _MOVES * reach
    nearest = space.nearest_landmark(ends)
    ends = np.where((abs(nearest - ends) < reach / 2) & (_MOVES != 0), nearest, ends).reshape(-1, 2)
    ends = np.clip(ends, *np.transpose([space.exit_range, space.entry_range]))

    chords = Chords(space, ends[:, 0], ends[:, 1])
    depth, change = np.repeat(centres[:, 2], len(_MOVES)), 1.5 * np.repeat(step, len(_MOVES))
    tangents = [chords.depth_of(chords.touching(line)) for line in space.section.boundaries]
    depths = np.clip([depth, depth - change, depth + change, *tangents], 0, space.deepest)
    rows = np.repeat(np.arange(len(ends)), len(depths))
    trials = np.column_stack([ends[rows], depths.T.ravel()]).reshape(len(centres), -1, 3)
    return trials, Surfaces(chords.x[rows], chords.y[rows], chords.bulge_at(depths).T.ravel()), chords.admissible[rows]


def circles_near(space: SearchSpace, circles: Surfaces, weights: FloatArray, count: int) -> Surfaces:
    """About `count` more circles, scattered around these in proportion to their weights."""
    draws = qmc.Sobol(6, scramble=False).random_base2(count.bit_length())[1 : count + 1]
    total = np.cumsum(weights)
    parents = take(circles, np.searchsorted(total, draws[:, 0] * total[-1]))
    return join([_scattered(space, take(parents, rows), draws[rows]) for rows in blocks(count, space.batch_size)])


def _scattered(space: SearchSpace, parents: Surfaces, draws: FloatArray) -> Surfaces:
    exits, entries = space.ends_of(parents)
    depth = Chords(space, exits, entries).depth_of(parents.bulge)
    shift = _SCATTER * ndtri(draws[:, 1:4])

    corner = space.nearest_landmark(exits)
    stays = (abs(corner - exits) < _SCATTER * parents.chord) & (draws[:, 4] < 0.4)
    exits = np.clip(np.where(stays, corner, exits + shift[:, 0] * parents.chord), *space.exit_range)
    chords = Chords(space, exits, np.clip(entries + shift[:, 1] * parents.chord, *space.entry_range))
    depth = np.clip(depth + shift[:, 2], 0, space.deepest)
    for line in space.section.boundaries:
        tangent = chords.depth_of(chords.touching(line))
        depth = np.where((abs(depth - tangent) < _SCATTER) & (draws[:, 5] < 0.3), tangent, depth)
    found = chords.circles(depth)
    return take(found, chords.admissible & (found.direction == parents.direction))

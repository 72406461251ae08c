"""Circles beyond those enumerated: local minima of a score, and more of them where they matter."""

from collections.abc import Callable
from itertools import product

import numpy as np
from scipy.special import ndtri

from rbd.arrays import BoolArray, FloatArray, IntArray, take
from rbd.sequences import sobol
from rbd.surfaces.circles import Chords
from rbd.surfaces.shapes import Surfaces
from rbd.surfaces.slices import cut_slices
from rbd.surfaces.space import SearchSpace

Score = Callable[[Surfaces], FloatArray]
"""Lower is more critical; NaN marks a surface that does not count."""

_MOVES = np.array(list(product((0.0, -1.0, 1.0), repeat=2)))
_MAX_ROUNDS = 40
# New circles lie this share of a difference from their parent, and a further share of its chord and of its range of
# depth: a small one, or a larger if it has no others of its kind. Kinds differ by this much in the log of their size.
_DIFFERENCE, _JITTER, _SCATTER, _KIND_OF_SIZE = 0.4, 0.01, 0.05, 0.7
_STAYS = 0.85  # the share that stay on the corner or the boundary that their parent is on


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


def refine_circles(
    space: SearchSpace, starts: Surfaces, score: Score, steps: tuple[float, float], least_gain: float
) -> Surfaces:
    """A pattern search from each start, with `steps` from the first share of the chord down to the second.

    Steps shrink whenever the score falls by less than `least_gain`.

    Minima often lie on a crease: an end at a corner of the ground, or a tangent to a boundary. Each
    round tries those explicitly, because fixed directions cannot follow a crease.
    """
    exits, entries = space.ends_of(starts)
    best = np.column_stack([exits, entries, Chords(space, exits, entries).depth_of(starts.bulge)])
    step = np.full(len(starts), steps[0])
    found = Surfaces(starts.x[:, [0, -1]], starts.y[:, [0, -1]], starts.bulge.copy())
    for _ in range(_MAX_ROUNDS):
        active = np.flatnonzero(step > steps[1])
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
    tangents += [_past_nearest_tail(space, chords, depth)] if space.section.members else []
    depths = np.clip([depth, depth - change, depth + change, *tangents], 0, space.deepest)
    rows = np.repeat(np.arange(len(ends)), len(depths))
    trials = np.column_stack([ends[rows], depths.T.ravel()]).reshape(len(centres), -1, 3)
    return trials, Surfaces(chords.x[rows], chords.y[rows], chords.bulge_at(depths).T.ravel()), chords.admissible[rows]


def _past_nearest_tail(space: SearchSpace, chords: Chords, depth: FloatArray) -> FloatArray:
    """Of the depths at which each circle just escapes a member, the nearest to its own. F has a crease there."""
    tails = np.repeat(space.section.beyond_tails.T[:, :, None], len(depth), axis=2)
    depths = np.array([chords.depth_of(chords.passing(x, y)) for x, y in tails])
    return np.asarray(depths[abs(depths - depth).argmin(axis=0), np.arange(len(depth))])


def circles_near(
    space: SearchSpace, circles: Surfaces, weights: FloatArray, count: int, start: int
) -> tuple[Surfaces, IntArray]:
    """About `count` more circles, scattered around these in proportion to their weights; and the row of each parent.

    A circle moves by a share of the difference between two others of its kind. So the scatter has the size and the
    shape of the region that matters, however narrow a ridge that is.
    """
    draws, total = sobol(7, count, start=1 + start), np.cumsum(weights)
    used, parents = np.unique(np.searchsorted(total, draws[:, 0] * total[-1]), return_inverse=True)
    few = take(circles, used)
    exits, entries = space.ends_of(few)
    chords = Chords(space, exits, entries)
    place = np.column_stack([exits, entries, chords.depth_of(few.bulge)])[parents]
    pinned = (abs(space.nearest_landmark(exits) - exits) < 1e-6)[parents] & (draws[:, 4] < _STAYS)
    kind = (few.direction * (1000 + np.floor(np.log(few.chord / space.section.size) / _KIND_OF_SIZE)))[parents]

    order = np.lexsort((draws[:, 6], pinned, kind))
    others = [order[np.clip(np.argsort(order) + step, 0, count - 1)] for step in (-1, 1)]
    alike = np.all([(kind[other] == kind) & (pinned[other] == pinned) for other in others], axis=0)
    noise = ndtri(draws[:, 1:4]) * np.column_stack([few.chord, few.chord, np.ones(len(few))])[parents]
    shift = np.where(
        alike[:, None], _DIFFERENCE * (place[others[0]] - place[others[1]]) + _JITTER * noise, _SCATTER * noise
    )
    shift[pinned, 0] = 0
    place += shift

    ends = np.clip(place[:, :2], *np.transpose([space.exit_range, space.entry_range]))
    moved, depth = Chords(space, ends[:, 0], ends[:, 1]), np.clip(place[:, 2], 0, space.deepest)
    for line in space.section.boundaries:
        was_tangent = (abs(chords.touching(line) - few.bulge) < 1e-6)[parents]
        depth = np.where(was_tangent & (draws[:, 5] < _STAYS), moved.depth_of(moved.touching(line)), depth)
    found = moved.circles(depth)
    kept = moved.admissible & (found.direction == few.direction[parents])
    return take(found, kept), used[parents[kept]]

"""Circles beyond those enumerated: local minima of a score, and more of them where they matter."""

from collections.abc import Callable
from itertools import product

import numpy as np
from scipy.special import ndtri
from scipy.stats import qmc

from rbd.arrays import BoolArray, FloatArray, IntArray, take
from rbd.surfaces.circles import Chords, SearchSpace
from rbd.surfaces.shapes import Surfaces
from rbd.surfaces.slices import cut_slices

Score = Callable[[Surfaces], FloatArray]
"""Lower is more critical; NaN marks a surface that does not count."""

_MOVES = np.array(sorted(product((0, -1, 1), repeat=3), key=np.count_nonzero), dtype=float)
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

    Mechanisms differ in direction, in the deepest layer reached, in size, or in where they leave the ground.
    """
    rows = np.flatnonzero(np.isfinite(scores))
    rows = rows[np.argsort(scores[rows], kind="stable")]
    rows = rows[scores[rows] <= scores[rows[:1]] + within][:1500]
    near = take(surfaces, rows)
    mechanism = np.column_stack(
        [
            near.direction,
            cut_slices(near, space.section, 4, for_averaging=True).layer.max(axis=1),
            np.floor(np.log(near.chord / space.section.relief)),
            np.ceil(2 * near.y[:, 0] / space.section.relief - 1e-6),
        ]
    )
    return rows[np.sort(np.unique(mechanism, axis=0, return_index=True)[1])[:count]]


def refine_circles(space: SearchSpace, starts: Surfaces, score: Score, precision: float) -> Surfaces:
    """A pattern search from each start, until its steps are below `precision` times the chord.

    Minima often lie on a crease: an end at a corner of the ground, or a tangent to a boundary. Each
    round tries those explicitly, because fixed directions cannot follow a crease.
    """
    exits, entries = space.ends_of(starts)
    best = np.column_stack([exits, entries, Chords(space, exits, entries).depth_of(starts.bulge)])
    step = np.full(len(starts), _FIRST_STEP)
    lowest = np.full(len(starts), np.inf)
    for _ in range(_MAX_ROUNDS):
        active = np.flatnonzero(step > precision)
        if not len(active):
            break
        trials = _neighbours(space, best[active], step[active])
        chords = Chords(space, trials[..., 0].ravel(), trials[..., 1].ravel())
        circles = chords.circles(trials[..., 2].ravel())
        valid = chords.admissible & (circles.direction == np.repeat(starts.direction[active], trials.shape[1]))
        scores = scores_of(score, circles, valid).reshape(trials.shape[:2])

        winner = np.arange(len(active)), scores.argmin(axis=1)
        gain = np.where(np.isfinite(scores[winner]), lowest[active], 0) - np.nan_to_num(scores[winner])
        step[active] /= np.where(gain > precision / 20, 1.0, 2.5)
        best[active], lowest[active] = trials[winner], scores[winner]
    chords = Chords(space, best[:, 0], best[:, 1])
    return take(chords.circles(best[:, 2]), chords.admissible)


def _neighbours(space: SearchSpace, centres: FloatArray, step: FloatArray) -> FloatArray:
    """Trial (exit, entry, depth) around each centre, which itself comes first."""
    reach = step * abs(centres[:, 1] - centres[:, 0])
    trials = centres[:, None] + _MOVES * np.column_stack([reach, reach, 1.5 * step])[:, None]
    corners = space.ground.stations
    for end, limits in enumerate((space.exit_range, space.entry_range)):
        nearest = corners[abs(trials[..., end, None] - corners).argmin(axis=-1)]
        snaps = (abs(nearest - trials[..., end]) < reach[:, None] / 2) & (_MOVES[:, end] != 0)
        trials[..., end] = np.clip(np.where(snaps, nearest, trials[..., end]), *limits)
    trials[..., 2] = np.clip(trials[..., 2], 0, 1)

    ends = trials[:, _MOVES[:, 2] == 0, :2]
    chords = Chords(space, ends[..., 0].ravel(), ends[..., 1].ravel())
    tangents = [chords.depth_of(chords.touching(line)).reshape(-1, 9, 1) for line in space.section.boundaries]
    return np.concatenate([trials, *(np.dstack([ends, depth]) for depth in tangents)], axis=1)


def circles_near(space: SearchSpace, circles: Surfaces, weights: FloatArray, count: int) -> Surfaces:
    """About `count` more circles, scattered around these in proportion to their weights."""
    draws = qmc.Sobol(6, scramble=False).random_base2(count.bit_length())[1 : count + 1]
    order = np.argsort(-weights, kind="stable")
    total = np.cumsum(weights[order])
    parents = take(circles, order[np.searchsorted(total, draws[:, 0] * total[-1])])
    exits, entries = space.ends_of(parents)
    depth = Chords(space, exits, entries).depth_of(parents.bulge)
    shift = _SCATTER * ndtri(draws[:, 1:4])

    corners = space.ground.stations
    corner = corners[abs(exits[:, None] - corners).argmin(axis=1)]
    stays = (abs(corner - exits) < _SCATTER * parents.chord) & (draws[:, 4] < 0.4)
    exits = np.clip(np.where(stays, corner, exits + shift[:, 0] * parents.chord), *space.exit_range)
    chords = Chords(space, exits, np.clip(entries + shift[:, 1] * parents.chord, *space.entry_range))
    depth = np.clip(depth + shift[:, 2], 0, 1)
    for line in space.section.boundaries:
        tangent = chords.depth_of(chords.touching(line))
        depth = np.where((abs(depth - tangent) < _SCATTER) & (draws[:, 5] < 0.3), tangent, depth)
    found = chords.circles(depth)
    return take(found, chords.admissible & (found.direction == parents.direction))

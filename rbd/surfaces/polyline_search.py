"""Seeded local search over admissible polylines, and more polylines where they matter."""

import numpy as np

from rbd.arrays import FloatArray, IntArray, blocks, join, take
from rbd.geometry.polyline import TOLERANCE
from rbd.surfaces.circle_search import Score, scores_of
from rbd.surfaces.polylines import SEGMENTS, Trials, outlines_of, repaired
from rbd.surfaces.shapes import Surfaces
from rbd.surfaces.space import SearchSpace

_TRIALS = 64
_SCATTER = 0.03  # of new polylines about their parent, as a share of its chord
# The segments of each stage, and its first step as a share of the chord.
_STAGES = ((SEGMENTS, 0.05), (2 * SEGMENTS, 0.015), (4 * SEGMENTS, 0.005))


def refine_polylines(
    space: SearchSpace, starts: Surfaces, score: Score, random: np.random.Generator, rounds: tuple[int, ...]
) -> Surfaces:
    """The best polyline found from each start. At each stage the better half goes on, with twice the segments."""
    found = []
    for (segments, first_step), count in zip(_STAGES, rounds, strict=False):
        best, scores = _descend(space, outlines_of(space, starts, segments), score, random, count, first_step)
        starts = take(best, np.argsort(scores, kind="stable")[: -(-len(best) // 2)])
        found.append(best)
    return join(found)


def polylines_near(
    space: SearchSpace, surfaces: Surfaces, weights: FloatArray, count: int, random: np.random.Generator
) -> tuple[Surfaces, IntArray]:
    """Up to `count` more polylines, scattered around these in proportion to their weights; and their parents."""
    chosen, found, kept = random.choice(len(surfaces), count, p=weights / weights.sum()), [], []
    for rows in blocks(count, space.batch_size):
        parents = outlines_of(space, take(surfaces, chosen[rows]), 2 * SEGMENTS)
        step = np.full(len(parents), _SCATTER)
        moves = _random_moves(parents, step, random) + _random_moves(parents, step, random)
        trials = _moved(space, parents, np.column_stack(space.ends_of(parents)), moves, random)
        found.append(take(trials.surfaces, trials.admissible))
        kept.append(chosen[rows][trials.admissible])
    return join(found), np.concatenate(kept)


def _descend(
    space: SearchSpace, best: Surfaces, score: Score, random: np.random.Generator, rounds: int, first_step: float
) -> tuple[Surfaces, FloatArray]:
    """Each round tries random moves of the outlines, the sum of the last round's gains, and the recent drift."""
    count = len(best)
    if not count:
        return best, np.empty(0)
    step, lowest = np.full(count, first_step), np.full(count, np.inf)
    drift, gains = np.zeros((2, count, *best.x.shape[1:], 2))
    rows, stretches = np.arange(count), np.array([0.3, 0.6, 1, 2])[:, None, None]
    for _ in range(rounds):
        parents = take(best, np.repeat(rows, _TRIALS))
        ends = np.repeat(np.column_stack(space.ends_of(best)), _TRIALS, axis=0)
        moves = _random_moves(parents, np.repeat(step, _TRIALS), random).reshape(count, _TRIALS, -1, 2)
        moves[:, 0], moves[:, 1:5], moves[:, 5:9] = 0, stretches * gains[:, None], stretches * drift[:, None]
        trials = _moved(space, parents, ends, moves.reshape(len(parents), -1, 2), random)
        scores = scores_of(score, trials.surfaces, trials.admissible).reshape(count, _TRIALS)

        winner = scores.argmin(axis=1)
        helped = scores < np.minimum(scores[:, :1], lowest[:, None])
        helped[rows, winner] = helped[:, :9] = False
        helpers = helped.sum(axis=1)
        gains = (moves * helped[..., None, None]).sum(axis=1) / np.sqrt(np.maximum(helpers, 1))[:, None, None]
        drift = 0.7 * drift + moves[rows, winner]
        step *= np.where(helpers > 6, 1.15, 0.85)
        better = (scores[rows, winner] < lowest)[:, None]
        chosen = take(trials.outlines, rows * _TRIALS + winner)
        best = Surfaces(np.where(better, chosen.x, best.x), np.where(better, chosen.y, best.y), best.bulge)
        lowest = np.minimum(lowest, scores[rows, winner])
    found = np.isfinite(lowest)
    return repaired(space, best.x[found], best.y[found]).surfaces, lowest[found]


def _random_moves(parents: Surfaces, step: FloatArray, random: np.random.Generator) -> FloatArray:
    """A shift of one point or of a run of points, across, down or both: shape (surfaces, points, 2)."""
    count, points = parents.x.shape
    centre, reach = (
        random.integers(points, size=(count, 1)),
        random.choice([1, 1, 2, 3, points / 2, points], (count, 1)),
    )
    weight = np.maximum(1 - abs(np.arange(points) - centre) / reach, 0)
    axes = np.array([[1, 0], [0, 0.5], [1, 0.5]])[random.integers(3, size=count)]
    size = step * parents.chord * np.exp(random.normal(0, 0.7, count))
    moves: FloatArray = weight[:, :, None] * (size[:, None] * axes * random.standard_normal((count, 2)))[:, None]
    return moves


def _moved(
    space: SearchSpace, parents: Surfaces, ends: FloatArray, moves: FloatArray, random: np.random.Generator
) -> Trials:
    """The `ends`, as stations, slide along the ground. Minima lie on boundaries, so most points that meet one stay."""
    x, y = parents.x + moves[..., 0], parents.y + moves[..., 1]
    sticky, held = random.random((len(x), 1)) < 0.7, np.zeros(x.shape, dtype=bool)
    for line in space.section.guides:
        before, elevation = parents.y - line.at(parents.x), line.at(x)
        stays = (abs(before) < 10 * TOLERANCE) | ((before > 0) & (y < elevation) & ~held)
        y, held = np.where(sticky & stays, elevation, y), held | stays

    shift = moves[:, [0, -1], 0]
    nearest = space.nearest_landmark(ends + shift)
    snaps = sticky & (abs(nearest - ends - shift) <= abs(shift) + TOLERANCE)
    ends = np.clip(np.where(snaps, nearest, ends + shift), *np.transpose([space.exit_range, space.entry_range]))
    x[:, [0, -1]], y[:, [0, -1]] = space.ground.point(ends)
    trials = repaired(space, x, y)
    return trials._replace(admissible=trials.admissible & (trials.outlines.direction == parents.direction))

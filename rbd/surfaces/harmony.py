"""Harmony search over circles or polylines (Cheng et al. 2015, section 5), a batch of trials at a time."""

import numpy as np

from rbd.arrays import BoolArray, FloatArray, take
from rbd.surfaces.circle_search import Score, scores_of
from rbd.surfaces.circles import Chords
from rbd.surfaces.polylines import SEGMENTS, outlines_of, repaired
from rbd.surfaces.shapes import Surfaces
from rbd.surfaces.space import SearchSpace

_MEMORY = 20
_FIRST_TRIALS = 600
_TRIALS, _ROUNDS = 40, 60
_FROM_MEMORY, _PITCH_ADJUSTED = 0.95, 0.4


def harmony_search(space: SearchSpace, score: Score, random: np.random.Generator, *, circular: bool) -> Surfaces:
    """The surface of least score; no rows if none was admissible.

    The notes of a harmony, each from 0 to 1, are the two ends and the depth of a circle and, for a polyline,
    how far each of its points lies from that circle.
    """
    notes = 3 if circular else 2 + 2 * SEGMENTS

    memory = random.random((_FIRST_TRIALS, notes))
    memory[:, 3:] = 0.5
    scores = scores_of(score, *_play(space, memory))
    for pitch in np.geomspace(0.15, 0.003, _ROUNDS):
        kept = np.argsort(scores, kind="stable")[:_MEMORY]
        memory, scores, shape = memory[kept], scores[kept], (_TRIALS, notes)
        trials = memory[random.integers(_MEMORY, size=shape), np.arange(notes)]
        trials += (random.random(shape) < _PITCH_ADJUSTED) * random.uniform(-pitch, pitch, shape)
        trials = np.clip(np.where(random.random(shape) < _FROM_MEMORY, trials, random.random(shape)), 0, 1)
        memory, scores = np.vstack([memory, trials]), np.append(scores, scores_of(score, *_play(space, trials)))
    return take(_play(space, memory[[scores.argmin()]])[0], np.isfinite(scores.min(keepdims=True)))


def _play(space: SearchSpace, harmonies: FloatArray) -> tuple[Surfaces, BoolArray]:
    exits, entries = (
        np.interp(harmonies[:, i], [0, 1], r) for i, r in enumerate((space.exit_range, space.entry_range))
    )
    chords = Chords(space, exits, entries)
    circles = chords.circles(space.deepest * harmonies[:, 2])
    if harmonies.shape[1] == 3:
        return circles, chords.admissible
    arcs = outlines_of(space, take(circles, chords.admissible), 2 * SEGMENTS)
    x, y = np.zeros((2, len(harmonies), 2 * SEGMENTS + 1))
    x[chords.admissible], y[chords.admissible] = arcs.x, arcs.y
    y[:, 1:-1] += (harmonies[:, 3:] - 0.5) * (circles.bulge * circles.chord / 2)[:, None]
    trials = repaired(space, x, y)
    return trials.surfaces, trials.admissible

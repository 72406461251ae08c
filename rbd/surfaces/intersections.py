"""Where members cross slip surfaces, and which way they then pull on the sliding mass."""

import math
from dataclasses import dataclass

import numpy as np

from rbd.arrays import FloatArray, IntArray
from rbd.compiled import compiled
from rbd.geometry.section import Section
from rbd.surfaces.slices import Slices


@dataclass(frozen=True, eq=False)
class Intersections:
    """Shape (surfaces, members). The last three are the slice's inputs from a force of one; zero if it has none."""

    slice: IntArray
    distance: FloatArray
    """From the member's head."""
    vertical: FloatArray
    horizontal: FloatArray
    couple: FloatArray


def intersections(slices: Slices, section: Section) -> Intersections:
    """A bar or a sheet acts where the slide stretches it or moves away from it, and a pile acts either way."""
    ends = np.array([(*member.head, *member.tail) for member in section.members])
    is_pile = np.array([member.is_pile for member in section.members])
    entry = slices.x[:, -1]
    crack_top = np.minimum(section.ground.at(entry), section.ground.at(entry, "left"))
    index, found = _crossed(slices.x, slices.y, *slices.middle(), crack_top, ends, is_pile)
    return Intersections(index, *found)


@compiled
def _crossed(
    x: FloatArray,
    y: FloatArray,
    middle_x: FloatArray,
    middle_y: FloatArray,
    crack_top: FloatArray,
    ends: FloatArray,
    is_pile: FloatArray,
) -> tuple[IntArray, FloatArray]:
    index, found = np.zeros((len(x), len(ends)), np.int64), np.zeros((4, len(x), len(ends)))
    count, side = x.shape[1] - 1, np.empty(x.shape[1] + 1)
    lengths = [math.hypot(ends[m, 2] - ends[m, 0], ends[m, 3] - ends[m, 1]) for m in range(len(ends))]
    for row in range(len(x)):
        direction, last = 1.0 if x[row, -1] >= x[row, 0] else -1.0, count - 1
        while last and x[row, last] == x[row, -1]:
            last -= 1
        top = max(crack_top[row], y[row, -1])
        for member in range(len(ends)):
            head_x, head_y, length = ends[member, 0], ends[member, 1], lengths[member]
            along_x, along_y = (ends[member, 2] - head_x) / length, (ends[member, 3] - head_y) / length
            for i in range(count + 1):
                side[i] = (y[row, i] - head_y) * along_x - (x[row, i] - head_x) * along_y
            side[last + 2] = (top - head_y) * along_x - (x[row, last + 1] - head_x) * along_y
            best, start, stop = 0.0, count + 1, 0
            for i in range(last + 2):  # the bases, and then the crack; with no branch, this is the quick way
                crosses = (side[i] > 0) != (side[i + 1] > 0)
                start, stop = min(start, i if crosses else count + 1), max(stop, i + 1 if crosses else 0)
            for i in range(start, stop):
                if (side[i] > 0) == (side[i + 1] > 0):
                    continue
                own, share = min(i, last), side[i] / (side[i] - side[i + 1])
                to_x, to_y = x[row, own + 1], top if i > last else y[row, own + 1]
                at_x, at_y = x[row, i] + share * (to_x - x[row, i]), y[row, i] + share * (to_y - y[row, i])
                distance = (at_x - head_x) * along_x + (at_y - head_y) * along_y
                # In the slide's own frame the mass lies to the left of the surface, walking up from the exit.
                run, rise = direction * (to_x - x[row, i]), to_y - y[row, i]
                outwards = 1.0 if direction * along_x * rise - along_y * run > 0 else -1.0
                pull_x, pull_y = outwards * direction * along_x, outwards * along_y
                if is_pile[member]:
                    pull_x, pull_y = 1.0, 0.0
                run, rise = abs(x[row, own + 1] - x[row, own]), y[row, own + 1] - y[row, own]
                resistance = (pull_x * run + pull_y * rise) / math.sqrt(run * run + rise * rise)
                if pull_x > abs(pull_y):  # a flat bar holds even a very steep wedge, which also moves outwards
                    resistance = max(resistance, 1e-9)
                if 0 <= distance <= length and resistance > best:
                    best, index[row, member] = resistance, own
                    found[0, row, member], found[1, row, member], found[2, row, member] = distance, -pull_y, -pull_x
                    arm_x, arm_y = direction * (at_x - middle_x[row, own]), at_y - middle_y[row, own]
                    found[3, row, member] = pull_y * arm_x - pull_x * arm_y
    return index, found

"""The working frame, and the face of a surveyed profile that defines it.

All numerics run with the toe at the origin and the face rising to the right, so neither the direction
of a drawing nor its survey coordinates can change a result.
"""

from dataclasses import dataclass

import numpy as np

from rbd.arrays import FloatArray
from rbd.geometry.polyline import TOLERANCE, Polyline

# Ground flatter than this gradient, and than half that of the whole rise, is foreland or crest.
_FLAT = 0.1
# Where a face is cut into a hillside, the hill is at most this steep, and this share of the face's gradient.
_HILL, _HILL_OVER_FACE = 0.3, 0.34
# A hill that is still rising where the survey ends has no crest of its own, so a slighter break of slope will do.
_OPEN_HILL_OVER_FACE = 0.7
_HILL_OVER_CUTTING = 0.55  # a break this marked is worth asking about
# Such a face is at least this high, or this share of the whole rise. Anything less is a bump on the hill.
_FACE_HEIGHT, _FACE_SHARE = 3.0, 0.25
# Rounding to a nanometre-scale grid removes the noise that large coordinates leave behind.
_DECIMALS = 8


@dataclass(frozen=True)
class Frame:
    """Where the toe is in the study's coordinates; `facing` is -1 if the face rises to the left."""

    x: float = 0.0
    y: float = 0.0
    facing: int = 1

    def working_x(self, x: float) -> float:
        return round(self.facing * (x - self.x), _DECIMALS) + 0.0

    def working_y(self, y: float) -> float:
        return round(y - self.y, _DECIMALS) + 0.0

    def working_range(self, ends: tuple[float, float]) -> tuple[float, float]:
        left, right = sorted(map(self.working_x, ends))
        return left, right

    def working_line(self, line: Polyline) -> Polyline:
        points = [(self.working_x(x), self.working_y(y)) for x, y in zip(line.x, line.y, strict=True)]
        return Polyline.through(points[:: self.facing])

    def study_point(self, x: FloatArray, y: FloatArray) -> tuple[FloatArray, FloatArray]:
        return self.x + self.facing * x, self.y + y


@dataclass(frozen=True)
class Face:
    """A rise of the ground from its toe, the frame's origin, to its crest."""

    frame: Frame
    width: float
    height: float

    @property
    def angle(self) -> float:
        return float(np.degrees(np.arctan2(self.height, self.width)))


def faces(ground: Polyline, toe: float | None = None, crest: float | None = None) -> list[Face]:
    """The largest rise in each direction, the higher (then the steeper) first.

    From x = `toe` if that is given, and then the rise that starts nearest to it is first: in a valley, the bank of
    which it is the foot. With `crest`, there is only the face that ends there.
    """
    lines = {1: ground, -1: ground.mirrored()}
    if crest is not None:
        lines = {facing: line.between(min(line.x[0], facing * crest), facing * crest) for facing, line in lines.items()}
    found = [_rise(line, facing, toe, to_end=crest is not None) for facing, line in lines.items()]

    def remoteness(face: Face) -> float:
        if toe is None:
            return 0.0
        line, facing = lines[face.frame.facing], face.frame.facing
        foot = _rise(line.between(facing * toe, max(line.x[-1], facing * toe)), facing, None).frame.x
        return round(abs(foot - toe) / face.height, 6)

    return sorted((f for f in found if f.height > TOLERANCE), key=lambda f: (remoteness(f), -f.height, f.width))


def break_of_slope(ground: Polyline, face: Face) -> float | None:
    """In the working frame, the x of a corner that could be the crest too: the top of a cutting below a steep hill."""
    part = ground.between(0.0, face.width)
    knee = int(np.argmax(part.y * face.width - part.x * face.height))
    x, y = float(part.x[knee]), float(part.y[knee])
    flatter = (face.height - y) * x < _HILL_OVER_CUTTING * y * (face.width - x)
    return x if flatter and 0 < x < face.width / 3 and y >= min(_FACE_HEIGHT, _FACE_SHARE * face.height) else None


def _rise(line: Polyline, facing: int, toe: float | None, *, to_end: bool = False) -> Face:
    if toe is not None:
        line = line.between(facing * toe, max(line.x[-1], facing * toe))
    x, y = line.x - line.x[0], line.y - line.y[0]

    def steepest(ramp: float) -> tuple[int, int]:
        # The stretch that gains most over a ramp of this gradient; of equals, the shortest.
        gain = np.round(y - ramp * x, _DECIMALS - 1)
        crest = int(np.argmax(gain if toe is not None else gain - np.minimum.accumulate(gain)))
        crest = len(x) - 1 if to_end else crest
        return (0 if toe is not None else crest - int(np.argmin(gain[crest::-1]))), crest

    def gradient(start: int, end: int) -> float:
        return float((y[end] - y[start]) / max(x[end] - x[start], TOLERANCE))

    low, high = steepest(min(_FLAT, gradient(*steepest(0.0)) / 2))
    foot, top = steepest(gradient(low, high))
    if low <= foot < top <= high and y[top] - y[foot] >= min(_FACE_HEIGHT, _FACE_SHARE * (y[high] - y[low])):
        gentle, length = min(_HILL, _HILL_OVER_FACE * gradient(foot, top)), x[top] - x[foot]
        behind = _OPEN_HILL_OVER_FACE * gradient(foot, top) if high == len(x) - 1 else gentle
        low = foot if gradient(low, foot) < gentle and x[foot] - x[low] > length else low
        high = top if gradient(top, high) < behind and x[high] - x[top] > length else high
    frame = Frame(facing * float(line.x[low]), round(float(line.y[low]), 10) + 0.0, facing)
    return Face(frame, frame.working_x(facing * float(line.x[high])), frame.working_y(float(line.y[high])))

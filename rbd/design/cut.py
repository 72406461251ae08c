"""A design as a finite earthwork: the one profile that is analysed, drawn and paid for."""

from dataclasses import dataclass

import numpy as np

from rbd.geometry.frame import Face, faces
from rbd.geometry.polyline import TOLERANCE, Polyline

# Heights typed or read back from a table are rounded. Within this, a design is as high as the ground (m).
_SAME_HEIGHT = 1e-4
# A steep face that is never deeper in the ground than this only scrapes it, and is no cut (m).
_SCRAPE = 0.1


@dataclass(frozen=True)
class Design:
    """A face at `angle` degrees from the toe up to `height`."""

    angle: float
    height: float

    @property
    def crest(self) -> float:
        return _run(self.height, self.angle) if self.height else 0.0

    def __str__(self) -> str:
        return f"{self.angle:.5g}° at {round(self.height, 2):g} m" if self.height else "level ground"


@dataclass(frozen=True)
class Earthworks:
    """Cubic metres for each metre along the slope."""

    excavation: float = 0.0
    fill: float = 0.0


@dataclass(frozen=True, eq=False)
class Hillside:
    """The existing ground in the working frame, and the rules by which a design reshapes it.

    A design whose face runs into the ground and ends there is a cut. It only takes soil away, so a hollow in its
    face stays as it is. One that is too steep or too high for that is built up to its line.
    """

    ground: Polyline
    face: Face
    crest_width: float
    back_angle: float | None
    """None: the angle of the design."""

    def full_height(self, angle: float) -> float:
        """Of a face that runs from the toe until it meets the ground; or, if it never enters it, up to the crest."""
        return self._daylight(angle) or self.face.height

    def built(self, design: Design) -> Polyline:
        daylight = self._daylight(design.angle)
        if design.height > max(daylight, self.face.height) + _SAME_HEIGHT:
            return self._raised(design)
        if abs(design.height - daylight) <= _SAME_HEIGHT:
            design = Design(design.angle, daylight)
        is_cut = design.height <= daylight + _SAME_HEIGHT or not self._steeper(design.angle)
        outline = [(0.0, 0.0), (design.crest, design.height)]
        if design.height < (daylight if is_cut else self.face.height) - _SAME_HEIGHT:
            outline += self._platform(design, max(self.face.width + self.crest_width, design.crest))
        elif not is_cut:
            outline += [(self.face.width, design.height)]
        shaped = self._with(outline)
        dug = shaped.combined(self.ground, np.minimum)
        return dug if is_cut else _spliced(shaped, self.face.width, dug)

    def crest(self, design: Design) -> float:
        """The x of the top of the built face. A cut that only trims the foot of a face leaves that where it is."""
        trims = abs(design.height - self._daylight(design.angle)) <= _SAME_HEIGHT
        return max(design.crest, self.face.width) if trims else design.crest

    def earthworks(self, built: Polyline) -> Earthworks:
        """The areas between the two profiles, which are the same beyond the works."""
        ends = min(self.ground.x[0], built.x[0]), max(self.ground.x[-1], built.x[-1])
        cut = self.ground.combined(built, np.subtract).area_above_zero(*ends)
        fill = built.combined(self.ground, np.subtract).area_above_zero(*ends)
        return Earthworks(round(cut, 5), round(fill, 5))

    def extent(self, built: Polyline) -> float:
        """The x at which the works end."""
        change = self.ground.combined(built, np.subtract)
        changed = np.flatnonzero(abs(change.y) > _SAME_HEIGHT)
        return float(change.x[min(changed[-1] + 1, len(change.x) - 1)]) if len(changed) else 0.0

    def _steeper(self, angle: float) -> bool:
        return _run(self.face.height, angle) < self.face.width - _SAME_HEIGHT

    def _daylight(self, angle: float) -> float:
        """The height at which a face from the toe leaves the ground, past any hollows; 0 if it cuts nothing."""
        if not _run(self.face.height, angle):
            return 0.0 if self._steeper(angle) else self.face.height
        gradient, x = float(np.tan(np.radians(angle))), self.ground.x
        buried = x[
            (x >= 0) & (x <= self.face.width) & (self.ground.y - gradient * x > min(_SCRAPE, self.face.height / 50))
        ]
        if self._steeper(angle) and not len(buried):
            return 0.0
        beyond = buried[-1] if self._steeper(angle) else self.face.width
        end = self._meeting(0.0, 0.0, angle, beyond)
        on_ground = self.ground.elevation(end)  # free of rounding, unless the face comes out of a vertical drop
        return round(on_ground if abs(on_ground - gradient * end) < _SAME_HEIGHT else gradient * end, 10)

    def _platform(self, design: Design, end: float) -> list[tuple[float, float]]:
        """Level to `end`, and from there up the back slope to the ground."""
        if self.ground.elevation(end) <= design.height:
            return [(end, design.height)]
        top = self._meeting(end, design.height, self.back_angle or design.angle, beyond=end)
        return [(end, design.height), (top, self.ground.elevation(top))]

    def _raised(self, design: Design) -> Polyline:
        """Fill on the crest, as wide as an embankment's own crest or `crest_width`, and then down to the ground."""
        far = far_crest(self.ground, self.face.width, self.face.height)
        end = max(self.face.width, design.crest) + min(self.crest_width, far - self.face.width)
        drop = design.height - min(float(self.ground.y.min()), 0.0)
        foot = end + _run(drop, self.back_angle or design.angle)
        outline = [(0.0, 0.0), (design.crest, design.height), (end, design.height), (foot, design.height - drop)]
        shaped = self._with(outline)
        return _spliced(shaped, design.crest, shaped.combined(self.ground, np.maximum))

    def _meeting(self, x: float, y: float, angle: float, beyond: float) -> float:
        """The first x from `beyond` on at which a line that rises from (x, y) is out of the ground."""
        rise = float(self.ground.y.max()) - y + 1
        cover = self.ground.combined(Polyline.through([(x, y), (x + _run(rise, angle), y + rise)]), np.subtract)
        return cover.first_at_or_below(0.0, beyond)

    def _with(self, outline: list[tuple[float, float]]) -> Polyline:
        """The existing ground, with an outline from the toe in place of the stretch that it covers."""
        return _spliced(_spliced(self.ground, 0.0, Polyline.through(outline)), outline[-1][0], self.ground)


def far_crest(ground: Polyline, crest: float, height: float) -> float:
    """The x at which the far face of an embankment starts; infinite if the ground has none behind `crest`."""
    behind = ground.between(crest, max(crest, ground.x[-1]))
    far = [face for face in faces(behind) if face.frame.facing < 0 and face.height > height / 4]
    return far[0].frame.x - far[0].width if far else np.inf


def _spliced(left: Polyline, x: float, right: Polyline) -> Polyline:
    """One line up to x, and another from there on."""
    before, after = left.x < x, right.x > x
    joint = [left.elevation(x, "left"), right.elevation(x)]
    return Polyline(
        np.concatenate([left.x[before], [x, x], right.x[after]]),
        np.concatenate([left.y[before], joint, right.y[after]]),
    ).simplified()


def _run(rise: float, angle: float) -> float:
    run = round(rise / float(np.tan(np.radians(angle))), 9)
    return run if run > TOLERANCE else 0.0

"""A design, and what it does to the existing ground and its water."""

from dataclasses import dataclass

import numpy as np

from rbd.geometry.polyline import TOLERANCE, Polyline


@dataclass(frozen=True)
class Design:
    """A face at `angle` degrees from the toe up to `height`, level from there."""

    angle: float
    height: float

    @property
    def crest(self) -> float:
        return round(self.height / float(np.tan(np.radians(self.angle))), 9)

    def __str__(self) -> str:
        return f"{self.angle:.5g}° at {self.height:.5g} m"


@dataclass(frozen=True)
class Earthworks:
    """Cubic metres for each metre along the slope."""

    excavation: float = 0.0
    fill: float = 0.0


def design_ground(existing: Polyline, existing_crest: float, design: Design) -> Polyline:
    """The ground after the works, in the working frame.

    Ground ahead of the toe stays. So does ground that falls away behind the existing crest: the far side
    of an embankment is not filled in.
    """
    ahead = existing.x < 0
    foot = [*zip(existing.x[ahead], existing.y[ahead], strict=True), (0.0, existing.elevation(0.0, "left"))]
    ground = Polyline.through([*foot, (0.0, 0.0), (design.crest, design.height)])

    behind = existing.x > existing_crest
    summit = existing.elevation(existing_crest)
    raised = max(design.height - summit, 0.0)
    ceiling = Polyline(
        np.concatenate([[existing_crest] * 2, existing.x[behind]]),
        np.concatenate([[ground.y.max(), summit + raised], existing.y[behind] + raised]),
    )
    return ground.combined(ceiling, np.minimum)


def earthworks(existing: Polyline, ground: Polyline, extent: float) -> Earthworks:
    """Areas between the two profiles, from the toe back to x = `extent`."""
    cut = existing.combined(ground, np.subtract).area_above_zero(0.0, extent)
    fill = ground.combined(existing, np.subtract).area_above_zero(0.0, extent)
    return Earthworks(round(cut, 6), round(fill, 6))


def water_after_cut(water: Polyline, existing: Polyline, existing_crest: float, ground: Polyline) -> Polyline:
    """The water table, lowered to the new ground wherever the cut exposes it.

    Water that stood against the existing face keeps its level and floods the cut up to it.
    No drawdown inside the slope is assumed.
    """
    depth = water.combined(existing, np.subtract)
    ceiling = ground.combined(ground.combined(depth, np.add), np.maximum)
    shore = water.combined(existing, np.maximum).x
    x = np.union1d(shore[(shore > 0) & (shore < existing_crest)], [0.0])
    if depth.elevation(0.0, "left") > TOLERANCE:
        wet = np.logical_and.accumulate(depth.at(x, "left") > -TOLERANCE)
        ceiling = ceiling.combined(Polyline.level(water.at(x[wet]).max()), np.maximum)
    return water.combined(ceiling, np.minimum)

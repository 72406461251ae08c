"""Fill against the foot of the face, in a soil of its own."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from rbd.design.cut import run_of, spliced
from rbd.design.remedy import Columns, Layout, Mark, Remedy, levels, place
from rbd.geometry.frame import Frame
from rbd.geometry.polyline import TOLERANCE, Polyline

# Ground that rises again by the first within the second, outwards from its lowest point, is a ditch (m).
_DITCH_DEPTH, _DITCH_BANK = 0.3, 3.0


@dataclass(frozen=True)
class Berm(Remedy):
    """Level at `height` above the toe for `width` out from the face, then down at the face's angle to the ground."""

    height: float
    width: float
    material: str = field(default="fill", repr=False, compare=False)
    """In words. The soil itself is in the study."""
    kind = "berm"
    moves_soil = True

    def built_on(self, layout: Layout) -> Layout:
        ground = layout.ground
        if self.height > layout.top + TOLERANCE:
            return replace(layout, flaw="its berm is higher than its face")
        back = layout.face_at(min(self.height, layout.top))
        drop = self.height - float(ground.y.min()) + 1
        shoulder = back - self.width
        outline = Polyline.through(
            [(shoulder - run_of(drop, layout.angle), self.height - drop), (shoulder, self.height), (back, self.height)]
        )
        # In a ditch it ends against the other bank.
        thickness = outline.combined(ground, np.subtract)
        front = -thickness.mirrored().first_at_or_below(0.0, -max(shoulder, 0.0))
        built = spliced(spliced(ground, front, outline), back, ground)
        top, floor = built.between(front, back), ground.between(front, back)
        corners = np.column_stack([np.append(floor.x, top.x[::-1]), np.append(floor.y, top.y[::-1])])
        moved = np.hypot(*(corners - np.roll(corners, 1, axis=0)).T) > TOLERANCE
        before = layout.quantities
        quantities = replace(
            before,
            fill=round(before.fill + thickness.area_above_zero(front, back), 5),
            land=round(before.land + max(-front, 0.0), 5),
        )
        layout = replace(layout, front=min(front, 0.0), end=max(back, layout.end), foot=self.height)
        return replace(layout, ground=built, quantities=quantities, zones=(corners[moved],))

    def doubts(self, layout: Layout, existing: Polyline) -> Iterator[str]:
        floor = existing.between(min(layout.front, -TOLERANCE), 0.0)
        banks = (existing.between(x - _DITCH_BANK, x).y.max() for x in floor.x)
        if layout.zones and any(bank - y >= _DITCH_DEPTH for bank, y in zip(banks, floor.y, strict=True)):
            yield "its berm fills a ditch, and the water is taken not to rise (pipe the ditch, or raise water_table)"

    @property
    def columns(self) -> Columns:
        return {"berm_height": self.height, "berm_width": self.width}

    def __str__(self) -> str:
        return f"a berm {self.height:g} m high and {self.width:g} m wide"

    def specification(self, layout: Layout, frame: Frame) -> str:
        foot = min((point for zone in layout.zones for point in zone.tolist()), default=[0.0, 0.0])
        size = f"{self.width:g} m wide at {levels([self.height], frame)} and then down at the angle of the face"
        if foot[1] > self.height - TOLERANCE:
            size = f"up to {levels([self.height], frame)} right across to the other bank"
        return (
            f"place a berm of {self.material} against the foot of the face, {size}, ending at {place(foot[0], frame)}"
        )

    def marks(self, layout: Layout) -> list[Mark]:
        label = f"{self.width:g} m \u00d7 {self.height:g} m"
        return [Mark("berm", tuple(map(tuple, [*zone, zone[0]])), label) for zone in layout.zones]

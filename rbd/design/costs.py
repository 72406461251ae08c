"""What the works cost."""

from dataclasses import dataclass

from rbd.design.cut import Earthworks


@dataclass(frozen=True)
class UnitCosts:
    excavation: float
    fill: float

    def of(self, earthworks: Earthworks) -> float:
        return self.excavation * earthworks.excavation + self.fill * earthworks.fill

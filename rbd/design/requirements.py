"""What a design has to meet."""

import math
from dataclasses import dataclass
from typing import NamedTuple


class Figures(NamedTuple):
    """Of a whole analysis; or, as a bound, of some surfaces, which can only flatter a design."""

    pf: float
    fs: float
    utilisation: float
    simulated_pf: float = 0.0
    """For a bound, what simulation shows that its likeliest surface clearly exceeds. It has none of FORM's error."""

    def tightened(self, other: "Figures") -> "Figures":
        pf, _, utilisation, simulated_pf = map(max, self, other)
        return Figures(pf, min(self.fs, other.fs), utilisation, simulated_pf)


NO_BOUND = Figures(0.0, math.inf, 0.0)


@dataclass(frozen=True)
class Demands:
    """Some of a study's requirements."""

    target: float | None = None
    fs: float | None = None
    partial_factors: bool = False

    def __bool__(self) -> bool:
        return bool(self.target or self.fs or self.partial_factors)

    def each(self) -> dict[str, "Demands"]:
        """Each by itself, under its key in the study."""
        found = {
            "target": Demands(target=self.target),
            "fs": Demands(fs=self.fs),
            "partial_factors": Demands(partial_factors=self.partial_factors),
        }
        return {name: alone for name, alone in found.items() if alone}

    def shortfall(self, fs: float, utilisation: float) -> str | None:
        """Which of those other than the target is missed, if any is."""
        if self.fs and not fs >= self.fs:
            return f"it does not reach the required F of {self.fs:g}"
        if self.partial_factors and not utilisation <= 1:
            return "it fails the check by partial factors"
        return None

    def admits(self, figures: Figures, reach: float) -> bool:
        """With Pf up to `reach` times the target."""
        is_near = not self.target or figures.pf <= reach * self.target
        return is_near and not math.isnan(figures.fs) and not self.shortfall(figures.fs, figures.utilisation)

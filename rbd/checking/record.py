"""The outcome of one check."""

import math
from dataclasses import dataclass

_NOTABLE = 3  # times


@dataclass(frozen=True)
class Check:
    name: str
    quantity: str
    """`fs` or `pf`: what the two figures are."""
    value: float
    """What the check found, as `reference` is what the analysis did. NaN if it found no surface."""
    reference: float
    passed: bool
    remark: str
    """A clause that gives both figures and, if the check failed, the remedy."""
    pf_factor: float = 1.0
    """How many times as high it would make Pf, where it passed on F all the same."""

    @property
    def is_notable(self) -> bool:
        """It passed, but its remark is still a warning."""
        return self.pf_factor >= _NOTABLE


def compared(name: str, value: float, reference: float, tolerance: float, finding: str, remedy: str) -> Check:
    if not math.isfinite(value):
        return Check(name, "fs", math.nan, reference, True, "no surface of that kind is admissible")
    passed = value >= (1 - tolerance) * reference
    return Check(name, "fs", value, reference, passed, finding if passed else f"{finding} ({remedy})")


TITLES = {
    "polylines": "Polylines, by a rigorous method",
    "polylines_at_design_point": "The same, in the soil that fails them",
    "polylines_at_design_values": "The same, with partial factors",
    "without_crack": "Without the tension crack",
    "without_crack_pf": "Without the tension crack",
    "without_limits": "Without the minimum depth and search limits",
    "twice_the_surfaces": "With twice the surfaces",
    "twice_the_surfaces_pf": "With twice the surfaces",
    "without_conditioning_pf": "Without conditioning on the measurements",
    "without_one_sounding_pf": "Without the sounding that helps most",
    "tension": "With no tension between slices",
    "shear_between_slices": "With admissible shear between slices",
    "slices": "Bishop's circles against the chart, both dry and uncracked",
}

"""The methods, by their names in the study file. The keys, the checks and the reports all take them from here."""

from dataclasses import dataclass, replace
from typing import Literal

from rbd.equilibrium.interface import Method
from rbd.equilibrium.ordinary import Ordinary
from rbd.equilibrium.rigorous import InclinedForces
from rbd.equilibrium.simplified import BISHOP, JANBU, CorrectedJanbu

Balance = Literal["ordinary", "moments", "forces"]


@dataclass(frozen=True)
class Entry:
    words: str
    slices: Method
    """For a method of charts, the method of slices that draws its circle and checks it."""
    balance: Balance
    """The simple method whose weighting of the strengths along a surface is nearest to its own."""
    any_shape: bool = True
    rigorous: bool = False
    """Whether it balances both forces and moments."""
    by_charts: bool = False


METHODS = {
    "bishop": Entry("Bishop's method", BISHOP, "moments", any_shape=False),
    "ordinary": Entry("the Ordinary method", Ordinary(), "ordinary", any_shape=False),
    "janbu": Entry("Janbu's uncorrected method", JANBU, "forces"),
    "janbu_corrected": Entry("Janbu's corrected method", CorrectedJanbu(), "forces"),
    "spencer": Entry("Spencer's method", InclinedForces("constant"), "moments", rigorous=True),
    "morgenstern_price": Entry("the Morgenstern-Price method", InclinedForces("half_sine"), "moments", rigorous=True),
    "load_factor": Entry("the load-factor method", InclinedForces("along_base"), "moments"),
    "janbu_direct": Entry("Janbu's charts", BISHOP, "forces", any_shape=False, by_charts=True),
}
RIGOROUS = "spencer"
"""The method for polylines, where the study names none."""


def method_named(name: str, interslice: str, *, strict: bool = True) -> Method:
    """Morgenstern-Price with a constant function is Spencer's method. For `strict`, see `InclinedForces`."""
    method = METHODS["spencer" if (name, interslice) == ("morgenstern_price", "constant") else name].slices
    return replace(method, strict=False) if isinstance(method, InclinedForces) and not strict else method

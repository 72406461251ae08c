"""The methods of slices, by their names in the study file."""

from rbd.equilibrium.interface import Method
from rbd.equilibrium.ordinary import Ordinary
from rbd.equilibrium.rigorous import InclinedForces
from rbd.equilibrium.simplified import BISHOP, JANBU, CorrectedJanbu

METHODS: dict[str, Method] = {
    "ordinary": Ordinary(),
    "bishop": BISHOP,
    "janbu": JANBU,
    "janbu_corrected": CorrectedJanbu(),
    "spencer": InclinedForces("constant"),
    "morgenstern_price": InclinedForces("half_sine"),
    "load_factor": InclinedForces("along_base"),
}


def method_named(name: str, interslice: str) -> Method:
    """Morgenstern-Price with a constant function is Spencer's method."""
    return METHODS["spencer" if (name, interslice) == ("morgenstern_price", "constant") else name]

"""The methods of slices, by their names in the study file."""

from dataclasses import replace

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
METHOD_NAMES = {
    "ordinary": "the Ordinary method",
    "bishop": "Bishop's method",
    "janbu": "Janbu's uncorrected method",
    "janbu_corrected": "Janbu's corrected method",
    "spencer": "Spencer's method",
    "morgenstern_price": "the Morgenstern-Price method",
    "load_factor": "the load-factor method",
    "janbu_direct": "Janbu's charts",
}


def method_named(name: str, interslice: str, *, strict: bool = True) -> Method:
    """Morgenstern-Price with a constant function is Spencer's method. For `strict`, see `InclinedForces`."""
    method = METHODS["spencer" if (name, interslice) == ("morgenstern_price", "constant") else name]
    return replace(method, strict=False) if isinstance(method, InclinedForces) and not strict else method

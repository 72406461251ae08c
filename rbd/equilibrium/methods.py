"""The methods of slices, by their names in the study file."""

from rbd.equilibrium.interface import Method
from rbd.equilibrium.ordinary import Ordinary
from rbd.equilibrium.simplified import BISHOP, JANBU, CorrectedJanbu

METHODS: dict[str, Method] = {
    "ordinary": Ordinary(),
    "bishop": BISHOP,
    "janbu": JANBU,
    "janbu_corrected": CorrectedJanbu(),
}

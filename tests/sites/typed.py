"""Short forms for the sites that tests type out."""

import rbd
from tests.support import study


def soil(weight, cohesion=0, phi=None, **more):
    return {"unit_weight": weight, "cohesion": cohesion} | ({"friction_angle": phi} if phi else {}) | more


def spread(mean, cov):
    return {"mean": mean, "cov": cov}


def planar(height, angle, base, *layers, **more):
    return {"slope": {"height": height, "angle": angle}, "base": base, "layers": list(layers)} | more


def analyze(keys, *design, **changes):
    return rbd.analyze(study(keys, **changes), *design)


def failed(analysis):
    checks = analysis.tables["checks"]
    return checks[~checks["passed"]].set_index("check")


SCALES = {"fluctuation": {"horizontal": 30, "vertical": 2}}
POLYLINES = {"surfaces": {"shape": "noncircular"}}

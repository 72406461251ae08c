"""The far tail of an average of lognormals, for the few surfaces that make up the system probability.

`marginals.py` matches three moments, which holds to about three deviations. Further out, the weakest places have
little strength left to lose, and the likeliest way to fail spreads to the rest of the surface. With weights w, a
deviation s of the logarithm and the autocorrelation matrix C, the least average at a distance z in standard space is

    ln A = max over v of [ -sum(v ln(v / w)) - s z sqrt(v.C v) ],

where v, which adds up to 1, is each place's share of that average. The maximum has v proportional to
w exp(-s z C v / sqrt(v.C v)).
"""

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from rbd.arrays import FloatArray, ratio
from rbd.soil.parameters import Parameters
from rbd.soil.priors import COHESION
from rbd.surfaces.shapes import Surfaces
from rbd.variability.averaging import Averaging, Paths
from rbd.variability.distributions import underlying_normal
from rbd.variability.marginals import strengths_of

# Each step goes half way to the fixed point, as whole steps oscillate.
_STEPS = 4
_NODES = 31


def tail_correction(
    averaging: Averaging, parameters: Parameters, surfaces: Surfaces, beta: FloatArray, alpha: FloatArray
) -> FloatArray:
    """What to add to each beta, for the cohesion of every layer. Friction varies too little to have such a tail."""
    strengths = [strengths_of(parameters)[strength] for strength in averaging.strengths]
    skewed = np.array(
        [p.lognormal and kind == COHESION for p, (_, kind) in zip(strengths, averaging.strengths, strict=True)]
    )
    if not skewed.any():
        return np.zeros(len(beta))
    share = alpha[:, [parameters.variables.index(p) for p in strengths]].T * skewed[:, None]
    sampling = np.array([p.sampling for p in strengths])[:, None, None]
    sigma = np.array([underlying_normal(p, np.array(1 + p.sampling))[1] for p in strengths])[:, None]
    depth, paths = sigma * np.clip(share * np.clip(beta, 0, 10), 0, None), Paths([averaging], surfaces)

    def spread(shares: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The deviation of the average with these shares, and each place's covariance with it over that."""
        covariance = (paths.along(shares) + sampling) / (1 + sampling)
        deviation = np.sqrt(np.maximum((shares * covariance).sum(axis=2), 1e-12))
        return deviation, covariance / deviation[..., None]

    weights = paths.weights
    deviation, pull = spread(weights)
    power = np.minimum(1 - (weights * pull**2).sum(axis=2) / deviation**2, -1e-6)
    base = 1 - power * deviation * depth
    by_moments, slope = np.log(base) / power, sigma * deviation / base

    tilt = np.zeros_like(weights)
    for _ in range(_STEPS):
        tilt += (depth[..., None] * pull - tilt) / 2
        total = (weights * np.exp(-tilt)).sum(axis=2)
        shares = ratio(weights * np.exp(-tilt), total[..., None])
        deviation, pull = spread(shares)
    exact = (shares * tilt).sum(axis=2) + np.log(np.where(total > 0, total, 1)) - depth * deviation
    return np.asarray((share * np.where(total > 0, (exact - by_moments) / slope, 0)).sum(axis=0))


def with_uncertain_scatter(parameters: Parameters, beta: FloatArray, alpha: FloatArray) -> FloatArray:
    """The index once the failure probability is averaged over S, the uncertain scale of each fitted layer's field.

    If that layer has a share a of the margin's variance, the index for one S is beta / sqrt(1 - a + a S^2).
    """
    for soil in parameters.soils:
        if soil.evidence and soil.evidence.spread:
            z, weights = np.polynomial.hermite_e.hermegauss(_NODES)
            own = (soil.cohesion, soil.friction)[soil.evidence.strengths[COHESION] is None]
            share = alpha[:, [parameters.variables.index(own)]] ** 2
            deviation = np.sqrt(1 - share + share * np.exp(2 * soil.evidence.spread * z))
            logs = log_ndtr(-abs(beta[:, None]) / deviation) + np.log(weights / weights.sum())
            beta = -np.sign(beta) * ndtri_exp(np.logaddexp.reduce(logs, axis=1))
    return beta

"""Normal and lognormal distributions that are cut off at bounds."""

import math

import numpy as np

from rbd.arrays import FloatArray


def truncated(
    value: FloatArray, mean: float, std: float, bounds: tuple[float, float], *, lognormal: bool
) -> tuple[FloatArray, FloatArray]:
    """The value with the same quantile once the distribution is cut off, and its derivative by the first.

    In standard normals, with the bounds at a and b: Phi(z') = Phi(a) + Phi(z) (Phi(b) - Phi(a)).
    """
    from scipy.special import ndtr, ndtri  # slow to import, and `rbd check` does without it

    given, ends = np.asarray(value, dtype=float), np.array(bounds)
    location, scale = mean, std
    if lognormal:
        scale = math.sqrt(math.log1p((std / mean) ** 2))
        location, given, ends = (
            math.log(mean) - scale**2 / 2,
            np.maximum(given, 1e-300),
            np.log(np.maximum(ends, 1e-300)),
        )
    z, (a, b) = (
        np.clip(((np.log(given) if lognormal else given) - location) / scale, -35, 35),
        (ends - location) / scale,
    )
    kept = ndtr(b) - ndtr(a)
    # Each tail is worked from its own end, where the probabilities keep their digits.
    cut = np.where(z < 0, ndtri(ndtr(a) + ndtr(z) * kept), -ndtri(ndtr(-b) + ndtr(-z) * kept))
    rate, found = kept * np.exp((cut**2 - z**2) / 2), location + scale * cut
    return (np.exp(found), rate * np.exp(found) / given) if lognormal else (found, rate)

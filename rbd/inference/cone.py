"""What a cone's readings mean. Stresses and resistances are in kPa."""

import numpy as np

from rbd.arrays import FloatArray

_ATMOSPHERE = 100.0
CLAY_LIKE, SAND = 2.6, 2.05
"""Values of the soil behaviour index: clays are above the first, and clean sands below the second."""


def behaviour_index(qt: FloatArray, fs: FloatArray, total: FloatArray, effective: FloatArray) -> FloatArray:
    """Ic of Robertson (2009), with its stress exponent found by iteration; NaN where there is no sleeve friction."""
    net, exponent = np.maximum(qt - total, 1.0), np.ones(len(qt))
    friction = np.log10(np.maximum(100 * fs / net, 0.1)) + 1.22
    for _ in range(4):
        resistance = np.log10(np.maximum(net / _ATMOSPHERE * (_ATMOSPHERE / effective) ** exponent, 1.0))
        index = np.hypot(3.47 - resistance, friction)
        exponent = np.minimum(0.381 * index + 0.05 * effective / _ATMOSPHERE - 0.15, 1.0)
    return np.asarray(index)


def friction_angle(qt: FloatArray, effective: FloatArray) -> FloatArray:
    """The peak angle of a sand, in degrees (Kulhawy & Mayne 1990)."""
    return np.asarray(17.6 + 11 * np.log10(np.maximum(qt, 1.0) / np.sqrt(_ATMOSPHERE * effective)))

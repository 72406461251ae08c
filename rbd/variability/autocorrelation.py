"""Separable autocorrelation models (Li & Lumb 1987, Table 4).

Lags are in scales of fluctuation, so every model integrates to 1 over all lags.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import erf

from rbd.arrays import FloatArray


@dataclass(frozen=True)
class Model:
    correlation: Callable[[FloatArray], FloatArray]
    """Of two points at a lag d >= 0."""
    double_integral: Callable[[FloatArray], FloatArray]
    """An antiderivative of an antiderivative of `correlation`, level at d = 0."""


MODELS = {
    "exponential": Model(
        lambda d: np.exp(-2 * d),
        lambda d: 0.5 * (0.5 * np.exp(-2 * d) + d),
    ),
    "squared_exponential": Model(
        lambda d: np.exp(-np.pi * d**2),
        lambda d: d / 2 * erf(np.sqrt(np.pi) * d) + np.exp(-np.pi * d**2) / (2 * np.pi),
    ),
    "second_order_autoregressive": Model(
        lambda d: np.exp(-4 * d) * (1 + 4 * d),
        lambda d: d / 2 + np.exp(-4 * d) * (3 + 4 * d) / 16,
    ),
    "cosine_exponential": Model(
        lambda d: np.exp(-d) * np.cos(d),
        lambda d: (d - np.exp(-d) * np.sin(d)) / 2,
    ),
}


@dataclass(frozen=True)
class Autocorrelation:
    """Scales of fluctuation in metres. With both infinite, a property is one random variable."""

    horizontal: float = np.inf
    vertical: float = np.inf
    model: str = "exponential"

    @property
    def varies(self) -> bool:
        return bool(np.isfinite(self.horizontal) or np.isfinite(self.vertical))

"""How many samples to draw, and from which random numbers."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from rbd.simulation.estimate import Tally

BATCH = 256
# Stopping on an estimated error from fewer than these makes the interval too narrow.
_FEWEST_SAMPLES = 2048
_FEWEST_FAILURES = 50


@dataclass(frozen=True)
class Sampling:
    importance: bool
    cov: float | None
    """Stop at this coefficient of variation; None to use all `max_samples`."""
    max_samples: int
    seed: tuple[int, ...]

    def sharpened(self, times: int) -> "Sampling":
        """The same samples and more, until the error is halved this many times."""
        return replace(self, cov=self.cov and self.cov / 2**times)

    def trial_numbers(self) -> np.random.Generator:
        """For samples that prepare the run and are not counted."""
        return np.random.default_rng([*self.seed, 0])

    def batches(self, tally: Tally) -> Iterator[tuple[np.random.Generator, int]]:
        """Random numbers and a size for each batch, until the tally is good enough. Each has its own stream."""
        while tally.samples < self.max_samples and not self._precise(tally):
            yield np.random.default_rng([*self.seed, 1 + tally.samples]), min(BATCH, self.max_samples - tally.samples)

    def doubts(self, tally: Tally) -> Iterator[str]:
        if not tally.failures:
            yield f"no failure in {tally.samples:,} samples: the simulated probability is its upper 95% bound"
        elif self.cov is not None and not self._precise(tally):
            yield (
                f"the simulation stopped at its cap of {tally.samples:,} samples with a coefficient of variation of"
                f" {tally.estimate().cov:.1%} (raise analysis.simulation.samples)"
            )

    def _precise(self, tally: Tally) -> bool:
        enough = tally.samples >= _FEWEST_SAMPLES and tally.failures >= _FEWEST_FAILURES
        return self.cov is not None and enough and tally.estimate().cov <= self.cov

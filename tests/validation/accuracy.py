"""PNET and default simulation over converged simulation: `make accuracy`."""

import sys
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from threadpoolctl import threadpool_limits

from tests.support import case, system
from tests.validation.slopes import KINDS, slope

NAMES = ("PNET", "PNET `as_published`", "Simulation, default surfaces")
ERROR = 0.025


def simulated(keys, **changes):
    found = case(keys, analysis={"simulation": {"cov": ERROR}} | changes.pop("analysis", {}), **changes)
    return found.simulation().run(found.evaluate()).estimate.pf


def ratios(seed):
    """The reference has five times the surfaces in every tier, and other random numbers."""
    threadpool_limits(1)
    keys = slope(seed)
    converged = simulated(keys, surfaces={"count": 30_000}, analysis={"seed": 1})
    found = np.array([system(keys).pf, system(keys, analysis={"pnet": {"as_published": True}}).pf, simulated(keys)])
    print(seed, KINDS[seed % len(KINDS)], f"{converged:.2e}", (found / converged).round(2), file=sys.stderr, flush=True)
    return found / converged


def main(count=60):
    with ProcessPoolExecutor() as pool:
        found = np.array(list(pool.map(ratios, range(count))))
    print("| Over converged simulation | Least | 10% | Median | 90% | Greatest | Within a factor of two |")
    print("|---|---|---|---|---|---|---|")
    for name, column in zip(NAMES, found.T, strict=True):
        cells = " | ".join(f"{value:.2f}" for value in np.quantile(column, [0, 0.1, 0.5, 0.9, 1]))
        print(f"| {name} | {cells} | {(abs(np.log2(column)) <= 1).sum()} of {count} |")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

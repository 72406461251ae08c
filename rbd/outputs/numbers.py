"""Numbers as the reader sees them."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rbd.simulation.estimate import Estimate


def probability(value: float, digits: int = 3) -> str:
    if value == 0 or value >= 0.1:
        return f"{value:.{digits}g}"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    return f"{mantissa.rstrip('0').rstrip('.')}e{int(exponent)}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def simulated(estimate: "Estimate") -> str:
    if not estimate.failures:
        return f"Pf below {probability(estimate.upper)} by simulation (no failure in {estimate.samples:,} samples)"
    interval = f"{probability(estimate.lower)} to {probability(estimate.upper)}"
    return f"Pf {probability(estimate.pf)} by simulation (95% interval {interval})"

"""The optimum by PNET, and the optimum that simulation confirms."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from rbd.geometry.design import Earthworks
from rbd.simulation.estimate import Estimate

# PNET has been seen to overstate Pf fourfold, so a design up to this far above the target may still meet it.
NEAR_MISS = 5.0
# A close call halves the error of its simulation up to this many times.
MOST_SHARPENINGS = 2


@dataclass(frozen=True)
class Candidate:
    earthworks: Earthworks
    pf: float
    """By PNET; NaN if the design has no result."""
    eligible: bool = True
    """Whether it meets the study's conditions other than the target."""


@dataclass(frozen=True)
class UnitCosts:
    excavation: float
    fill: float

    def of(self, earthworks: Earthworks) -> float:
        return self.excavation * earthworks.excavation + self.fill * earthworks.fill


@dataclass(frozen=True)
class Trial:
    """One design that was simulated."""

    design: int
    sharpenings: int
    estimate: Estimate


@dataclass(frozen=True)
class Verdict:
    trials: tuple[Trial, ...]
    chosen: int | None


def by_cost(candidates: Sequence[Candidate], costs: UnitCosts | None) -> list[int]:
    """The designs that can be chosen, cheapest first; of equals, the safer."""

    def cost(index: int) -> tuple[float, ...]:
        works, pf = candidates[index].earthworks, candidates[index].pf
        return (round(costs.of(works), 6), pf) if costs else (works.fill > 0, works.excavation, works.fill, pf)

    return sorted((i for i, c in enumerate(candidates) if c.eligible and not math.isnan(c.pf)), key=cost)


def pnet_optimum(candidates: Sequence[Candidate], costs: UnitCosts | None, target: float) -> int | None:
    return next((index for index in by_cost(candidates, costs) if candidates[index].pf <= target), None)


def verified_optimum(
    candidates: Sequence[Candidate],
    costs: UnitCosts | None,
    target: float,
    simulate: Callable[[int, int], Estimate],
    near_miss: float = NEAR_MISS,
) -> Verdict:
    """The cheapest design whose upper 95% bound meets the target.

    `simulate` takes a design and how often to halve the error. The PNET optimum goes first, or the safest
    design if there is none. Then every design that PNET puts within `near_miss` times the target is tried
    in order of cost, until one passes. If PNET proves more pessimistic than that, the net widens.
    """
    order = by_cost(candidates, costs)
    if not order:
        return Verdict((), None)
    trials: dict[int, Trial] = {}

    def passes(index: int) -> bool:
        if index not in trials:
            trials[index] = _settle(index, target, simulate)
        return trials[index].estimate.upper <= target

    first = pnet_optimum(candidates, costs, target)
    passes(min(order, key=lambda index: candidates[index].pf) if first is None else first)
    while True:
        reach = target * max(near_miss, *(2 * candidates[i].pf / t.estimate.pf for i, t in trials.items()))
        tried = len(trials)
        chosen = next((i for i in order if (candidates[i].pf <= reach or i in trials) and passes(i)), None)
        if len(trials) == tried:
            return Verdict(tuple(trials.values()), chosen)


def _settle(design: int, target: float, simulate: Callable[[int, int], Estimate]) -> Trial:
    """Spend more samples while the target lies inside the interval."""
    trial = Trial(design, 0, simulate(design, 0))
    for sharpenings in range(1, MOST_SHARPENINGS + 1):
        if not trial.estimate.failures or not trial.estimate.lower < target < trial.estimate.upper:
            break
        trial = Trial(design, sharpenings, simulate(design, sharpenings))
    return trial

"""Any method of slices, with the forces of members.

A passive force is divided by F. So with G(k) as the method's F when the passive forces are k times their capacity,
the factor of safety is 1 / k where k = 1 / G(k). That is nearly a straight line in k, and the secant method finds it
in three or four solutions. At F = 1 active and passive are the same, so a margin needs none of this.
"""

from collections.abc import Callable

import numpy as np

from rbd.arrays import BoolArray, FloatArray, IntArray, take
from rbd.equilibrium.interface import Margin, Method, Safety, SliceInputs, Status
from rbd.equilibrium.reinforcement import Reinforcing, Values
from rbd.equilibrium.simplified import JANBU
from rbd.surfaces.slices import Slices

HELD = 100.0
"""The F of a mass that active forces hold by themselves. It still counts, as they may prove weaker."""

_TOLERANCE = 5e-4  # on the last step, as a share of k; the error left is far smaller
_MOST_STEPS = 20
_LEAST_FS = 1e-3


def reinforced_safety(
    method: Method, slices: Slices, soil: SliceInputs, members: Reinforcing, values: Values
) -> Safety:
    """`soil` has every input but the members' forces."""
    forces = members.forces(values) * members.shares(values, 1.0) * members.acts
    passive, active = forces * members.is_passive, forces * ~members.is_passive

    def solve(rows: IntArray, mobilised: FloatArray) -> Safety:
        if len(rows) == len(forces):
            return method.factor_of_safety(slices, members.added_to(soil, active + mobilised[:, None] * passive))
        inputs = members.take(rows).added_to(take(soil, rows), active[rows] + mobilised[:, None] * passive[rows])
        return method.factor_of_safety(take(slices, rows), inputs)

    safety = solve(np.arange(len(forces)), np.zeros(len(forces)))
    _mobilise(solve, safety, np.flatnonzero(passive.any(axis=1) & (safety.status != Status.NOT_DRIVEN)))
    is_held = (safety.status == Status.NOT_DRIVEN) & active.any(axis=1)
    return Safety(np.where(is_held, HELD, safety.fs), np.where(is_held, Status.SOLVED, safety.status))


def _mobilise(solve: Callable[[IntArray, FloatArray], Safety], safety: Safety, rows: IntArray) -> None:
    """Takes these rows of `safety` from no passive force to the one that matches their F."""
    before, gap_before = np.zeros(len(rows)), 1 / np.maximum(safety.fs[rows], _LEAST_FS)
    trial, low, high = gap_before.copy(), np.zeros(len(rows)), np.full(len(rows), np.inf)
    for _ in range(_MOST_STEPS):
        if not len(rows):
            return
        found = solve(rows, trial)
        gap = 1 / np.maximum(found.fs, _LEAST_FS) - trial
        low, high = np.where(gap > 0, trial, low), np.where(gap > 0, high, trial)
        with np.errstate(divide="ignore", invalid="ignore"):
            secant = trial - gap * (trial - before) / (gap - gap_before)
        following = np.where((secant >= low) & (secant <= high), secant, np.minimum((low + high) / 2, 2 * low + gap))
        following = np.where(following > 0, following, (low + np.minimum(high, 2 * trial)) / 2)
        safety.fs[rows], safety.status[rows] = (
            1 / following,
            np.where(found.status == Status.NOT_DRIVEN, Status.SOLVED, found.status),
        )
        left = abs(following - trial) > _TOLERANCE * trial
        rows, before, gap_before = rows[left], trial[left], gap[left]
        trial, low, high = following[left], low[left], high[left]
    safety.status[rows] = Status.NOT_CONVERGED


def reinforced_margin(method: Method, slices: Slices, inputs: SliceInputs, crossed: BoolArray) -> Margin:
    """A rigorous method's margin comes from its F, which a mass that the members hold does not have.

    Janbu's margin then shows the way to failure, scaled to a value that is as far from failure as F - 1 gets.
    """
    margin = method.margin(slices, inputs)
    if not len(rows := np.flatnonzero(np.isnan(margin.value) & crossed)):
        return margin
    part, part_inputs = take(slices, rows), take(inputs, rows)
    simple, value = JANBU.margin(part, part_inputs), margin.value.copy()
    is_held = (JANBU.factor_of_safety(part, part_inputs).fs > HELD) & (simple.value > 0)
    rows, scale = rows[is_held], HELD / simple.value[is_held, None]
    value[rows], gradient = HELD, [np.array(array) for array in margin.gradient.arrays]
    for whole, own in zip(gradient, simple.gradient.arrays, strict=True):
        whole[rows] = scale * own[is_held]
    return Margin(value, SliceInputs(*gradient))

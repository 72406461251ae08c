"""The yardstick of every ratio: the time that pySlope takes for one circle of example I. Needs the `peers` extra."""

from functools import cache

import numpy as np
from common import case, timed
from pyslope import Material, Slope

from rbd.arrays import take

SLICES, TOLERANCE, PHI = 50, 1e-4, np.degrees(np.arctan(0.577))
CIRCLES = 500


def ours(method):
    """Example I without its load, which each peer would spread over the slices in its own way."""
    return case(analysis={"method": method}, surfaces={"slices": SLICES}, surcharges=[])


@cache
def plain_circles():
    """The peers cut a circle wherever it meets the ground, so they get those that meet it only at their ends."""
    everything = ours("bishop").search.run()
    centre_x, centre_y, _ = everything.pivot
    return take(everything, (everything.x[:, 0] < -0.1) & (centre_x > 0) & (centre_y > 5.5) & (everything.x[:, 1] > 10))


def by_pyslope():
    slope = Slope(height=5, angle=None, length=10)
    slope.update_boundary_options(MIN_EXT_L=60, MIN_EXT_H=15)
    slope.set_materials(Material(19, PHI, 5, 5), Material(19, 0, 30, 15))
    slope.update_analysis_options(slices=SLICES, tolerance=TOLERANCE, max_iterations=50)
    toe_x, toe_y = slope.get_bottom_coordinates()
    circles = np.column_stack(plain_circles().pivot)[:CIRCLES]
    # Its slope faces the other way. This is the call that its own search makes for each circle.
    return [slope._analyse_circular_failure_bishop(toe_x - x, toe_y + y, radius) for x, y, radius in circles]


def in_turns(own, theirs=by_pyslope, turns=15):
    """Our seconds, and our time over theirs: medians over the turns, so that both meet the same load on the machine."""
    times = np.array([[timed(work, 2)[0] for work in (own, theirs)] for _ in range(turns)])
    return np.median(times[:, 0]), np.median(times[:, 0] / times[:, 1])

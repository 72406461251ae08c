"""rbd beside pySlope on one core: example I, and ordinary slopes. Needs the `peers` extra.

The slopes are the study files given as arguments, or else some from the tests' generator.
"""

import sys
from functools import partial
from pathlib import Path

import numpy as np
from common import ROOT, analyse, case, print_table
from pyslope_peer import CIRCLES, in_turns, ours

sys.path.insert(0, str(ROOT))
from tests import support
from tests.validation.slopes import slope

SLOPES = 14


def simulate(found):
    evaluated = found.evaluate()
    found.system.run(evaluated)
    found.simulation().run(evaluated)


def in_circles(work, turns):
    return CIRCLES * in_turns(work, turns=turns)[1]


def main():
    bishop = ours("bishop")
    circles = bishop.search.run()
    rate = len(circles) / in_circles(partial(bishop.stability.at_mean, circles), 15)
    print(f"Bishop circles a second: {rate:.0f} times pySlope's\n")
    cases = [case(Path(name)) for name in sys.argv[1:]] or [support.case(slope(seed)) for seed in range(SLOPES)]
    slopes = [in_circles(partial(simulate, one), 3) for one in cases]
    times = {
        "One design of example I, 6,000 circles to PNET": in_circles(partial(analyse, case()), 15),
        f"Analysis and simulation to 5%, median of {len(slopes)} slopes": np.median(slopes),
        "The same, slowest slope": max(slopes),
    }
    print_table(("Work", "pySlope circles in that time"), [(name, f"{time:,.0f}") for name, time in times.items()])


if __name__ == "__main__":
    main()

"""rbd beside pySlope and xslope: the same slope and circles, 50 slices, a tolerance of 1e-4, one core.

Needs the `peers` extra. Every rate includes the slicing.
"""

import contextlib
import io
from functools import partial

import numpy as np
from common import analyse, case, print_table, timed
from pyslope import Material, Slope
from shapely.geometry import Polygon
from xslope import solve
from xslope.fileio import build_ground_surface_from_polygons
from xslope.slice import generate_slices

from rbd.arrays import take

SLICES, TOLERANCE, PHI = 50, 1e-4, np.degrees(np.arctan(0.577))


def ours(method):
    """Example I without its load, which each peer would spread over the slices in its own way."""
    return case(analysis={"method": method}, surfaces={"slices": SLICES}, surcharges=[])


def by_pyslope(circles):
    slope = Slope(height=5, angle=None, length=10)
    slope.update_boundary_options(MIN_EXT_L=60, MIN_EXT_H=15)
    slope.set_materials(Material(19, PHI, 5, 5), Material(19, 0, 30, 15))
    slope.update_analysis_options(slices=SLICES, tolerance=TOLERANCE, max_iterations=50)
    toe_x, toe_y = slope.get_bottom_coordinates()
    # Its slope faces the other way. This is the call that its own search makes for each circle.
    return [slope._analyse_circular_failure_bishop(toe_x - x, toe_y + y, radius) for x, y, radius in circles]


def by_xslope(circles, solver):
    outlines = [(0, 0), (10, 5), (35, 5), (35, 0)], [(-25, 0), (0, 0), (35, 0), (35, -5.01), (-25, -5.01)]
    polygons = [{"polygon": Polygon(outline), "mat_id": index} for index, outline in enumerate(outlines)]
    ground, domain = build_ground_surface_from_polygons(polygons)
    common = {"gamma": 19, "option": "mc", "u": "none", "d": 0, "psi": 0, "cp": 0, "r_elev": 0}
    data = {
        "materials": [common | {"name": "fill", "c": 5, "phi": PHI}, common | {"name": "clay", "c": 30, "phi": 0}],
        "polygons": polygons,
        "ground_surface": ground,
        "domain_polygon": domain,
        "piezo_line": [],
        "dloads": [],
        "gamma_water": 9.81,
    } | dict.fromkeys(("tcrack_depth", "tcrack_water", "k_seismic"), 0)
    found = []
    with contextlib.redirect_stdout(io.StringIO()):
        for x, y, radius in circles:
            circle = {"Xo": x, "Yo": y, "R": radius, "Depth": y - radius}
            sliced, slices = generate_slices(data, circle, num_slices=SLICES, debug=False, check_inputs=False)
            solved, result = solver(slices[0], tol=TOLERANCE) if sliced else (False, None)
            found.append(result["FS"] if solved else None)
    return found


def in_turns(own, theirs):
    """Our seconds, and our time over theirs: medians over 15 turns, so that both meet the same load on the machine."""
    turns = np.array([[timed(work, 2)[0] for work in (own, theirs)] for _ in range(15)])
    return np.median(turns[:, 0]), np.median(turns[:, 0] / turns[:, 1])


def main():
    everything = ours("bishop").search.run()
    # The peers cut a circle wherever it meets the ground, so they get those that meet it only at their ends.
    centre_x, centre_y, _ = everything.pivot
    plain = take(
        everything, (everything.x[:, 0] < -0.1) & (centre_x > 0) & (centre_y > 5.5) & (everything.x[:, 1] > 10)
    )
    circles = np.column_stack(plain.pivot)

    def pyslope():
        return by_pyslope(circles[:500])

    rows = []
    for method, peer, count, theirs in (
        ("bishop", "pySlope", 500, pyslope),
        ("bishop", "xslope", 20, lambda: by_xslope(circles[:20], solve.bishop)),
        ("spencer", "xslope", 20, lambda: by_xslope(circles[:20], solve.spencer)),
    ):
        stability = ours(method).stability
        seconds, share = in_turns(partial(stability.at_mean, everything), theirs)
        rate, times = len(everything) / seconds, len(everything) / count / share
        difference = np.nanmedian(abs(np.array(theirs(), dtype=float) / stability.at_mean(plain).fs[:count] - 1))
        rows.append((method, peer, f"{rate / times:,.0f}", f"{rate:,.0f}", f"{times:,.0f}", f"{difference:.2%}"))
    print_table(("Method", "Peer", "Its surfaces a second", "rbd's", "Ratio", "Median difference in F"), rows)

    flat = case(angle=15)
    works = {
        "One design of example I, 6,000 circles to system Pf": partial(analyse, case()),
        "Simulation to 5% at Pf 3e-5": partial(flat.simulation().run, flat.evaluate()),
    }
    times = {name: in_turns(work, pyslope) for name, work in works.items()}
    print_table(
        ("Work", "Seconds", "pySlope circles in that time"),
        [(name, f"{seconds:.2f}", f"{500 * share:,.0f}") for name, (seconds, share) in times.items()],
    )


if __name__ == "__main__":
    main()

"""rbd beside xslope: the same slope and circles, 50 slices, a tolerance of 1e-4, one core.

Needs the `peers` extra. Every rate includes the slicing.
"""

import contextlib
import io
from functools import partial

import numpy as np
from common import print_table
from pyslope_peer import PHI, SLICES, TOLERANCE, in_turns, ours, plain_circles
from shapely.geometry import Polygon
from xslope import solve
from xslope.fileio import build_ground_surface_from_polygons
from xslope.slice import generate_slices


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


def main():
    everything = ours("bishop").search.run()
    plain = plain_circles()
    circles = np.column_stack(plain.pivot)
    rows = []
    for method, peer, count, theirs in (
        ("bishop", "xslope", 20, lambda: by_xslope(circles[:20], solve.bishop)),
        ("spencer", "xslope", 20, lambda: by_xslope(circles[:20], solve.spencer)),
    ):
        stability = ours(method).stability
        seconds, share = in_turns(partial(stability.at_mean, everything), theirs)
        rate, times = len(everything) / seconds, len(everything) / count / share
        difference = np.nanmedian(abs(np.array(theirs(), dtype=float) / stability.at_mean(plain).fs[:count] - 1))
        rows.append((method, peer, f"{rate / times:,.0f}", f"{rate:,.0f}", f"{times:,.0f}", f"{difference:.2%}"))
    print_table(("Method", "Peer", "Its surfaces a second", "rbd's", "Ratio", "Median difference in F"), rows)


if __name__ == "__main__":
    main()

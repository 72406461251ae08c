"""How long the commands take to answer, over the time that Python takes to import the usual libraries."""

import compileall
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import yaml
from common import EXAMPLE_ONE, ROOT, print_table, timed

IMPORTS = ("-c", "import numpy, scipy.special, pandas")
LARGE_GRID = {
    "slope": {"height": 10, "angle": 40},
    "base": -5,
    "layers": [{"unit_weight": 20, "cohesion": {"mean": 60, "cov": 0.2}}],
    "designs": {"angle": {"from": 15.5, "to": 40, "step": 0.5}, "height": {"from": 5.05, "to": 10, "step": 0.05}},
    "targets": 1e-3,
    "surfaces": {"count": 1000},
    "analysis": {"verify": "none"},
}


def seconds(arguments):
    return timed(lambda: subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, check=True), 1)[0]


def row(name, own, yardstick, turns):
    """Medians over turns, after one that fills the caches."""
    times = np.array([[seconds(own), seconds(yardstick)] for _ in range(turns + 1)])[1:]
    return name, f"{np.median(times[:, 0]):.2f}", f"{np.median(times[:, 0] / times[:, 1]):.2f}"


def main():
    compileall.compile_dir(ROOT / "rbd", quiet=1)  # as pip does, and as it did for the libraries
    with tempfile.TemporaryDirectory() as folder:
        grid = Path(folder, "grid.yaml")
        grid.write_text(yaml.safe_dump(LARGE_GRID))
        large, usual = (("-m", "rbd", "run", path, "--out", folder, "--", "-n") for path in (grid, EXAMPLE_ONE))
        rows = [
            row("`rbd check`, over the imports", ("-m", "rbd", "check", EXAMPLE_ONE), IMPORTS, 9),
            row("`rbd analyze`, over the imports", ("-m", "rbd", "analyze", EXAMPLE_ONE), IMPORTS, 9),
            row("Dry run of 5,000 designs, over that of the default study", large, usual, 3),
        ]
    print_table(("Command", "Seconds", "Ratio"), rows)


if __name__ == "__main__":
    main()

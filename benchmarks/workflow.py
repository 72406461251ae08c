"""Whole studies, cold, on two cores. With --sweep, also the 162-scenario sweep and how a study scales."""

import sys
import tempfile
from pathlib import Path

import yaml
from common import EXAMPLE_ONE, ROOT, measured_command, print_table

from rbd.reading.document import read_document


def run(name, path, **changes):
    with tempfile.TemporaryDirectory() as folder:
        study, out = Path(folder, "study.yaml"), Path(folder, "results")
        study.write_text(yaml.safe_dump(read_document(path).data | changes, sort_keys=False))
        dry, _ = measured_command("run", study, "--out", out, "--cores", 2, "--", "--dry-run")
        seconds, memory = measured_command("run", study, "--out", out, "--cores", 2)
        disk = sum(file.stat().st_blocks * 512 for file in out.rglob("*")) / 1e6
        return name, f"{seconds:.0f}", f"{memory:.0f}", f"{disk:.0f}", f"{dry:.1f}"


def runs():
    by_pnet = {"method": "ordinary", "verify": "none"}
    yield run("Default study, by PNET alone", EXAMPLE_ONE, analysis=by_pnet)
    yield run("Default study, verified", EXAMPLE_ONE)
    yield run("Example II, verified", ROOT / "config" / "undrained-cut.yaml")
    if "--sweep" in sys.argv:
        yield run("The sweep: 162 scenarios of 17 designs", ROOT / "config" / "fluctuation-sweep.yaml")
        for designs, scenarios in ((8, 3), (80, 3), (8, 30)):
            grid = {"angle": [14 + 12 * step / designs for step in range(designs)]}
            sweep = {"surcharges.0.pressure.mean": [10 + 20 * step / scenarios for step in range(scenarios)]}
            yield run(
                f"{scenarios} scenarios of {designs} designs, by PNET",
                EXAMPLE_ONE,
                analysis=by_pnet,
                designs=grid,
                sweep=sweep,
            )


if __name__ == "__main__":
    print_table(("Study", "Seconds", "Peak memory (MB)", "Disk (MB)", "Dry run (s)"), runs())

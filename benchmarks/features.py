"""What nails, uncertain water and SHANSEP cost, each beside the same slope without them. One core."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import yaml
from common import ROOT, measured_command, print_table, timed

import rbd

TEN_ROWS = {"count": 10, "head": [0.2, 0.53], "step": [0.28, 0.75], "spacing": 3}
TURNS = 5


def example(name):
    return yaml.safe_load((ROOT / "config" / f"{name}.yaml").read_text("utf-8")) | {"sweep": {}}


def pairs():
    cut, dike = example("nailed-cut"), example("dike-on-soft-clay")
    nails, bare = cut["reinforcement"][0] | TEN_ROWS, cut | {"reinforcement": []}
    bishop = {"analysis": {"method": "bishop"}}
    yield "Ten rows of nails", cut | {"reinforcement": [nails | {"bond": 25}]}, bare
    yield "The same, with a random bond", cut | {"reinforcement": [nails]}, bare
    yield "The same, by Bishop's method alone", cut | {"reinforcement": [nails]} | bishop, bare | bishop
    yield "An uncertain water line in the dike", dike, dike | {"water_table": dike["water_table"]["line"]}


def main():
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for name, *studies in pairs():
            paths = [Path(folder, f"{number}.yaml") for number in range(2)]
            for path, keys in zip(paths, studies, strict=True):
                path.write_text(yaml.safe_dump(keys), "utf-8")
                rbd.analyze(path)
            calls = np.array([[timed(partial(rbd.analyze, path), 1)[0] for path in paths] for _ in range(TURNS)])
            commands = np.array([[measured_command("analyze", path)[0] for path in paths] for _ in range(TURNS)])
            ratios = (f"{np.median(times[:, 0] / times[:, 1]):.1f}" for times in (commands, calls))
            rows.append((name, *ratios, f"{np.median(calls[:, 0]):.1f}"))
    print_table(("Feature", "`rbd analyze`", "`rbd.analyze`", "Seconds of the latter"), rows)


if __name__ == "__main__":
    main()

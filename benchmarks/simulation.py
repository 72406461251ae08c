"""Importance sampling against plain Monte Carlo at equal error, and memory against the number of samples."""

import tempfile
from pathlib import Path

from common import EXAMPLE_ONE, case, measured_command, print_table, timed


def plain(samples):
    return {"simulation": {"method": "monte_carlo", "samples": samples}}


def gain(angle):
    found = case(angle=angle)
    evaluated = found.evaluate()
    seconds, simulation = timed(lambda: found.simulation().run(evaluated))
    e = simulation.estimate
    # Plain sampling is timed at two sizes, and scaled to the samples that the same error would take.
    few, many = (
        timed(lambda n=n: case(angle=angle, analysis=plain(n)).simulation().run(evaluated), 1)[0]
        for n in (1024, 11_024)
    )
    needed = (1 - e.pf) / (e.pf * e.cov**2)
    plain_seconds = few + (many - few) / 10_000 * (needed - 1024)
    return (
        f"{angle:g}",
        f"{e.pf:.2e}",
        f"{e.cov:.1%}",
        f"{e.samples:,}",
        f"{seconds:.2f}",
        f"{needed:,.0f}",
        f"{plain_seconds / seconds:,.0f}",
    )


def memory(samples):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "study.yaml")
        path.write_text(
            EXAMPLE_ONE.read_text("utf-8").replace(
                "analysis:\n", f"analysis:\n  simulation: {plain(samples)['simulation']}\n"
            ),
            "utf-8",
        )
        return f"{samples:,}", *(f"{value:.0f}" for value in measured_command("analyze", path, "--simulate"))


def main():
    header = (
        "Angle",
        "Pf",
        "Coefficient of variation",
        "Samples",
        "Seconds",
        "Plain samples for that error",
        "Gain in time",
    )
    print_table(header, map(gain, (26.565, 15)))
    print_table(("Plain samples", "Seconds", "Peak memory (MB)"), map(memory, (10_000, 300_000)))


if __name__ == "__main__":
    main()

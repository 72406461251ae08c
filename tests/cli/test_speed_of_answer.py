"""What makes the commands quick to answer, and what they show when they cannot be."""

import sys
from itertools import count

import pytest

import rbd
from rbd.cli import bars
from rbd.progress import listening
from tests.runs import command
from tests.support import CLAY, ROOT, study


@pytest.mark.parametrize(
    ("name", "unused"), [("check", {"numba", "scipy", "pandas"}), ("analyze", {"pandas", "scipy.stats", "matplotlib"})]
)
def test_a_command_imports_no_slow_library_that_it_does_not_need(name, unused):
    done = command(name, ROOT / "config" / "config.yaml", program=[sys.executable, "-X", "importtime", "-m", "rbd"])
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "numpy" in imported
    assert not imported & unused


def test_a_simulation_foretells_how_much_of_it_is_done():
    shares = []
    with listening(lambda task, share: shares.append(share) if task == "Simulating" else None):
        rbd.analyze(study(CLAY, analysis={"simulation": {"cov": 0.01}}), simulate=True)
    assert shares[len(shares) // 2] == pytest.approx(0.5, abs=0.1)


def test_long_work_shows_the_time_left_and_short_work_shows_nothing(monkeypatch, capsys):
    clock = count(step=10)
    monkeypatch.setattr(bars.time, "monotonic", lambda: next(clock))
    with bars.Bars() as shown:
        shown.show("Quick", 0.9)
        for share in (0.0, 0.25):
            shown.show("Slow", share)
    assert capsys.readouterr().err == "Slow: 25%, about 30 s left\n"

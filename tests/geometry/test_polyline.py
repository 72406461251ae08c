import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rbd.geometry.polyline import Polyline

lines = st.lists(st.tuples(st.integers(-9, 9), st.integers(-5, 5)), min_size=1, max_size=7).map(
    lambda points: Polyline.through(sorted(points, key=lambda point: point[0]))
)


@given(lines, lines, st.sampled_from([np.minimum, np.maximum, np.add, np.subtract]))
def test_combined_lines_agree_with_their_values_combined(first, second, operation):
    x = np.linspace(-11, 11, 301) + 1e-3
    expected = operation(np.interp(x, first.x, first.y), np.interp(x, second.x, second.y))
    assert first.combined(second, operation).at(x) == pytest.approx(expected, abs=1e-9)


def test_a_vertical_step_has_two_sides():
    step = Polyline.through([(0, 0), (0, 4)])
    assert (step.elevation(0, "left"), step.elevation(0), step.elevation(-9), step.elevation(9)) == (0, 4, 0, 4)
    assert step.station(np.array([0.0]), np.array([3.0])) == pytest.approx(3)


def test_area_counts_only_what_is_above_zero():
    assert Polyline.through([(0, -1), (4, 3)]).area_above_zero(-5, 6) == pytest.approx(4.5 + 6)

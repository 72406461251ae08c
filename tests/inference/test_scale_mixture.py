import numpy as np
import pytest

from rbd.inference.scale_mixture import scale_like

RANDOM = np.random.default_rng(3)
Z, WEIGHTS = np.polynomial.hermite_e.hermegauss(61)


@pytest.mark.parametrize(("median", "spread"), [(1, 0), (1.2, 0.1), (0.9, 0.5)])
def test_a_lognormal_scale_is_recovered(median, spread):
    assert scale_like(0 * Z, median * np.exp(spread * Z), WEIGHTS) == pytest.approx((median, spread), abs=2e-3)


def test_a_normal_mean_adds_its_variance():
    assert scale_like(0.75 * Z, 1 + 0 * Z, WEIGHTS) == pytest.approx((1.25, 0), abs=2e-3)


def test_a_low_mean_that_comes_with_a_wide_scatter_has_the_tail_that_sampling_finds():
    found = {sign: scale_like(sign * 0.4 * Z, np.exp(0.15 * Z), WEIGHTS) for sign in (-1, 1)}
    z, other = RANDOM.standard_normal((2, 2_000_000))
    median, spread = found[-1]
    mixture, scaled = -0.4 * z + np.exp(0.15 * z) * other, median * np.exp(spread * z) * other
    assert np.quantile(scaled, [1e-2, 1e-3, 1e-4]) == pytest.approx(np.quantile(mixture, [1e-2, 1e-3, 1e-4]), rel=0.03)
    assert found[1][0] < median
    assert found[1][1] < spread

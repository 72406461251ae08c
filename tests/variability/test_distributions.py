from itertools import product

import numpy as np
import pytest

from rbd.variability.distributions import joint_distribution
from tests.support import CLAY, case


@pytest.mark.parametrize("families", list(product(["normal", "lognormal"], repeat=2)))
def test_averages_have_the_mean_the_reduced_variance_and_the_cross_correlation(families):
    layer = {
        "unit_weight": 19,
        "cohesion": {"mean": 10, "cov": 0.8, "distribution": families[0]},
        "friction_angle": {"mean": 30, "std": 9, "distribution": families[1]},
        "cross_correlation": -0.6,
        "sample_size": 5,
    }
    count = 400_000
    distribution = joint_distribution(case(CLAY, layers=[layer]).stability.parameters, np.full((count, 1), 0.5))
    x = distribution.physical(np.random.default_rng(0).standard_normal((count, 2)))
    assert x.mean(axis=0) == pytest.approx([10, 30], rel=0.005)
    assert x.var(axis=0) == pytest.approx(np.array([64, 81]) * (0.5 + 1 / 5), rel=0.015)
    assert np.corrcoef(x.T)[0, 1] == pytest.approx(-0.6, abs=0.005)

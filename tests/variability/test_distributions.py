from itertools import product

import numpy as np
import pytest

from rbd.variability.averaging import PathAverages
from rbd.variability.marginals import averaged_marginals, joint_distribution
from tests.support import CLAY, case


@pytest.mark.parametrize("families", list(product(["normal", "lognormal"], repeat=2)))
def test_the_papers_averages_have_the_mean_the_reduced_variance_and_the_cross_correlation(families):
    layer = {
        "unit_weight": 19,
        "cohesion": {"mean": 10, "cov": 0.8, "distribution": families[0]},
        "friction_angle": {"mean": 30, "std": 9, "distribution": families[1]},
        "cross_correlation": -0.6,
        "sample_size": 5,
    }
    count = 400_000
    found = case(CLAY, layers=[layer], fluctuation={"vertical": 1}, analysis={"pnet": {"as_published": True}})
    parameters, halved = found.stability.parameters, PathAverages(*np.full((6, count, 2), 0.5))
    distribution = joint_distribution(
        parameters, averaged_marginals(parameters, found.averaging.with_chords(8), halved)
    )
    x = distribution.physical(np.random.default_rng(0).standard_normal((count, 2)))
    assert x.mean(axis=0) == pytest.approx([10, 30], rel=0.005)
    assert x.var(axis=0) == pytest.approx(np.array([64, 81]) * (0.5 + 1 / 5), rel=0.015)
    assert np.corrcoef(x.T)[0, 1] == pytest.approx(-0.6, abs=0.005)

import numpy as np
import pytest
from scipy.stats import qmc

from rbd.sequences import kronecker, sobol


def test_sobol_points_are_those_of_scipy():
    assert np.array_equal(sobol(7, 70_000, start=5), qmc.Sobol(7, scramble=False).random_base2(17)[5:70_005])


def test_kronecker_points_fill_every_dimension_evenly():
    assert kronecker(300, 4096).mean(axis=0) == pytest.approx(0.5, abs=0.01)

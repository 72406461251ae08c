import numpy as np
import pytest
from scipy.integrate import quad
from scipy.stats import norm

from rbd.reliability.series import series_probability


def one_factor(beta, loadings):
    """Exact, for margins that share one normal variable and nothing else."""

    def fails(z):
        return -np.expm1(norm.logcdf((beta - loadings * z) / np.sqrt(1 - loadings**2)).sum()) * norm.pdf(z)

    return quad(fails, -12, 12, points=[-6, -3, 0, 3, 5, 6, 7], epsabs=0, epsrel=1e-8, limit=200)[0]


def correlation_of(loadings):
    return np.outer(loadings, loadings) + np.diag(1 - loadings**2)


@pytest.mark.parametrize(
    ("beta", "rho", "exact"),
    [([4.75] * 20, 0.9, 8.162e-6), ([6] * 25, 0.5, 2.456e-8), ([2.795, 2.893], 0.454, 4.375e-3)],
)
def test_known_values(beta, rho, exact):
    found = series_probability(np.array(beta, float), correlation_of(np.full(len(beta), rho**0.5)))
    assert found == pytest.approx(exact, rel=0.01)


@pytest.mark.parametrize("least", [-1, 0.5, 2, 4, 6.2, 8])
@pytest.mark.parametrize("seed", range(3))
def test_within_one_percent_at_any_probability(least, seed):
    random = np.random.default_rng(seed)
    beta, loadings = least + random.uniform(0, 0.5, 25), random.uniform([-0.5, 0.8, 0.96][seed], 0.99, 25)
    assert series_probability(beta, correlation_of(loadings)) == pytest.approx(one_factor(beta, loadings), rel=0.01)


def test_singular_matrices():
    assert series_probability(np.array([5.0, 5.0, 5.2]), np.ones((3, 3))) == pytest.approx(norm.sf(5), rel=0.01)
    # Forty half-planes round a circle in two dimensions: the chi-squared tail, nearly.
    angles = np.linspace(0, 2 * np.pi, 40, endpoint=False)
    exact = quad(lambda a: np.exp(-18 / np.cos(a) ** 2), 0, np.pi / 40)[0] * 40 / np.pi
    assert series_probability(np.full(40, 6.0), np.cos(angles[:, None] - angles)) == pytest.approx(exact, rel=0.01)

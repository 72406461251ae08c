import numpy as np
import pytest

from rbd.arrays import take
from rbd.simulation.cells import CELLS_PER_SCALE
from rbd.simulation.slope import RandomSlope
from rbd.variability.autocorrelation import MODELS
from tests.brute_force import CORRELATIONS
from tests.support import CLAY, EVERYTHING, case


def random_slope(keys, resolution=CELLS_PER_SCALE, **changes):
    found = case(keys, **changes)
    surfaces = take(found.search.run(), slice(12))
    state = found.stability.limit_state(surfaces)
    slope = RandomSlope(state, found.stability.parameters, found.averaging.autocorrelations, resolution)
    return slope, found.averaging.run(surfaces).reduction


def normals(slope, count):
    return np.random.default_rng(0).standard_normal((slope.soil.dimension, count), dtype=np.float32)


def soil(family, **more):
    return [
        {
            "unit_weight": 19,
            "cohesion": {"mean": 10, "cov": 0.4, "distribution": family},
            "friction_coefficient": {"mean": 0.5, "cov": 0.2, "distribution": family},
            "cross_correlation": -0.6,
        }
        | more
    ]


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("family", ["normal", "lognormal"])
def test_mean_variance_lag_correlation_and_cross_correlation(model, family):
    slope, _ = random_slope(CLAY, layers=soil(family), fluctuation={"horizontal": 14, "vertical": 4, "model": model})
    grid = slope.grids[0]
    cohesion, friction = slope.soil.values(normals(slope, 12_000)).astype(float).reshape(2, *grid.shape, -1)
    assert [cohesion.mean(), friction.mean()] == pytest.approx([10, 0.5], rel=0.006)
    assert [cohesion.std(), friction.std()] == pytest.approx([4, 0.1], rel=0.012)
    assert np.corrcoef(cohesion.ravel(), friction.ravel())[0, 1] == pytest.approx(-0.6, abs=0.008)
    z = np.log(cohesion) if family == "lognormal" else cohesion
    for i, j in [(3, 0), (0, 2), (2, 5)]:
        lagged = np.corrcoef(z[i:, j:].ravel(), z[: grid.shape[0] - i, : grid.shape[1] - j].ravel())[0, 1]
        expected = CORRELATIONS[model]((grid.x[i] - grid.x[0]) / 14, (grid.y[j] - grid.y[0]) / 4)
        assert lagged == pytest.approx(expected, abs=0.012)


@pytest.mark.parametrize(
    ("fluctuation", "varies"),
    [({}, [False, False]), ({"vertical": 1}, [False, True]), ({"horizontal": 9}, [True, False])],
)
def test_an_infinite_scale_is_one_cell(fluctuation, varies):
    assert [cells > 1 for cells in random_slope(CLAY, fluctuation=fluctuation)[0].grids[0].shape] == varies


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(("scales", "sample_size"), [({"horizontal": 14, "vertical": 2}, None), ({"vertical": 0.5}, 6)])
def test_averages_along_surfaces_have_the_analytic_variance(model, scales, sample_size):
    layers = soil("normal", sample_size=sample_size)
    slope, reduction = random_slope(CLAY, 16, layers=layers, fluctuation=scales | {"model": model})
    length = slope.state.slices.length
    weights = slope.on_cells([length / length.sum(axis=1, keepdims=True), 0 * length], slope.averages(np.arange(12)))
    averages = weights @ slope.soil.values(normals(slope, 20_000))
    assert averages.var(axis=1) / 4**2 == pytest.approx(reduction[:, 0] + 1 / (sample_size or np.inf), rel=0.045)


def test_the_gradient_through_the_fields_equals_a_finite_difference():
    layers = [layer | {"sample_size": 5} for layer in EVERYTHING["layers"]]
    slope, _ = random_slope(EVERYTHING, layers=layers, fluctuation={"horizontal": 30, "vertical": 4})
    point, direction, weights = normals(slope, 3).astype(float).T[:, :, None]
    weights = np.resize(weights, (slope.soil.cell_count, 1))
    change = slope.soil.values(point + 1e-5 * direction) - slope.soil.values(point - 1e-5 * direction)
    assert (slope.soil.pull_back(point, weights) * direction).sum() == pytest.approx(
        (weights * change).sum() / 2e-5, rel=1e-4
    )

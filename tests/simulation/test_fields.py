import numpy as np
import pytest

from rbd.arrays import take
from rbd.simulation.cells import CELLS_PER_SCALE, layer_grids
from rbd.simulation.slope import RandomSlope
from rbd.variability.autocorrelation import MODELS
from tests.brute_force import CORRELATIONS
from tests.support import CLAY, EVERYTHING, case


def random_slope(keys, resolution=CELLS_PER_SCALE, **changes):
    found = case(keys, **changes)
    surfaces = take(found.search.run(), slice(12))
    grids = layer_grids(found.stability.section, surfaces, found.averaging.autocorrelations, resolution)
    return RandomSlope(found.stability, grids, 1.0), (found, surfaces)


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
    slope, (found, surfaces) = random_slope(
        CLAY, 16, layers=layers, fluctuation=scales | {"model": model}, analysis={"method": "ordinary"}
    )
    # The gradient of F on the cells carries the same weights that the averages are meant to have.
    linear = slope.linearised(surfaces, np.tile([1e-6, 0.25], (12, 1))).gradient.reshape(12, 2, -1)
    kept = np.flatnonzero(linear.any(axis=(1, 2)))
    values = slope.soil.values(normals(slope, 20_000)).reshape(2, -1, 20_000)
    averages = [linear[kept, k] @ values[k] / linear[kept, k].sum(axis=1, keepdims=True) for k in (0, 1)]
    reduction = found.averaging.run(surfaces).along.reduction[kept] + 1 / (sample_size or np.inf)
    assert len(kept) > 6
    assert pytest.approx(reduction, rel=0.045) == np.var(averages, axis=2).T / [4**2, 0.1**2]


def test_the_average_along_each_base_equals_that_of_many_points():
    slope, (found, surfaces) = random_slope(EVERYTHING, fluctuation={"horizontal": 9, "vertical": 0.7})
    slices, values = found.stability.limit_state(surfaces).slices, slope.soil.values(normals(slope, 12))
    on_slices, t = slope.on_slices(slices, values, np.arange(12)), (np.arange(400) + 0.5)[:, None, None] / 400
    x, y = (
        ends[:, :-1] + t * np.diff(ends) + 4 * t * (1 - t) * (middle - (ends[:, 1:] + ends[:, :-1]) / 2)
        for ends, middle in zip((slices.x, slices.y), slices.middle(), strict=True)
    )
    field = slope.soil.fields[0]
    i, j = (np.searchsorted(edges[1:-1], along) for edges, along in ((field.grid.x, x), (field.grid.y, y)))
    expected = values[i * field.grid.shape[1] + j, np.arange(12)[:, None]].mean(axis=0)
    inside = (slices.layer == 0) & (slices.width > 0.01)
    assert on_slices[0][inside] == pytest.approx(expected[inside], rel=0.03)


@pytest.mark.parametrize("model", ["exponential", "squared_exponential"])
def test_the_gradient_through_the_fields_equals_a_finite_difference(model):
    layers = [layer | {"sample_size": 5} for layer in EVERYTHING["layers"]]
    slope, _ = random_slope(EVERYTHING, layers=layers, fluctuation={"horizontal": 30, "vertical": 4, "model": model})
    point, direction, weights = np.ascontiguousarray(normals(slope, 3).T[:, :, None])
    weights = np.resize(weights, (slope.soil.cell_count, 1))
    change = slope.soil.values(point + 0.01 * direction) - slope.soil.values(point - 0.01 * direction)
    found = (slope.soil.pull_back(point, slope.soil.properties(point), weights) * direction).sum()
    assert found == pytest.approx((weights * change).sum() / 0.02, rel=2e-3)  # fields are in single precision

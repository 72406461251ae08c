import numpy as np
import pytest
from scipy.stats import multivariate_normal, norm

import rbd
from rbd.explanation.progressive import LocalMargins, transition_probability
from tests.brute_force import mean_correlation
from tests.support import CIRCLE, EVERYTHING, ROOT, keys_of, study

EXAMPLE = keys_of(ROOT / "config" / "progressive-failure.yaml")


def test_the_transition_probabilities_of_chowdhury_and_a_grivas():
    mean = np.array([1.10, 1.43, 1.64, 1.79, 1.55, 1.16, 1.00, 0.758, 1.51]) * 10
    std = np.array([4.47, 4.63, 4.91, 5.70, 5.80, 5.83, 6.81, 6.90, 9.22])
    correlation = np.array([0.90, 0.84, 0.81, 0.79, 0.78, 0.80, 0.85, 0.92])
    steps, reached = LocalMargins(np.arange(9), mean, std, correlation).spread(0)
    assert steps[1:] == pytest.approx([0.127, 0.188, 0.356, 0.512, 0.691, 0.738, 0.802, 0.354], abs=0.001)
    assert reached == pytest.approx(np.cumprod(steps))


@pytest.mark.parametrize("rho", [-0.7, 0.01, 0.6, 0.999])
@pytest.mark.parametrize(("first", "second"), [(-1, 0.5), (1, 2), (2, -1)])
def test_transitions_equal_the_ratio_of_distribution_functions_where_that_is_accurate(first, second, rho):
    joint = multivariate_normal(cov=[[1, rho], [rho, 1]]).cdf([-first, -second])
    assert transition_probability(first, second, rho) == pytest.approx(joint / norm.sf(first), abs=1e-6)


@pytest.mark.parametrize(("first", "second", "rho"), [(12, 14, 0.9), (9, 9, 0.2), (3, 8, -0.5), (20, 20, 0.99)])
def test_small_transitions_keep_their_digits(first, second, rho):
    forward, backward = transition_probability(first, second, rho), transition_probability(second, first, rho)
    assert forward > 0
    assert np.log(forward) + norm.logsf(first) == pytest.approx(np.log(backward) + norm.logsf(second), abs=1e-6)


def test_perfect_correlation_has_its_limit():
    assert transition_probability(6, 8, 1) == pytest.approx(norm.sf(8) / norm.sf(6), rel=1e-4)
    assert transition_probability(8, 6, 1) == pytest.approx(1)


@pytest.mark.parametrize("scales", [{}, {"horizontal": 6, "vertical": 2}])
def test_point_estimates_equal_the_exact_moments(scales):
    layers = [EXAMPLE["layers"][0] | {"ru": 0.1}]
    tables = rbd.analyze(study(EXAMPLE, layers=layers, fluctuation=scales, surfaces={"slices": 8})).tables
    found, slices = tables["progressive_failure"], tables["slices"].query("surface == 'least_fs'")
    length, normal = slices["base_length"].to_numpy(), slices["normal_force"].to_numpy()
    angle = np.radians(slices["base_angle"])
    normal = np.maximum(slices["weight"] * np.cos(angle) - slices["pore_pressure"] * length, 0).to_numpy()
    assert found["margin_mean"].to_numpy() == pytest.approx(
        (23.94 * length + 0.78 * normal - slices["weight"] * np.sin(angle)).to_numpy()
    )

    # Along the chords, which differ a little from the arcs.
    along = (np.arange(200) + 0.5) / 200
    points = [
        (r.x_from + along * (r.x_to - r.x_from), r.y_from + along * (r.y_to - r.y_from)) for r in slices.itertuples()
    ]
    shared = np.array(
        [
            [
                mean_correlation(a, b, "exponential", scales.get("horizontal", np.inf), scales.get("vertical", np.inf))
                for a in points
            ]
            for b in points
        ]
    )
    by_variable = np.column_stack([11.97 * length, 0.078 * normal])
    covariance = shared * (by_variable @ [[1, -0.2], [-0.2, 1]] @ by_variable.T)
    std = np.sqrt(np.diag(covariance))
    assert found["margin_std"].to_numpy() == pytest.approx(std, rel=0.005)
    assert found["correlation_with_next"][:-1].to_numpy() == pytest.approx(
        np.diag(covariance, 1) / std[1:] / std[:-1], abs=0.01
    )


@pytest.mark.parametrize("start", ["toe", "crest", 4])
def test_failure_spreads_away_from_its_start(start):
    keys = study(
        EVERYTHING, fluctuation={"scale": 8}, surfaces={"given": [CIRCLE]}, progressive_failure={"start": start}
    )
    tables = rbd.analyze(keys).tables
    reached = tables["progressive_failure"]["p_reached_given_start"].to_numpy()
    origin = {"toe": 0, "crest": len(reached) - 1, 4: 3}[start]
    assert reached[origin] == 1
    assert (np.diff(reached[origin:]) <= 0).all()
    assert (np.diff(reached[: origin + 1]) >= 0).all()
    assert tables["transitions"].groupby(["towards", "from_slice"])["probability"].sum().to_numpy() == pytest.approx(1)


def test_neighbours_in_different_layers_are_independent_unless_a_load_is_random():
    layers = [EXAMPLE["layers"][0], EXAMPLE["layers"][0] | {"name": "lower", "top": 3}]
    correlation = rbd.analyze(study(EXAMPLE, layers=layers)).tables["progressive_failure"]["correlation_with_next"]
    assert (correlation.abs() < 1e-9).sum() == 1

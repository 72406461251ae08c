import numpy as np
import pytest

import rbd
from tests.support import CASES, keys_of, study

CHENG = keys_of(CASES / "li-lumb-1987.yaml")
SOIL = {key: value for key, value in CHENG["layers"][0].items() if key != "friction_angle"}
LI_LUMB = CHENG | {
    "layers": [
        SOIL | {"friction_coefficient": {"mean": 3**-0.5, "cov": 0.1, "distribution": "normal"}, "sample_size": 8}
    ],
    "surfaces": {"exit": [5, 5], "count": 500},
    "analysis": {"li_lumb": True},
}


def li_lumb(scale, **changes):
    return rbd.analyze(study(LI_LUMB, fluctuation={"scale": scale}, **changes)).tables["li_lumb"].iloc[0]


@pytest.mark.parametrize(("scale", "independent"), [(1, 4.72), (5, 3.56), (20, 2.57), (None, 2.02)])
def test_li_and_lumbs_index_of_moments_on_the_critical_toe_circle(scale, independent):
    assert li_lumb(scale)["beta_moment"] == pytest.approx(independent, rel=0.05)


def test_li_and_lumbs_rigorous_index():
    """Table 6, whose surface is not recorded; and their finding that the interslice function hardly matters."""
    half_sine, constant = (li_lumb(5, analysis={"interslice": name}) for name in ("half_sine", "constant"))
    assert half_sine["beta_rigorous"] == pytest.approx(3.636, rel=0.05)
    assert half_sine["lambda"] == pytest.approx(0.654, abs=0.1)
    assert constant["beta_rigorous"] == pytest.approx(half_sine["beta_rigorous"], rel=0.01)


def test_with_no_fluctuation_the_rigorous_index_is_that_of_form_on_morgenstern_price():
    analysis = rbd.analyze(study(LI_LUMB, analysis={"method": "morgenstern_price"}))
    assert analysis.tables["li_lumb"]["beta_rigorous"][1] == pytest.approx(analysis.beta_min, abs=2e-3)


def test_sampling_uncertainty_enters_form_and_simulation_alike():
    def analyse(sample_size):
        layers = [LI_LUMB["layers"][0] | {"sample_size": sample_size}]
        keys = study(LI_LUMB, layers=layers, fluctuation={"scale": 5}, analysis={"li_lumb": False})
        return rbd.analyze(keys, simulate=True)

    few, many = analyse(3), analyse(30)
    assert few.pf_pnet > 10 * many.pf_pnet
    assert few.pf_simulation > 10 * many.pf_simulation


def indices(keys, method, **surfaces):
    analysis = rbd.analyze(study(keys, analysis={"method": method, "monte_carlo_index": True}, surfaces=surfaces))
    return analysis.tables["monte_carlo_indices"].set_index("surface")[["beta_normal", "beta_lognormal"]], analysis


@pytest.mark.parametrize(
    ("method", "least_fs", "most_probable"),
    [("bishop", [2.013, 2.261], [1.997, 2.240]), ("load_factor", [2.00, 2.25], [1.985, 2.233])],
)
def test_chengs_table_5_for_circles(method, least_fs, most_probable):
    table, _ = indices(CHENG, method, beta_search="harmony")
    assert table.loc["least_fs"].tolist() == pytest.approx(least_fs, rel=0.02)
    assert table.loc["most_probable"].tolist() == pytest.approx(most_probable, rel=0.02)
    assert table.loc["rapid_search"].tolist() == pytest.approx(most_probable, rel=0.02)


def test_the_rapid_method_searches_polylines_too():
    table, _ = indices(CHENG, "load_factor", beta_search="harmony", shape="noncircular", count=500)
    assert table.loc["rapid_search", "beta_normal"] == pytest.approx(1.910, rel=0.06)


def test_chengs_table_8_the_most_probable_surface_is_far_from_that_of_least_f():
    table, analysis = indices(keys_of(CASES / "cheng-3.yaml"), "bishop")
    assert table.loc["least_fs"].tolist() == pytest.approx([3.281, 3.802], rel=0.1)
    assert table.loc["most_probable"].tolist() == pytest.approx([1.918, 2.264], rel=0.15)
    slices = analysis.tables["slices"].groupby("surface")["layer"].unique()
    assert list(slices["most_probable"]) == ["soil-1"]
    assert np.isin("soil-3", slices["least_fs"])

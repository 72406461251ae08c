"""Ordinary sites on which a slope program easily goes wrong, with values from closed forms or other programs."""

import numpy as np
import pytest
from scipy.optimize import brentq

import rbd
from rbd.outputs.tables import study_tables
from rbd.outputs.words import summary
from rbd.pipeline.plan import Plan
from tests.support import moved, study, system


def soil(weight, cohesion=0, phi=None, **more):
    return {"unit_weight": weight, "cohesion": cohesion} | ({"friction_angle": phi} if phi else {}) | more


def spread(mean, cov):
    return {"mean": mean, "cov": cov}


def planar(height, angle, base, *layers, **more):
    return {"slope": {"height": height, "angle": angle}, "base": base, "layers": list(layers)} | more


def analyze(keys, *design, **changes):
    return rbd.analyze(study(keys, **changes), *design)


def failed(analysis):
    checks = analysis.tables["checks"]
    return checks[~checks["passed"]].set_index("check")


SCALES = {"fluctuation": {"horizontal": 30, "vertical": 2}}
POLYLINES = {"surfaces": {"shape": "noncircular"}}

# The design that is analysed is the one that is built.

LOWERED = planar(12, 35, -6, soil(19, spread(45, 0.3))) | SCALES
LOWERED["slope"]["crest_width"] = 4


def test_the_step_behind_a_lowered_crest_is_analysed():
    analysis = analyze(LOWERED, 35, 9, designs={"back_angle": 90})
    assert (analysis.excavation, analysis.fs_min) == pytest.approx((18.43, 1.246), abs=0.005)
    assert analysis.pf_pnet == pytest.approx(5e-2, rel=0.3)


def test_a_recommended_lowered_crest_meets_its_target_when_drawn_by_hand(tmp_path):
    grid = {"angle": [25, 35], "height": [7, 8, 9]}
    result = Plan(study(LOWERED, designs=grid, targets=[1e-2]), tmp_path).result()
    tables = study_tables(result)
    ground = tables["profiles"].query("line == 'ground'")[["x", "y"]].to_numpy().tolist()
    by_hand = rbd.analyze(study(LOWERED | {"slope": None, "ground": ground}), simulate=True)
    assert by_hand.pf_simulation == pytest.approx(tables["optimum"]["pf"].iloc[-1], rel=0.25)
    assert by_hand.pf_simulation_lower < 1e-2
    assert tables["optimum"]["height"].iloc[-1] < 9


def test_a_cut_in_a_hillside_daylights():
    keys = {"ground": [[-30, 0], [0, 0], [10, 8], [110, 17]], "base": -8, "layers": [soil(19, spread(42, 0.3))]}
    analysis = analyze(keys | SCALES, 20)
    assert np.array(analysis.ground) == pytest.approx(np.array([[-30, 0], [0, 0], [25.9, 9.43], [110, 17]]), abs=0.02)
    assert (analysis.fill, analysis.height, analysis.fs_min) == pytest.approx((0, 9.43, 1.363), abs=0.003)


@pytest.mark.parametrize(("toe", "side"), [(-6, -1), (0, 1)])
def test_in_a_valley_the_named_toe_picks_its_own_bank(toe, side):
    ground = [[-60, 10], [-20, 10], [-6, 0], [0, 0], [24, 12], [70, 12]]
    analysis = analyze({"ground": ground, "base": -5, "layers": [soil(20, 10, 30)], "designs": {"toe": toe}}, 20)
    changed = [x for x, y in analysis.ground if [x, y] not in ground]
    assert [np.sign(x) for x in changed] == [side]
    assert "the works do not touch" in analysis.warnings


def test_a_crest_that_is_open_to_doubt_can_be_named():
    keys = {"ground": [[-30, 0], [0, 0], [8, 8], [68, 30], [100, 30]], "base": -10, "layers": [soil(19, 12, 32)]}
    road = [{"pressure": 40, "width": 5}]
    assert "also breaks at x = 8 (set designs.crest)" in analyze(keys, surcharges=road).warnings
    named, placed = analyze(keys, surcharges=road, designs={"crest": 8}), [{"pressure": 40, "from_x": 8, "to_x": 13}]
    assert (named.fs_min, named.warnings) == (system(keys, surcharges=placed).fs_min, "")
    assert analyze(keys, 43).fill == 0


def test_a_seepage_face_does_not_become_a_pond_in_the_cut():
    keys = {
        "ground": [[-30, 0], [0, 0], [4, 2.5], [9, 6], [15, 10], [70, 10]],
        "water_table": [[-30, 0.5], [0.8, 0.5], [4, 2.5], [9, 6], [25, 9], [70, 9]],
    }
    analysis = analyze(keys | {"base": -6, "layers": [soil(20, 10, 30)]}, 26)
    x = np.linspace(-30, 70, 1001)
    depth = np.interp(x, *np.transpose(analysis.water_table)) - np.interp(x, *np.transpose(analysis.ground))
    assert (depth.max(), analysis.fs_min) == pytest.approx((0.5, 1.193), abs=0.003)


ROUNDED = {
    "ground": [[-30, 0], [0, 0], [1, 0.3], [2, 0.9], [14, 10], [50, 10]],
    "base": -6,
    "layers": [soil(20, spread(5, 0.3), spread(28, 0.1))],
    "targets": [1e-3],
    "analysis": {"verify": "none"},
} | SCALES


def test_a_rounded_toe_is_not_filled_and_so_does_not_decide_the_optimum(tmp_path):
    tables = study_tables(Plan(study(ROUNDED, designs={"angle": [16, 20, 24, 28, 32]}), tmp_path).result())
    assert not tables["designs"]["fill"].any()
    assert tables["optimum"]["angle"][0] in (28, 32)
    assert tables["optimum"]["excavation"][0] <= 21


def test_the_summary_says_when_fill_and_not_cost_rules_a_design_out(tmp_path):
    keys = planar(5, 25, -3, soil(19, spread(60, 0.2)), designs={"angle": [15, 26]}, targets=[1e-3])
    text = summary(Plan(study(keys, analysis={"verify": "none"}), tmp_path).result())
    assert "build 15° at 5 m" in text
    assert "26° at 5 m moves less soil, but it needs fill" in text


def test_the_summary_says_when_a_cheaper_design_cannot_be_built(tmp_path):
    keys = {"ground": [[-20, 0], [0, 0], [12, 6], [20, 6], [32, 0], [50, 0]], "base": -4, "targets": [1e-3]}
    keys |= {"layers": [soil(19, spread(60, 0.2))], "water_table": [[0, -1], [21, 5.5]], "analysis": {"verify": "none"}}
    grid = {"toe": 0, "angle": [18, 26], "height": [5, 6]}
    text = summary(Plan(study(keys, designs=grid, costs={"excavation": 1, "fill": 1}), tmp_path).result())
    assert "26° at 6 m, " in text
    text = summary(Plan(study(keys, designs=grid | {"height": [5]}), tmp_path).result())
    assert "may meet the target, but its crest is below the water that stands behind it" in text


@pytest.mark.parametrize("facing", [1, -1])
def test_a_step_in_the_water_table_does_not_push_on_a_dry_face(facing):
    keys = {
        "ground": [[-20, 0], [0, 0], [0, 10], [30, 10]],
        "base": -10,
        "layers": [soil(20, 50)],
        "surfaces": {"given": [{"circle": {"x": 0, "y": 15, "radius": 20}}]},
    }
    wet = moved(keys | {"water_table": [[-1, 0], [0, 0], [0, 8], [1, 8]]}, facing)
    assert system(wet).fs_min == pytest.approx(system(keys).fs_min) == pytest.approx(1.399, abs=1e-3)


@pytest.mark.parametrize(
    ("water", "words"), [([[-20, -1], [40, 8]], "nothing holds it"), ([[9, 4], [30, 6]], "continues level")]
)
def test_water_that_was_probably_not_meant_to_stand_on_the_ground_earns_a_warning(water, words):
    assert words in analyze(planar(10, 30, -5, soil(20, 10, 30), water_table=water)).warnings


# Every mechanism is found.

FOOTING = planar(4, 18.435, -6, soil(18, spread(30, 0.2)), surcharges=[{"pressure": 150, "offset": 10, "width": 2}])


@pytest.mark.parametrize("place", [{"offset": 10}, {"offset": 500}, {"from_x": -30, "to_x": -28}])
def test_felleniuss_circle_under_a_load_is_found_wherever_the_load_is(place):
    analysis = analyze(FOOTING, surcharges=[{"pressure": 150} | place | ({"width": 2} if "offset" in place else {})])
    assert (analysis.fs_min, analysis.pf_pnet) == pytest.approx((5.52 * 30 / 150, 0.34), abs=0.005)
    assert analysis.method == "bishop"


@pytest.mark.parametrize("x", [22, 24])
def test_a_given_circle_slides_whichever_way_its_load_drives_it(x):
    given = [{"circle": {"x": x, "y": 4.857, "radius": 2.176}}]
    assert system(FOOTING, surfaces={"given": given}).fs_min == pytest.approx(1.104, abs=1e-3)


LEVEL = {"ground": [[-20, 0], [20, 0]], "base": -10, "layers": [soil(0.001, 20)]}
LEVEL["surcharges"] = [{"pressure": 102.83, "from_x": 0, "to_x": 10}]


def test_prandtls_mechanism_on_level_ground_has_the_f_of_slide2():
    fan = 50**0.5 * np.exp(1j * np.radians(np.linspace(225, 315, 11)))
    given = [{"polyline": [[-10, 0], *np.column_stack([fan.real, fan.imag]).tolist(), [10, 0]]}]
    analysis = analyze(LEVEL, surfaces={"given": given})
    assert (analysis.method, analysis.fs_min) == ("spencer", pytest.approx(0.941, abs=0.002))


def test_a_search_on_level_ground_lies_between_prandtl_and_fellenius():
    assert analyze(LEVEL).fs_min == pytest.approx(5.52 / 5.1415, rel=1e-3)
    assert 0.995 < analyze(LEVEL | POLYLINES).fs_min < 5.52 / 5.1415


@pytest.mark.parametrize(("cohesion", "phi", "pressure"), [(10, 30, 200), (5, 35, 150)])
def test_a_bearing_failure_in_frictional_soil_has_the_f_of_prandtl_and_reissner(cohesion, phi, pressure):
    """Circles alone are 13 to 18% too high here."""

    def spare_capacity(fs):
        friction = np.tan(np.radians(phi)) / fs
        n_q = np.exp(np.pi * friction) * np.tan(np.pi / 4 + np.arctan(friction) / 2) ** 2
        return cohesion / fs * (n_q - 1) / friction - pressure

    layers = [{"name": "weightless", "unit_weight": 0.01, "cohesion": cohesion, "friction_angle": phi}]
    loads = [{"pressure": pressure, "from_x": 0, "to_x": 2}]
    analysis = analyze({"ground": [[-15, 0], [15, 0]], "base": -10, "layers": layers, "surcharges": loads})
    assert analysis.fs_min == pytest.approx(brentq(spare_capacity, 0.5, 3), rel=0.03)


def seam(top, thickness, phi):
    floor = [[x, y - thickness] for x, y in top]
    return planar(12, 28, -8, soil(20, 15, 30), soil(19, 0, phi, top=top), soil(21, 30, 35, top=floor))


THIN_SEAM = seam([[-20, -2.5], [60, 11.5]], 0.05, 12)


def test_with_every_default_a_thin_seam_is_found_and_the_choice_is_explained():
    analysis = analyze(THIN_SEAM)
    assert (analysis.method, analysis.shape) == ("spencer", "noncircular")
    assert analysis.fs_min == pytest.approx(0.983, rel=0.005)
    assert "by Bishop's method they give F 1.84" in analysis.search
    assert analysis.search in analysis.warnings


@pytest.mark.parametrize("named", [{"analysis": {"method": "bishop"}}, {"surfaces": {"shape": "circular"}}])
def test_a_study_that_names_circles_gets_them_and_a_warning_with_both_figures(named):
    analysis = analyze(THIN_SEAM | named)
    check = failed(analysis).loc["polylines"]
    assert (analysis.method, analysis.fs_min) == ("bishop", pytest.approx(1.841, rel=0.005))
    assert (check["value"], check["reference"]) == (pytest.approx(0.983, rel=0.01), analysis.fs_min)
    assert all(words in analysis.warnings for words in (f"{check['value']:.3f}", "1.84", "shape: noncircular"))


@pytest.mark.parametrize("thickness", [0.002, 0.01, 0.1])
def test_the_thinness_of_a_seam_does_not_hide_it(thickness):
    floor = [[-20, -2.55 + thickness], [60, 11.45 + thickness]]
    assert system(seam(floor, thickness, 12)).fs_min == pytest.approx(0.983, rel=0.02)


def test_a_seam_that_governs_only_by_its_uncertainty_is_found_or_reported():
    keys = seam([[-20, -2.5], [60, 11.5]], 0.05, spread(35, 0.3))
    keys["layers"][0] = soil(20, spread(15, 0.1), spread(30, 0.03))
    chosen, circles = analyze(keys), analyze(keys, surfaces={"shape": "circular"})
    assert chosen.fs_min > 0.9 * circles.fs_min
    assert chosen.pf_pnet > 100 * circles.pf_pnet
    assert list(failed(circles).index) == ["polylines_at_design_point"]


def over_a_seam(angle, upper, strength):
    return planar(10, angle, -8, upper, soil(19, strength, top=-1), soil(20, 20, 35, top=-1.3))


def test_a_seam_too_strong_at_its_mean_to_draw_any_search_for_f_is_found_or_reported():
    keys = over_a_seam(29.7, soil(20, spread(8, 0.3), spread(30, 0.08)), spread(75, 0.5)) | {
        "surfaces": {"count": 1500}
    }
    wedge = system(keys, surfaces={"given": [{"polyline": [[-3, 0], [-0.5, -1.25], [12, -1.25], [21, 10]]}]})
    circles = analyze(keys, surfaces={"shape": "circular"})
    assert system(keys).pf > wedge.pf > 100 * circles.pf_pnet
    assert list(failed(circles).index) == ["polylines_at_design_point"]


def test_a_seam_that_governs_only_with_partial_factors_is_found_or_reported():
    keys = over_a_seam(33.7, soil(20, 6, 30), 34) | {"requirements": {"partial_factors": "en1997_da3"}}
    factored = over_a_seam(33.7, soil(20, 6 / 1.25, 24.79), 34 / 1.4)
    factored["layers"][2] = soil(20, 16, 29.26, top=-1.3)
    chosen, circles = system(keys), analyze(keys, surfaces={"shape": "circular"})
    assert not chosen.findings.switched
    assert 1 / chosen.utilisation == pytest.approx(system(factored, surfaces={"shape": "noncircular"}).fs_min, rel=0.01)
    assert list(failed(circles).index) == ["polylines_at_design_values"]


def test_a_small_gap_in_f_that_is_a_large_one_in_pf_is_said_beside_the_recommendation(tmp_path):
    keys = planar(6, 30, -3, soil(19, spread(24, 0.05)), analysis={"method": "bishop", "verify": "none"}, targets=[0.1])
    text = summary(Plan(study(keys), tmp_path).result())
    assert "times as high (to design for that, set surfaces.shape: noncircular" in text


def test_a_cover_thinner_than_the_usual_minimum_depth_slides_as_koerner_and_soongs_wedges_do():
    layers = [
        soil(18, 5, 32),
        soil(18, 0, 20, top=[[0, -0.3], [45, 14.7]]),
        soil(14, 25, 33, top=[[0, -0.32], [45, 14.68]]),
    ]
    keys = {"ground": [[-20, 0], [0, 0], [45, 15], [70, 15]], "base": -5, "layers": layers}
    assert analyze(keys).fs_min == pytest.approx(1.194, rel=0.01)
    hidden = analyze(keys | POLYLINES, surfaces={"min_depth": 0.5})
    assert failed(hidden).loc["without_limits", "value"] == pytest.approx(1.194, rel=0.02)


def test_a_polyline_follows_a_seam_that_undulates():
    x = np.arange(-20, 61, 1.25)
    top = np.column_stack([x, -1.5 - 0.3 * np.cos(2 * np.pi * x / 10)]).round(3).tolist()
    keys = seam(top, 0.1, 10) | {"analysis": {"method": "morgenstern_price"}}
    analysis = analyze(keys | POLYLINES)
    points = np.array(analysis.tables["surfaces"]["points"][0])
    assert analysis.fs_min <= 1.310
    assert (abs(points[:, 1] - np.interp(points[:, 0], *np.transpose(top)) + 0.05) < 0.051).sum() > 10
    assert system(keys, surfaces={"given": [{"polyline": points.tolist()}]}).fs_min == pytest.approx(
        analysis.fs_min, rel=1e-3
    )


def test_a_slide_just_under_a_fill_is_found_in_clay_that_gains_strength_with_depth():
    keys = planar(10, 18.435, -20, soil(20, 5, 35), soil(17, 8, top=0, cohesion_gradient=6))
    by_hand = system(keys, surfaces={"given": [{"polyline": [[-0.2, 0], [0, -0.05], [26, -0.05], [33, 10]]}]})
    assert system(keys).fs_min <= by_hand.fs_min < 0.95 * system(keys, analysis={"method": "bishop"}).fs_min


def test_a_circle_runs_along_the_base_under_a_seam():
    """Problem 57 of Slide2's verification manual, which has 1.400."""
    keys = {
        "ground": [[-21.336, 30.48], [0, 30.48], [38.1, 45.72], [60.96, 45.72]],
        "base": 25.908,
        "layers": [soil(20.4214, 14.3641, 35), soil(20.4214, 0, 25, top=27.432)],
        "water_table": [[0, 30.48], [38.1, 42.672]],
        "water_unit_weight": 9.8023,
        "tension_crack": {"depth": 1.8288, "water_depth": 0},
    }
    analysis = analyze(keys, surfaces={"shape": "circular"}, analysis={"method": "spencer"})
    circle = analysis.tables["surfaces"].iloc[0]
    assert analysis.fs_min == pytest.approx(1.400, rel=0.006)
    assert circle["centre_y"] - circle["radius"] < 25.5


def test_a_slope_that_is_worse_without_its_crack_says_so():
    layer = soil(20, spread(6, 0.3), spread(27, 0.12))
    keys = planar(10, 35, -5, layer, fluctuation={"horizontal": 20, "vertical": 2}, tension_crack={"depth": 3})
    analysis = analyze(keys)
    assert failed(analysis).loc["without_crack", ["value", "reference"]].tolist() == pytest.approx(
        [1.183, 1.237], abs=0.002
    )
    assert "without the crack F is 1.183, against 1.23" in analysis.warnings


# No method gives a false value.


@pytest.mark.parametrize("level", [10, 15, 30, 100])
@pytest.mark.parametrize(
    ("keys", "fs"),
    [
        (planar(10, 30, -5, soil(20, 5, 28), analysis={"method": "load_factor"}), 1.595),
        (planar(10, 35, -5, soil(20, 8, 30), analysis={"method": "spencer"}) | POLYLINES, 1.74),
    ],
)
def test_the_depth_of_water_over_a_submerged_slope_changes_nothing(keys, fs, level):
    assert system(keys, water_table=level).fs_min == pytest.approx(fs, rel=0.004)


def test_the_ordinary_method_warns_under_standing_water():
    keys = planar(10, 30, -5, soil(20, 5, 28), analysis={"method": "ordinary"})
    assert "too low an F under standing water" in analyze(keys, water_table=12).warnings
    assert "standing water" not in analyze(keys, water_table=-1).warnings


@pytest.mark.parametrize("method", ["spencer", "morgenstern_price"])
@pytest.mark.parametrize(
    ("keys", "least"),
    [
        (planar(8, 45, -4, soil(19, 40)), 0.92),
        (planar(5, 26.6, -5, soil(20, 23)), 0.92),
        (planar(2.873, 90, -3, soil(20, 15)), 0.98),  # limit analysis has 3.78 for the circles' 3.83
    ],
)
def test_polylines_in_uniform_clay_do_not_undercut_limit_analysis(keys, least, method):
    assert least < system(keys | POLYLINES, analysis={"method": method}).fs_min / system(keys).fs_min < 1.001


def test_a_given_v_keeps_its_textbook_f_but_fails_a_check():
    given = [{"polyline": [[0, 0], [3.4, -4], [6.3, -4], [16.6, 8]]}]
    analysis = analyze(planar(8, 45, -4, soil(19, 40)), surfaces={"given": given})
    assert analysis.fs_min < 1.25 < failed(analysis).loc["shear_between_slices", "value"]


@pytest.mark.parametrize(("method", "seed"), [("spencer", 0), ("spencer", 1), ("morgenstern_price", 0)])
def test_the_least_beta_on_polylines_is_near_that_of_the_circles(method, seed):
    layer = soil(20.5, spread(11.1, 0.27), spread(32.3, 0.1), cross_correlation=-0.5)
    keys = planar(20, 43, -15, layer, fluctuation={"horizontal": 48, "vertical": 1.8, "model": "squared_exponential"})
    analysis = rbd.analyze(study(keys | POLYLINES, analysis={"method": method, "seed": seed}), simulate=True)
    circles = system(keys)
    assert analysis.beta_min == pytest.approx(circles.beta_min * (analysis.fs_min - 1) / (circles.fs_min - 1), abs=0.15)
    assert analysis.pf_simulation == pytest.approx(3.5e-4, rel=0.5) or method != "spencer"
    assert analysis.n_samples < 20_000


# The checks themselves.


@pytest.mark.parametrize("layer", [soil(20, spread(10, 0.3), spread(28, 0.1)), soil(19, spread(45, 0.25))])
def test_a_plain_slope_passes_every_check_and_keeps_circles(layer):
    analysis = analyze(planar(8, 28, -5, layer) | SCALES)
    assert (analysis.method, len(failed(analysis))) == ("bishop", 0)
    assert {"polylines", "without_limits", "twice_the_surfaces", "tension"} <= set(analysis.tables["checks"]["check"])


def test_limits_that_keep_out_the_critical_surface_fail_a_check():
    keys = planar(8, 28, -5, soil(19, 45))
    check = failed(analyze(keys, surfaces={"exit": [2, 6]})).loc["without_limits"]
    assert check["value"] == pytest.approx(system(keys).fs_min, rel=1e-3)


def test_a_steep_cut_in_clay_fails_the_check_for_tension_and_is_told_rankines_depth():
    analysis = analyze(planar(5, 90, -1, soil(20, 40)))
    depth = float(failed(analysis).loc["tension", "remark"].rpartition(" ")[2].strip(")"))
    assert depth == pytest.approx(2 * 40 / analysis.fs_min / 20, rel=0.2)


def test_a_failed_check_stands_in_the_recommendation(tmp_path):
    keys = seam([[-20, -2.5], [60, 11.5]], 0.05, spread(12, 0.1)) | {"targets": [1e-3], "designs": {"angle": [26, 28]}}
    keys["layers"][0] = soil(20, spread(15, 0.2), spread(30, 0.1))
    result = Plan(study(keys, analysis={"method": "bishop", "verify": "none"}), tmp_path).result()
    lines, tables = summary(result).splitlines(), study_tables(result)
    assert "build 28° at 12 m" in lines[2]
    assert "A check failed: Spencer's method on polylines gives F 0.98" in lines[3]
    assert "a check failed" in tables["optimum"]["warnings"][0]
    assert not tables["checks"].set_index("check")["passed"]["polylines"]


def test_the_study_that_a_run_writes_leaves_the_search_as_open_as_the_original():
    assert study(study(THIN_SEAM).as_keys()).leaves_the_search_open
    assert not study(study(THIN_SEAM, analysis={"method": "bishop"}).as_keys()).leaves_the_search_open

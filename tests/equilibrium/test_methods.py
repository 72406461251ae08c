from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

from rbd.equilibrium.interface import Status
from rbd.equilibrium.thrust import Chain, Thrusts
from tests import brute_force
from tests.support import CIRCLE, CLAY, EVERYTHING, POLYLINE, SLICE_METHODS, fs_of, limit_state, means, moved

ANY_SHAPE = [name for name in SLICE_METHODS if name not in ("ordinary", "bishop")]
PAIRS = [(name, CIRCLE) for name in SLICE_METHODS] + [(name, POLYLINE) for name in ANY_SHAPE]
SLOPING_WATER = EVERYTHING | {"water_table": [[-25, 1], [3, 1], [20, 5], [50, 6]]}


@pytest.mark.parametrize("keys", [EVERYTHING, SLOPING_WATER])
@pytest.mark.parametrize(
    ("method", "surface"), [p for p in PAIRS if p[0] != "janbu_corrected" and p != ("load_factor", POLYLINE)]
)
def test_f_equals_that_of_thin_strips(keys, method, surface):
    found = fs_of(keys, surface, analysis={"method": method})
    assert found == pytest.approx(brute_force.factor_of_safety(keys, surface, method), rel=2e-3)


@pytest.mark.parametrize(("method", "surface"), PAIRS)
def test_gradients_equal_finite_differences(method, surface):
    state = limit_state(EVERYTHING, surface, analysis={"method": method})
    x, steps = means(state), 1e-5 * np.eye(len(state.variables))
    assert len(steps) == 12
    by_margin = [(state.margin_at(x + h)[0] - state.margin_at(x - h)[0]).item() / 2e-5 for h in steps]
    assert state.margin_at(x)[1][0] == pytest.approx(by_margin, rel=1e-4, abs=1e-6)

    values, fs = np.array(state.values(x)), state.factor_of_safety
    by_fs = [(fs(values + h[:, None, None]).fs - fs(values - h[:, None, None]).fs).item() / 2e-5 for h in steps]
    assert np.ravel(state.linearised(values)[1]) == pytest.approx(by_fs, rel=1e-3, abs=1e-6)


@pytest.mark.parametrize(("method", "surface"), PAIRS)
def test_the_margin_changes_sign_at_f_of_one(method, surface):
    settings = {"analysis": {"method": method}}
    neutral = 1.05 / fs_of(EVERYTHING, surface, **settings)
    for factor in (0.999, 1.001):
        state = limit_state(EVERYTHING, surface, model_factor={"mean": neutral * factor}, **settings)
        assert np.sign(state.margin_at(means(state))[0]) == np.sign(factor - 1)


@pytest.mark.parametrize(("method", "surface"), PAIRS)
def test_a_surface_on_the_far_face_has_the_f_of_its_mirror_image(method, surface):
    keys = SLOPING_WATER | {"surfaces": {"given": [surface]}, "analysis": {"method": method}}
    # A higher face elsewhere sets the working frame, so the surface slides to the right in it.
    mirrored = moved(keys, facing=-1)
    mirrored["ground"] = [*mirrored["ground"][::-1], [60, 0.5], [90, 30]]
    state = limit_state(mirrored, *mirrored["surfaces"]["given"])
    assert state.slices.direction == -1
    assert state.factor_of_safety(state.mean_values()).fs == pytest.approx(fs_of(keys, surface), rel=1e-7)


@pytest.mark.parametrize("method", ANY_SHAPE)
@given(inclination=st.floats(15, 50), cohesion=st.floats(0, 30), phi=st.floats(10, 40), kh=st.floats(0, 0.2))
def test_a_wedge_on_a_plane_has_its_closed_form(method, inclination, cohesion, phi, kh):
    a, t = np.radians(inclination), np.tan(np.radians(phi))
    keys = {
        "slope": {"height": 8, "angle": 60},
        "base": -1,
        "seismic_kh": kh,
        "layers": [{"unit_weight": 20, "cohesion": cohesion, "friction_angle": phi}],
    }
    weight = 20 * 32 * (1 / np.tan(a) - 1 / 3**0.5)
    resisting = cohesion * 8 / np.sin(a) + weight * (np.cos(a) - kh * np.sin(a)) * t
    found = fs_of(keys, {"polyline": [[0, 0], [8 / np.tan(a), 8]]}, analysis={"method": method})
    assert found == pytest.approx(resisting / weight / (np.sin(a) + kh * np.cos(a)), rel=1e-6)


@pytest.mark.parametrize("angle", [35, 90])
@pytest.mark.parametrize("level", [5, 12, 1000])
@pytest.mark.parametrize("method", [name for name in SLICE_METHODS if name != "ordinary"])
def test_a_submerged_slope_has_the_f_of_its_buoyant_weight(method, level, angle):
    def soil(unit_weight):
        return [{"unit_weight": unit_weight, "cohesion": 8, "friction_angle": 25}]

    keys = CLAY | {"slope": {"height": 5, "angle": angle}, "analysis": {"method": method}}
    circle = {"circle": {"x": 1, "y": 9, "radius": 10}}
    wet = fs_of(keys, circle, layers=soil(20), water_table=level, surfaces={"slices": 96})
    assert wet == pytest.approx(fs_of(keys, circle, layers=soil(20 - 9.81), surfaces={"slices": 96}), rel=5e-4)


def test_water_on_a_steep_arc_pushes_no_more_than_on_its_chord():
    """Janbu's balance of horizontal forces shows it, with few slices and an entry that is nearly vertical."""
    keys, circle = CLAY | {"analysis": {"method": "janbu"}}, {"circle": {"x": 4, "y": 5.1, "radius": 7.5}}
    wet = fs_of(keys, circle, water_table=6)
    assert wet == pytest.approx(fs_of(keys, circle, layers=[CLAY["layers"][0] | {"unit_weight": 19 - 9.81}]), rel=1e-9)


@pytest.mark.parametrize("method", ["spencer", "morgenstern_price", "load_factor"])
def test_a_partly_submerged_slope_has_the_f_of_soil_that_is_buoyant_below_the_water(method):
    soil = {"unit_weight": 20, "cohesion": 8, "friction_angle": 25}
    keys, wedges = CLAY | {"analysis": {"method": method}}, {"polyline": [[-3, 0], [0, -1.5], [6, -0.5], [13, 5]]}
    buoyant = fs_of(keys, wedges, layers=[soil, soil | {"top": 2, "unit_weight": 20 - 9.81}])
    assert fs_of(keys, wedges, layers=[soil], water_table=2) == pytest.approx(buoyant, rel=1e-3)


def test_a_crack_under_a_pond_is_full_whatever_the_study_says():
    keys, circle = CLAY | {"water_table": 9}, {"circle": {"x": 1, "y": 9, "radius": 10}}
    full = fs_of(keys, circle, tension_crack={"depth": 2})
    assert fs_of(keys, circle, tension_crack={"depth": 2, "water_depth": 0}) == pytest.approx(full)


def test_lambda_may_be_as_low_as_an_anchored_wall_needs():
    """A couple on one slice stands in for the anchors. Its size is that which makes -0.65 the root."""
    state = limit_state(CLAY, {"polyline": [[0, 0], [6, 1.5], [12, 5]]}, analysis={"method": "spencer"})
    slices, inputs = state.slices, state.loading.inputs(state.mean_values())
    chain, scale = Chain.of(slices, inputs, np.ones_like(slices.x)), np.array([-0.65])
    mobilised = brentq(lambda m: Thrusts(chain, np.array([m]), scale).force.item(), 0.1, 2)
    couple = inputs.couple.copy()
    couple[0, 0] -= Thrusts(chain, np.array([mobilised]), scale).moment.item()
    anchored = replace(inputs, couple=couple)
    assert state.method.forces(slices, anchored).scale == pytest.approx(-0.65, abs=1e-4)
    assert state.method.factor_of_safety(slices, anchored).fs == pytest.approx(1 / mobilised)


def test_a_steep_toe_in_a_frictional_soil_is_rejected_for_m_alpha_and_a_steep_head_in_clay_is_not():
    deep = {"circle": {"x": 3, "y": 5, "radius": 16}}
    crust = [{"unit_weight": 19, "friction_angle": 40}, {"top": -2, "unit_weight": 19, "cohesion": 15}]
    for layers, status in ((crust, Status.M_ALPHA), (CLAY["layers"], Status.SOLVED)):
        state = limit_state(CLAY, deep, base=-12, layers=layers)
        assert state.factor_of_safety(state.mean_values()).status == status


def test_the_load_factor_method_leaves_no_thrust_by_the_textbook_transfer_coefficient():
    keys = {"ground": [[-5, 0], [0, 0], [12, 8], [30, 8]], "base": -3, "analysis": {"method": "load_factor"}}
    keys["layers"] = [{"unit_weight": 20, "cohesion": 10, "friction_coefficient": 0.4}]
    fs = fs_of(keys, {"polyline": [[0, 0], [12, 2], [18, 8]]})
    upper, lower, t = np.pi / 4, np.arctan(2 / 12), 0.4 / fs
    from_above = 20 * 18 * (np.sin(upper) - t * np.cos(upper)) - 10 * np.hypot(6, 6) / fs
    own = 20 * 36 * (np.sin(lower) - t * np.cos(lower)) - 10 * np.hypot(12, 2) / fs
    assert own + from_above * (np.cos(upper - lower) - t * np.sin(upper - lower)) == pytest.approx(0, abs=1e-4)


@pytest.mark.parametrize(("method", "surface"), [pair for pair in PAIRS if pair[0] != "ordinary"])
def test_the_forces_hold_every_slice_in_equilibrium(method, surface):
    state = limit_state(EVERYTHING, surface, analysis={"method": method})
    slices, inputs = state.slices, state.loading.inputs(state.mean_values())
    forces = state.method.forces(slices, inputs)
    normal = forces.normal + inputs.pore_pressure * slices.width / slices.cos
    lift = normal * slices.cos + forces.shear * slices.sin - np.diff(forces.side_shear, prepend=0)
    push = forces.shear * slices.cos - normal * slices.sin - np.diff(forces.thrust, prepend=0)
    assert lift == pytest.approx(inputs.vertical, abs=1e-6)
    assert push == pytest.approx(inputs.horizontal, abs=1e-6)
    assert method == "bishop" or forces.thrust[0, -1] == pytest.approx(0, abs=1e-3)


def test_a_circle_that_spencer_cannot_balance_keeps_its_moment_f():
    steep = {"circle": {"x": 0, "y": 5, "radius": 5}}
    keys = CLAY | {"slope": {"height": 5, "angle": 80}}
    state = limit_state(keys, steep, analysis={"method": "spencer"})
    safety = state.factor_of_safety(state.mean_values())
    assert (safety.status, safety.fs) == (Status.MOMENT_ONLY, pytest.approx(fs_of(keys, steep)))

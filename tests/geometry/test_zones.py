import numpy as np
import pytest
from matplotlib.path import Path

import rbd
from tests.support import CIRCLE, CLAY, EVERYTHING, case, fs_of, moved, study, system

SOIL = {"unit_weight": 18, "cohesion": 20}


def blob(random):
    """Star-shaped, so that it folds over itself along x."""
    turn = np.sort(random.uniform(0, 2 * np.pi, 3)) if random.random() < 0.2 else np.linspace(0, 6, 9) + random.random()
    radius, centre = random.uniform(1, 6, len(turn)), random.uniform([-5, -5], [20, 6])
    return (centre + np.column_stack([2 * radius * np.cos(turn), radius * np.sin(turn)])).round(1).tolist()


@pytest.mark.parametrize("seed", range(25))
def test_each_point_has_the_soil_of_the_last_polygon_around_it(seed):
    random = np.random.default_rng(seed)
    tops = [[[-20, random.uniform(-3, 4)], [40, random.uniform(-3, 4)]], [[-20, -4], [40, random.uniform(-6, 2)]]]
    zones = [[blob(random), blob(random)], [blob(random)]]
    layers = [
        SOIL,
        SOIL | {"polygon": zones[0]},
        *(SOIL | {"top": top} for top in tops),
        SOIL | {"polygon": zones[1][0]},
    ]
    section = case(CLAY, base=-9, layers=layers).stability.section

    points = random.uniform([-20, -9], [35, 5], (4000, 2))
    expected = np.zeros(len(points), dtype=int)
    for soil, top in zip((2, 3), tops, strict=True):
        expected[points[:, 1] < np.interp(points[:, 0], *np.transpose(top))] = soil
    for soil, polygons in zip((1, 4), zones, strict=True):
        for polygon in polygons:
            expected[Path(polygon).contains_points(points)] = soil
    assert np.array_equal(section.soil_at(*points.T), expected)


def test_a_layer_drawn_as_two_zones_is_the_same_random_field():
    sand, clay = EVERYTHING["layers"]
    keys = EVERYTHING | {"fluctuation": {"horizontal": 20, "vertical": 2}, "surfaces": {"given": [CIRCLE]}}
    halves = [[[-25, -2], [5, -1], [5, -20], [-25, -20]], [[5, -1], [15, 3], [50, 4], [50, -20], [5, -20]]]
    zoned = {key: value for key, value in clay.items() if key != "top"} | {"polygon": halves}
    layered, found = (rbd.analyze(study(keys, layers=[sand, one]), simulate=True) for one in (clay, zoned))
    assert (found.fs_min, found.pf_pnet) == pytest.approx((layered.fs_min, layered.pf_pnet), rel=1e-3)
    assert found.pf_simulation == pytest.approx(layered.pf_simulation, rel=0.15)


def test_the_search_finds_a_slide_in_a_thin_lens():
    lens = {
        "name": "lens",
        "polygon": [[-1, -0.3], [16, 0.5], [16, 0.4], [-1, -0.4]],
        "unit_weight": 18,
        "friction_angle": 9,
    }
    keys = CLAY | {
        "layers": [{"unit_weight": 19, "cohesion": 10, "friction_angle": 30}, lens],
        "surfaces": {"count": 6000},
    }
    along = {"polyline": [[-1.2, 0], [-0.5, -0.37], [7, -0.02], [11, 5]]}
    assert rbd.analyze(study(keys)).fs_min < fs_of(keys, along)


def test_a_polygon_that_crosses_itself_is_refused():
    with pytest.raises(rbd.StudyError, match=r"layers\.1\.polygon: crosses itself"):
        study(CLAY, layers=[SOIL, SOIL | {"polygon": [[0, 0], [4, -2], [4, 0], [0, -2]]}])


@pytest.mark.parametrize("facing", [1, -1])
def test_a_zone_that_reaches_the_end_of_the_survey_goes_on_under_a_berm_beyond_it(facing):
    fill, clay = {"unit_weight": 19, "cohesion": 30, "friction_angle": 30}, {"unit_weight": 17, "cohesion": 20}
    keys = {"ground": [[-8, 0], [0, 0], [10, 5], [40, 5]], "base": -8, "surfaces": {"count": 1500}}
    keys |= {"analysis": {"method": "bishop"}, "designs": {"berm": {"height": 2, "width": 10, "soil": fill}}}
    drawn = clay | {"top": 0}, clay | {"polygon": [[-8, 0], [40, 0], [40, -8], [-8, -8]]}
    layered, zoned = (system(moved(keys | {"layers": [fill, one]}, facing, 0, 0)) for one in drawn)
    assert zoned.least_fs.surfaces.x.min() < -9
    assert zoned.fs_min == pytest.approx(layered.fs_min, rel=5e-3)

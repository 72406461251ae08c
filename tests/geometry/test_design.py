import numpy as np
import pytest

from rbd.geometry.design import Design
from rbd.study.terrain import terrain_of
from tests.support import CLAY, study

PLANAR = CLAY | {"slope": {"height": 10, "angle": 45, "crest_width": 20}}
SURVEYED = {key: value for key, value in CLAY.items() if key != "slope"}


def angle(run, rise):
    return np.degrees(np.arctan2(rise, run))


@pytest.mark.parametrize(
    ("design", "excavation", "fill"),
    [
        (Design(45, 10), 0, 0),
        (Design(angle(20, 10), 10), 50, 0),
        (Design(45, 8), 2 + 2 * 20, 0),
        (Design(angle(50, 10), 10), 200, 0),  # daylights beyond the crest width
        (Design(90, 10), 0, 50),
        (Design(90, 5), 12.5 + 100, 12.5),
        (Design(45, 12), 0, 2 + 2 * 18),
    ],
)
def test_earthworks_equal_the_areas_by_hand(design, excavation, fill):
    works = terrain_of(study(PLANAR)).earthworks(design)
    assert (works.excavation, works.fill) == pytest.approx((excavation, fill), abs=1e-5)


def test_crest_width_defaults_to_twice_the_height():
    assert terrain_of(study(CLAY)).earthworks(Design(30, 4)).excavation == pytest.approx(10 + 3**0.5 / 2)


@pytest.mark.parametrize("facing", [1, -1])
def test_the_toe_is_the_foot_of_the_face_not_of_a_gentle_foreland(facing):
    profile = [[0, 0], [30, 0.6], [36, 4], [39, 4], [46, 9], [80, 9.8]]
    terrain = terrain_of(study(SURVEYED, ground=[[facing * x, y] for x, y in profile]))
    assert (terrain.frame.x, terrain.frame.y, terrain.frame.facing) == (facing * 30, 0.6, facing)
    assert (terrain.face.width, terrain.face.height) == pytest.approx((16, 8.4))


def test_a_named_toe_picks_its_face_and_the_far_side_is_not_filled():
    dyke = [[0, 0], [10, 0], [20, 5], [30, 5], [35, 0], [50, 0]]
    terrain = terrain_of(study(SURVEYED, ground=dyke, designs={"toe": 35, "angle": 30}))
    design = Design(angle(10, 5), 5)
    assert terrain.frame.facing == -1
    assert terrain.earthworks(design).excavation == pytest.approx(12.5)
    assert terrain.earthworks(design).fill == 0
    assert terrain.section(design).ground.at(np.array([12.0, 20, 30])) == pytest.approx([5, 2.5, 0])


def test_an_exposed_water_table_drops_to_the_new_ground():
    section = terrain_of(study(PLANAR, water_table=[[0, -1], [10, 7], [40, 8]])).section(Design(angle(20, 10), 10))
    assert section.water_table.at(np.array([-5.0, 10, 25])) == pytest.approx([-1, 5, 7.5])


def test_standing_water_floods_the_cut_to_its_own_level():
    section = terrain_of(study(PLANAR, water_table=[[3, 3], [10, 7], [40, 8]])).section(Design(angle(20, 10), 10))
    assert section.water_table.at(np.array([-5.0, 2, 5, 10, 25])) == pytest.approx([3, 3, 3, 5, 7.5])


def test_a_crest_load_follows_the_crest_and_a_strip_stays():
    loads = [{"pressure": 9, "offset": 1, "width": 3}, {"pressure": 9, "from_x": 30, "to_x": 22}]
    section = terrain_of(study(PLANAR, surcharges=loads)).section(Design(angle(20, 10), 10))
    assert np.ravel(section.strips) == pytest.approx([21, 24, 22, 30])

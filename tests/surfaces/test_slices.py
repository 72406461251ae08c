import numpy as np
import pytest

from rbd.surfaces.slices import columns_under, cut_slices
from tests.support import CIRCLE, CLAY, EVERYTHING, case


@pytest.fixture(scope="module")
def sliced():
    found = case(EVERYTHING, surfaces={"given": [CIRCLE]})
    return found.stability.section, cut_slices(found.search.run(), found.stability.section, 12)


def test_slices_are_cut_at_every_corner_and_boundary(sliced):
    section, slices = sliced
    for corner in (0, 5, 8, 11, 15, 20, 21):
        assert abs(slices.x - corner).min() < 1e-9
    assert (abs(section.tops[0].at(slices.x) - slices.y) < 1e-9).sum() == 2


def test_areas_and_moments_of_each_layer_match_a_count_of_points(sliced):
    section, slices = sliced
    step = 0.01
    x, y = np.meshgrid(np.arange(slices.x[0, 0], slices.x[0, -1], step) + step / 2, np.arange(-6, 10, step) + step / 2)
    inside = (np.hypot(x - 7, y - 16) < 21) & (y < section.ground.at(x))
    middle_x, middle_y = slices.middle()
    layers = np.array([[1.0, -1], [0, 1]])
    for layer, column in enumerate(columns_under(section.roofs, layers, slices, with_heights=True)):
        here = inside & ((y < section.tops[0].at(x)) == layer)
        found = [column.area, column.moment_x + column.area * middle_x, column.moment_y + column.area * middle_y]
        counted = np.array([here.sum(), x[here].sum(), y[here].sum()]) * step**2
        assert np.sum(found, axis=(1, 2)) == pytest.approx(counted, rel=3e-3)


def test_a_surface_along_a_boundary_takes_the_layer_above():
    layers = [*CLAY["layers"], {"top": -1, "unit_weight": 19, "cohesion": 99}]
    along = {"polyline": [[-2, 0], [0, -1], [7, -1], [13, 5]]}
    found = case(CLAY, layers=layers, surfaces={"given": [along]}, analysis={"method": "janbu"})
    assert not cut_slices(found.search.run(), found.stability.section, 20).layer.any()


def test_a_circle_that_cuts_the_base_runs_along_it():
    found = case(CLAY, surfaces={"given": [{"circle": {"x": 4, "y": 9, "radius": 15}}]})
    slices = cut_slices(found.search.run(), found.stability.section, 20)
    assert slices.width[abs(slices.sin) < 1e-6].sum() == pytest.approx(2 * np.sqrt(15**2 - 12**2), rel=1e-5)

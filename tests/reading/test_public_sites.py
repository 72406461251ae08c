"""Public investigation files, in the folder that RBD_SITE_DATA names. The figures are from an independent reader."""

import os
from pathlib import Path

import numpy as np
import pytest

import rbd
from rbd.reading.site.files import read_investigation
from tests.support import write_study
from tests.validation.tiller import shares_within_the_band

pytestmark = pytest.mark.skipif("RBD_SITE_DATA" not in os.environ, reason="RBD_SITE_DATA names no folder of files")
FOLDER = Path(os.environ.get("RBD_SITE_DATA", ""))


def read(*names):
    return read_investigation([FOLDER / name for name in names], FOLDER)


def values(found, kind, name="cohesion"):
    return [test.value for test in found.tests if (test.kind, test.property) == (kind, name)]


@pytest.mark.parametrize(
    ("name", "rows", "depths", "qc"),
    [
        ("ags3_peterhead_cpt.ags", 2299, (1, 3), 1.4227),
        ("ags4_borssele_2A_cpt.ags", 1765, (25, 30), 4.3575),
        ("gef_line_63044.gef", 1752, (3, 8), 0.5334),
        ("gef_line_63045.gef", None, (3, 8), 0.3150),
        ("gef_line_64413.gef", None, (3, 8), 0.4168),
        ("gef_line_65880.gef", None, (3, 8), 0.3512),
        ("bro_line_63044.xml", 1752, (3, 8), 0.5334),
        ("gef_pygef_cpt.gef", None, (3, 8), 0.6325),
        ("gef_pygef_cpt3.gef", 5939, (3, 8), 1.3835),
        ("tiller_TILC55.cpt", None, (8, 18), 0.7848),
        ("tiller_TILC57.cpt", None, (8, 18), 0.7685),
        ("tiller_TILC65.cpt", None, (8, 18), 0.7837),
        ("tiller_TILC66.cpt", None, (8, 18), 0.7702),
        ("tiller_TILC85.cpt", None, (8, 18), 0.7826),
        ("csv_liquepy_standard_1.csv", 2765, (3, 8), 4.8337),
    ],
)
def test_soundings(name, rows, depths, qc):
    soundings = read(name).soundings
    first = soundings[0]
    assert len(soundings) == (10 if "peterhead" in name else 1)
    assert first.qc[(first.depth >= depths[0]) & (first.depth <= depths[1])].mean() == pytest.approx(qc, abs=6e-5)
    assert rows in (None, sum(len(sounding.depth) for sounding in soundings))
    assert (np.diff(first.depth) >= 0).all()


@pytest.mark.parametrize(
    ("name", "kind", "count", "mean"),
    [
        ("ags3_peterhead_cpt.ags", "triaxial", 12, 83.0),
        ("ags4_borssele_2A_lab.ags", "triaxial", 4, 222.9),
        ("ags4_hindley_embankment.ags", "vane", 63, 25.13),
        ("ags4_portadown_lab.ags", "vane", 32, 72.34),
        ("sgf_vane.std", "vane", 7, 16.12),
    ],
)
def test_strengths(name, kind, count, mean):
    found = values(read(name), kind)
    assert (len(found), np.mean(found)) == (count, pytest.approx(mean, abs=0.006))


def test_repeated_rows_of_a_sample_count_once():
    found = read("ags4_portadown_lab.ags")
    assert (len(values(found, "triaxial")), len(values(found, "shear_box", "friction_angle"))) == (13, 26)


def test_the_malformed_line_is_named():
    assert ["line 273" in warning for warning in read("ags4_borssele_2A_lab.ags").warnings] == [True]


def test_coordinates_and_predrilling_at_tiller():
    found = read("tiller_TILC55.cpt", "tiller_coords.csv")
    assert list(found.location_of("tiller_TILC55"))[:3] == [570850.058, 7024074.611, 125.147]
    assert found.soundings[0].predrilled == 4


def test_the_same_sounding_in_two_formats_counts_once():
    gef, xml = (read(name) for name in ("gef_line_63044.gef", "bro_line_63044.xml"))
    assert gef.digest == xml.digest == read("gef_line_63044.gef", "bro_line_63044.xml").digest


def test_the_cone_factor_of_pairs():
    (pairs,) = read("csv_su_qnet.csv").cone_factors
    assert (pairs.count, round(pairs.mean, 2), round(pairs.cov, 3)) == (20, 15.12, 0.171)


def test_the_triaxial_tests_at_peterhead_calibrate_the_cone(tmp_path):
    keys = {
        "site": {
            "files": str(FOLDER / "ags3_peterhead_cpt.ags"),
            "section": {"from": [412265, 843560], "to": [412265, 0]},
        },
        "ground": [[-20, 18.4], [10, 18.4], [24, 26.4], [70, 27]],
        "base": 10,
        "layers": [{"unit_weight": 21, "cohesion": {"from": "site", "cone_factor": {"mean": 12, "cov": 0.4}}}],
        "surfaces": {"count": 300},
        "analysis": {"method": "bishop"},
    }
    found = rbd.analyze(write_study(tmp_path, keys)).tables["soil_statistics"].set_index("statistic")
    assert 15 < found.estimate["cone_factor"] < 25  # its ten sound pairs give 13 to 32
    assert found.decided_by["cone_factor"] == "data"


def test_each_sounding_at_tiller_is_foretold_by_the_others():
    assert 0.85 < np.mean(list(shares_within_the_band(FOLDER).values())) < 0.97

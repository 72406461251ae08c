"""Models from GEOLib, PyGeoStudio and GeotechStaffEngineer, in the folder that RBD_MODELS names."""

import os
from pathlib import Path

import pytest
import yaml

import rbd
from rbd.importing.importer import import_model
from tests.support import study

pytestmark = pytest.mark.skipif("RBD_MODELS" not in os.environ, reason="RBD_MODELS names no folder of models")


def imported(name, analysis=None):
    keys = yaml.safe_load(import_model(Path(os.environ["RBD_MODELS"]) / name, analysis).text)
    return keys, " ".join(keys.pop("unsettled", []))


@pytest.mark.parametrize(
    ("name", "analysis", "stored", "is_settled"),
    [
        ("dstability-berm.stix", None, 0.8401, True),
        ("dstability-example-1.stix", None, 1.5336, True),
        ("dstability-example-1.stix", "Scenario 3", 1.5415, False),
        ("dstability-all-results.stix", "Bishop Single", 1.0150, False),
        ("dstability-all-results.stix", "Spencer Single", 1.0902, False),
        ("geostudio-anchors.gsz", "1", 1.2072, True),
        ("geostudio-anchors.gsz", "2", 1.2027, True),
    ],
)
def test_f_on_the_stored_surface(name, analysis, stored, is_settled):
    keys, unsettled = imported(name, analysis)
    assert rbd.analyze(study(keys)).fs_min == pytest.approx(stored, rel=0.015)
    assert bool(unsettled) != is_settled


def test_beta_on_the_stored_surface():
    keys, unsettled = imported("dstability-waterlevel.stix")
    assert rbd.analyze(study(keys)).beta_min == pytest.approx(-1.2056, abs=0.05)
    assert not unsettled


@pytest.mark.parametrize(
    ("name", "analysis", "words"),
    [
        ("geostudio-drawdown.gsz", None, "seepage"),
        ("geostudio-anchors.gsz", "shear", "ShearForce"),
        ("sample-section.dxf", None, "no soil properties"),
    ],
)
def test_what_is_lost_is_named(name, analysis, words):
    assert words in imported(name, analysis)[1]

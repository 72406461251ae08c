import shutil

import pytest

from tests.runs import SMALL, command
from tests.support import write_study


@pytest.fixture(scope="session")
def first_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("première étude {1}")
    done = command("run", write_study(folder, SMALL), "--cores", 2, cwd=folder)
    return folder, done


@pytest.fixture
def finished(first_run, tmp_path):
    """A folder of this test's own, with study.yaml and its finished results."""
    return shutil.copytree(first_run[0], tmp_path / "copy")

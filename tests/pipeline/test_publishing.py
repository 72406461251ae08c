"""Results are all old or all new, and a file that no run wrote is never replaced."""

import os
from itertools import count
from pathlib import Path

import pandas as pd
import pytest

from rbd.errors import RunError
from rbd.pipeline.drafts import Draft
from rbd.pipeline.publishing import Publication
from rbd.pipeline.run import folder_name
from rbd.pipeline.storage import write_table
from rbd.pipeline.swap import Swap
from tests.runs import published

RESOLVED = "# Study hash 0123456789abcdef, run with:\n"


def publication(folder, version, study_file=None):
    def fill(draft):
        write_table(pd.DataFrame({"version": [version]}), draft, "optimum")
        (draft / "charts").mkdir()
        (draft / "charts" / f"section-{version}.png").write_text("picture")
        (draft / "study.yaml").write_text(f"{RESOLVED}version: {version}")

    key = f"{version:016x}"
    return Publication(folder, [Draft(folder / "cache" / "tables" / key, fill)], key, study_file)


def publish(folder, version, study_file=None):
    found = publication(folder, version, study_file)
    found.prepare()
    return found.publish()


@pytest.fixture
def old_and_new(tmp_path):
    for version in (1, 2):
        publish(tmp_path / f"{version}", version)
    return published(tmp_path / "1"), published(tmp_path / "2")


@pytest.mark.parametrize("end", ["source", "target"])
def test_a_file_that_is_open_elsewhere_leaves_all_the_old_results(tmp_path, monkeypatch, old_and_new, end):
    held, replace = tmp_path / "1" / "optimum.csv", os.replace

    def deny(source, target):
        if Path({"source": source, "target": target}[end]) == held:
            raise PermissionError(13, "Access is denied")
        replace(source, target)

    monkeypatch.setattr(os, "replace", deny)
    with pytest.raises(RunError, match=r"close optimum\.csv"):
        publish(tmp_path / "1", 2)
    assert published(tmp_path / "1") == old_and_new[0]


@pytest.mark.parametrize("killed", [False, True], ids=["an error", "a kill"])
def test_whichever_move_fails_old_and_new_never_stand_together(tmp_path, old_and_new, killed):
    (old, new), folder, replace = old_and_new, tmp_path / "1", os.replace
    for last in count():
        moves = count()

        def fail(source, target, moves=moves, last=last):
            if next(moves) == last:
                if killed:  # nothing more runs, not even the undoing
                    patch.setattr(Swap, "undo", lambda _: None)
                raise OSError("no more")
            replace(source, target)

        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(os, "replace", fail)
            try:
                publish(folder, 2)
                break
            except OSError:
                left = published(folder).items()
        assert (left <= old.items() or left <= new.items()) if killed else left == old.items()
        publication(folder, 2).prepare()
        assert published(folder) == old
    assert last > 10
    assert published(folder) == new


@pytest.mark.parametrize("name", ["optimum.csv", "designs.csv", "charts/section-1.png"])
def test_a_users_file_is_never_replaced(tmp_path, name):
    (tmp_path / "charts").mkdir()
    (tmp_path / name).write_text("mine")
    with pytest.raises(RunError, match="was not written by a run"):
        publish(tmp_path, 1)
    assert published(tmp_path) == {name: b"mine"}


def test_a_users_study_in_the_results_folder_stays(tmp_path):
    (tmp_path / "study.yaml").write_text("mine")
    for version in (1, 2):
        assert not publish(tmp_path, version, tmp_path / "study.yaml")
    assert (tmp_path / "study.yaml").read_text() == "mine"
    assert (tmp_path / "study-resolved.yaml").read_text().endswith("2")


def test_a_resolved_study_that_is_edited_and_run_stays(tmp_path):
    publish(tmp_path, 1)
    (tmp_path / "study.yaml").write_text(f"{RESOLVED}edited")
    publish(tmp_path, 2, tmp_path / "study.yaml")
    assert (tmp_path / "study.yaml").read_text().endswith("edited")


def test_an_edited_result_is_kept_aside(tmp_path):
    publish(tmp_path, 1)
    (tmp_path / "optimum.csv").write_text("my notes")
    assert "optimum.csv may have been edited" in publish(tmp_path, 2)[0]
    assert [path.read_text() for path in tmp_path.glob("replaced/*/*")] == ["my notes"]


@pytest.mark.parametrize("with_cache", [True, False])
def test_a_folder_without_a_manifest_is_known_by_its_files(tmp_path, old_and_new, with_cache):
    folder = tmp_path / "1"
    (folder / ".results.json").unlink()
    (folder / "notes.txt").write_text("mine")
    if not with_cache:
        (folder / "cache").rename(tmp_path / "elsewhere")
    assert bool(publish(folder, 2)) != with_cache
    assert published(folder) == old_and_new[1] | {"notes.txt": b"mine"}


def test_a_manifest_cannot_name_a_file_outside_its_folder(tmp_path):
    publish(tmp_path / "results", 1)
    (tmp_path / "other.txt").write_text("mine")
    manifest = tmp_path / "results" / ".results.json"
    manifest.write_text(manifest.read_text().replace("{", '{"../other.txt": "",'))
    publish(tmp_path / "results", 2)
    assert (tmp_path / "other.txt").read_text() == "mine"


@pytest.mark.parametrize(
    ("name", "folder"), [("aux", "_aux"), ("COM1.a", "_COM1.a"), ("v1.", "v1._"), ("auxin", "auxin")]
)
def test_windows_gets_a_folder_that_it_allows(name, folder):
    assert (folder_name(name, on_windows=True), folder_name(name, on_windows=False)) == (folder, name)

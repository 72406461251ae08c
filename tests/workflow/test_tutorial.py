"""The tutorial's files and commands, taken from the page itself."""

import re

import pytest

from tests.runs import command, table
from tests.support import ROOT


@pytest.mark.slow
def test_the_tutorial_works_as_written(tmp_path):
    page, printed = (ROOT / "docs" / "tutorial.md").read_text("utf-8"), ""
    for kind, name, append, body in re.findall(r'```(\w+)(?: title="(.*?)")?( append)?\n(.*?)```', page, re.DOTALL):
        if name:
            with (tmp_path / name).open("a" if append else "w", encoding="utf-8") as file:
                file.write(body)
        elif kind == "sh":
            printed = command(*body.split()[1:], cwd=tmp_path).stdout
        else:
            assert body.strip().removesuffix("...") in printed
    assert table(tmp_path / "results" / "cutting", "optimum")["angle"].notna().tolist() == [True] * 4

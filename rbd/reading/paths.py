"""The paths by which a study names its tables."""

import re
from typing import Any

WORKBOOKS = (".xlsx", ".xlsm")
DRAWING = ".dxf"
NOT_READ = (".xls", ".ods")
_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", DRAWING, *WORKBOOKS, *NOT_READ)
_PATH = re.compile(rf"(.*?(?:{'|'.join(map(re.escape, _SUFFIXES))}))(?:#(.*))?", re.IGNORECASE | re.DOTALL)


def is_table(value: Any) -> bool:
    return isinstance(value, str) and bool(_PATH.fullmatch(value))


def split_path(text: str) -> tuple[str, str]:
    """The file, with slashes that every system takes, and the sheet or column that follows its #."""
    found = _PATH.fullmatch(text)
    assert found
    return found[1].replace("\\", "/"), (found[2] or "").strip()

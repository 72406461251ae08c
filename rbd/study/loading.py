"""From a file to a study whose every scenario is valid."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from rbd.study.document import read_document
from rbd.study.errors import StudyError
from rbd.study.model import Study
from rbd.study.scenarios import scenarios, validated


def load_study(path: str | PathLike[str]) -> Study:
    """Read and check a study file, with every scenario of its sweep. Raises `StudyError`."""
    return load_with_overrides(Path(path), {})


def load_with_overrides(path: Path, overrides: Mapping[str, Any]) -> Study:
    document = read_document(path)
    try:
        study = validated(_merged({"name": path.stem} | document.data, overrides))
        scenarios(study)
    except StudyError as error:
        raise StudyError(error.problem, error.key, document.place(error.key)) from None
    return study


def _merged(data: dict[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
    return data | {
        key: _merged(data[key], value) if isinstance(value, Mapping) and isinstance(data.get(key), dict) else value
        for key, value in overrides.items()
    }

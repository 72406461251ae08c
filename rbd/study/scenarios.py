"""A sweep, expanded into one complete study for each combination of its values."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from typing import Any

from pydantic import ValidationError

from rbd.errors import Key, StudyError, unknown_key
from rbd.limits import MAX_SCENARIOS
from rbd.study.checks import check_keys
from rbd.study.messages import explain
from rbd.study.model import Study, SweepValue

_NOT_SWEPT = {"format", "name", "project", "site", "sweep", "designs", "targets"}


@dataclass(frozen=True)
class Scenario:
    number: int
    swept: dict[str, SweepValue]
    study: Study

    @property
    def label(self) -> str:
        return _label(self.swept)


def validated(data: dict[str, Any]) -> Study:
    try:
        study = Study.model_validate(data)
    except ValidationError as error:
        raise explain(error) from None
    check_keys(study)
    return study


def with_design(study: Study, angle: float | None, height: float | None) -> dict[str, Any]:
    """The keys of the study, cut down to one design."""
    data: dict[str, Any] = study.as_keys() | {"sweep": {}}
    return data | {"designs": data["designs"] | {"angle": angle, "height": height}}


def scenarios(study: Study, validate: Callable[[dict[str, Any]], Study] = validated) -> list[Scenario]:
    """Every scenario, validated. The last key of the sweep changes fastest."""
    count = math.prod(map(len, study.sweep.values()))
    if count > MAX_SCENARIOS:
        raise StudyError(f"makes {count:,} scenarios; keep it to {MAX_SCENARIOS:,}, or split the study", ("sweep",))
    found = []
    for number, values in enumerate(product(*study.sweep.values())):
        swept = dict(zip(study.sweep, values, strict=True))
        data: dict[str, Any] = study.as_keys() | {"sweep": {}}
        keys = {path: _assign(data, path, value) for path, value in swept.items()}
        try:
            found.append(Scenario(number, swept, validate(data).read_as(study.reading)))
        except StudyError as error:
            at_fault = [path for path, key in keys.items() if key[: len(error.key)] == error.key[: len(key)]]
            raise StudyError(f"with {_label(swept)}, {error}", ("sweep", *at_fault[:1])) from None
    return found


def _label(swept: dict[str, SweepValue]) -> str:
    return ", ".join(f"{path} = {value if isinstance(value, str) else f'{value:g}'}" for path, value in swept.items())


def _assign(data: dict[str, Any], path: str, value: SweepValue) -> Key:
    """Set the key at a dotted path, and return where that is. List entries go by name or from 0."""
    node: Any = data
    key: Key = ()
    rest = path
    if path.partition(".")[0] in _NOT_SWEPT:
        raise StudyError("cannot be swept; list its values at the key itself", ("sweep", path))
    while True:
        part, rest = _next_part(node, rest, path)
        key += (part,)
        if not rest:
            break
        if isinstance(node, dict) and part not in node:
            # A layer's own scales start from the study's, or sweeping one would make the other infinite.
            node[part] = dict(data.get("fluctuation", {})) if part == "fluctuation" else {}
        if not isinstance(node[part], dict | list):
            raise StudyError(f"goes inside '{part}', which is one value; end the path there", ("sweep", path))
        node = node[part]

    current = node.get(part) if isinstance(node, dict) else node[part]
    if isinstance(current, dict) and {"cov", "std"} & set(current):
        raise StudyError(f"is random, and a number would drop its spread; sweep {path}.mean", ("sweep", path))
    if part in ("cov", "std"):
        node.pop("std" if part == "cov" else "cov", None)
    node[part] = value
    return key


def _next_part(node: dict[str, Any] | list[Any], rest: str, path: str) -> tuple[str | int, str]:
    part, _, after = rest.partition(".")
    if isinstance(node, dict):
        return part, after
    names = {item["name"]: index for index, item in enumerate(node) if isinstance(item, dict) and "name" in item}
    entries = {str(index): index for index in range(len(node))} | names
    for name in sorted(entries, key=len, reverse=True):  # a name may hold dots
        if rest == name or rest.startswith(name + "."):
            return entries[name], rest[len(name) + 1 :]
    problem = unknown_key(part, list(entries)) if entries else "is not in the study; add that entry first"
    raise StudyError(f"'{part}' {problem}", ("sweep", path))

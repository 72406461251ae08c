"""The text of a study file as plain data, with the line of each key."""

import re
from collections.abc import Hashable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from rbd.study.errors import Key, StudyError


class _Loader(yaml.SafeLoader):
    """Plain values as YAML 1.2 reads them. In 1.1, 1e-3 is text, 1:2 is 62, 010 is 8 and `no` is false."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Hashable, Any]:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode):
                if key.value in seen:
                    raise yaml.MarkedYAMLError(
                        problem=f"'{key.value}' is given twice; keep one",
                        problem_mark=key.start_mark,
                        note="repeated",
                    )
                seen.add(key.value)
        return super().construct_mapping(node, deep)


_Loader.yaml_implicit_resolvers = {}
for _kind, _pattern in {
    "null": r"~|null|Null|NULL|",
    "bool": r"true|True|TRUE|false|False|FALSE",
    "int": r"[-+]?(0|[1-9][0-9]{0,17})",
    "float": r"[-+]?(\.[0-9]+|[0-9]+(\.[0-9]*)?)([eE][-+]?[0-9]+)?|[-+]?\.(inf|Inf|INF)",
    "merge": r"<<",
}.items():
    _Loader.add_implicit_resolver(f"tag:yaml.org,2002:{_kind}", re.compile(f"^(?:{_pattern})$"), None)


@dataclass(frozen=True)
class Document:
    path: Path
    data: dict[str, Any]
    root: yaml.Node

    def place(self, key: Key) -> str:
        """The file, and the line of the key or of the nearest group that holds it."""
        node, line = self.root, None
        for part in key:
            if isinstance(node, yaml.MappingNode):
                children = {name.value: (name, value) for name, value in node.value}
            elif isinstance(node, yaml.SequenceNode):
                children = {str(index): (value, value) for index, value in enumerate(node.value)}
            else:
                break
            if str(part) not in children:
                break
            named, node = children[str(part)]
            line = named.start_mark.line + 1
        return f"{self.path}, line {line}" if line else str(self.path)


def read_document(path: Path) -> Document:
    try:
        loader = _Loader(path.read_bytes())
        root = loader.get_single_node()
        data = loader.construct_document(root) if root else None
    except OSError as error:
        raise StudyError(
            f"cannot be read ({error.strerror}); check the path, or start one with `rbd init`",
            place=str(path),
        ) from None
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        problem = (
            error.problem
            if error.note
            else f"is not valid YAML ({error.problem}); check the indentation, colons and brackets"
        )
        raise StudyError(str(problem), place=f"{path}{line}") from None
    except yaml.YAMLError:
        raise StudyError("is not readable text; save it as UTF-8", place=str(path)) from None
    if root is None or not isinstance(data, dict):
        raise StudyError("holds no study keys; see the example that `rbd init` writes", place=str(path))
    return Document(path, data, root)

"""The text of a study file as plain data, with the line of each key."""

import re
from collections.abc import Hashable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from rbd.errors import Key, StudyError
from rbd.limits import MAX_NESTING, MAX_VALUES
from rbd.reading.text import read_text


def _refusal(problem: str, mark: Any) -> yaml.MarkedYAMLError:
    """The note marks it as already having its remedy."""
    return yaml.MarkedYAMLError(problem=problem, problem_mark=mark, note="complete")


def _untabbed(text: str) -> str:
    """YAML allows a tab anywhere but in indentation; PyYAML allows it nowhere."""
    return re.sub(r"(?<=\S)[ \t]*\t[ \t]*|^[ \t]+(?=#|$)", " ", text, flags=re.MULTILINE)


class _Loader(yaml.SafeLoader):
    """Plain values as YAML 1.2 reads them. In 1.1, 1e-3 is text, 1:2 is 62, 010 is 8 and `no` is false."""

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self._depth, self._values = 0, 0
        self._sizes: dict[int, int] = {}

    def compose_node(self, parent: yaml.Node | None, index: int) -> yaml.Node | None:
        """Counts values as if each alias were written out, so that no file can expand without bound."""
        mark, is_alias, before = self.get_mark(), self.check_event(yaml.AliasEvent), self._values
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise _refusal(f"is nested more than {MAX_NESTING} deep; check the brackets", mark)
        node = super().compose_node(parent, index)
        self._depth -= 1
        # An alias inside its own anchor has no size yet, and no end.
        self._values += self._sizes.get(id(node), MAX_VALUES) if is_alias else 1
        self._sizes.setdefault(id(node), self._values - before)
        if self._values > MAX_VALUES:
            raise _refusal(f"holds over {MAX_VALUES:,} values once its aliases are expanded; remove some", mark)
        return node

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Hashable, Any]:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode):
                if key.value in seen:
                    raise _refusal(f"'{key.value}' is given twice; keep one", key.start_mark)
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
        loader = _Loader(_untabbed(read_text(path)))
        root = loader.get_single_node()
        data = loader.construct_document(root) if root else None
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        problem = (
            error.problem
            if error.note
            else f"is not valid YAML ({error.problem}); check the indentation, colons and brackets"
        )
        raise StudyError(str(problem), place=f"{path}{line}") from None
    except StudyError:
        raise
    except (yaml.YAMLError, ValueError):
        raise StudyError("is not readable text; save it as UTF-8", place=str(path)) from None
    if root is None or not isinstance(data, dict):
        raise StudyError("holds no study keys; see the example that `rbd init` writes", place=str(path))
    return Document(path, data, root)

"""What is needed to reproduce a run."""

import hashlib
import platform
from importlib.metadata import PackageNotFoundError, version

import yaml

from rbd.study.model import Study

_LIBRARIES = ("slope-rbd", "numpy", "scipy", "pandas", "pyarrow", "matplotlib", "pydantic", "snakemake")


def versions() -> dict[str, str]:
    found = {"python": platform.python_version()}
    for name in _LIBRARIES:
        try:
            found[name] = version(name)
        except PackageNotFoundError:  # rbd itself, in a clone that was never installed
            found[name] = "not installed"
    return found


def resolved_keys(study: Study) -> str:
    """The study as YAML with every default filled in and every table read in."""
    return yaml.safe_dump(study.as_keys(), sort_keys=False, allow_unicode=True, default_flow_style=None, width=110)


def study_hash(study: Study) -> str:
    return hashlib.sha256(resolved_keys(study).encode()).hexdigest()[:16]


def resolved_study(study: Study) -> str:
    """A study file that gives the same results, headed by the versions that gave them."""
    header = [
        f"Study hash {study_hash(study)}, run with:",
        *(f"  {name} {v}" for name, v in versions().items()),
    ]
    return "".join(f"# {line}\n" for line in header) + resolved_keys(study)

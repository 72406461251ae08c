"""`rbd run`: the workflow in this process. The only module that imports Snakemake."""

import contextlib
import errno
import io
import logging
import os
import sys
from collections.abc import Iterator
from pathlib import Path

from rbd.cli.bars import Bars
from rbd.cli.bundle import BUNDLE
from rbd.errors import StudyError
from rbd.loading import load_study
from rbd.pipeline.run import STUDY_KEY

_OURS = ("--config", "-C", "--configfile", "--configfiles", "--directory", "-d", "--snakefile", "-s")
_INTERRUPTED = 130


def run_workflow(path: Path, out: Path, cores: int | None, extra: list[str]) -> int:
    """The exit status. With `extra` arguments Snakemake speaks for itself; otherwise it is a progress bar."""
    if clash := next((word for word in extra if word.partition("=")[0] in _OURS), None):
        raise StudyError(f"{clash} cannot be passed on to Snakemake; edit the study file, or use --out")
    folder = out / load_study(path).name
    folder.mkdir(parents=True, exist_ok=True)
    arguments = [
        *("--config", f"{STUDY_KEY}={path.resolve()}"),
        *("--snakefile", str(BUNDLE / "Snakefile")),
        *("--workflow-profile", str(BUNDLE / "profiles" / "default")),
        *("--directory", str(folder.resolve())),
        *(("--cores", str(cores or "all")) if cores or not _cores_from_profile(extra) else ()),
        *(_bundled_profile(flag, word) for flag, word in zip(["", *extra], extra, strict=False)),
    ]
    summary = folder.resolve() / "summary.txt"
    if extra:
        return 0 if _snakemake(arguments) else 1

    watcher = _Watcher()
    with watcher.watching():
        succeeded = _snakemake(arguments)
    if succeeded:
        print(f"{summary.read_text(encoding='utf-8')}\nResults are in {folder}{os.sep}")
        return 0
    print(watcher.failure(folder), file=sys.stderr)
    return 1 if watcher.errors else _INTERRUPTED


def _cores_from_profile(extra: list[str]) -> bool:
    """On a cluster, the cores of the machine that submits the jobs mean nothing."""
    return any(word.partition("=")[0] == "--profile" for word in extra)


def _bundled_profile(flag: str, word: str) -> str:
    bundled = BUNDLE / "profiles" / word
    return str(bundled) if flag == "--profile" and not Path(word).exists() and bundled.is_dir() else word


def _snakemake(arguments: list[str]) -> bool:
    from snakemake.cli import args_to_api, parse_args

    parser, parsed = parse_args(arguments)
    with contextlib.suppress(KeyboardInterrupt):
        return bool(args_to_api(parsed, parser))
    return False


class _Watcher(logging.Filter):
    """Turns Snakemake's log into a progress bar, and keeps its errors. Snakemake's own log file has the rest."""

    def __init__(self) -> None:
        super().__init__()
        self.errors: list[str] = []
        self._bars = Bars()

    @contextlib.contextmanager
    def watching(self) -> Iterator[None]:
        logger, hidden = logging.getLogger("snakemake.logging"), io.StringIO()
        logger.addFilter(self)
        try:
            with self._bars, contextlib.redirect_stderr(hidden), contextlib.redirect_stdout(hidden):
                yield
        finally:
            logger.removeFilter(self)

    def filter(self, record: logging.LogRecord) -> bool:
        done, total = getattr(record, "done", None), getattr(record, "total", None)
        if done and total:
            self._bars.show("Running", done / total, f"{done} of {total} jobs done")
        elif record.levelno >= logging.ERROR:
            self.errors.append(record.getMessage())
        return True

    def failure(self, folder: Path) -> str:
        kept = "Earlier results and finished jobs are kept"
        if not self.errors:
            return f"Stopped. {kept}; the same command goes on from here."
        for code in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            if any(os.strerror(code) in error for error in self.errors):
                return f"{folder}: the disk is full ({os.strerror(code)}). {kept}; free some space and run again."
        return f"{self.errors[0].strip()}\nThe run failed. {kept}; the logs are in {folder / 'logs'}."

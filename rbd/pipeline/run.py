"""One run of the workflow: all that its rules call."""

import sys
import time
import traceback
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property
from pathlib import Path
from typing import Any, Protocol

from filelock import FileLock, Timeout
from threadpoolctl import threadpool_limits

from rbd.errors import BAD_INPUT, StudyError
from rbd.loading import load_with_overrides
from rbd.outputs.provenance import resolved_study, study_hash
from rbd.outputs.records import StudyResult
from rbd.outputs.tables import study_tables
from rbd.outputs.words import summary
from rbd.pipeline.fingerprint import code_hash
from rbd.pipeline.plan import Plan
from rbd.pipeline.publishing import Publication
from rbd.pipeline.storage import replacing, write_table
from rbd.pipeline.workers import Workers
from rbd.report import TEMPLATES
from rbd.study.model import Study

STUDY_KEY = "study_file"
"""The configuration key by which `rbd run` names the study. It runs in the results folder itself."""


class Wildcards(Protocol):
    key: str


class Run:
    def __init__(self, study: Study, folder: Path) -> None:
        self.folder = folder
        self.plan = Plan(study, folder)
        cache = self.plan.cache
        tables = cache.fingerprint(
            study_hash(study),
            repr(study.reading),
            [job.key for job in self.plan.jobs],
            code_hash("rbd.outputs.words"),
            code_hash("rbd.outputs.tables"),
            code_hash("rbd.pipeline.plan"),
        )
        charts = cache.fingerprint(tables, code_hash("rbd.charts.gallery"))
        self.tables, self.charts = cache.folder / "tables" / tables, cache.folder / "charts" / charts
        report = cache.fingerprint(
            charts, code_hash("rbd.report.page"), [path.read_text("utf-8") for path in TEMPLATES]
        )
        self.report = cache.folder / "report" / report
        self.publication = Publication(folder, [self.tables, self.charts, self.report], report)
        self._lock = FileLock(cache.folder / "running.lock", thread_local=False)
        self._workers: Workers[Run] | None = None
        # Jobs share the cores between them; one thread each also keeps every sum in the same order.
        threadpool_limits(1)

    def artifact(self, stage: str) -> str:
        return str(self.plan.cache.folder / stage / "{key}.parquet")

    def log(self, name: str) -> str:
        return str(self.folder / "logs" / f"{name}.log")

    def needs(self, stage: str) -> Callable[[Wildcards], list[Path]]:
        return lambda wildcards: [job.path for job in self.plan.cache.jobs[stage, wildcards.key].needs]

    @property
    def artifacts(self) -> list[Path]:
        return [job.path for job in self.plan.jobs]

    @cached_property
    def result(self) -> StudyResult:
        return self.plan.result()

    def start(self, local_cores: int) -> None:
        """Claim the results folder. The system drops this lock when its owner dies, so it is never stale."""
        try:
            self._lock.acquire(blocking=False)
        except Timeout:
            sys.exit(
                f"{self.folder.resolve()}: another run is writing these results; wait for it, or use another name or"
                " folder"
            )
        for partial in self.plan.cache.folder.glob("*/.*.partial"):
            if partial.is_file():
                partial.unlink()
        if local_cores > 1:
            self._workers = Workers(local_cores, Run, self.plan.study, self.folder.resolve())

    def compute(self, stage: str, wildcards: Wildcards, log: Sequence[str]) -> None:
        with _logged(log):
            if self._workers:
                self._workers.call(Run.run_job, stage, wildcards.key)
            else:
                self.run_job(stage, wildcards.key)

    def run_job(self, stage: str, key: str) -> None:
        self.plan.cache.jobs[stage, key].run()

    def write_tables(self, log: Sequence[str]) -> None:
        if self._workers:  # their work is over, and the charts can use their memory
            self._workers.close()
            self._workers = None
        with _logged(log), replacing(self.tables) as folder:
            folder.mkdir()
            for name, table in study_tables(self.result).items():
                write_table(table, folder, name)
            (folder / "summary.txt").write_text(summary(self.result), encoding="utf-8")
            (folder / "study.yaml").write_text(resolved_study(self.plan.study), encoding="utf-8")

    def draw_charts(self, log: Sequence[str]) -> None:
        from rbd.charts.gallery import (
            save_charts,
        )  # Matplotlib is slow to import, and most jobs do not need it

        with _logged(log), replacing(self.charts) as folder:
            save_charts(self.result, folder / "charts")

    def write_report(self, log: Sequence[str]) -> None:
        from rbd.report.page import report_page

        with _logged(log), replacing(self.report) as folder:
            folder.mkdir()
            (folder / "report.html").write_text(report_page(self.result, self.charts / "charts"), encoding="utf-8")

    def publish(self, log: Sequence[str]) -> None:
        with _logged(log):
            self.publication.publish()

    def print_summary(self) -> None:
        if self.publication.receipt.exists():
            print((self.folder / "summary.txt").read_text(encoding="utf-8"))


def run_from_snakemake(config_files: Sequence[Path], config: Mapping[str, Any], default: Path) -> Run:
    """The study is read from its file, not from Snakemake's `config`, which misreads 1e-3 and merges files."""
    overrides = {key: value for key, value in config.items() if key != STUDY_KEY}
    try:
        if len(config_files) > 1:
            raise StudyError("a study is one file; give one --configfile")
        study = load_with_overrides(Path(config.get(STUDY_KEY) or (config_files or [default])[0]), overrides)
    except StudyError as error:
        print(error, file=sys.stderr)
        sys.exit(BAD_INPUT)
    return Run(study, Path() if STUDY_KEY in config else Path("results", study.name))


@contextmanager
def _logged(log: Sequence[str]) -> Iterator[None]:
    start = time.perf_counter()
    try:
        yield
    except Exception:
        with suppress(OSError):
            Path(log[0]).write_text(traceback.format_exc(), encoding="utf-8")
        raise
    Path(log[0]).write_text(f"Done in {time.perf_counter() - start:.2f} s.\n", encoding="utf-8")

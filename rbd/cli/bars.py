"""Progress, with an estimate of the time left: a bar in a terminal, and otherwise a line now and then."""

import sys
import time
from typing import TYPE_CHECKING, Self

if TYPE_CHECKING:
    from rich.progress import Progress

# Work that is over within this shows nothing; and a log gets a line no more often than that (s).
_QUIET_FOR, _BETWEEN_LINES = 0.7, 3.0


class Bars:
    """One task at a time, on standard error."""

    def __init__(self) -> None:
        self._stream = sys.stderr  # as it is now: Snakemake's own is hidden later
        self._starts: dict[str, tuple[float, float]] = {}
        self._bar: Progress | None = None
        self._last_line = -_BETWEEN_LINES

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar:
            self._bar.stop()

    def show(self, task: str, share: float, count: str = "") -> None:
        """`count` stands in place of a percentage."""
        now = time.monotonic()
        if share == 0:  # the same task again, as for a check
            self._starts.pop(task, None)
        started, first_share = self._starts.setdefault(task, (now, share))
        if now - started < _QUIET_FOR and not (count or self._bar):
            return
        text = f"{task}: {count or f'{share:.0%}'}"
        if first_share < share < 1 and now - started >= _QUIET_FOR:
            text += f", about {_duration((now - started) * (1 - share) / (share - first_share))} left"
        if self._stream.isatty():
            bar = self._bar or self._new_bar()
            bar.update(bar.task_ids[0], description=text, completed=share)
        elif now - self._last_line >= max(_BETWEEN_LINES, (now - started) / 5):
            self._last_line = now
            print(text, file=self._stream, flush=True)

    def _new_bar(self) -> "Progress":
        from rich.console import Console
        from rich.progress import BarColumn, Progress

        console = Console(file=self._stream)
        self._bar = Progress(
            BarColumn(20),
            "{task.description}",
            console=console,
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
        )
        self._bar.add_task("", total=1)
        self._bar.start()
        return self._bar


def _duration(seconds: float) -> str:
    if seconds < 90:
        return f"{max(round(seconds), 1)} s"
    return f"{round(seconds / 60)} min" if seconds < 90 * 60 else f"{seconds / 3600:.1f} h"

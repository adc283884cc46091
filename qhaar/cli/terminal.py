"""What a command does around its work: progress, warnings, errors, Ctrl-C, and a reader that goes away."""

from __future__ import annotations

import os
import signal
import sys
import time
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

from ..grammar.errors import QhaarError, QhaarWarning
from ..output.saving import save
from ..rewrite.engines.memory import available
from ..rewrite.progress import watcher

if TYPE_CHECKING:
    from rich.progress import Progress, TaskID

_OUT_OF_MEMORY = "error: out of memory\n  fix: ask for less, or give q a value with --q"
_handlers: list[object] = []  # keeps alive what C holds a pointer to
_BAR_DELAY = 0.5  # seconds before a bar appears


class ProgressBar:
    """One bar on standard error, for whatever was reported last."""

    def __init__(self) -> None:
        self._due = time.monotonic() + _BAR_DELAY
        self._bar: Progress | None = None
        self._task: tuple[str, TaskID] | None = None

    def __call__(self, task: str, done: float, total: float | None) -> None:
        if time.monotonic() < self._due:
            return
        self._due = time.monotonic() + 0.1
        if self._bar is None:
            from rich import progress
            from rich.console import Console

            columns = progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeRemainingColumn()
            self._bar = progress.Progress(
                "{task.description}",
                *columns,
                "left",
                console=Console(stderr=True),
                transient=True,
                auto_refresh=False,
                redirect_stdout=False,
                redirect_stderr=False,
            )
        if self._task is None or self._task[0] != task:
            for old in self._bar.task_ids:
                self._bar.remove_task(old)
            self._task = task, self._bar.add_task(task, total=total, completed=int(done))
        self._bar.start()
        self._bar.update(self._task[1], completed=done, total=total, refresh=True)

    def hide(self) -> None:
        """Hide the bar until the next report."""
        if self._bar is not None and self._bar.live.is_started:
            self._bar.stop()


def _hide_progress() -> None:
    if isinstance(bar := watcher.get(), ProgressBar):
        bar.hide()


def note(text: str) -> None:
    """Print a line on standard error."""
    _hide_progress()
    print(text, file=sys.stderr)


def emit(pieces: Iterable[str | bytes], path: Path | None = None) -> None:
    """Write pieces of text to a file, or to standard output if there is no path."""
    if path is not None:
        save(path, pieces)
        return
    on_screen = sys.stdout.isatty()
    for piece in pieces:
        if on_screen:
            _hide_progress()
        sys.stdout.write(piece if isinstance(piece, str) else piece.decode())
    sys.stdout.flush()


class Terminated(KeyboardInterrupt):
    """SIGTERM ends a command as Ctrl-C does, so that finished work is saved and partial files are removed."""


def _terminate(*_: object) -> NoReturn:
    raise Terminated


def exit_by(holds: bool | None) -> NoReturn:
    """End with the status of a verdict: proved, refuted or undecided."""
    sys.exit({True: 0, False: 1, None: 3}[holds])


def survive_aborts() -> None:
    """Make an abort end the command as any other error does, if memory is capped.

    FLINT and GMP abort the process when the cap refuses them memory.
    """
    if available() is None:
        return
    import ctypes

    def leave(_: int) -> None:
        os.write(2, f"\n{_OUT_OF_MEMORY}\n".encode())
        os._exit(2)

    # A handler of the signal module would run only after the abort had returned, which it never does.
    _handlers.append(ctypes.CFUNCTYPE(None, ctypes.c_int)(leave))
    ctypes.CDLL(None).signal(int(signal.SIGABRT), _handlers[-1])


@contextmanager
def guarded() -> Iterator[None]:
    """Show progress and warnings while a command runs, and turn its errors and signals into exit statuses."""
    shown: set[str] = set()

    def show(message: Warning | str, *_: object, **__: object) -> None:
        if str(message) not in shown and len(shown) < 20:
            shown.add(str(message))
            note(f"warning: {message}")

    token = watcher.set(ProgressBar() if sys.stderr.isatty() else None)
    before = signal.signal(signal.SIGTERM, _terminate)
    try:
        with warnings.catch_warnings(action="always", category=QhaarWarning):
            warnings.showwarning = show
            yield
    except QhaarError as error:
        note(f"error: {error}")
        sys.exit(error.status)
    except MemoryError:
        note(_OUT_OF_MEMORY)
        sys.exit(2)
    except Terminated:
        sys.exit(128 + signal.SIGTERM)
    except KeyboardInterrupt:
        note("interrupted")
        sys.exit(130)
    except OSError as error:
        with suppress(OSError):  # or Python would fail again when it flushes at exit
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            note(f"error: {error.strerror or error}{f': {error.filename}' if error.filename else ''}")
        sys.exit(141 if isinstance(error, BrokenPipeError) else 2)
    finally:
        _hide_progress()
        watcher.reset(token)
        signal.signal(signal.SIGTERM, before)

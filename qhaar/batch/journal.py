"""The file of results. Lines are appended as they arrive, and put in the order of the batch when it is complete."""

from __future__ import annotations

import json
import os
import sys
from array import array
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

from ..grammar.errors import QhaarError, warn
from ..output.document import FORMAT
from ..output.printer import Record
from ..output.saving import cannot_write, save

_OPENING = b'{"format": '


class _Place(NamedTuple):
    """The query that a line of results belongs to, and whether it ended in an error."""

    file: str  # the same for every way to reach it
    line: int
    query: str
    variables: str
    is_error: bool


class Journal:
    """A file of results in JSON lines, from which an interrupted run can resume."""

    def __init__(self, path: Path, *, resume: bool, overwrite: bool) -> None:
        self.path = path
        if path.exists() and not path.is_file():
            raise QhaarError(f"{path} is not a regular file", fix="name a file; --format json prints the same lines")
        try:
            self._file = path.open("a+b" if resume or overwrite else "x+b", buffering=0)
        except FileExistsError:
            fix = "add --resume to finish it, add --overwrite to replace it, or name another file"
            raise QhaarError(f"{path} exists", fix=fix) from None
        except OSError as error:
            raise cannot_write(path, error) from None
        self._starts = array("q", [0])  # of each line, and the end of the last
        self._by_key: dict[str, int] = {}
        self._earlier: list[_Place] = []  # of each line that was there before
        self._errors: set[tuple[object, ...]] = set()  # the files, lines and queries at which this run has failed
        self._real = cache(os.path.realpath)
        self._locked = False
        self._order = array("q")  # the line of each query, in the order of the batch
        self._reused: set[int] = set()
        try:
            self._lock()
            if resume:
                self._index()
            self._file.truncate(self._starts[-1])
        except BaseException:
            self._file.close()
            raise

    def _lock(self) -> None:
        with suppress(ImportError):
            import fcntl

            try:
                fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                self._locked = True
            except BlockingIOError:
                raise QhaarError(
                    f"another run is writing {self.path}", fix="wait for it, or name another file"
                ) from None
            except OSError:
                pass  # some network file systems have no locks

    def _index(self) -> None:
        """Index the lines of an earlier run. Only the last may be torn; any other foreign line refuses the file."""
        with self.path.open("rb") as lines:
            for number, line in enumerate(lines):
                record = None
                with suppress(ValueError, RecursionError):
                    record = json.loads(line)
                if not isinstance(record, dict) or not {"format", "file", "line", "status"} <= record.keys():
                    torn = record is None and _OPENING.startswith(line.rstrip(b"\0\r\n")[: len(_OPENING)])
                    if torn and not lines.peek(1):
                        return
                    fix = "name another file; or, if it is one, remove that line"
                    raise QhaarError(f"{self.path} is not a file of results: see its line {number + 1}", fix=fix)
                if record["format"] != FORMAT:
                    raise QhaarError(f"{self.path} has format {record['format']}, not {FORMAT}", fix="upgrade qhaar")
                if not line.endswith(b"\n"):
                    return
                self._starts.append(self._starts[-1] + len(line))
                self._earlier.append(self._place(record))
                self._by_key[str(record.get("key"))] = number

    def _place(self, record: Record) -> _Place:
        file, query = self._real(str(record["file"])), sys.intern("".join(str(record.get("query", "")).split()))
        line = record["line"] if isinstance(record["line"], int) else 0
        return _Place(file, line, query, str(record.get("variables", {})), record["status"] == "error")

    def _line(self, number: int) -> bytes:
        self._file.seek(self._starts[number])
        size, line = self._starts[number + 1] - self._starts[number], b""
        while len(line) < size and (more := self._file.read(size - len(line))):
            line += more
        return line

    def stored(self, key: str) -> tuple[int, Record] | None:
        """Return the line number and the record of an earlier result, if there is one, and mark it as reused."""
        if (number := self._by_key.get(key)) is None:
            return None
        self._reused.add(number)
        return number, json.loads(self._line(number))

    def append(self, record: Record) -> int:
        """Append a record to the file, and return its line number."""
        data = memoryview((json.dumps(record) + "\n").encode())
        self._starts.append(self._starts[-1] + len(data))
        try:
            self._file.seek(0, os.SEEK_END)
            while data:
                data = data[self._file.write(data) :]
        except OSError as error:
            fix = "make room, and run again with --resume: the results so far are kept"
            raise QhaarError(f"cannot write {self.path}: {error.strerror}", fix=fix) from None
        return len(self._starts) - 2

    def place(self, line: int, record: Record) -> None:
        """Note that the next query of the batch has its record on this line."""
        self._order.append(line)
        if record["status"] == "error":
            file, number, query, variables, _ = self._place(record)
            self._errors |= {(file, number, variables), (file, query, variables)} if query else {(file,)}

    def _is_hidden(self, result: _Place) -> bool:
        """Return whether an error hides if the query of an earlier result still exists, so that the result must stay.

        It does if the file or the loop could not be read, or if the query failed, perhaps by a typing error on its
        line.
        """
        file, line, query, variables, _ = result
        marks = [(file, where, values) for where in (line, query) for values in (variables, "{}")]
        return not self._errors.isdisjoint([(file,), *marks])

    def finish(self, paths: Collection[Path]) -> None:
        """Put the file in the order of the batch, and drop the results that were replaced or whose queries are gone.

        Results of other files, and of queries that now fail, stay at the top.
        """
        ours = {self._real(str(path)) for path in paths}
        unused = [(number, place) for number, place in enumerate(self._earlier) if number not in self._reused]
        kept = {n for n, place in unused if place.file in ours and not place.is_error and self._is_hidden(place)}
        if kept:
            warn(
                f"{self.path} keeps {len(kept)} of its earlier results, for queries that now end in an error",
                fix="mend the errors, and run again with --resume",
            )
        lines = array("q", (n for n, place in unused if place.file not in ours or n in kept)) + self._order
        if lines != array("q", range(len(self._starts) - 1)):
            save(self.path, self._read_for_rewrite(lines))

    def _read_for_rewrite(self, lines: Sequence[int]) -> Iterator[bytes]:
        yield from map(self._line, lines)
        if not self._locked:  # Windows cannot replace a file that is open
            self.close()

    def close(self) -> None:
        with suppress(OSError, ValueError):
            os.fsync(self._file.fileno())
        self._file.close()

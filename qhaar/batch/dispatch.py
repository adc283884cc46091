"""Shares queries out among workers. A worker stays with one algebra while there is work on it."""

from __future__ import annotations

import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from queue import Empty, SimpleQueue
from typing import Protocol

from ..output.printer import Record
from .queries import BatchQuery

Task = tuple[int, BatchQuery]  # with its place in the batch
_CHUNK = 64


class Worker(Protocol):
    """A worker answers the first queries of a chunk, in order, and may leave the rest."""

    def answers(self, chunk: Sequence[BatchQuery]) -> Iterator[Record]: ...

    def close(self) -> None: ...


class Dispatcher:
    """A thread for each worker takes chunks from the waiting tasks, and puts the records in one queue."""

    def __init__(self, make_worker: Callable[[], Worker]) -> None:
        self._make_worker = make_worker
        self._workers: list[Worker] = []
        self._waiting: dict[str, deque[Task]] = {}  # by the structure of their algebra
        self._held: dict[int, str] = {}  # the structure that each worker had last
        self._change = threading.Condition()
        self._results: SimpleQueue[tuple[Task, Record] | BaseException] = SimpleQueue()
        self._closed = False

    def grow(self, size: int) -> None:
        """Start workers until there are `size` of them."""
        while len(self._workers) < size:
            self._workers.append(self._make_worker())
            threading.Thread(target=self._work, args=(len(self._workers) - 1,), daemon=True).start()

    def submit(self, tasks: Sequence[Task]) -> None:
        with self._change:
            for task in tasks:
                self._waiting.setdefault(task[1].recipe.structure, deque()).append(task)
            self._change.notify_all()

    def result(self, timeout: float) -> tuple[Task, Record] | None:
        """Return the next finished task with its record, or None after the timeout. Raise the error of a worker."""
        try:
            item = self._results.get(timeout=timeout)
        except Empty:
            return None
        if isinstance(item, BaseException):
            raise item
        return item

    def close(self) -> None:
        with self._change:
            self._closed = True
            self._change.notify_all()
        for worker in self._workers:
            worker.close()

    def _take(self, index: int, size: int) -> list[Task]:
        """Wait for tasks, and return a chunk of at most `size` for a worker, or none once the dispatcher is closed.

        It prefers the algebra that the worker had last, then the oldest that no worker has, and then the oldest of all.
        """
        with self._change:
            self._change.wait_for(lambda: self._waiting or self._closed)
            if self._closed:
                return []
            last, taken = self._held.get(index), set(self._held.values())
            structure = min(self._waiting, key=lambda s: (s != last, s in taken, self._waiting[s][0][0]))
            self._held[index], tasks = structure, self._waiting[structure]
            chunk = [tasks.popleft() for _ in range(min(size, -(-len(tasks) // len(self._workers))))]
            if not tasks:
                del self._waiting[structure]
            return chunk

    def _work(self, index: int) -> None:
        size = 1  # it doubles while the queries are quick
        try:
            while chunk := self._take(index, size):
                done = 0
                for record in self._workers[index].answers([query for _, query in chunk]):
                    self._results.put((chunk[done], record))
                    done += 1
                size = min(2 * done, _CHUNK) if done == len(chunk) else 1
                if rest := chunk[done:]:
                    with self._change:
                        self._waiting.setdefault(rest[0][1].recipe.structure, deque()).extendleft(reversed(rest))
                        self._change.notify_all()
        except BaseException as error:
            self._results.put(error)

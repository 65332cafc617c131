"""A generator that is read without waiting for it: in a worker, or in this process a step at a time."""

import queue
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import islice
from typing import Generic, Protocol, TypeVar

from scheduler.errors import InputError

from .clock import Clock, watching_compiler
from .launcher import Worker
from .messages import Compiling, Death, Failure, Item, Message

T = TypeVar("T")
_spares: ContextVar[list[Worker]] = ContextVar("spares")


class Stream(Protocol[T]):
    """It holds its clock for as long as it is compiling."""

    has_ended: bool
    error: Exception | None

    def receive(self, seconds: float) -> list[T]:
        """Wait about `seconds` for more, and return whatever has come."""

    def close(self) -> None: ...


class LocalStream(Generic[T]):
    """Quick to start, but a step once begun can't be cut short."""

    def __init__(self, job: Callable[[], Iterable[T]], clock: Clock) -> None:
        self._items, self._clock = iter(job()), clock
        self.has_ended = False
        self.error: Exception | None = None

    def receive(self, seconds: float) -> list[T]:
        if seconds <= 0 or self.has_ended:
            return []
        with watching_compiler(lambda is_compiling: self._clock.hold(self, is_compiling)):
            items = list(islice(self._items, 1))
        self.has_ended = not items
        return items

    def close(self) -> None:
        self.has_ended = True


class WorkerStream(Generic[T]):
    def __init__(self, job: Callable[[], Iterable[T]], clock: Clock) -> None:
        spares = _spares.get([])
        self._worker, self._clock = spares.pop() if spares else Worker(), clock
        clock.hold(self, False)
        self._inbox: queue.SimpleQueue[Message] = queue.SimpleQueue()
        self.has_ended = False
        self.error: Exception | None = None
        threading.Thread(target=self._worker.run, args=(job, self._hear), daemon=True).start()

    def receive(self, seconds: float) -> list[T]:
        items: list[T] = []
        try:
            while not self.has_ended:
                message = self._inbox.get(timeout=0 if items else max(seconds, 0))
                if isinstance(message, Item):
                    items.append(message.value)
                else:
                    self.close()
                    self.error = _error_of(message)
        except queue.Empty:
            pass
        return items

    def close(self) -> None:
        self.has_ended = True
        self._worker.stop()

    def _hear(self, message: Message) -> None:
        self._clock.hold(self, isinstance(message, Compiling) and message.is_compiling)
        if not isinstance(message, Compiling):
            self._inbox.put(message)


@contextmanager
def spare_workers(count: int, preload: Iterable[str]) -> Iterator[None]:
    """Start workers for the streams that the block will open. It is for a program's start, before any thread."""
    spares = [Worker(preload, may_fork=True) for _ in range(count)]
    token = _spares.set(spares)
    try:
        yield
    finally:
        _spares.reset(token)
        for worker in spares:
            worker.stop()


def _error_of(message: Message) -> Exception | None:
    if isinstance(message, Failure) and message.problems:
        return InputError(*message.problems)
    if isinstance(message, Failure):
        error = RuntimeError(f"the search failed: {message.message}")
        error.add_note(message.traceback)
        return error
    if isinstance(message, Death):
        error = RuntimeError(f"a search process died ({message.how}); the machine may have run out of memory")
        error.add_note(message.last_words)
        return error
    return None

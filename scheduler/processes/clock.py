"""Time limits that leave out compiling, which only the first run after installing has to do."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

_compilations: list[tuple[float, float]] = []  # when this process was seen to begin and end each


class Clock:
    """The seconds since `started`, a `time.monotonic()`, less the longest that any one holder has held it.

    So each has the whole of a limit for its own work.
    """

    def __init__(self, started: float) -> None:
        self.started = started
        self._held_for: dict[object, float] = {}
        self._held_since: dict[object, float] = {}
        self._lock = threading.Lock()

    @property
    def is_held(self) -> bool:
        return bool(self._held_since)

    @property
    def seconds(self) -> float:
        with self._lock:
            now = time.monotonic()
            return now - self.started - self._longest_held(now)

    def hold(self, holder: object, holds: bool) -> None:
        """A new holder starts from the time that the clock shows."""
        with self._lock:
            now = time.monotonic()
            self._held_for.setdefault(holder, self._longest_held(now))
            self._held_for[holder] += now - self._held_since.pop(holder, now)
            if holds:
                self._held_since[holder] = now

    def _longest_held(self, now: float) -> float:
        return max(
            (held + now - self._held_since.get(holder, now) for holder, held in self._held_for.items()), default=0
        )


@dataclass(frozen=True)
class Deadline:
    """A moment that can be sent to a worker, and that is put off by whatever compiling is done there."""

    seconds: float  # from `set_at`
    set_at: float = field(default_factory=time.monotonic)

    @property
    def left(self) -> float:
        compiling = sum(end - begin for begin, end in _compilations if begin >= self.set_at)
        return self.set_at + self.seconds + compiling - time.monotonic()


@contextmanager
def watching_compiler(tell: Callable[[bool], None]) -> Iterator[None]:
    """Call `tell(True)` whenever numba begins to compile for this thread, and `tell(False)` when it has done."""
    from numba.core import event

    thread, begun = threading.get_ident(), []

    def begin() -> None:
        begun.append(time.monotonic())
        if len(begun) == 1:
            tell(True)

    def end() -> None:
        began = begun.pop()
        if not begun:
            _compilations.append((began, time.monotonic()))
            tell(False)

    class Listener(event.Listener):
        def on_start(self, _: Any) -> None:
            if threading.get_ident() == thread:
                begin()

        def on_end(self, _: Any) -> None:
            if threading.get_ident() == thread:
                end()

    with event.install_listener("numba:compile", Listener()):
        yield

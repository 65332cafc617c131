"""Time limits that leave out compiling, which only the first run after installing has to do."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

_compilations: list[tuple[float, float]] = []  # when this process was seen to begin and end each


class Clock:
    """The seconds since `started`, a `time.monotonic()`. It stands still while anyone holds it."""

    def __init__(self, started: float) -> None:
        self.started = started
        self._holders: set[object] = set()
        self._held_since = self._held_for = 0.0
        self._lock = threading.Lock()

    @property
    def is_held(self) -> bool:
        return bool(self._holders)

    @property
    def seconds(self) -> float:
        with self._lock:
            return (self._held_since if self._holders else time.monotonic()) - self.started - self._held_for

    def hold(self, holder: object, holds: bool) -> None:
        with self._lock:
            was_held, now = self.is_held, time.monotonic()
            (self._holders.add if holds else self._holders.discard)(holder)
            if self.is_held and not was_held:
                self._held_since = now
            if was_held and not self.is_held:
                self._held_for += now - self._held_since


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

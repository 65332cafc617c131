"""Time limits that leave out compiling, which only the first run after installing has to do."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any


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


@contextmanager
def watching_compiler(tell: Callable[[bool], None]) -> Iterator[None]:
    """Call `tell(True)` whenever numba begins to compile for this thread, and `tell(False)` when it has done."""
    from numba.core import event

    thread, depth = threading.get_ident(), 0

    def step(inward: int) -> None:
        nonlocal depth
        if threading.get_ident() == thread:
            depth += inward
            if depth == (inward > 0):
                tell(inward > 0)

    class Listener(event.Listener):
        def on_start(self, _: Any) -> None:
            step(1)

        def on_end(self, _: Any) -> None:
            step(-1)

    with event.install_listener("numba:compile", Listener()):
        yield

"""Moving files into place, all or none, on any system."""

import contextlib
import os
import secrets
import signal
import threading
import time
from collections.abc import Iterator
from pathlib import Path

_SHARING_VIOLATION = 32  # Windows' error for a file that another program has open
_PAUSES = (0.05, 0.2, 0.5)  # seconds; a virus scanner or an indexer soon lets go of a new file


def is_open_elsewhere(error: OSError) -> bool:
    return getattr(error, "winerror", None) == _SHARING_VIOLATION


def new_stage(folder: Path) -> Path:
    """Not by tempfile: on Windows its files stay private once moved, and it hangs in a folder that is read-only."""
    stage = folder / f".writing-{secrets.token_hex(6)}"
    stage.mkdir()
    return stage


def move_all(moves: list[tuple[Path, Path]]) -> None:
    with contextlib.ExitStack() as undo:
        for source, target in moves:
            if not target.parent.is_dir():
                make_folder(target.parent, undo)
            if exists(source):  # where case is ignored, it may have gone under another spelling
                _move(source, target)
                undo.callback(os.replace, target, source)
        undo.pop_all()


def make_folder(folder: Path, undo: contextlib.ExitStack) -> None:
    for place in reversed([folder, *folder.parents]):
        if not place.is_dir():
            place.mkdir()
            undo.callback(remove_if_empty, place)


def remove_if_empty(folder: Path) -> None:
    with contextlib.suppress(OSError):
        folder.rmdir()


@contextlib.contextmanager
def uninterrupted() -> Iterator[None]:
    """Renaming takes a moment and ends the run, so Ctrl-C is let go by, and a request to terminate waits."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    asked: list[int] = []
    held = [number for number in (signal.SIGINT, signal.SIGTERM) if signal.getsignal(number) is not None]
    handlers = {number: signal.signal(number, lambda caught, _: asked.append(caught)) for number in held}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        if signal.SIGTERM in asked:
            signal.raise_signal(signal.SIGTERM)


def exists(place: Path) -> bool:
    """Also true of a broken link. Raises if the name is one that the file system refuses."""
    try:
        place.lstat()
    except (FileNotFoundError, NotADirectoryError):
        return False
    return True


def _move(source: Path, target: Path) -> None:
    for pause in _PAUSES:
        try:
            return os.replace(source, target)
        except OSError as error:
            if not is_open_elsewhere(error):
                raise
            time.sleep(pause)
    os.replace(source, target)

"""The program at the other end of a `Worker`: jobs come in on standard input, and messages go out."""

import os
import pickle
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable
from importlib import import_module

import psutil

from scheduler.errors import InputError

from .clock import watching_compiler
from .messages import Compiling, Done, Failure, Item, Message

_SECONDS_BETWEEN_LOOKS = 0.2  # at the parent


def serve(parent: int, preload: list[str]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    jobs, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # what a solver prints must not get among the messages
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()

    def say(message: Message) -> None:
        replies.write(pickle.dumps(message))
        replies.flush()

    for module in preload:
        import_module(module)
    if "numba" in sys.modules:  # its first call would spend half a second on this
        import_module("numba.core.registry").cpu_target.target_context.refresh()
    while jobs.peek(1):
        say(_attempt(pickle.load(jobs), say))


def _attempt(job: bytes, say: Callable[[Message], None]) -> Message:
    try:
        with watching_compiler(lambda is_compiling: say(Compiling(is_compiling))):
            for value in pickle.loads(job)():
                say(Item(value))
    except InputError as error:
        return Failure("; ".join(error.problems), problems=tuple(error.problems))
    except Exception as error:
        return Failure(f"{type(error).__name__}: {error}", traceback.format_exc())
    return Done()


def _end_with(parent: int) -> None:
    """This polls, since on Windows a thread that waits on a pipe can hang another that is loading SciPy's DLLs."""
    try:
        process = psutil.Process(parent)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(_SECONDS_BETWEEN_LOOKS)
    finally:
        os._exit(1)


if __name__ == "__main__":
    serve(int(sys.argv[1]), sys.argv[2:])

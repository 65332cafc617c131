"""A worker process, which can be stopped at any moment, even inside the solver.

`multiprocessing` would run the caller's script again in each worker, and so need a `__main__` guard there.
"""

import gc
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterable
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

import psutil

from .messages import Compiling, Death, Item, Message

Job = Callable[[], Iterable[Any]]  # it and what it yields must pickle
_ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")
_LAST_WORDS = 4000  # characters


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Worker:
    """It runs one job at a time, and ends when the process that started it does."""

    def __init__(self, preload: Iterable[str] = (), may_fork: bool = False) -> None:
        """`preload` names modules to import before the first job. If it `may_fork`, this process may import them."""
        self._log = tempfile.TemporaryFile()  # noqa: SIM115  (closed by `stop`)
        self._lock = threading.Lock()
        (jobs_in, jobs_out), (replies_in, replies_out) = os.pipe(), os.pipe()
        self._jobs, self._replies = os.fdopen(jobs_out, "wb"), os.fdopen(replies_in, "rb")
        standard_files = jobs_in, replies_out, self._log.fileno()
        self._child = (may_fork and _forked(standard_files, preload)) or _spawned(standard_files, preload)
        os.close(jobs_in)
        os.close(replies_out)

    def run(self, job: Job, hear: Callable[[Message], None]) -> None:
        """Pass on each message about the job, and return after the last."""
        try:
            # Pickled twice, so that a job which the worker can't load is an error like any other.
            pickle.dump(pickle.dumps(job), self._jobs)
            self._jobs.flush()
            while isinstance(message := pickle.load(self._replies), Item | Compiling):
                hear(message)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            message = self.stop()
        hear(message)

    def stop(self) -> Death:
        """End the process, and any that it has started. Any thread may call this, and more than once."""
        with self._lock:
            if not self._log.closed:
                self._death = self._post_mortem(self._kill())
            return self._death

    def _kill(self) -> int:
        processes = [self._child]
        with suppress(psutil.Error):
            processes += self._child.children(recursive=True)
        for process in processes:
            with suppress(OSError, psutil.Error):
                process.kill()
        for pipe in (self._jobs, self._replies):
            with suppress(OSError):
                pipe.close()
        return int(self._child.wait() or 0)

    def _post_mortem(self, code: int) -> Death:
        with self._log as log:
            log.seek(0)
            last_words = log.read().decode(errors="replace")[-_LAST_WORDS:]
        how = f"exit status {code}" if code >= 0 else f"signal {-code}, {signal.strsignal(-code)}"
        return Death(how, last_words, may_lack_memory=code == -9)


def _spawned(standard_files: tuple[int, int, int], preload: Iterable[str]) -> psutil.Process:
    paths = [*map(os.path.abspath, sys.path), str(Path(__file__).parents[2])]
    return psutil.Popen(
        [sys.executable, "-P", "-m", f"{__package__}.worker", str(os.getpid()), *preload],
        **dict(zip(("stdin", "stdout", "stderr"), standard_files, strict=True)),
        env={**_ONE_THREAD, **os.environ, "PYTHONPATH": os.pathsep.join(paths)},
        # Ctrl-C is for the caller to act on: the first keeps it out on POSIX, the second on Windows.
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


def _forked(standard_files: tuple[int, int, int], preload: Iterable[str]) -> psutil.Process | None:
    """A copy of this process, which saves each worker a second or two of imports. None where that isn't safe."""
    here = psutil.Process()
    if sys.platform != "linux" or here.num_threads() > 1:
        return None
    os.environ.update(_ONE_THREAD | os.environ)
    gc.disable()  # imports make many objects and free none
    for module in preload:
        import_module(module)
    gc.freeze()
    gc.enable()
    if here.num_threads() > 1:
        return None
    if pid := os.fork():
        return psutil.Process(pid)
    try:
        os.setsid()
        for standard, file in enumerate(standard_files):
            os.dup2(file, standard)
        import_module(f"{__package__}.worker").serve(here.pid, [])
    finally:
        os._exit(1)

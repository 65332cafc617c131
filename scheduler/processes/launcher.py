"""A worker process, which can be stopped at any moment, even inside the solver.

`multiprocessing` would run the caller's script again in each worker, and so need a `__main__` guard there.
"""

import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterable
from contextlib import suppress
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

    def __init__(self, preload: Iterable[str] = ()) -> None:
        """`preload` names modules to import while the first job is awaited."""
        paths = [*map(os.path.abspath, sys.path), str(Path(__file__).parents[2])]
        self._log = tempfile.TemporaryFile()  # noqa: SIM115  (closed by `stop`)
        self._lock = threading.Lock()
        self._child = subprocess.Popen(
            [sys.executable, "-P", "-m", f"{__package__}.worker", str(os.getpid()), *preload],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            env={**_ONE_THREAD, **os.environ, "PYTHONPATH": os.pathsep.join(paths)},
            # Ctrl-C is for the caller to act on: the first keeps it out on POSIX, the second on Windows.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )

    def run(self, job: Job, hear: Callable[[Message], None]) -> None:
        """Pass on each message about the job, and return after the last."""
        assert self._child.stdin and self._child.stdout
        try:
            # Pickled twice, so that a job which the worker can't load is an error like any other.
            pickle.dump(pickle.dumps(job), self._child.stdin)
            self._child.stdin.flush()
            while isinstance(message := pickle.load(self._child.stdout), Item | Compiling):
                hear(message)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            message = self.stop()
        hear(message)

    def stop(self) -> Death:
        """End the process, and any that it has started. Any thread may call this, and more than once."""
        with self._lock:
            if not self._log.closed:
                self._kill()
                self._death = self._post_mortem()
            return self._death

    def _kill(self) -> None:
        descendants = []
        if self._child.poll() is None:
            with suppress(psutil.Error):
                descendants = psutil.Process(self._child.pid).children(recursive=True)
        for process in [self._child, *descendants]:
            with suppress(OSError, psutil.Error):
                process.kill()
        with suppress(OSError), self._child:  # closes the pipes
            pass
        self._child.wait()

    def _post_mortem(self) -> Death:
        with self._log as log:
            log.seek(0)
            last_words = log.read().decode(errors="replace")[-_LAST_WORDS:]
        code = self._child.returncode
        how = f"exit status {code}" if code >= 0 else f"signal {-code}, {signal.strsignal(-code)}"
        return Death(how, last_words, may_lack_memory=code == -9)

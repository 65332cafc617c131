"""Many tasks on a few workers. Unlike in the standard library's pools, a death touches only its own task."""

import threading
from collections.abc import Callable, Generator, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from functools import partial
from typing import Any

from .launcher import Worker
from .messages import Death, Failure, Item, Message

Task = Callable[[], Any]  # it and its result must pickle
_TRIES = 2  # a death may be no fault of the task's, as when a neighbour has used up the memory


def run_here(tasks: Mapping[str, Task], jobs: int) -> Generator[tuple[str, Any], None, None]:
    """Yield each task's key and its result or `Failure`. Closing the iterator stops the tasks that are left."""
    pool = Pool()
    with ThreadPoolExecutor(jobs) as threads:
        try:
            keys = {threads.submit(pool.call, task): key for key, task in tasks.items()}
            for future in as_completed(keys):
                yield keys[future], future.result()
        finally:
            pool.close()


class Pool:
    """Grows to as many workers as there are threads calling it."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._started: list[Worker] = []
        self._idle: list[Worker] = []
        self.closed = False

    def call(self, task: Task) -> Any:
        for _ in range(_TRIES):
            with self._lock:
                if self.closed:
                    return Failure("the batch was stopped")
                if not self._idle:
                    self._started.append(Worker())
                    self._idle.append(self._started[-1])
                worker = self._idle.pop()
            heard: list[Message] = []
            worker.run(partial(_result_of, task), heard.append)
            if isinstance(last := heard[-1], Death):
                death = last
            else:
                with self._lock:
                    self._idle.append(worker)
                return next((message.value for message in heard if isinstance(message, Item)), last)
        hint = "; if memory ran out, run fewer jobs at once" if death.may_lack_memory else ""
        return Failure(f"its process died {_TRIES} times ({death.how}){hint}", death.last_words)

    def close(self) -> None:
        with self._lock:
            self.closed = True
            for worker in self._started:
                worker.stop()


def _result_of(task: Task) -> Iterator[Any]:
    yield task()

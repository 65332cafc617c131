"""Running tasks on a dask.distributed cluster.

Each Dask worker hands its tasks to a `Pool`, just as a batch on one machine does. So a case that crashes can't
take the worker with it, and a worker's threads share neither the interpreter's lock nor the solver.
"""

import logging
import uuid
from collections.abc import Generator, Iterator, Mapping
from contextlib import contextmanager, suppress
from importlib.metadata import version
from typing import Any

from distributed import Client, KilledWorker, Reschedule, Worker, WorkerPlugin, as_completed, get_worker

from scheduler.errors import InputError
from scheduler.processes.messages import Failure
from scheduler.processes.pool import Pool, Task

SCHEDULER_WAIT, WORKER_WAIT = 10.0, 60.0  # seconds
_PACKAGE = "shift-scheduler"
_AGAIN = "run the batch again to go on from here"


def run_on_cluster(tasks: Mapping[str, Task], address: str) -> Generator[tuple[str, Any], None, None]:
    """Yield each task's key and result as it ends. Closing the iterator stops the tasks that are left."""
    with _quiet(), _connect(address) as client:
        _check_workers(client, address)
        pool = f"scheduler-batch-{uuid.uuid4().hex}"
        client.register_plugin(_PoolPlugin(), name=pool)
        try:
            keys = {client.submit(_call, pool, task, key=f"{pool}-{key}"): key for key, task in tasks.items()}
            for future in as_completed(list(keys), loop=client.loop):
                if future.cancelled():
                    raise InputError(f"--cluster {address}: the cluster has stopped or dropped the work; {_AGAIN}")
                yield keys[future], _result(future)
        finally:
            if client.status == "running":
                with suppress(OSError):
                    client.unregister_worker_plugin(pool)


@contextmanager
def _quiet() -> Iterator[None]:
    """Dask's client logs tracebacks when it loses the scheduler. Our own message says all that helps."""
    logger = logging.getLogger("distributed.client")
    was_disabled, logger.disabled = logger.disabled, True
    try:
        yield
    finally:
        logger.disabled = was_disabled


def _connect(address: str) -> Client:
    try:
        return Client(address, timeout=SCHEDULER_WAIT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"--cluster {address}: no Dask scheduler answers there ({error}); "
            "give the address that `dask scheduler` prints, such as tcp://HOST:8786"
        ) from error


def _check_workers(client: Client, address: str) -> None:
    try:
        client.wait_for_workers(1, timeout=WORKER_WAIT)
    except TimeoutError:
        raise InputError(f"--cluster {address}: it has no workers; start some with `dask worker {address}`") from None
    ours = version(_PACKAGE)
    theirs = {
        "the scheduler": _version_on_scheduler(client),
        **{f"worker {name}": found for name, found in client.run(version, _PACKAGE, on_error="return").items()},
    }
    if wrong := [name for name, found in theirs.items() if found != ours]:
        raise InputError(f"--cluster {address}: install {_PACKAGE} {ours} for {', '.join(wrong)}")


def _version_on_scheduler(client: Client) -> str | None:
    """The scheduler runs no case, but has to unpickle them."""
    try:
        return client.run_on_scheduler(version, _PACKAGE)
    except ImportError:
        return None


def _result(future: Any) -> Any:
    try:
        return future.result()
    except KilledWorker:
        return Failure("every Dask worker that took it died; see their logs")
    except Exception as error:
        return Failure(f"Dask could not run it: {type(error).__name__}: {error}")


class _PoolPlugin(WorkerPlugin):
    """Gives each worker a pool for the length of the batch, also one that joins later."""

    def setup(self, worker: Worker) -> None:
        self.pool = Pool()

    def teardown(self, worker: Worker) -> None:
        self.pool.close()


def _call(pool: str, task: Task) -> Any:
    plugin = get_worker().plugins[pool]
    assert isinstance(plugin, _PoolPlugin)
    result = plugin.pool.call(task)
    if plugin.pool.closed:
        raise Reschedule  # the worker is shutting down, which is no fault of the case
    return result

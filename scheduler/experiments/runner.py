"""Running every method on every case of a suite."""

import time
from collections import Counter
from collections.abc import Callable, Generator, Mapping
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from importlib.util import find_spec
from typing import Any

from scheduler.errors import InputError
from scheduler.processes.launcher import cores
from scheduler.processes.messages import Failure
from scheduler.processes.pool import Task, run_here

from .journal import Journal, run_key
from .result import Batch, Run
from .suite import Suite
from .timing import run_timed


@dataclass(frozen=True)
class BatchProgress:
    run: Run  # the latest to end
    ended: int
    total: int
    failed: int


def run_suite(
    suite: Suite,
    journal: Journal,
    jobs: int | None = None,
    cluster: str | None = None,
    on_progress: Callable[[BatchProgress], None] | None = None,
) -> Batch:
    began, earlier, jobs = time.monotonic(), journal.read(), jobs or cores()
    order = [(case, method) for case in suite.cases for method in suite.methods]
    runs: dict[tuple[str, str], Run] = {}
    statuses: Counter[str] = Counter()

    def end(run: Run) -> None:
        runs[run.case, run.method] = run
        statuses[run.status] += 1
        if on_progress:
            on_progress(BatchProgress(run, len(runs), len(order), statuses["failed"]))

    tasks: dict[str, Task] = {}
    waiting: dict[str, list[Run]] = {}  # cases that come to the same model share a task
    for case, method in order:
        run = Run(case.name, method, case.parameters)
        if case.model is None:
            end(replace(run, error="; ".join(case.problems)))
        elif (key := run_key(case.model, method, suite.time_limit)) in earlier:
            end(replace(run, outcome=earlier[key], reused=True))
        else:
            tasks[key] = partial(run_timed, method, case.model, suite.time_limit)
            waiting.setdefault(key, []).append(run)

    if tasks:
        with closing(_start(tasks, jobs, cluster)) as results:
            for key, result in results:
                if isinstance(result, Failure):
                    ended = [replace(run, error=result.message, traceback=result.traceback) for run in waiting[key]]
                else:
                    journal.add(key, result)
                    ended = [replace(run, outcome=result) for run in waiting[key]]
                for run in ended:
                    end(run)

    return Batch(
        name=suite.name,
        source=suite.source,
        methods=suite.methods,
        runs=tuple(runs[case.name, method] for case, method in order),
        seconds=time.monotonic() - began,
        settings={"time_limit": suite.time_limit, "jobs": None if cluster else jobs, "cluster": cluster},
        warnings=suite.warnings,
        digests=suite.digests,
    )


def _start(tasks: Mapping[str, Task], jobs: int, cluster: str | None) -> Generator[tuple[str, Any], None, None]:
    if cluster is None:
        return run_here(tasks, jobs)
    if find_spec("distributed") is None:
        raise InputError("--cluster needs Dask; install it with: pip install 'dask[distributed]'")
    from .cluster import run_on_cluster

    return run_on_cluster(tasks, cluster)

import os
import subprocess
import sys
import time
from functools import partial
from itertools import count

import numba
import psutil
import pytest

from scheduler import InputError, read_model
from scheduler.processes.clock import Clock, Deadline, watching_compiler
from scheduler.processes.streams import WorkerStream, spare_workers


def drained(job):
    stream, items = WorkerStream(job, Clock(0)), []
    while not stream.has_ended:
        items += stream.receive(1)
    return items, stream.error


def test_a_worker_hands_over_what_its_job_yields():
    assert drained(partial(range, 3)) == ([0, 1, 2], None)


def test_a_death_is_an_error_and_no_end():
    items, error = drained(partial(map, os._exit, [7]))
    assert items == [] and "died (exit status 7)" in str(error)


@pytest.mark.slow
def test_bad_input_in_a_worker_is_bad_input_here(tmp_path):
    _, error = drained(partial(map, read_model, [tmp_path / "none.toml"]))
    assert isinstance(error, InputError) and "none.toml" in error.problems[0]


def test_spare_workers_are_used_and_none_is_left():
    before = set(psutil.Process().children())
    with spare_workers(2, preload=["json"]):
        spares = {child.pid for child in set(psutil.Process().children()) - before}
        [pid], _ = drained(partial(map, eval, ["__import__('os').getpid()"]))
    assert pid in spares and set(psutil.Process().children()) <= before


@pytest.mark.skipif(sys.platform != "linux", reason="workers are forked on Linux alone")
@pytest.mark.parametrize("threads", [0, 1])
def test_spares_are_forked_unless_another_thread_might_hold_a_lock(threads):
    script = (
        "import functools, os, sys, threading, time\n"
        "from scheduler.processes.clock import Clock\n"
        "from scheduler.processes.streams import WorkerStream, spare_workers\n"
        f"[threading.Thread(target=time.sleep, args=[99], daemon=True).start() for _ in range({threads})]\n"
        "sys.is_inherited = True\n"
        "with spare_workers(2, preload=[]):\n"
        '    job = functools.partial(map, eval, [\'hasattr(__import__("sys"), "is_inherited")\'])\n'
        "    print(WorkerStream(job, Clock(0)).receive(100))\n"
        "    stream = WorkerStream(functools.partial(map, os._exit, [7]), Clock(0))\n"
        "    print(stream.receive(100), stream.error)\n"
    )
    lines = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout.splitlines()
    assert lines[0] == str([not threads]) and "died (exit status 7)" in lines[1]


@pytest.mark.slow
@pytest.mark.parametrize("spares", [0, 1])
def test_a_busy_worker_ends_with_its_parent(spares):
    script = (
        "import functools, time\n"
        "from scheduler.processes.clock import Clock\n"
        "from scheduler.processes.streams import WorkerStream, spare_workers\n"
        f"with spare_workers({spares}, preload=[]):\n"
        "    stream = WorkerStream(functools.partial(map, time.sleep, [0, 3600]), Clock(0))\n"
        "    print(stream.receive(100), flush=True)\n"
        "    time.sleep(3600)\n"
    )
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, text=True) as parent:
        assert parent.stdout.readline() == "[None]\n"
        [worker] = psutil.Process(parent.pid).children()
        parent.kill()
    for _ in range(600):
        try:
            if worker.status() == psutil.STATUS_ZOMBIE:
                return
        except psutil.NoSuchProcess:
            return
        time.sleep(0.1)
    pytest.fail("the worker outlived its parent")


def test_no_thread_of_a_worker_waits_on_its_input_during_a_job():
    """On Windows such a thread is reported to hang the import of SciPy."""
    others = (
        "[frame.f_code.co_name for thread, frame in __import__('sys')._current_frames().items()"
        " if thread != __import__('threading').get_ident() and 'worker' in frame.f_code.co_filename]"
    )
    [functions], _ = drained(partial(map, eval, [others]))
    assert set(functions) <= {"_end_with"}


@pytest.mark.parametrize(
    ("holding", "seconds"),
    [
        ("+a +b -a -b -b", [1, 1, 1, 1, 2]),  # the second begins late, and then waits
        ("-a -b +a -a +b -b +b -b", [1, 2, 3, 3, 4, 5, 6, 6]),  # each works while the other compiles
    ],
)
def test_the_clock_shows_the_time_of_whoever_has_had_least(holding, seconds, monkeypatch):
    now = [100.0]
    monkeypatch.setattr(time, "monotonic", lambda: now[0])
    clock, seen = Clock(started=100.0), []
    for sign, holder in holding.split():
        now[0] += 1
        clock.hold(holder, sign == "+")
        seen.append(clock.seconds)
    assert seen == seconds


def test_compiling_is_told_once_and_puts_a_deadline_off(monkeypatch):
    told, ticks = [], count(1)
    inner = numba.njit(lambda x: x + 1)
    outer = numba.njit(lambda x: inner(x))
    monkeypatch.setattr("scheduler.processes.clock._compilations", [])
    monkeypatch.setattr("scheduler.processes.clock.time", type("Time", (), {"monotonic": lambda: next(ticks)}))
    with watching_compiler(told.append):
        assert outer(1) == outer(1) == 2
    assert told == [True, False]
    assert Deadline(10, set_at=0).left == 8  # a tick before the compiling, and one after

import operator
import os
import subprocess
import sys
import time
from functools import partial

import psutil
import pytest

from scheduler.processes.messages import Failure
from scheduler.processes.pool import run_here


def test_every_task_comes_back_under_its_key():
    tasks = {str(n): partial(pow, n, 2) for n in range(20)}
    assert dict(run_here(tasks, 2)) == {str(n): n * n for n in range(20)}


@pytest.mark.slow
def test_jobs_is_the_number_of_processes():
    processes = {pid for _, pid in run_here({str(n): os.getpid for n in range(10)}, 2)}
    assert len(processes) <= 2
    assert os.getpid() not in processes


@pytest.mark.slow
def test_an_error_or_a_death_fails_only_its_own_task():
    tasks = {
        "before": partial(pow, 2, 3),
        "raises": partial(operator.truediv, 1, 0),
        "exits": partial(os._exit, 7),
        "after": partial(pow, 3, 2),
    }
    results = dict(run_here(tasks, 1))
    assert (results["before"], results["after"]) == (8, 9)
    assert results["raises"].message == "ZeroDivisionError: division by zero"
    assert "Traceback" in results["raises"].traceback
    assert isinstance(results["exits"], Failure)
    assert "exit status 7" in results["exits"].message


@pytest.mark.slow
def test_a_task_whose_process_dies_once_is_tried_again(tmp_path):
    mark = tmp_path / "tried"
    dies_once = f"__import__('os').path.exists({str(mark)!r}) or [open({str(mark)!r}, 'w'), __import__('os')._exit(1)]"
    assert dict(run_here({"task": partial(eval, dies_once, {})}, 1)) == {"task": True}


@pytest.mark.slow
def test_what_a_task_prints_does_not_spoil_its_result():
    assert dict(run_here({"task": partial(os.write, 1, b"noise")}, 1)) == {"task": 5}


@pytest.mark.slow
def test_closing_stops_the_work_and_leaves_no_process():
    before = set(psutil.Process().children())
    results = run_here({"quick": os.getpid, **{str(n): partial(time.sleep, 3600) for n in range(5)}}, 2)
    assert next(results)[0] == "quick"
    results.close()
    assert set(psutil.Process().children()) <= before


@pytest.mark.slow
def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "from scheduler.processes.pool import run_here\n"
        "print('began')\n"
        "print(dict(run_here({'a': int, 'b': str}, 2)) == {'a': 0, 'b': ''})\n"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=120)
    assert (done.stdout.split(), done.stderr) == (["began", "True"], "")

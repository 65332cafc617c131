"""The command line, on a help desk that is small enough to plan in a moment."""

import json
import os
import signal
import subprocess
import sys
from importlib.metadata import version

import pytest
from builders import PROJECT
from typer.main import get_command
from typer.testing import CliRunner

import scheduler
from scheduler.cli.app import app

MODEL = """
[demand]
file = "calls.csv"
handle_time = "5 min"
[target]
service_level = 0.8
within = "20 s"
[[shift]]
name = "morning"
length = "3 h"
earliest_start = "09:00"
latest_start = "09:00"
[[contract]]
name = "staff"
shifts = ["morning"]
days = 1
hourly_cost = 10
"""
CALLS = "start,calls\n2026-01-05 09:00,12\n2026-01-05 10:00,36\n2026-01-05 11:00,12\n"
HEADER = "person,contract,shift,start,end,breaks\n"


@pytest.fixture(autouse=True)
def desk(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "model.toml").write_text(MODEL)
    (tmp_path / "calls.csv").write_text(CALLS)
    return tmp_path


def run(*arguments):
    return CliRunner().invoke(app, arguments, catch_exceptions=False)


def summary(folder):
    return json.loads((folder / "summary.json").read_bytes())


def test_plan_needs_no_arguments(desk):
    done = run("plan")
    assert done.exit_code == 0
    assert "Read calls.csv" in done.stdout
    assert "This roster meets the target." in done.stdout
    # Erlang C at the peak's load of 3 gives 79% for five people and 92% for six; the queue starts emptier.
    assert (summary(desk / "out")["cost"], summary(desk / "out")["people"]) == (150, 5)
    assert str(desk) not in (desk / "out" / "summary.json").read_text()


def test_a_short_plan_exits_3_and_says_when_and_why(desk):
    (desk / "model.toml").write_text(MODEL + "max_people = 4\n")
    done = run("plan", "--out", "short", "--gap", "0.5%", "--start-from", "empty")
    assert done.exit_code == 3
    assert "Mon 5 Jan 10:00-11:00: service level down to" in done.stdout
    assert "max_people" in done.stdout
    assert summary(desk / "short")["status"] == "short"
    assert summary(desk / "short")["options"] == {"time_limit": 60, "start_from": "empty", "gap": 0.005}


def test_evaluate_exits_0_and_names_what_is_wrong(desk):
    (desk / "mine.csv").write_text(HEADER + "[red]Ann[/],staff,morning,2026-01-05 10:00,2026-01-05 13:00,\n")
    done = run("evaluate", "model.toml", "mine.csv")
    assert done.exit_code == 0
    assert "misses the target in 3 of 3 periods, and breaks the work rules in 1 place" in done.stdout
    assert "[red]Ann[/]" in done.stdout
    assert "row 2" in done.stdout


def test_the_summary_names_the_demand_file_that_was_used(desk):
    (desk / "busy.csv").write_text(CALLS.replace("36", "72"))
    (desk / "duty.csv").write_text(CALLS.replace("calls", "on_duty"))
    assert run("evaluate", "model.toml", "duty.csv", "--demand", "busy.csv").exit_code == 0
    assert summary(desk / "out")["settings"]["demand"]["file"] == "busy.csv"
    assert summary(desk / "out")["service"]["arrivals"] == pytest.approx(96)


def test_times_that_are_not_exponential_get_a_caveat_everywhere(desk):
    (desk / "model.toml").write_text(MODEL.replace('"5 min"', '{ distribution = "deterministic", mean = "5 min" }'))
    done = run("plan")
    for text in (done.stdout, summary(desk / "out")["caveat"], (desk / "out" / "report.html").read_text("utf-8")):
        assert "as exponential with the same mean" in text


def test_a_file_that_is_moved_out_of_the_way_is_named(desk):
    (desk / "coverage.csv").write_text(table := CALLS.replace("calls", "on_duty"))
    done = run("evaluate", "model.toml", "coverage.csv", "--out", ".")
    assert f"The earlier coverage.csv is now {os.path.join('kept', 'coverage.csv')}" in done.stdout
    assert (desk / "kept" / "coverage.csv").read_text() == table


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        (["absent.toml"], "absent.toml"),
        (["--demand", "absent.csv"], "absent.csv"),
        (["--out", "calls.csv"], "--out"),
        (["--keep-until", "2026-01-05"], "--published"),
        (["--start-from", "guess"], "infinite-server"),
        *((["--time-limit", value], "--time-limit") for value in ("0", "-1", "nan", "inf", "soon")),
        *((["--gap", value], "0.5%") for value in ("5", "-1%", "nan", "%")),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(desk, arguments, named):
    done = run("plan", *arguments)
    assert done.exit_code == 2
    assert named in done.stderr
    assert "Traceback" not in done.stderr
    assert sorted(os.listdir(desk)) == ["calls.csv", "model.toml"]


@pytest.mark.parametrize("arguments", [["--traceback", "plan"], ["plan", "--traceback"]])
def test_the_traceback_is_there_on_request(arguments):
    done = run(*arguments, "absent.toml")
    assert (done.exit_code, "Traceback" in done.stderr) == (2, True)


@pytest.mark.parametrize(
    ("error", "status"), [(ZeroDivisionError(), 1), (MemoryError(), 1), (KeyboardInterrupt(), 130)]
)
def test_any_other_failure_is_short_too(monkeypatch, error, status):
    def fail(*_):
        raise error

    monkeypatch.setattr("scheduler.commands.plan.read_model", fail)
    done = run("plan")
    assert done.exit_code == status
    assert 1 <= len(done.stderr.splitlines()) <= 2


def test_the_version():
    assert run("--version").stdout == f"scheduler {version('shift-scheduler')}\n"


def test_help_loads_no_numerical_library():
    command = [sys.executable, "-X", "importtime", "-m", "scheduler", "plan", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"numpy", "pandas", "numba", "pyomo", "scipy"}


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="needs process groups")
def test_ctrl_c_writes_the_best_roster_so_far(desk):
    talkative = "from scheduler.cli import main, progress; progress.SECONDS_BETWEEN_LINES = 0; main()"
    command = [sys.executable, "-c", talkative, "plan", PROJECT / "models" / "emergency.toml", "--time-limit", "600"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, start_new_session=True) as process:
        while b"best cost" not in process.stderr.readline():
            assert process.poll() is None
        os.killpg(process.pid, signal.SIGINT)
        _, errors = process.communicate()
    assert b"Traceback" not in errors
    assert summary(desk / "out")["stopped_by"] == "interrupt"
    assert process.returncode == (3 if summary(desk / "out")["status"] == "short" else 0)


def files_in(folder):
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def test_ctrl_c_before_the_first_roster_leaves_the_earlier_one(desk, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    assert run("plan").exit_code == 0
    before = files_in(desk / "out")
    monkeypatch.setattr("scheduler.planning.searching.incumbent.walked_staffing", interrupt)
    assert run("plan").exit_code == 130
    assert files_in(desk / "out") == before


def test_a_clock_that_stops_the_search_with_no_roster_leaves_the_earlier_one(desk):
    assert run("plan").exit_code == 0
    before = files_in(desk / "out")
    done = run("plan", "--time-limit", "0.01")
    assert done.exit_code == 3 and "out is as it was" in done.stdout
    assert files_in(desk / "out") == before


@pytest.mark.slow
def test_results_are_written_even_if_nobody_reads_the_output(desk):
    (desk / "duty.csv").write_text(CALLS.replace("calls", "on_duty"))
    command = [sys.executable, "-m", "scheduler", "evaluate", "model.toml", "duty.csv"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        process.stdout.close()
    assert (process.returncode, summary(desk / "out")["meets_target"]) == (0, True)


def test_every_command_option_and_function_is_documented():
    manual = (PROJECT / "docs" / "commands.md").read_text("utf-8")
    for name, command in get_command(app).commands.items():
        assert f"scheduler {name} " in manual
        for option in (text for parameter in command.params for text in parameter.opts if text.startswith("--")):
            assert f"`{option}" in manual
    for name in scheduler.__all__:
        assert f"`{name}" in manual

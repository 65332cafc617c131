import csv
import json
import signal
import subprocess
import sys
import time

import psutil
import pytest
from typer.testing import CliRunner

from scheduler import InputError, batch, read_model
from scheduler.cli.app import app
from scheduler.experiments import journal
from scheduler.staffing.methods import staff_by

SCALES = "grid.demand.scale = [1, 2]"


def rows_of(out):
    with (out / "results.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def made_again(result):
    return [(run.case, run.method) for run in result.runs if not run.reused]


def test_the_files_hold_what_staff_gives(write_suite, tmp_path):
    out = tmp_path / "out"
    done = CliRunner().invoke(app, ["batch", str(write_suite(SCALES, ["erlang", "repair"])), "--out", str(out)])
    assert done.exit_code == 0, done.output
    assert "All 4 runs finished" in done.output

    rows = rows_of(out)
    assert ",".join(rows[0]).startswith("case,method,cost,min_service_level,rounds,seconds,servers,demand.scale")
    assert [(row["demand.scale"], row["method"]) for row in rows] == [
        (s, m) for s in "12" for m in ("erlang", "repair")
    ]
    model = read_model(tmp_path / "shop" / "model.toml")
    for row in rows[:2]:
        alone = staff_by(model, row["method"]).coverage
        servers = alone.staffing.on_duty[9:13]
        assert row["servers"] == " ".join(map(str, servers))
        assert float(row["cost"]) == servers.sum()
        assert float(row["min_service_level"]) == pytest.approx(alone.service.min_service_level.min())

    summary = json.loads((out / "summary.json").read_text())
    assert (summary["status"], summary["runs"], summary["baseline"]) == ("done", 4, "erlang")
    assert summary["methods"][1]["mean_cost"] == (float(rows[1]["cost"]) + float(rows[3]["cost"])) / 2
    assert "<svg" in (out / "report.html").read_text(encoding="utf-8")


@pytest.mark.slow
def test_failures_are_reported_and_the_rest_go_on(write_suite, tmp_path):
    suite, out = write_suite("grid.demand.scale = [-1, 1]", ["adapt-optimal", "erlang"]), tmp_path / "out"
    done = CliRunner().invoke(app, ["batch", str(suite), "--out", str(out), "--jobs", "1"])
    assert done.exit_code == 1
    assert "3 of 4 runs failed" in done.output
    rows = rows_of(out)
    assert [row["status"] for row in rows] == ["failed", "failed", "failed", "done"]
    assert [bool(row["cost"]) for row in rows] == [False, False, False, True]
    assert "demand.scale" in rows[0]["error"]
    assert "adaptive" in rows[2]["error"]


@pytest.mark.slow
def test_a_batch_in_which_every_run_fails_still_reports(write_suite, tmp_path):
    result = batch(write_suite(methods=["adapt-optimal"]), out=tmp_path / "out")
    assert len(result.failures) == 1
    assert "1 of 1 run failed" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")


@pytest.mark.slow
def test_a_run_at_its_limit_is_marked(write_suite, tmp_path):
    batch(write_suite('time_limit = "0.000001 s"', ["loop-empty"]), out=tmp_path / "out")
    (row,) = rows_of(tmp_path / "out")
    assert (row["status"], row["meets_target"], row["cost"]) == ("limit", "False", "")


@pytest.mark.slow
def test_only_what_has_changed_is_run_again(write_suite, tmp_path):
    out = tmp_path / "out"
    first = batch(write_suite(SCALES), out=out, jobs=1)
    with (out / journal.FILE).open("a") as file:
        file.write('\n{"key": "torn')

    same = batch(write_suite(SCALES + "  # a comment"), out=out)
    assert made_again(same) == []
    assert same.table().equals(first.table())

    wider = write_suite("grid.demand.scale = [1, 2, 3]")
    assert made_again(batch(wider, out=out)) == [("scale=3", "erlang")]
    assert made_again(batch(wider, out=out)) == []

    calls = tmp_path / "shop" / "calls.csv"
    calls.write_text(calls.read_text().replace(",40", ",80"))
    busier = batch(wider, out=out, jobs=1)
    assert len(made_again(busier)) == 3
    assert busier.runs[0].outcome.cost > first.runs[0].outcome.cost
    assert len(made_again(batch(wider, out=out, jobs=1, fresh=True))) == 3


@pytest.mark.slow
def test_ctrl_c_keeps_what_is_done_and_the_batch_resumes(write_suite, tmp_path):
    suite, out = write_suite(f"grid.demand.scale = {list(range(1, 41))}", ["loop-empty"]), tmp_path / "out"
    command = [sys.executable, "-m", "scheduler", "batch", suite, "--out", out, "--jobs", "1"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        while process.poll() is None and len(journal.Journal(out).read()) < 2:
            time.sleep(0.01)
        workers = psutil.Process(process.pid).children()
        process.send_signal(signal.SIGINT)
        errors = process.communicate(timeout=60)[1]
    assert process.returncode == 130
    assert "run the same command to go on" in errors
    assert "Traceback" not in errors
    assert workers and not any(worker.is_running() for worker in workers)

    kept = len(journal.Journal(out).read())
    resumed = batch(suite, out=out)
    assert 0 < len(made_again(resumed)) == 40 - kept
    assert all(row["meets_target"] == "True" for row in rows_of(out))


def test_names_stay_text(write_suite, tmp_path):
    out = tmp_path / "out"
    batch(write_suite('name = "<b>bold"\ncase = [{name = "=1+1 <i>"}]'), out=out)
    assert rows_of(out)[0]["case"] == "'=1+1 <i>"
    page = (out / "report.html").read_text(encoding="utf-8")
    assert "<b>bold" not in page and "1 <i>" not in page and "=1+1 &lt;i&gt;" in page


def test_bad_input_writes_nothing(write_suite, tmp_path):
    done = CliRunner().invoke(app, ["batch", str(write_suite(methods=["magic"])), "--out", str(tmp_path / "out")])
    assert done.exit_code == 2
    assert not (tmp_path / "out").exists()
    with pytest.raises(InputError, match="at least 1"):
        batch(write_suite(), jobs=0)

"""What the commands say and write of a forecast's error, and of the arrivals that came."""

import json
from datetime import date

import numpy as np
import openpyxl
import pandas as pd
import pytest
from typer.testing import CliRunner

import scheduler
from scheduler.cli.app import app
from scheduler.model.demand import Counted
from scheduler.queueing.counts import draw_counts

MODEL = """
[demand]
{demand}
[target]
service_level = 0.8
within = "20 s"
[operation]
period = "1 h"
[[shift]]
name = "day"
length = "4 h"
[[contract]]
name = "staff"
shifts = ["day"]
days = 5
"""
EXACT = 'file = "week.csv"\nhandle_time = "4 min"'
HISTORY = 'history = "history.csv"\nhandle_time = "4 min"'


def write_calls(path, calls, days=2, minutes=60, **columns):
    """From 09:00 to 13:00 on weekdays. `calls` are for each row, or for all of them."""
    times = pd.date_range("2026-01-05", periods=days * 1440 // minutes, freq=f"{minutes}min")
    times = times[(times.hour >= 9) & (times.hour < 13) & (times.day_of_week < 5)]
    counts = calls(times) if callable(calls) else calls
    pd.DataFrame({"start": times, "calls": counts, **columns}).to_csv(path, index=False)
    return path


def write_model(folder, demand):
    write_calls(folder / "week.csv", 300)
    (folder / "model.toml").write_text(MODEL.format(demand=demand))
    return folder / "model.toml"


def run(*arguments, status=0):
    result = CliRunner().invoke(app, [str(argument) for argument in arguments])
    assert result.exit_code == status, result.output
    return result.output


def summary_in(out):
    return json.loads((out / "summary.json").read_text())


def test_staff_and_evaluate_lead_with_the_same_expected_service(tmp_path):
    model, out = write_model(tmp_path, EXACT + "\nforecast_error = 0.1"), tmp_path / "out"
    said, summary, table = run("staff", model, "--out", out), summary_in(out), pd.read_csv(out / "coverage.csv")
    level, (low, high) = summary["expected_service_level"], summary["expected_range"]
    assert (table.forecast == 300).all() and (table.arrivals > 320).all()
    assert level == pytest.approx(table.expected_service_level.mean()) and low < level < high
    headline = f"Expect {int(1000 * level) / 10}% served within 20 s"
    for text in (said, (out / "report.html").read_text()):
        assert headline in text and "The price of confidence" in text and "taken as exact" not in text
    prices = pd.DataFrame(summary["price_of_confidence"]).set_index("confidence")
    assert list(prices.index) == [0.5, 0.8, 0.9, 0.95] and (prices.diff().dropna() > 0).all(axis=None)
    assert list(prices.loc[0.8]) == pytest.approx([summary["on_duty_hours"], level])
    assert headline in run("evaluate", model, out / "coverage.csv", "--out", tmp_path / "score")


def test_a_file_taken_as_exact_gets_one_line_and_no_new_columns(tmp_path):
    out = tmp_path / "out"
    said = run("staff", write_model(tmp_path, EXACT), "--out", out)
    assert len([line for line in said.splitlines() if "exact," in line and "demand.history" in line]) == 1
    assert "Expect" not in said and summary_in(out)["expected_service_level"] is None
    assert not {"forecast", "expected_service_level"} & set(pd.read_csv(out / "coverage.csv"))


@pytest.mark.slow
def test_the_workbook_opens_on_the_promise_and_can_still_be_scored(tmp_path):
    model, out = write_model(tmp_path, EXACT + "\nforecast_error = 0.1"), tmp_path / "out"
    plan = scheduler.plan(model, out=out, gap=0.1, time_limit=200)
    cells = [str(cell) for row in openpyxl.load_workbook(out / "roster.xlsx").active.values for cell in row]
    level = plan.coverage.expected.overall.service_level
    assert any(cell.startswith(f"Expect {int(1000 * level) / 10}%") for cell in cells)
    assert "The price of confidence" in cells
    assert scheduler.evaluate(model, out / "roster.xlsx").cost == plan.cost


def test_counts_keep_their_totals_and_fall_as_the_rates_say():
    means, count_of = np.array([[1.0, 3.0], [0.0, 7.0], [0.25, 0.0]]), np.array([[0, 0], [1, 1], [2, 3]])
    demand, random = Counted(means, np.ones((3, 2)), np.ones(3, bool), count_of), np.random.default_rng(0)
    draws = np.array([draw_counts(demand, 4, random) for _ in range(1500)])
    assert (draws.sum(axis=2)[:, :2] == [4, 7]).all()
    assert draws.mean(axis=0) == pytest.approx(means.repeat(2, axis=1) / 2, abs=0.09)
    assert draws[:, 0, :2].sum(axis=1).var() == pytest.approx(4 * 0.25 * 0.75, abs=0.08)


def at_random(mean):
    """Two days of 24 rows, each day with exactly that mean."""
    return np.random.default_rng(0).multinomial(24 * mean, [1 / 24] * 24, 2).ravel()


@pytest.fixture
def staffed(tmp_path):
    model = write_model(tmp_path, EXACT)
    write_calls(tmp_path / "staff.csv", 25)
    (tmp_path / "staff.csv").write_text((tmp_path / "staff.csv").read_text().replace("calls", "on_duty"))
    return model, tmp_path / "staff.csv"


@pytest.mark.parametrize(
    ("cause", "calls", "seconds"),
    [
        pytest.param("volume", at_random(60), 240, marks=pytest.mark.slow),
        ("handle_time", at_random(50), 290),
        pytest.param("chance", np.tile([100, 100, 100, 0, 0, 0], 8), 240, marks=pytest.mark.slow),
    ],
)
def test_a_miss_is_put_down_to_its_cause(staffed, tmp_path, cause, calls, seconds):
    export = write_calls(tmp_path / "came.csv", calls, minutes=10, aht=seconds)
    write_calls(tmp_path / "week.csv", 50, minutes=10)
    said = run("simulate", *staffed, "--actual", export, "--replications", 40, "--out", tmp_path / "out")
    split = summary_in(tmp_path / "out")["split"]
    promised, delivered, chief = split.pop("promised"), split.pop("delivered"), split.pop(cause)
    assert chief + sum(split.values()) == pytest.approx(delivered - promised)
    assert chief < -0.2 and max(map(abs, split.values())) < 0.06
    assert cause.replace("_", " ") in said.partition("The chief cause is")[2].splitlines()[0]


def test_a_replay_serves_exactly_those_who_came_on_the_days_exported(staffed, tmp_path):
    replay = scheduler.simulate(*staffed, actual=write_calls(tmp_path / "came.csv", 311, days=1), replications=10)
    assert replay.estimates.customers == 10 * 4 * 311
    assert replay.replayed.sum() == 4


def test_an_export_of_other_days_is_refused(staffed, tmp_path):
    (tmp_path / "came.csv").write_text("start,calls\n2025-03-03 09:00,5\n2025-03-03 10:00,6\n")
    with pytest.raises(scheduler.InputError, match=r"came\.csv: no arrivals .* export the days of the roster"):
        scheduler.simulate(*staffed, actual=tmp_path / "came.csv")


def write_history(folder, last_week):
    random = np.random.default_rng(0)
    folder.mkdir()
    write_calls(
        folder / "history.csv",
        lambda times: random.poisson(60, len(times)) * np.where(times >= "2026-02-02", last_week, 1),
        33,
    )
    return write_model(folder, HISTORY)


@pytest.mark.slow
def test_a_backtest_staffs_each_week_from_earlier_rows_alone(tmp_path, monkeypatch):
    monkeypatch.setattr("scheduler.experiments.backtest._CUSTOMERS", 5e4)
    steady, surge = (scheduler.backtest(write_history(tmp_path / f"{n}", n), 2).weeks for n in (1, 2))
    assert [week.start for week in steady] == [date(2026, 1, 26), date(2026, 2, 2)]
    assert steady[0] == surge[0]
    for way in ("ours", "last_week", "mean_of_eight"):
        calm, busy = getattr(steady[1], way), getattr(surge[1], way)
        assert (calm.hours, calm.promised) == (busy.hours, busy.promised)
        assert busy.delivered < 0.3 < 0.7 < calm.delivered and busy.days_met == 0
    assert steady[1].low < steady[1].ours.delivered < steady[1].high


def test_backtest_writes_a_row_a_week_and_says_how_many_weeks_there_are(tmp_path, monkeypatch):
    monkeypatch.setattr("scheduler.experiments.backtest._CUSTOMERS", 1e4)
    model, out = write_history(tmp_path / "history", 1), tmp_path / "out"
    said, table = run("backtest", model, "--weeks", 1, "--out", out), pd.read_csv(out / "backtest.csv")
    history = pd.read_csv(model.parent / "history.csv")
    assert list(table.start) == ["2026-02-02"] and table.arrivals[0] == history.calls[-20:].sum()
    assert summary_in(out)["delivered"] == pytest.approx(table.delivered[0], abs=1e-6)
    assert "Erlang on the mean of eight" in said and "Erlang on last week" in (out / "report.html").read_text()
    assert "use 4 or fewer" in run("backtest", model, "--weeks", 9, "--out", out, status=2)
    assert "demand.history" in run("backtest", write_model(tmp_path, EXACT), "--out", out, status=2)

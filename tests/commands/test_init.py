"""`init` writes something that runs, and never overwrites."""

import runpy
import shutil
from datetime import date, datetime, timedelta

import pytest
from builders import PROJECT
from typer.testing import CliRunner

from scheduler import InputError, init, plan, read_model
from scheduler.cli.app import app
from scheduler.commands.init import examples
from scheduler.experiments.suite import read_suite


@pytest.mark.parametrize("name", examples())
def test_an_example_stands_alone_in_its_folder(tmp_path, name):
    start = init(name, out=tmp_path)
    assert set(start.files) == set(tmp_path.iterdir())
    assert "../" not in start.model.read_text()
    if start.command == "batch":
        assert read_suite(start.model).cases
    else:
        written, original = read_model(start.model), read_model(PROJECT / "models" / f"{name}.toml")
        assert (written.demand.arrivals == original.demand.arrivals).all()
        assert not written.warnings


def test_the_examples_demand_is_what_its_script_makes(tmp_path):
    runpy.run_path(shutil.copy(PROJECT / "data" / "make_examples.py", tmp_path), run_name="__main__")
    for name in ("call-centre.csv", "emergency.csv"):
        assert (tmp_path / name).read_text() == (PROJECT / "data" / name).read_text()


@pytest.mark.parametrize("taken", ["model.toml", "call-centre.csv"])
def test_nothing_is_written_if_a_name_is_taken(tmp_path, taken):
    (tmp_path / taken).write_text("mine")
    with pytest.raises(InputError, match="already exists"):
        init(out=tmp_path)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(taken, "mine")]


def test_the_command_says_what_to_run_next(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for arguments, status, text in [
        ([], 0, "  scheduler plan\n"),
        ([], 2, "model.toml already exists"),
        (["post-office", "--out", "a b"], 0, "scheduler adapt 'a b/model.toml'"),
        (["emergncy"], 2, 'did you mean "emergency"?'),
        (["call-centre.csv"], 2, "--demand call-centre.csv"),
        (["--list"], 0, "Emergency nurses"),
        (["--out", "model.toml/below"], 2, "can't write there"),
    ]:
        result = CliRunner().invoke(app, ["init", *arguments])
        assert (result.exit_code, text in result.output) == (status, True), result.output


def demand_file(folder, hours, days, minutes):
    monday = datetime(2026, 1, 12)
    starts = (monday + timedelta(days=day, minutes=at) for day in days for at in range(0, 1440, minutes))
    rows = [f"{at},{minutes / 10}\n" for at in starts if any(a <= at.hour + at.minute / 60 < b for a, b in hours)]
    path = folder / 'my "calls".csv'
    path.write_text("start,calls\n" + "".join(rows))
    return path, len(rows) * minutes / 10


@pytest.mark.slow
@pytest.mark.parametrize(
    ("hours", "days", "minutes"),
    [
        pytest.param([(8, 10)], [1], 15, id="one morning"),
        pytest.param([(9, 9.5)], [0, 1], 5, id="half an hour"),
        pytest.param([(8, 15)], [0, 1, 3, 4, 5], 30, id="closed on Wednesday"),
        pytest.param([(7.3, 21.1)], range(3), 20, id="off the grid"),
        pytest.param([(6, 9), (17, 23)], range(7), 60, id="two openings"),
        pytest.param([(22, 24), (0, 1)], range(3), 60, id="over midnight"),
        pytest.param([(0, 24)], range(7), 120, id="round the clock"),
        pytest.param([(0, 24)], range(2), 60, id="two whole days"),
    ],
)
def test_a_fitted_model_can_be_planned_as_it_is(tmp_path, hours, days, minutes):
    path, total = demand_file(tmp_path, hours, days, minutes)
    start = init(demand=path, out=tmp_path / "new")
    assert "assumes 4 min" in start.warnings[-1]
    model = read_model(start.model)
    assert model.demand.per_period.sum() == pytest.approx(total)
    assert plan(model, gap=0.5).status != "short"


def test_a_typical_week_without_dates_starts_next_monday(tmp_path):
    (tmp_path / "week.csv").write_text("Time,Mon,Tue\n08:00,4,5\n09:00,6,7\n")
    model = read_model(init(demand=tmp_path / "week.csv", out=tmp_path).model)
    assert model.timeline.start > date.today() and model.timeline.start.weekday() == 0
    assert model.demand.per_period[model.demand.open].tolist() == [4, 6, 5, 7]


def test_a_doubt_is_settled_on_the_command_line(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "calls.csv").write_text("start,calls,aht\n03/04/2026 08:00,4,200\n03/04/2026 09:00,6,200\n")
    refused = CliRunner().invoke(app, ["init", "--demand", "calls.csv"])
    assert refused.exit_code == 2 and "--set demand.date_order=" in refused.output
    assert CliRunner().invoke(app, ["init", "--demand", "calls.csv", "--set", "demand.date_order=dmy"]).exit_code == 0
    assert read_model("model.toml").timeline.start == date(2026, 4, 3)

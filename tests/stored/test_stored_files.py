"""Files that version 0.1.0 wrote, from `init nurses`, `plan` and `batch`, still open whole. Never write them anew."""

import csv
import json
import shutil
from pathlib import Path

import pytest

from scheduler import evaluate, read_model
from scheduler.experiments.journal import Journal
from scheduler.reading import read_roster, read_staffing

STORED = Path(__file__).with_name("0.1.0")
SUMMARY = json.loads((STORED / "plan" / "summary.json").read_text("utf-8"))


def rows(name):
    return list(csv.DictReader((STORED / name).read_text("utf-8").splitlines()))


@pytest.fixture(scope="module")
def model():
    return read_model(STORED / "model.toml")


def is_within(old, new):
    """Whether every setting of then has the same value now."""
    if isinstance(old, dict):
        return all(key in new and is_within(value, new[key]) for key, value in old.items())
    if isinstance(old, list):
        return len(old) == len(new) and all(map(is_within, old, new))
    return old == new


def test_the_model_and_its_people_mean_what_they_did(model):
    assert is_within(SUMMARY["settings"], model.settings.model_dump(mode="json", exclude_none=True))
    assert [(p.name, p.contract) for p in model.people] == [(r["name"], r["contract"]) for r in rows("nurses.csv")]
    first, second = model.people[:2]
    assert ([pin.text for pin in first.pins], first.preferred_shifts) == (["Mon 07:00 early"], ("early",))
    assert [str(absence.when) for absence in second.absences] == ["2026-03-05", "2026-03-06"]
    assert not model.warnings


@pytest.mark.parametrize("name", ["roster.csv", "roster.xlsx"])
def test_a_roster_has_all_its_shifts(model, name):
    read = [(s.person, s.shift, model.timeline.text(s.start)) for s in read_roster(model, STORED / "plan" / name)]
    assert sorted(read) == sorted((row["person"], row["shift"], row["start"]) for row in rows("plan/roster.csv"))


def test_the_coverage_is_still_a_table_of_people_on_duty(model):
    staffing = read_staffing(model, STORED / "plan" / "coverage.csv")
    assert staffing.on_duty.tolist() == [int(row["on_duty"]) for row in rows("plan/coverage.csv")]


def test_a_roster_scores_as_it_did_and_survives_in_its_folder(model, tmp_path):
    out = Path(shutil.copytree(STORED / "plan", tmp_path / "out"))
    result = evaluate(model, out / "roster.xlsx", out=out)
    assert (result.cost, result.broken_rules) == (SUMMARY["cost"], ())
    levels = [float(row["service_level"]) for row in rows("plan/coverage.csv")]
    assert result.coverage.service.service_level == pytest.approx(levels, abs=1e-5)
    for name in ("roster.csv", "roster.xlsx"):
        assert (out / name).read_bytes() == (STORED / "plan" / name).read_bytes()


def test_a_batchs_journal_has_all_its_runs():
    costs = [outcome.cost for outcome in Journal(STORED / "batch").read().values()]
    assert sorted(costs) == sorted(float(row["cost"]) for row in rows("batch/results.csv"))

"""Histories as users give them, good and bad, and the files that a forecast writes."""

import json
import math
from datetime import date

import numpy as np
import pandas as pd
import pytest
from builders import PROJECT
from scipy import stats
from typer.testing import CliRunner

from scheduler import InputError, init, plan, read_model, staff
from scheduler.cli.app import app


def edited(path, old, new):
    path.write_text(path.read_text().replace(old, new))
    return path


@pytest.mark.parametrize(
    ("rows", "old", "new", "said"),
    [
        (slice("2026-10-08", None), "", "", "only 3 days of history before 2026-10-12, and a forecast needs a week"),
        (slice("2026-10-12", None), "", "", "leave it out to plan from 2026-10-19"),
        (slice(None), "2026-10-12", "2028-10-09", "too long ago to forecast from; add a newer export"),
        (slice(None), "[demand]", '[demand]\nfile = "history.csv"', "demand.history: takes the place of demand.file"),
        (slice(None), "[demand]", '[demand]\nholidays = "Germany"', 'not a country\'s code; did you mean "DE"?'),
        (slice(None), "[demand]", '[demand]\nholidays = "XX"', 'write one such as "US"'),
        (slice(None), "[demand]", '[demand]\nholidays = "DE-XX"', 'write "DE" alone, or add one of BB, BE'),
        (slice(None), "[demand]", '[demand]\nignore = ["5 March"]', '"5 March" is not a date; write one as'),
        (slice(None), "[demand]", '[demand]\nignore = "2020-01-01 to 2030-01-01"', "leave no day to learn from"),
        (slice(None), "[target]", "[target]\nconfidence = 0.3", "target.confidence: must be at least 0.5"),
        (slice(None), "[target]", "[target]\nconfidence = 90", "must be at most 0.999, not 90; for 90% write 0.9"),
        (slice(None), '"history.csv"', "[]", "name a file in quotes"),
    ],
)
def test_bad_input_gets_one_message_with_its_cure(tmp_path, place, rows, old, new, said):
    with pytest.raises(InputError) as caught:
        read_model(edited(place.write(tmp_path, place.rows[rows]), old, new))
    [problem] = caught.value.problems
    assert said in problem


@pytest.mark.parametrize("weeks", [1, 2])
def test_a_short_history_gets_a_cautious_error_and_a_warning(place, model_of, weeks):
    model = model_of(place := place.but(weeks=weeks))
    assert model.forecast.error[model.demand.open].min() >= 0.1
    assert model.forecast.mean.sum() == pytest.approx(place.rows[str(place.start) :]["mean"].sum(), rel=0.06)
    assert "export eight weeks or more" in model.warnings[0]


@pytest.mark.slow
def test_a_gap_of_months_widens_the_error_with_a_warning(place, model_of):
    place = place.but(weeks=24)
    fresh, stale = model_of(place), model_of(place, place.rows[:"2026-07-04"])
    assert stale.forecast.error[stale.demand.open].min() > 1.3 * fresh.forecast.error.max()
    assert "99 days before demand.start" in stale.warnings[0]


@pytest.mark.slow
def test_the_start_is_the_first_monday_after_the_history(tmp_path, place):
    path = edited(place.write(tmp_path, place.rows[:"2026-10-07"]), "start = 2026-10-12", "")
    assert read_model(path).timeline.start == date(2026, 10, 12)
    place.rows.filter(["calls", "aht"]).to_csv(tmp_path / "newer.csv")
    assert read_model(path, tmp_path / "newer.csv").timeline.start == date(2026, 10, 19)


@pytest.mark.parametrize("as_log", [False, True])
@pytest.mark.slow
def test_overlapping_files_are_merged_where_they_agree(tmp_path, place, as_log):
    path = place.but(per_hour=20, weeks=4).write(tmp_path, as_log=as_log)
    whole, (heading, *lines) = read_model(path), (tmp_path / "history.csv").read_text().splitlines(keepends=True)
    third = len(lines) // 3
    (tmp_path / "a.csv").write_text("".join([heading, *lines[: 2 * third]]))
    (tmp_path / "b.csv").write_text("".join([heading, *lines[third:]]))
    merged = read_model(edited(path, '"history.csv"', '["b.csv", "a.csv"]'))
    assert merged.demand.arrivals == pytest.approx(whole.demand.arrivals)

    changed = lines[third + 50] * 2 if as_log else lines[third + 50].replace(",", ",9", 1)
    (tmp_path / "b.csv").write_text("".join([heading, *lines[third : third + 50], changed, *lines[third + 51 :]]))
    with pytest.raises(InputError, match=f"b.csv and a.csv disagree: .* at .*{changed[11:13]}:00; take"):
        read_model(path)


@pytest.mark.slow
def test_older_rows_may_be_longer(tmp_path, place):
    path = (place := place.but(minutes=30)).write(tmp_path, place.rows["2026-09-01":])
    older = place.rows[:"2026-09-07"].calls.resample("h").sum()
    older[older > 0].to_csv(tmp_path / "old.csv")
    model = read_model(edited(path, '"history.csv"', '["old.csv", "history.csv"]'))
    assert model.forecast.basis.first_day == date(2026, 8, 3)
    assert model.forecast.basis.recent.sum() == place.rows[:"2026-10-11"].calls.sum()


def test_a_planners_own_forecast_is_planned_for_at_its_quantile(tmp_path, place):
    path = edited(place.write(tmp_path, keys="forecast_error = 0.2"), "history =", "file =")
    model = read_model(edited(path, "[target]", "[target]\nconfidence = 0.9"))
    law = stats.lognorm(math.sqrt(math.log(1.04)), scale=1 / math.sqrt(1.04))
    assert (law.mean(), law.std()) == pytest.approx((1, 0.2))
    assert model.demand.arrivals.sum() == pytest.approx(law.ppf(0.9) * place.rows["2026-10-12":].calls.sum())


def test_the_command_needs_only_a_history_and_its_files_agree(tmp_path, place):
    path = place.write(tmp_path, keys="scale = 2")
    path.write_text(path.read_text().partition("[target]")[0])
    result = CliRunner().invoke(app, ["forecast", str(path), "--out", str(tmp_path / "out")])
    assert (result.exit_code, "Mondays are" in result.output) == (0, True), result.output
    table = pd.read_csv(tmp_path / "out" / "forecast.csv")
    summary = json.loads((tmp_path / "out" / "summary.json").read_text())
    assert list(table) == ["start", "arrivals", "planned", "low", "high", "handle_time"]
    assert (table.arrivals.sum(), table.planned.sum()) == pytest.approx((summary["arrivals"], summary["planned"]))
    assert table.arrivals.sum() == pytest.approx(2 * place.rows["2026-10-12":]["mean"].sum(), rel=0.04)
    assert np.all((table.low < table.arrivals) & (table.arrivals < table.planned) & (table.arrivals < table.high))
    assert "Mondays are" in (tmp_path / "out" / "report.html").read_text()


def test_staffing_is_for_the_planned_column_within_the_models_own_hours(tmp_path, place):
    path = edited(place.but(per_hour=20).write(tmp_path), "[operation]", "[operation]\nclosed = [2026-10-14]")
    staff(path, "erlang", out=tmp_path / "out")
    forecast, coverage = (pd.read_csv(tmp_path / "out" / f"{name}.csv") for name in ("forecast", "coverage"))
    assert forecast.start.tolist() == coverage.start.tolist()
    assert forecast.planned.to_numpy() == pytest.approx(coverage.arrivals.to_numpy())


def test_init_plans_the_week_after_a_history_and_points_there(tmp_path):
    export = PROJECT / "data" / "phone-export.csv"
    model = read_model(init(history=export, out=tmp_path / "a", keys={"demand.holidays": "GB-ENG"}).model)
    assert (model.timeline.start, model.forecast.basis.last_day) == (date(2026, 3, 16), date(2026, 3, 13))
    assert "init --history" in init(demand=export, out=tmp_path / "b").notes[-1]
    assert "--history" not in " ".join(init(demand=PROJECT / "data" / "call-centre.csv", out=tmp_path / "c").notes)


@pytest.mark.slow
def test_a_busier_week_than_forecast_changes_only_later_shifts(tmp_path, place):
    rows = (place := place.but(per_hour=60)).rows.copy()
    rows.loc["2026-10-12":, "calls"] *= 2
    path = place.write(tmp_path, rows)
    rules = '[[shift]]\nname = "day"\nlength = "6 h"\n[[contract]]\nname = "all"\nshifts = ["day"]\ndays = 5\n'
    path.write_text(path.read_text() + rules + '[people]\nfile = "people.csv"\n')
    (tmp_path / "people.csv").write_text("name,contract\n" + "".join(f"P{i},all\n" for i in range(40)))
    first = plan(path, out=tmp_path / "first", gap=0.05)
    second = plan(path, published=tmp_path / "first" / "roster.csv", keep_until="2026-10-13 11:00", time_limit=15)
    assert second.status != "short"
    assert second.cost > first.cost
    assert min((change.before or change.after).start for change in second.changes) >= 35 * 3600

"""Forecasts of made-up histories, against the rates that made them."""

from datetime import date

import numpy as np
import pytest
from builders import SHARED, needs_shared
from scipy import stats

from benchmarks.made_up import Place
from scheduler.forecasting import count_range
from scheduler.reading import read_backtest, reforecast

ALWAYS = {"hours": (0, 24), "weekdays": (1.1, 1, 1, 1, 1, 0.7, 0.7)}


def miss(model, place):
    """The absolute error of the rates, over their sum. The forecast must have just the true week's intervals."""
    rows, truth = model.forecast.basis.intervals, place.rows[str(place.start) :]
    assert [model.timeline.text(start)[:16] for start in rows.start] == [f"{at:%F %R}" for at in truth.index]
    return np.abs(rows.arrivals - truth["mean"]).sum() / truth["mean"].sum()


def lessons(model):
    found = model.forecast.basis.lessons
    return " ".join([found.hours, *found.patterns, *found.holidays, *found.set_aside])


def test_it_finds_the_rates_their_error_and_the_handle_times(place, model_of):
    model = model_of(place)
    assert miss(model, place) < 0.04
    assert model.forecast.error[model.demand.open] == pytest.approx(place.error, abs=0.02)
    truth = place.rows[str(place.start) :].handle_time.to_numpy()
    assert model.forecast.basis.intervals.handle_time == pytest.approx(truth, rel=0.06)
    assert "Mon-Sat 08:00-20:00 Mondays are 3" in lessons(model)
    assert not model.warnings


@pytest.mark.parametrize(
    ("changes", "most", "said"),
    [
        ({"growth": 0.02, "weeks": 20}, 0.05, "above that of 8 weeks ago"),
        ({"shift": (12, 1.5)}, 0.05, "On 2026-09-30 the level moved"),
        ({"shift": (12, 0.5)}, 0.06, "On 2026-09-30 the level moved"),
        ({"month_start": 1.0, "weeks": 26, "start": date(2026, 11, 2)}, 0.1, "first open day is"),
        ({"month_start": 0.3, "weeks": 26, "start": date(2026, 11, 2)}, 0.06, "first open day is"),
        (
            {"country": "DE-BY", "weeks": 26, "start": date(2026, 6, 1)},
            0.05,
            "(Corpus Christi) is a holiday, and closed",
        ),
        ({"country": "FR", "on_holidays": 0.5, "weeks": 30, "start": date(2026, 11, 9)}, 0.05, "(Armistice Day) is a"),
        ({"zone": "Europe/Berlin", "start": date(2026, 10, 19), **ALWAYS}, 0.05, "Mon-Sun 00:00-24:00"),
        ({"zone": "America/Chicago", "start": date(2026, 3, 16), **ALWAYS}, 0.05, "Mon-Sun 00:00-24:00"),
        ({"per_hour": 2, "weeks": 20, **ALWAYS}, 0.15, "Mon-Sun 00:00-24:00"),
    ],
)
@pytest.mark.slow
def test_it_follows(place, model_of, changes, most, said):
    model = model_of(place := place.but(**changes))
    assert miss(model, place) < most
    assert said in lessons(model)


@pytest.mark.slow
def test_a_season_is_seen_coming(place, model_of):
    place = place.but(weeks=110, season=0.5, start=date(2026, 10, 12))
    early = place.rows[:"2026-08-30"]
    assert miss(model_of(place, early), place) < 0.08  # the true level rises by 45% in the gap


@pytest.mark.parametrize(
    ("begin", "end", "factor", "named"),
    [
        ("2026-10-09", "2026-10-09", 3, "2026-10-09: 196% above"),
        ("2026-10-09", "2026-10-10", 0.3, "2026-10-10: "),
        ("2026-10-05", "2026-10-05", 0, "2026-10-05: no arrivals"),
        ("2026-10-05 09:00", "2026-10-05 11:00", 0, "2026-10-05 09:00-12:00: no arrivals"),
        ("2026-10-06 14:00", "2026-10-06 15:00", 6, "2026-10-06 14:00-16:00: far from the usual"),
        ("2026-09-14", "2026-10-04", 0, "2026-09-14 to 2026-10-03: no arrivals"),
    ],
)
def test_an_odd_stretch_is_named_and_does_not_bend_it(place, model_of, begin, end, factor, named):
    rows = place.rows.copy()
    rows.loc[begin:end, "calls"] = (rows.loc[begin:end, "calls"] * factor).astype(int)
    model = model_of(place, rows)
    assert miss(model, place) < 0.045
    assert named in lessons(model)


def test_ignored_days_leave_no_trace(place, model_of):
    rows, keys = place.rows.copy(), 'ignore = ["2026-09-28 to 2026-10-07", 2026-10-09]'
    plain = model_of(place, rows, keys)
    rows.loc["2026-09-28":"2026-10-07", ["calls", "aht"]] *= 2
    campaign = model_of(place, rows, keys)
    assert campaign.demand.arrivals == pytest.approx(plain.demand.arrivals)
    assert campaign.demand.handle_time == pytest.approx(plain.demand.handle_time)


@pytest.mark.parametrize(("before", "now"), [((8, 20), (8, 17)), ((9, 17), (8, 20))])
@pytest.mark.slow
def test_the_hours_are_those_of_recent_weeks(place, model_of, before, now):
    rows = place.but(hours=(8, 20)).rows
    hours = np.where((rows.index < "2026-09-21")[:, None], before, now)
    rows = rows[(rows.index.hour >= hours[:, 0]) & (rows.index.hour < hours[:, 1])]
    assert miss(model_of(place, rows), place.but(hours=now)) < 0.05


@pytest.mark.parametrize("layout", ["log", "no zero rows", "rows while closed"])
@pytest.mark.slow
def test_quiet_hours_are_open_and_closed_ones_closed(place, model_of, layout):
    place = place.but(per_hour=6, minutes=30)
    rows = {
        "no zero rows": place.rows.query("calls > 0"),
        "rows while closed": place.rows.asfreq("30min", fill_value=0),
    }
    assert miss(model_of(place, rows.get(layout), as_log=layout == "log"), place) < 0.15


@pytest.mark.parametrize("as_log", [False, True])
def test_nothing_from_the_start_on_is_seen(tmp_path, place, as_log):
    place, history = place.but(per_hour=8), tmp_path / "history.csv"
    place.write(tmp_path, place.but(per_hour=90, **ALWAYS).rows["2026-10-12":], as_log=as_log)
    wild_week = history.read_text().partition("\n")[2]
    path = place.write(tmp_path, place.rows[:"2026-10-11"], as_log=as_log)
    blind = read_backtest(path)
    history.write_text(history.read_text() + wild_week)
    seeing = read_backtest(path)
    assert blind.last_day < place.start < seeing.last_day
    for part in ("arrivals", "handle_time", "open"):
        assert np.array_equal(getattr(seeing.model.demand, part), getattr(blind.model.demand, part))


@pytest.mark.parametrize(
    ("changes", "day", "factor"),
    [
        ({"weeks": 26}, "-15", 1.6),
        ({"weeks": 110, "start": date(2026, 12, 21), "country": "US", "on_holidays": 0.9}, "12-24", 0.5),
    ],
)
@pytest.mark.slow
def test_a_day_that_recurs_is_no_freak(place, model_of, changes, day, factor):
    place = place.but(**changes)
    is_odd = place.rows.index.strftime("%F").str.endswith(day)
    place.rows.loc[is_odd, ["mean", "calls"]] = (place.rows.loc[is_odd, ["mean", "calls"]] * factor).round()
    assert miss(model_of(place), place) < 0.06


def test_a_busy_morning_raises_the_rest_of_the_day_and_later_rows_do_not(place, model_of):
    rows, until = place.rows.copy(), 35 * 3600  # Tuesday at 11:00
    rows.loc["2026-10-13", "calls"] = (1.5 * rows.loc["2026-10-13", "mean"]).astype(int)
    before = model_of(place, rows)
    after = reforecast(before, until)
    was, now = (model.forecast.mean.ravel() for model in (before, after))
    assert now[32:35].tolist() == rows.loc["2026-10-13 08:00":"2026-10-13 10:00", "calls"].tolist()
    assert (after.demand.arrivals.ravel()[:35] == now[:35]).all()
    assert now[35:48].sum() == pytest.approx(1.5 * was[35:48].sum(), rel=0.08)
    assert now[48:].sum() == pytest.approx(was[48:].sum(), rel=0.08)
    assert "Forecast again with the rows up to 2026-10-13 11:00" in " ".join(after.notes)
    cut = reforecast(model_of(place, rows[:"2026-10-13 10:00"]), until)
    assert np.array_equal(cut.demand.arrivals, after.demand.arrivals)


@pytest.mark.parametrize(("mean", "error"), [(0, 0.1), (0.05, 0), (3, 0), (12.5, 0.2), (4000, 0.05)])
def test_each_end_of_a_range_leaves_as_near_a_tenth_as_can_be(mean, error):
    law = stats.nbinom(error**-2, 1 / (1 + mean * error**2)) if error else stats.poisson(mean)
    counts = np.arange(10 + 2 * mean)
    low, high = count_range(np.array([mean], float), np.array([error], float))
    assert (low[0], high[0]) == (np.abs(law.cdf(counts - 1) - 0.1).argmin(), np.abs(law.sf(counts) - 0.1).argmin())


@pytest.mark.slow
def test_a_day_stays_within_the_plan_as_often_as_the_confidence_says(model_of):
    within = []
    for seed in range(40):
        place = Place(per_hour=2000, weeks=12, minutes=60, error=0.08, wander=0.01, seed=seed)
        model, came = model_of(place), place.rows[str(place.start) :].calls.resample("D").sum()
        within += (came.to_numpy() <= model.demand.per_period.reshape(7, -1).sum(axis=1)[:6]).tolist()
    assert np.mean(within) == pytest.approx(0.8, abs=0.06)


@pytest.mark.slow
@needs_shared
@pytest.mark.parametrize(("name", "most"), [("bank", 0.86), ("emergency", 0.96)])
def test_it_beats_the_mean_of_eight_weeks_on_real_histories(name, most):
    from benchmarks.accuracy import accuracy

    found = accuracy(read_backtest(SHARED / "models" / f"{name}-history.toml"))
    assert found.error <= most
    assert 0.14 <= found.outside <= 0.26

"""What `forecast` says and writes, and the forecast.csv of `plan` and `staff`."""

from datetime import timedelta
from typing import Any

import numpy as np
from markupsafe import Markup

from scheduler.arrays import Floats
from scheduler.forecasting import Prediction, count_range
from scheduler.model import Model
from scheduler.model.units import DAY, HOUR, duration_text

from .answers import Answer, Figure
from .axes import Axis, share_text
from .charts import chart
from .folder import Place, write_files
from .page import bullets, folded, page, section, table, toned
from .sections import subtitle_of, title_of
from .series import area, band, line, points
from .summary import summary_text
from .tables import csv_text
from .time_charts import period_edges, time_chart
from .times import MONTHS, day_text
from .words import count, percent, wait_text

_MOST_SET_ASIDE = 5


def forecast_files(model: Model) -> dict[str, str]:
    """Nothing for a model without a history."""
    if (prediction := Prediction.of(model)) is None:
        return {}
    rows = prediction.intervals
    columns = {
        "start": map(model.timeline.text, rows.start.tolist()),
        "arrivals": rows.arrivals,
        "planned": prediction.planned,
        "low": rows.low,
        "high": rows.high,
        "handle_time": rows.handle_time,
    }
    return {"forecast.csv": csv_text(columns)}


def forecast_answer(prediction: Prediction) -> Answer:
    model, lessons, totals = prediction.model, prediction.lessons, _totals(prediction)
    busiest = max(prediction.days, key=lambda day: day.arrivals)
    is_stated = model.settings.demand.forecast_error is not None
    margin = totals["planned"] / totals["arrivals"] - 1 if totals["arrivals"] else 0
    source = "the model's own" if _gives_handle_time(model) else "forecast too"
    figures = [
        Figure(
            "Busiest day",
            f"{busiest.arrivals:,.0f}",
            f"{day_text(busiest.date)}: {busiest.low:,.0f} to {busiest.high:,.0f}",
        ),
        Figure(
            "A day's error", percent(totals["forecast_error"]), "as the model says" if is_stated else "beyond chance"
        ),
        Figure(
            "Planned for", f"{totals['planned']:,.0f}", f"{margin:+.1%}, for {share_text(model.confidence)} confidence"
        ),
        Figure("Handle time", wait_text(totals["handle_time"]), source),
    ]
    earlier = len(lessons.set_aside) - _MOST_SET_ASIDE
    return Answer(
        f"Expect {totals['arrivals']:,.0f} arrivals on {count(len(prediction.days), 'open day')}.",
        "warn" if model.warnings else "",
        "Each range holds eight counts in ten.",
        figures,
        {
            "What the history shows": [*lessons.patterns, *lessons.holidays],
            "Set aside": [*lessons.set_aside[:_MOST_SET_ASIDE], *[f"and {earlier:,} earlier"] * (earlier > 0)],
        },
    )


def write_forecast(prediction: Prediction, out: Place) -> None:
    model, lessons = prediction.model, prediction.lessons
    report = page(
        title_of(model),
        subtitle_of(model, "Forecast"),
        forecast_answer(prediction),
        section("Recent weeks, and those to come", days_chart(prediction)),
        section("Through the day", *period_charts(prediction)),
        section("Day by day", _day_table(prediction)),
        section(
            "What this rests on",
            bullets([*(toned(warning, "warn") for warning in model.warnings), *model.notes]),
            folded("All that was set aside", bullets(lessons.set_aside))
            if lessons.set_aside[_MOST_SET_ASIDE:]
            else None,
        ),
    )
    fields = {
        **_totals(prediction),
        "confidence": model.confidence,
        "history": {"first_day": prediction.basis.first_day, "last_day": prediction.basis.last_day},
        "open": lessons.hours,
        "learned": [*lessons.patterns, *lessons.holidays],
        "set_aside": lessons.set_aside,
        "days": prediction.days,
    }
    files = {"report.html": report, **forecast_files(model), "summary.json": summary_text("forecast", model, fields)}
    write_files(out, files, inputs=prediction.basis.paths, digests=model.digests.values())


def _totals(prediction: Prediction) -> dict[str, Any]:
    mean, demand = prediction.forecast.mean, prediction.model.demand
    return {
        "arrivals": mean.sum(),
        "planned": demand.arrivals.sum(),
        "forecast_error": np.median([day.error for day in prediction.days]),
        "handle_time": np.average(demand.handle_time, weights=mean + 1e-12),
    }


def _gives_handle_time(model: Model) -> bool:
    return bool(model.settings.demand.handle_time and model.settings.demand.handle_time.mean)


def days_chart(prediction: Prediction) -> Markup:
    """Closed days are left blank. Each day is a step, so that its range shows as a box."""
    basis, first = prediction.basis, max(prediction.basis.recent_from, prediction.basis.first_day)
    past = basis.recent.sum(axis=1)[(first - basis.recent_from).days :]
    length = (prediction.days[-1].date - first).days + 1
    came, mean, low, high = np.full((4, length), np.nan)
    came[: len(past)] = np.where(past > 0, past, np.nan)
    for day in prediction.days:
        at = (day.date - first).days
        mean[at], low[at], high[at] = day.arrivals, day.low, day.high
    dates, edges = [first + timedelta(day) for day in range(length)], np.arange(length + 1)
    mondays = [(at, f"{day.day} {MONTHS[day.month - 1]}") for at, day in enumerate(dates) if day.weekday() == 0]
    aside = {text[:10]: text for text in prediction.lessons.set_aside}
    odd = [at for at, day in enumerate(dates[: len(past)]) if f"{day}" in aside]
    marks = points(
        "Set aside", np.array(odd) + 0.5, past[odd], colour="red", labels=[aside[f"{dates[at]}"] for at in odd]
    )
    return chart(
        "Arrivals per day",
        Axis(low=0, high=length, ticks=mondays[:: len(mondays) // 16 + 1]),
        Axis(low=0),
        area("Came", edges, came, colour="grey"),
        band("Range", edges, low, high, colour="blue"),
        line("Forecast", edges, mean, colour="blue"),
        *[marks] * bool(odd),
        height=220,
        places=[day_text(day) for day in dates],
    )


def period_charts(prediction: Prediction) -> list[Markup]:
    model, forecast, edges = prediction.model, prediction.forecast, period_edges(prediction.model)
    period, mean = model.timeline.period, forecast.mean.sum(axis=1)
    low, high = count_range(mean, np.hypot(forecast.error, forecast.shape_error))
    series = [
        band("Range", edges, low, high, colour="blue"),
        line("Forecast", edges, mean, colour="blue"),
        line("Planned for", edges, model.demand.per_period, colour="orange"),
        line("The history's last week", edges, _last_week(prediction), colour="grey"),
    ]
    title = f"Arrivals per {'hour' if period == HOUR else duration_text(period)}"
    charts = [time_chart(model, title, Axis(low=0), *series, height=260)]
    if not _gives_handle_time(model):
        seconds = line("", edges, model.demand.handle_time.mean(axis=1), colour="blue")
        charts.append(time_chart(model, "Mean handle time, in seconds", Axis(low=0), seconds, height=120))
    return charts


def _last_week(prediction: Prediction) -> Floats:
    """For each period, the arrivals at that time of the week."""
    basis, timeline = prediction.basis, prediction.model.timeline
    week = basis.recent[-7:]
    weekdays = (timeline.day_of_period + (timeline.start - basis.recent_from).days) % 7
    begins = weekdays * DAY + [timeline.clock(start) for start in period_edges(prediction.model)[:-1].tolist()]
    times, so_far = np.linspace(0, 7 * DAY, week.size + 1), np.r_[0, np.cumsum(week)]
    return np.interp(begins + timeline.period, times, so_far) - np.interp(begins, times, so_far)


def _day_table(prediction: Prediction) -> Markup:
    rows = [
        (
            day_text(day.date),
            f"{day.arrivals:,.0f}",
            f"{day.low:,.0f} to {day.high:,.0f}",
            percent(day.error),
            f"{day.planned:,.0f}",
            wait_text(day.handle_time),
        )
        for day in prediction.days
    ]
    return table(["Day", "Arrivals", "Range", "Error", "Planned for", "Handle time"], rows)

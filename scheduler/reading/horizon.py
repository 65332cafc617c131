"""The horizon and its demand, from the settings and the demand file."""

from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np

from scheduler.errors import InputError
from scheduler.model import Demand, Forecast, Model, Settings, Timeline
from scheduler.model.consistency import grid_conflicts, horizon_conflicts
from scheduler.model.forecast import DEFAULT_CONFIDENCE
from scheduler.model.limits import LONGEST_HANDLE_TIME, MOST_ARRIVALS, MOST_LOAD, SHORTEST_HANDLE_TIME
from scheduler.model.units import DAY, duration_text

from .demand.file import read_demand
from .demand.grid import lay_out
from .demand.series import SHORTEST_DEFAULT_PERIOD
from .findings import Findings
from .history.demand import forecast_demand
from .history.merging import read_history
from .keys import Keys
from .opening import within_opening_hours
from .tables.text import path_from

A_MONDAY = date(2026, 1, 5)  # a sinusoid has no dates of its own
_NEEDED_TO_READ = (
    *("file", "history", "sinusoid", "queue", "sheet", "time_column", "arrivals_column", "handle_time_column"),
    *("handle_time_unit", "handle_time_is", "one_row_per", "date_order", "decimal_mark", "interval"),
)


def read_horizon(keys: Keys, folder: Path, source: str, findings: Findings) -> Model | None:
    """A model without its people, or None if a fault that is already reported stands in the way."""
    given = keys.settings.demand
    sources = sum(source is not None for source in (given.file, given.history, given.sinusoid))
    if sources != 1 or any(keys.is_faulty("demand", key) for key in _NEEDED_TO_READ):
        return None
    handle_time = given.handle_time.mean if given.handle_time else None
    if keys.is_faulty("demand", "handle_time"):
        handle_time = 1.0  # a stand-in, so that the file is checked without asking it for one
    demand, forecast = None, None
    if given.sinusoid:
        timeline = timeline_of(keys, given.start or A_MONDAY, given.days or 1, SHORTEST_DEFAULT_PERIOD)
        if timeline and handle_time:
            demand = given.sinusoid.demand(timeline, handle_time)
    elif given.history:
        paths = [path_from(folder, file) for file in given.history]
        exports = read_history(paths, keys.settings, not handle_time, findings)
        timeline = timeline_of(keys, given.start or exports.next_monday, given.days or 7, exports.series.default_period)
        if timeline and not keys.is_faulty("demand", "handle_time"):
            demand, forecast = forecast_demand(exports, keys.settings, timeline, source, findings)
    else:
        series = read_demand(path_from(folder, str(given.file)), keys.settings, not handle_time, findings)
        start = given.start or series.first_day
        if timeline := timeline_of(keys, start, given.days or series.days_from(start), series.default_period):
            demand = lay_out(series, timeline, handle_time, findings)
    if timeline is None or demand is None or np.isnan(demand.handle_time).any() or period_is_faulty(keys):
        return None
    return model_of(keys.settings, timeline, demand, source, findings, forecast)


def timeline_of(keys: Keys, start: date, days: int, default_period: int) -> Timeline | None:
    """In place of a faulty period comes the default, so that the file can still be checked against the horizon."""
    settings, period = keys.settings, keys.settings.operation.period
    if period is None or period_is_faulty(keys):
        period = default_period
        if settings.operation.period is None:
            keys.report(grid_conflicts(settings, period))
    timeline = Timeline(start, days, period, settings.operation.timezone)
    return None if keys.report(horizon_conflicts(settings, timeline)) or keys.is_faulty("demand", "start") else timeline


def period_is_faulty(keys: Keys) -> bool:
    return keys.is_faulty("operation", "period") or DAY % (keys.settings.operation.period or DAY) > 0


def model_of(
    settings: Settings, timeline: Timeline, demand: Demand, source: str, findings: Findings, forecast: Forecast | None
) -> Model:
    """From the mean demand to that which is planned for, checked against the limits."""
    given = settings.demand
    demand = within_opening_hours(demand, settings.operation, timeline, source, findings)
    mean = demand.arrivals * given.scale
    model = Model(settings, timeline, replace(demand, arrivals=mean), source=source)
    if forecast is None and given.forecast_error:
        forecast = Forecast(mean, np.full(timeline.periods, given.forecast_error))
    if forecast:
        forecast = replace(forecast, mean=mean)
        model = replace(model, demand=replace(demand, arrivals=forecast.planned(model.confidence)), forecast=forecast)
    elif model.confidence != DEFAULT_CONFIDENCE and given.forecast_error is None:
        findings.warnings.append(
            f"{source}: target.confidence does nothing while the demand is taken as exact; "
            "set demand.forecast_error, such as 0.05, or use demand.history"
        )
    if not given.history and (given.holidays or given.ignore):
        findings.warnings.append(
            f"{source}: demand.holidays and demand.ignore do nothing without demand.history; "
            "for days on which the place is closed, use operation.closed"
        )
    _check_size(model, findings)
    return model


def _check_size(model: Model, findings: Findings) -> None:
    settings, timeline, demand = model.settings, model.timeline, model.demand
    load, handle, total = demand.arrivals * demand.handle_time / model.step, demand.handle_time, demand.arrivals.sum()
    file = Path(settings.demand.file or (settings.demand.history or [model.source])[0]).name

    def at(step: np.intp) -> str:
        return timeline.text(round(int(step) * model.step))

    is_given = settings.demand.handle_time and settings.demand.handle_time.mean
    for step in () if is_given else (handle.argmin(), handle.argmax()):
        if not SHORTEST_HANDLE_TIME <= handle.flat[step] <= LONGEST_HANDLE_TIME:
            limits = f"{duration_text(SHORTEST_HANDLE_TIME)} to {duration_text(LONGEST_HANDLE_TIME)}"
            raise InputError(f"{file}: the handle time at {at(step)} is {handle.flat[step]:g} s; it must be {limits}")
    if load.max() > MOST_LOAD:
        raise InputError(
            f"{file}: the demand at {at(load.argmax())} would keep {load.max():,.0f} people busy, and the limit is "
            f"{MOST_LOAD:,}; check the arrivals there, and the unit of the handle time"
        )
    if total > MOST_ARRIVALS:
        raise InputError(f"{file}: {total:,.0f} arrivals, and the limit is {MOST_ARRIVALS:,}; plan fewer demand.days")
    if total == 0:
        findings.warnings.append(f"{file}: no arrivals at all in the horizon")
    last, scale = timeline.date(timeline.days - 1), settings.demand.scale
    span = f"{timeline.start}" if timeline.days == 1 else f"{timeline.start} to {last}"
    scaled = f" ({scale:g} times those given)" if scale != 1 else ""
    expected = model.forecast.mean.sum() if model.forecast else total
    planned = f" For a confidence of {100 * model.confidence:g}%, {total:,.0f} are planned for." * bool(model.forecast)
    findings.notes.append(
        f"The horizon is {span}: {expected:,.0f} arrivals{scaled} in {demand.open.sum():,} open periods "
        f"of {duration_text(timeline.period)}.{planned}"
    )

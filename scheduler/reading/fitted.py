"""The text of a model file that fits a demand file, or a history."""

import json
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import numpy as np

from scheduler.arrays import Bools
from scheduler.errors import InputError
from scheduler.model import Settings, Timeline
from scheduler.model.demand_settings import DemandSettings
from scheduler.model.units import DAY, HOUR, MINUTE, duration_text

from .demand.file import no_handle_time, read_demand
from .demand.series import Series
from .findings import Findings
from .fitted_rules import daily_openings, work_rules
from .history.demand import forecast_demand
from .history.merging import Exports
from .keys import Keys
from .tables.days import NoStart
from .zones import EPOCH

ASSUMED_HANDLE_TIME = "4 min"
_LONGEST_FORECAST = 14  # days; a longer file is likely to be a history
_HISTORY_HINTS = {
    "holidays": '# holidays = "US"  # your country, or a region such as "DE-BY", or a list of dates',
    "ignore": '# ignore = ["2026-03-05 to 2026-03-09"]  # days to learn nothing from, such as a campaign',
}


@dataclass(frozen=True)
class Fitted:
    text: str
    notes: list[str]
    warnings: list[str]  # about what it assumes


@dataclass(frozen=True, eq=False)
class _Horizon:
    lines: list[str]  # under [demand]
    days: int
    open_days: int  # in its first week
    ever_open: Bools  # for each period of the day


def fitted_model(path: Path, shown_as: str, demand: dict[str, Any], timezone: str | None, is_history: bool) -> Fitted:
    """`demand` holds keys that the user has already set."""
    given = dict(demand)
    series, settings = _read(path, given, timezone, is_history)
    notes, warnings = [], []
    if "start" in given.keys() - demand.keys():
        warnings.append(f"{path.name} has no full dates, so the model starts on {given['start']}; change demand.start")
    if "handle_time" in given.keys() - demand.keys():
        warnings.append(
            f"{path.name} has no handle time, so the model assumes {ASSUMED_HANDLE_TIME}; "
            "the staffing depends on it, so set demand.handle_time to your own"
        )
    if not is_history and (span := (series.last_day - series.first_day).days + 1) > _LONGEST_FORECAST:
        notes.append(
            f"{path.name} spans {span / 7:.0f} weeks, and the model takes one of them as exact. If these are past "
            "arrivals, use `scheduler init --history` on it: that forecasts the coming week, and allows for the error."
        )

    period = next((length for length in (HOUR, 30 * MINUTE) if series.interval % length == 0), 15 * MINUTE)
    if is_history:
        horizon = _coming_week(Exports((path,), series), shown_as, settings, period)
    else:
        horizon = _week_of_file(series, shown_as, settings.demand, period)
    openings = daily_openings(horizon.ever_open)
    is_endless = openings == [(0, DAY)] and horizon.open_days == horizon.days == 7
    handle_time = given.pop("handle_time", None)
    mean = (settings.demand.handle_time and settings.demand.handle_time.mean) or series.mean_handle_time
    lines = [
        f"# Fitted to {_toml(path.name)}. The target, shifts and costs are a first guess: put in your own.",
        f"name = {_toml(path.stem)}",
        "",
        "[demand]",
        *horizon.lines,
        _handle_time_line(series, handle_time, "handle_time" in demand),
        *(f"{key} = {_toml(value)}" for key, value in given.items() if key not in ("start", "days")),
        *(line for key, line in _HISTORY_HINTS.items() if is_history and key not in given),
        '# patience = "5 min"  # the mean time before a waiting customer leaves; without it, nobody does',
        "",
        "[target]  # in every period, this share of arrivals waits no longer than `within`",
        "service_level = 0.80",
        f'within = "{"15 min" if mean >= 20 * MINUTE else "20 s"}"',
        *["confidence = 0.8  # the chance that a day is no busier than is planned for"] * is_history,
        "",
        "[operation]",
        f'period = "{duration_text(period)}"  # staffing changes only on this grid',
        *["cyclic = true  # the week repeats, so its last night runs into its first morning"] * is_endless,
        "# shrinkage = 0.15  # the share of those scheduled who are away: ill, in training, in meetings",
        f"timezone = {_toml(timezone)}"
        if timezone
        else '# timezone = "Europe/London"  # for UTC stamps and clock changes',
        *work_rules(openings, period, horizon.open_days),
    ]
    return Fitted("\n".join(lines) + "\n", notes, warnings)


def _week_of_file(series: Series, shown_as: str, given: DemandSettings, period: int) -> _Horizon:
    start = given.start or _first_week(series)
    days = given.days or series.days_from(start)
    lines = [
        f"file = {_toml(shown_as)}",
        f"start = {start}  # the file runs from {series.first_day} to {series.last_day}",
        f"days = {days}",
    ]
    open_days = len(np.intersect1d(series.wall // DAY - (start - EPOCH).days, np.arange(min(days, 7))))
    return _Horizon(lines, days, open_days, series.ever_open.reshape(-1, period).sum(axis=1) > 0)


def _coming_week(exports: Exports, shown_as: str, settings: Settings, period: int) -> _Horizon:
    series, given = exports.series, settings.demand
    timeline = Timeline(given.start or exports.next_monday, given.days or 7, period, settings.operation.timezone)
    lines = [
        f"history = {_toml(shown_as)}  # or a list of files",
        f"start = {timeline.start}  # only earlier rows are used; the last is of {series.last_day}",
        f"days = {timeline.days}",
    ]
    periods = np.flatnonzero(forecast_demand(exports, settings, timeline, "--set", Findings())[0].open)
    clocks = [timeline.clock(start) for start in (periods * period).tolist()]
    open_days = int((np.unique(timeline.day_of_period[periods]) < 7).sum())
    return _Horizon(lines, timeline.days, open_days, np.isin(np.arange(0, DAY, period), clocks))


def _read(path: Path, given: dict[str, Any], timezone: str | None, is_history: bool) -> tuple[Series, Settings]:
    """Where the file has no dates or no handle time, add one to `given`."""
    while True:
        findings = Findings()
        settings = Keys({"demand": given, "operation": {"timezone": timezone}}, "--set", findings).settings
        findings.stop_on_problems()
        try:
            series = read_demand(path, settings, "handle_time" not in given, findings)
        except NoStart as doubt:
            if is_history:
                raise InputError(
                    f"{path.name}: a history needs full dates; export it with them, or if only the year is missing, "
                    "set demand.start to the first day to plan"
                ) from None
            given["start"] = doubt.start or date.today() + timedelta(7 - date.today().weekday())
            continue
        if no_handle_time(series.file) in findings.problems:
            given["handle_time"] = ASSUMED_HANDLE_TIME
            continue
        findings.stop_on_problems()
        return series, settings


def _first_week(series: Series) -> date:
    """The first Monday, if the file holds the whole week from it. Otherwise its first day."""
    monday = series.first_day + timedelta(-series.first_day.weekday() % 7)
    has_rows = (series.wall // DAY == (monday - EPOCH).days).any()
    is_whole = monday + timedelta(6) <= series.last_day
    return monday if has_rows and is_whole else series.first_day


def _handle_time_line(series: Series, handle_time: object, is_users: bool) -> str:
    if handle_time is None:
        return f'# handle_time = "{series.mean_handle_time:.0f} s"  # to use one mean in place of the file\'s own'
    return f"handle_time = {_toml(handle_time)}" + (
        "" if is_users else "  # A GUESS, as the file has none: put in yours"
    )


def _toml(value: object) -> str:
    text = json.dumps(value, ensure_ascii=False, default=str).replace("\x7f", "\\u007f")
    return text.encode("utf-8", "replace").decode()

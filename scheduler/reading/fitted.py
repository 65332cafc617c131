"""The text of a model file that fits a demand file."""

import json
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import numpy as np

from scheduler.model.demand_settings import DemandSettings
from scheduler.model.units import DAY, HOUR, MINUTE, clock_text, duration_text

from .demand.file import no_handle_time, read_demand
from .demand.series import Series
from .findings import Findings
from .keys import Keys
from .tables.days import NoStart
from .zones import EPOCH

ASSUMED_HANDLE_TIME = "4 min"
_SHORT_SHIFT, _PAID_DAY, _LONGEST_WITHOUT_BREAK = 4 * HOUR, 8 * HOUR, 6 * HOUR
_LONGEST_PAUSE = 2 * HOUR  # shifts run through a closure this short, such as lunch


def fitted_model(path: Path, shown_as: str, demand: dict[str, Any], timezone: str | None) -> tuple[str, list[str]]:
    """The model's text, and warnings about what it assumes. `demand` holds keys that the user has already set."""
    given = dict(demand)
    series, settings = _read(path, given, timezone)
    warnings = []
    if "start" in given.keys() - demand.keys():
        warnings.append(f"{path.name} has no full dates, so the model starts on {given['start']}; change demand.start")
    if "handle_time" in given.keys() - demand.keys():
        warnings.append(
            f"{path.name} has no handle time, so the model assumes {ASSUMED_HANDLE_TIME}; "
            "the staffing depends on it, so set demand.handle_time to your own"
        )

    start = settings.start or _first_week(series)
    days = settings.days or series.days_from(start)
    period = next((length for length in (HOUR, 30 * MINUTE) if series.interval % length == 0), 15 * MINUTE)
    openings = _openings(series, period)
    open_days = len(np.intersect1d(series.wall // DAY - (start - EPOCH).days, np.arange(min(days, 7))))
    is_endless = openings == [(0, DAY)] and open_days == days == 7
    handle_time = given.pop("handle_time", None)
    mean = (settings.handle_time and settings.handle_time.mean) or series.mean_handle_time
    lines = [
        f"# Fitted to {_toml(path.name)}. The target, shifts and costs are a first guess: put in your own.",
        f"name = {_toml(path.stem)}",
        "",
        "[demand]",
        f"file = {_toml(shown_as)}",
        f"start = {start}  # the file runs from {series.first_day} to {series.last_day}",
        f"days = {days}",
        _handle_time_line(series, handle_time, "handle_time" in demand),
        *(f"{key} = {_toml(value)}" for key, value in given.items() if key not in ("start", "days")),
        '# patience = "5 min"  # the mean time before a waiting customer leaves; without it, nobody does',
        "",
        "[target]  # in every period, this share of arrivals waits no longer than `within`",
        "service_level = 0.80",
        f'within = "{"15 min" if mean >= 20 * MINUTE else "20 s"}"',
        "",
        "[operation]",
        f'period = "{duration_text(period)}"  # staffing changes only on this grid',
        *["cyclic = true  # the week repeats, so its last night runs into its first morning"] * is_endless,
        "# shrinkage = 0.15  # the share of those scheduled who are away: ill, in training, in meetings",
        f"timezone = {_toml(timezone)}"
        if timezone
        else '# timezone = "Europe/London"  # for UTC stamps and clock changes',
        *_work_rules(openings, period, open_days),
    ]
    return "\n".join(lines) + "\n", warnings


def _read(path: Path, given: dict[str, Any], timezone: str | None) -> tuple[Series, DemandSettings]:
    """Where the file has no dates or no handle time, add one to `given`."""
    while True:
        findings = Findings()
        settings = Keys({"demand": given, "operation": {"timezone": timezone}}, "--set", findings).settings
        findings.stop_on_problems()
        try:
            series = read_demand(path, settings, "handle_time" not in given, findings)
        except NoStart as doubt:
            given["start"] = doubt.start or date.today() + timedelta(7 - date.today().weekday())
            continue
        if no_handle_time(series.file) in findings.problems:
            given["handle_time"] = ASSUMED_HANDLE_TIME
            continue
        findings.stop_on_problems()
        return series, settings.demand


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


def _openings(series: Series, period: int) -> list[tuple[int, int]]:
    """The clock time at which each daily opening begins, and its length."""
    slots = np.flatnonzero(series.ever_open.reshape(-1, period).any(axis=1)) * period
    pauses = np.diff(np.r_[slots, slots[0] + DAY]) - period
    lasts = np.flatnonzero(pauses > _LONGEST_PAUSE)
    begins = slots[(np.roll(lasts, 1) + 1) % len(slots)]
    lengths = (slots[lasts] - begins) % DAY + period
    return sorted(zip(begins.tolist(), lengths.tolist(), strict=True)) or [(0, DAY)]


def _work_rules(openings: list[tuple[int, int]], period: int, open_days: int) -> Iterator[str]:
    pause = max(period, 30 * MINUTE)
    by_contract: dict[str, list[str]] = {"full-time": [], "part-time": []}
    for begin, hours in openings:
        for contract, name, length in [("full-time", "full", _PAID_DAY + pause), ("part-time", "short", _SHORT_SHIFT)]:
            length = min(length, hours)
            if contract == "full-time" and length <= _LONGEST_WITHOUT_BREAK:
                continue
            name += f" from {clock_text(begin)}" * (len(openings) > 1)
            by_contract[contract].append(name)
            yield from ["", "[[shift]]", f'name = "{name}"', f'length = "{duration_text(length)}"']
            if hours < DAY:
                # Where the place is open at midnight, someone has to start then on the first day.
                latest = max(begin + hours - length, DAY if begin + hours > DAY and contract == "part-time" else 0)
                yield from [f'earliest_start = "{clock_text(begin)}"', f'latest_start = "{clock_text(latest % DAY)}"']
            elif period < 30 * MINUTE:
                yield 'start_every = "30 min"'
            if contract == "full-time":
                window = f'length = "{duration_text(pause)}", earliest = "3 h", latest = "5 h"'
                yield f"breaks = [{{ {window} }}]  # after the shift's start; unpaid unless paid = true"
    for (contract, shifts), days, cost in zip(by_contract.items(), (5, 4), (20, 22), strict=True):
        if shifts:
            yield from ["", "[[contract]]", f'name = "{contract}"', f"shifts = {_toml(shifts)}"]
            yield f"days = {days}  # a week, or every open day if there are fewer"
            yield "consecutive_days_off = 2" if open_days == 7 else "# consecutive_days_off = 2"
            yield 'start_spread = "1 h"  # the most that one person\'s start times differ in a week'
            yield from [f"hourly_cost = {cost}", "# max_people = 50"]


def _toml(value: object) -> str:
    text = json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
    return text.encode("utf-8", "replace").decode()

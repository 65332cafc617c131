"""Days that are spread over several columns: year, month and day, or a week and a weekday."""

import re
from dataclasses import replace
from datetime import date

import numpy as np

from scheduler.arrays import Ints
from scheduler.errors import InputError
from scheduler.reading.cells.dates import DateHints, is_date, month_name, readings, weekday_of
from scheduler.reading.cells.spelling import quoted
from scheduler.reading.zones import EPOCH

from .days import NO_DAY, NoStart, days_in
from .table import Column
from .time_headings import END, WEEK, says


def days_from_parts(parts: dict[str, Column], hints: DateHints, label: str) -> tuple[Ints, str]:
    """As `days_in`. An empty cell is as the one above it."""
    parts = {part: column.filled_down() for part, column in parts.items()}
    if "week" in parts:
        return _from_weeks(parts, hints, label)
    if "month" in parts:
        day = parts["day"].renamed(re.sub(r"^(\d+)\D+", r"\1", text) for text in parts["day"].texts)
        parts = {**parts, "day": day, "month": parts["month"].renamed(map(_month, parts["month"].texts))}
        if any(" " in text for text in parts["month"].texts):
            parts.pop("year", None)
    whole = Column.joined([parts[part] for part in ("date", "day", "month", "year") if part in parts], " ")
    days, remark = days_in(whole, hints, label)
    if says(whole.name, f"({WEEK}) (of|start\\w*|beginning|commencing|end\\w*)") and len(set(days[days > 0] % 7)) == 1:
        raise InputError(f"{label}: {quoted(whole.name)} gives the week, but not the day; add a column of weekdays")
    return days, remark


def _month(text: str) -> str:
    """With its name for a number, and then any year, so that the order is in no doubt."""
    if match := re.fullmatch(r"(?:(\d{4})[./-]?)?(\d\d?)(?:[./-](\d{4})|-01(?: 00:00:00)?)?", text):
        return f"{month_name(int(match[2]))} {match[1] or match[3] or ''}".strip()
    return " ".join(sorted(re.findall(r"\w+", text), key=str.isdecimal))


def _from_weeks(parts: dict[str, Column], hints: DateHints, label: str) -> tuple[Ints, str]:
    week, names = parts["week"], parts["weekday"]
    weekdays = names.spread([NO_DAY if (day := weekday_of(text)) is None else day for text in names.texts], np.int64)
    if (weekdays == NO_DAY).all():
        raise InputError(
            f"{label}: can't tell the day of the week from {quoted(names[0])} under {quoted(names.name)}; "
            "write weekdays by name, or add a column of dates"
        )
    if any(is_date(text[:10]) or is_date(text) for text in week.texts):
        order = None if hints.order else _order_of_weeks(week)
        marks, remark = days_in(week, replace(hints, order=order or hints.order), label)
        remark = remark.replace("demand.date_order says", "weeks then begin on a Sunday or Monday") if order else remark
    else:
        marks, remark = _mondays(
            Column.joined([parts[part] for part in ("year", "week") if part in parts], " "), hints, label
        )
    ahead = (weekdays - marks - EPOCH.weekday()) % 7
    if says(week.name, f"{END}|w per e") and "ISO" not in remark:
        ahead = -(-ahead % 7)
    return np.where((marks == NO_DAY) | (weekdays == NO_DAY), NO_DAY, marks + ahead), remark


def _order_of_weeks(week: Column) -> str | None:
    dates = [readings(text) for text in week.texts if text[:1].isdigit()]
    fits = [it for it in ("dmy", "mdy") if all(it in day and day[it].weekday() in (0, 6) for day in dates)]
    return fits[0] if len(fits) == 1 else None


def _mondays(weeks: Column, hints: DateHints, label: str) -> tuple[Ints, str]:
    """With no year, the lowest of the weeks is that of `demand.start`, as in a pattern of weeks 1, 2 and 3."""
    found = [re.findall(r"\d+", text) for text in weeks.texts]
    numbers = [next((int(part) for part in parts if len(part) <= 2), 0) for parts in found]
    years = [next((int(part) for part in parts if len(part) == 4), 0) for parts in found]
    if any(years):
        mondays = [_iso_monday(year, number) for year, number in zip(years, numbers, strict=True)]
        return weeks.spread(mondays, np.int64), "weeks numbered as in ISO 8601"
    if hints.start is None:
        raise NoStart(f"{label}: week {quoted(weeks[0])} has no year; set demand.start to the first day")
    year, this_week, _ = hints.start.isocalendar()
    if this_week in numbers and len(set(numbers) - {0}) > 1:  # the weeks on either side may be in another year
        mondays = [_iso_monday(year - round((number - this_week) / 53), number) for number in numbers]
        return weeks.spread(mondays, np.int64), "weeks numbered as in ISO 8601"
    first, lowest = (hints.start - EPOCH).days, min(filter(None, numbers), default=0)
    marks = [first + 7 * (number - lowest) if number or not lowest else NO_DAY for number in numbers]
    return weeks.spread(marks, np.int64), f"weeks from {hints.start}"


def _iso_monday(year: int, week: int) -> int:
    try:
        return (date.fromisocalendar(year, week, 1) - EPOCH).days
    except ValueError:
        return NO_DAY

"""Which of a table's columns say when."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import islice
from statistics import median

from scheduler.errors import Ambiguity, InputError, Reading
from scheduler.model.names import listing
from scheduler.model.units import DAY, HOUR, MINUTE
from scheduler.reading.cells.clocks import read_clock, split_stamp
from scheduler.reading.cells.dates import is_date, weekday_of

from .table import Table, tidy
from .time_headings import ANSWER, DATE, END, MONTH, PAPERWORK, START, WEEK, YEAR, is_called, is_time_heading, says
from .time_kinds import kinds_of_time

_LONGEST_WAIT = 4 * HOUR  # typical, between two steps of one visit


@dataclass(frozen=True)
class TimeColumns:
    """Either a stamp, or a clock with or without a date. Each part may be spread over several columns."""

    stamp: int | None = None
    date: dict[str, int] = field(default_factory=dict)  # by part: date, year, month, day, week or weekday
    clock: tuple[int, ...] = ()  # one, and perhaps minutes or AM and PM
    end: int | None = None
    answer: int | None = None
    zone: int | None = None
    are_ends: bool = False  # the times say when each interval ends

    @property
    def start(self) -> list[int]:
        return [*self.date.values(), *(self.clock if self.stamp is None else [self.stamp])]

    @property
    def all(self) -> list[int]:
        return self.start + [index for index in (self.end, self.answer, self.zone) if index is not None]


def find_time_columns(
    table: Table, is_figure: Callable[[str], bool], chosen: Sequence[str] = (), key: str = ""
) -> TimeColumns:
    """`is_figure` tells from a heading that 3:30 or 800 under it is no time of day. `key` lets the user choose."""
    picked, names = [table.find(name, key) for name in chosen], table.names[:200]
    kinds = kinds_of_time(table, picked, [is_figure(name) and i not in picked for i, name in enumerate(names)])

    def of_kind(*wanted: str) -> list[int]:
        return [index for kind in wanted for index in kinds if kinds[index] == kind]

    def those_picked(options: list[int]) -> list[int]:
        return [index for index in options if index in picked]

    times = of_kind("stamp", "clock") or of_kind("number")
    times = those_picked(of_kind("stamp", "clock")) or those_picked(of_kind("number")) or times
    if not times or (picked and not those_picked(of_kind("stamp", "clock", "number", "date"))):
        raise InputError(_no_time(table, bool(of_kind("date")) and not picked, key))
    first = _choose(table, times, key)
    later = [index for index in of_kind("stamp", "clock") if index != first]
    answer = next((index for index in later if says(names[index], ANSWER)), None)
    ends = [index for index in later if says(names[index], END)]
    end = min(ends, key=lambda index: index < (answer or 0), default=None)
    zone = next((index for index in kinds if is_called(names[index], "tz|time ?zone")), None)
    are_ends = says(names[first], "end|ends|ending|ended|ende") and not says(names[first], START)
    dates = those_picked(of_kind("date")) or of_kind("date")
    if kinds[first] == "stamp":
        own = [index for index in dates if index in picked or is_called(names[index], DATE)][:1]
        date = {"date": own[0]} if own and _tells_days_better(table, own[0], first) else {}
        return TimeColumns(first, date, (), end, answer, zone, are_ends)

    # A stamp of some later step has the day too, if nothing else does.
    dates = dates or [index for index in of_kind("stamp") if not says(names[index], PAPERWORK)][:1]
    date = _date_parts(table, [index for index in kinds if index != first], dates, of_kind("weekday"), key, first)
    minutes = [index for index in kinds if kinds[first] == "number" and is_called(names[index], "minutes?|min")]
    return TimeColumns(None, date, (first, *minutes[:1], *of_kind("half")[:1]), end, answer, zone, are_ends)


def _date_parts(
    table: Table, columns: list[int], dates: list[int], weekdays: list[int], key: str, clock: int
) -> dict[str, int]:
    """All the columns that the day is made from. One that can't be read is kept, and then reported."""

    def headed(pattern: str) -> list[int]:
        return [index for index in columns if table.samples[index] and is_called(table.names[index], pattern)]

    def firsts(**parts: list[int]) -> dict[str, int]:
        return {part: options[0] for part, options in parts.items() if options}

    years, months = headed(f"{YEAR}"), headed(rf"(({YEAR}) )?({MONTH})( (name|no|number|{YEAR}))?")
    weeks = [index for index in columns if table.samples[index] and _is_week(table.names[index])]
    weeks.sort(key=lambda index: index not in dates)
    day_like = headed(rf"({DATE})( .*)?")
    days = [
        index for index in day_like if table.mostly(index, lambda text: re.fullmatch(r"\d\d?(\.|st|nd|rd|th)?", text))
    ]
    days = [index for index in days if not says(table.names[index], f"{WEEK}|weekday|wochentag")]
    if whole := [index for index in dates if index not in (*weeks, *months)]:
        date = _choose(table, whole, key, beside=clock)
        if weekdays and len({split_stamp(text)[0] for text in table.samples[date]}) < len(
            {weekday_of(text) for text in table.samples[weekdays[0]]} - {None}
        ):
            return {"week": date, "weekday": weekdays[0]}  # one date to several weekdays
        return firsts(date=[date], year=[] if _has_year(table.samples[date][0]) else years)
    if months and days:
        return firsts(year=years, month=months, day=days)
    unread = [index for index in day_like if index not in (*weeks, *months)]
    if weeks and (weekdays or unread):
        return firsts(year=[] if weeks[0] in dates else years, week=weeks, weekday=weekdays or unread)
    return firsts(date=weekdays or unread or dates)


def _is_week(name: str) -> bool:
    return says(name, WEEK) and not says(name, r"(day|jour|dia|giorno) .*|week day")


def _has_year(text: str) -> bool:
    return bool(re.search(r"\d{4}|\d+\D+\w+\D+\d+", text))


def _tells_days_better(table: Table, date: int, stamp: int) -> bool:
    """A stamp may have only a weekday, or one dummy date throughout."""
    days = {split_stamp(text)[0] for text in table.samples[stamp]}
    days = {day for day in days if is_date(day)}
    return not days or len(days) == 1 < len({text for text in table.samples[date] if is_date(split_stamp(text)[0])})


def _choose(table: Table, options: list[int], key: str, beside: int | None = None) -> int:
    """Narrow the options by each test that some of them pass. Dates are chosen `beside` a column of clocks."""
    names, samples = table.names, table.samples
    tests: list[Callable[[int], bool]] = [
        lambda index: not says(names[index], PAPERWORK),
        lambda index: len(samples[index]) > 1,
        lambda index: not says(names[index], f"{END}|{ANSWER}"),
        lambda index: len(set(samples[index])) > 1 or not read_clock(split_stamp(samples[index][0])[1]),
        lambda index: not table.mostly(index, lambda text: re.fullmatch(r"00?:\d\d(:\d\d)?", text)),
        lambda index: says(names[index], START),
        lambda index: is_time_heading(names[index]),
        lambda index: all(_comes_before(table, index, other) for other in options if other != index),
    ]
    for test in tests:
        options = list(filter(test, options)) or options
    if len({tuple(_gist(text) for text in samples[index]) for index in options}) > 1:
        cure = f"name the right one with {key}" if key else 'head the right one "start"'
        text = f"{table.sheet.label}: {listing(names[index] for index in options)} could each be the time; {cure}"
        readings = [
            Reading(names[index] if beside is None else [names[index], names[beside]], names[index], table.few(index))
            for index in options
        ]
        raise InputError(Ambiguity(text, key, readings) if key else text)
    return options[0]


def _comes_before(table: Table, index: int, other: int) -> bool:
    """Of the steps of a visit, the arrival is the first. Whole quarters of an hour may be another zone or a booking."""
    rows = [tidy(row, len(table.names)) for _, row in islice(table.body(), 100)]
    pairs = [(_gist(row[index]), _gist(row[other])) for row in rows]
    waits = [(late - early) % DAY for early, late in pairs if isinstance(early, int) and isinstance(late, int) and late]
    is_odd = any(wait % (15 * MINUTE) for wait in waits)
    return is_odd and max(waits) < DAY / 2 and median(waits) < _LONGEST_WAIT


def _gist(text: str) -> object:
    """Columns that agree on the time of day tell the same story, whatever else they hold."""
    clock = read_clock(split_stamp(text)[1])
    return clock.seconds if clock else text


def _no_time(table: Table, has_dates: bool, key: str) -> str:
    if has_dates:
        return f"{table.sheet.label}: dates, but no times of day; export it by interval, with times such as 08:15"
    cure = "write times such as 2026-01-05 08:00" + (f", or name the column with {key}" if key else "")
    return f"{table.sheet.label}: no column of times among {listing(table.names)}; {cure}"

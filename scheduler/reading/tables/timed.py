"""The rows of a table that have a time, without its totals and remarks."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

import numpy as np

from scheduler.arrays import Bools, Ints
from scheduler.errors import InputError
from scheduler.model.units import DAY, HOUR, MINUTE
from scheduler.reading.cells.clocks import PAST_SECONDS, split_stamp
from scheduler.reading.cells.dates import DateHints, readings

from .date_parts import days_from_parts
from .days import NO_DAY, days_from_titles, days_in, title_date
from .offsets import on_local_clock
from .table import Column, Table
from .time_columns import TimeColumns
from .time_headings import WEEK, says
from .times_of_day import NO_TIME, length_between, times_of_day
from .untimed import check_untimed, rows_numbered


@dataclass(frozen=True, eq=False)
class Timed:
    """Times are as in `zones`."""

    table: Table
    numbers: Ints  # of the rows in the file
    columns: dict[int, Column]
    wall: Ints
    instant: Ints
    other_instant: Ints  # later in the hour that comes twice, and earlier in the one that is skipped
    span: Ints  # the row's length, or 0 if it does not say
    are_ends: bool
    remarks: tuple[str, ...]
    identities: Ints  # hashes, as `Table.load_identified` gives them

    def only(self, rows: Bools | Ints) -> "Timed":
        keys = ("numbers", "wall", "instant", "other_instant", "span", "identities")
        arrays = {key: getattr(self, key)[rows] for key in keys}
        return replace(self, columns={index: column.only(rows) for index, column in self.columns.items()}, **arrays)

    def place(self, row: int, column: str = "") -> str:
        return self.table.place(int(self.numbers[row]), column)

    def when(self, row: int) -> str:
        return wall_text(int(self.wall[row]))

    def with_repeated_hour(self, groups: Ints) -> "Timed":
        """As the clocks go back, a group's second row for a time is the later one (in order of time)."""
        instant, seen = self.instant.copy(), set()
        rows = np.flatnonzero(self.other_instant > self.instant).tolist()
        for row in rows if self.wall[0] <= self.wall[-1] else reversed(rows):
            if (key := (groups[row], self.wall[row])) in seen:
                instant[row] = self.other_instant[row]
            seen.add(key)
        return replace(self, instant=instant)


def wall_text(wall: int) -> str:
    moment = datetime(1970, 1, 1) + timedelta(seconds=wall)
    return moment.isoformat(" ", "seconds" if moment.second else "minutes")


def read_timed(
    table: Table,
    when: TimeColumns,
    figures: Collection[int],
    others: Collection[int],
    hints: DateHints,
    zone: str | None,
    identity: Sequence[int] = (),
) -> Timed:
    """Load the time columns, the `figures` that make a row count, and the `others`."""
    numbers, columns, identities = table.load_identified({*when.all, *figures, *others}, identity)
    if identity and not figures:
        columns |= {index: _continued(columns[index], identities) for index in when.start}
    dates = None
    if when.stamp is None:
        clocks = _clock_column([columns[index] for index in when.clock])
    else:
        dates, clocks = _split(columns[when.stamp])
    times = times_of_day(clocks)
    seconds = times.seconds
    if when.stamp is not None and (seconds[seconds > 0].min(initial=DAY) <= 4 * HOUR or seconds.max() >= 23 * HOUR):
        seconds = np.where(clocks.where(bool), seconds, 0)  # spreadsheets show midnight as the bare date

    if when.date:
        parts = {part: columns[index] for part, index in when.date.items()}
        days, remark = days_from_parts(parts, _from_title(table, hints), table.sheet.label)
    elif dates is None:
        days, remark = days_from_titles(table, numbers, rows_numbered(table, numbers[seconds == NO_TIME]), hints)
        days = days + _past_midnight(seconds, days)
    else:
        days, remark = days_in(dates, hints, table.sheet.label)
    kept = (days != NO_DAY) & (seconds != NO_TIME)
    figure = next((columns[index] for index in figures), None)
    skipped = check_untimed(table, when, numbers, days != NO_DAY, seconds != NO_TIME, figure)
    if not times.has_halves:
        _check_24_hour_clock(table, numbers[kept], days[kept], seconds[kept])

    span = times.span
    if when.end is not None and figures:
        ends = times_of_day(_split(columns[when.end])[1]).seconds
        lengths, index = np.unique((ends - seconds) % DAY, return_inverse=True)
        span = np.where(ends == NO_TIME, 0, np.array([length_between(0, length) for length in lengths.tolist()])[index])
    zones = None if when.zone is None else columns[when.zone].only(kept)
    heading = " ".join(table.names[index] for index in when.start)
    wall, instant, other, zone_remark = on_local_clock(
        _steadied((days * DAY + seconds)[kept]),
        times.zones,
        clocks.codes[kept],
        zones,
        heading,
        zone,
        table.sheet.label,
    )
    are_ends = when.are_ends or (seconds[kept].max() == DAY and seconds[kept].min() > 0 and not span.any())
    loaded = {*figures, *others} | {index for index in (when.end, when.answer) if index is not None}
    kept_columns = {index: columns[index] if kept.all() else columns[index].only(kept) for index in loaded}
    remarks = tuple(filter(None, [remark, zone_remark, skipped]))
    return Timed(
        table, numbers[kept], kept_columns, wall, instant, other, span[kept], bool(are_ends), remarks, identities[kept]
    )


def _continued(times: Column, identities: Ints) -> Column:
    """A row without a time that goes on with the call above it takes that call's time."""
    if "" not in times.texts:
        return times
    goes_on = np.r_[False, identities[1:] == identities[:-1]] & (identities != hash("")) & ~times.where(bool)
    return times.only(np.maximum.accumulate(np.where(goes_on, 0, np.arange(len(goes_on)))))


def _from_title(table: Table, hints: DateHints) -> DateHints:
    """Weekdays count from a date in the title, such as "Week of 12 January 2026", if the model gives none."""
    title = " ".join(" ".join(row) for row in table.titles) + f" {table.sheet.name}"
    days = set(readings(title_date(table) or "").values())
    if hints.start or len(days) != 1 or not says(title, WEEK):
        return hints
    return replace(hints, start=days.pop() - timedelta(6 * says(title, "ending|ended|w per e")))


def clocks_in(column: Column) -> Ints:
    """The times of day in a column of stamps or clocks."""
    return times_of_day(_split(column)[1]).seconds


def _split(stamps: Column) -> tuple[Column, Column]:
    days: dict[str, int] = {}
    times: dict[str, int] = {}
    day_codes, time_codes = [], []
    for text in stamps.texts:
        day, time = split_stamp(text)
        day_codes.append(days.setdefault(day, len(days)))
        time_codes.append(times.setdefault(time, len(times)))
    return (
        Column(stamps.name, list(days), stamps.spread(day_codes, np.int64)),
        Column(stamps.name, list(times), stamps.spread(time_codes, np.int64)),
    )


def _clock_column(parts: list[Column]) -> Column:
    joined = Column.joined(parts, " ")
    if len(parts) == 1:
        return joined.renamed(PAST_SECONDS.sub("", text) for text in joined.texts)
    return joined.renamed(re.sub(r"^(\d+) (\d+)", lambda at: f"{at[1]}:{at[2]:0>2}", text) for text in joined.texts)


def _past_midnight(seconds: Ints, days: Ints) -> Ints:
    """Under one title, times that run on from the evening into the small hours reach the next day."""
    later = np.zeros(len(days), np.int64)
    for day in np.unique(days):
        rows = np.flatnonzero((days == day) & (seconds != NO_TIME))
        falls = np.flatnonzero(np.diff(seconds[rows]) < 0)
        if len(falls) == 1 and seconds[rows[-1]] < seconds[rows[0]] and seconds[rows[falls[0]]] >= 22 * HOUR:
            later[rows[falls[0] + 1 :]] = 1
    return later


def _steadied(written: Ints) -> Ints:
    """A job that runs every five minutes may stamp its rows a moment early or late."""
    marks = (written + 5) // (5 * MINUTE) * 5 * MINUTE
    is_jitter = (written - marks <= 5).all() and len(np.unique(marks)) == len(np.unique(written))
    return marks if is_jitter else written


def _check_24_hour_clock(table: Table, numbers: Ints, days: Ints, seconds: Ints) -> None:
    hours = seconds // HOUR
    falls = np.flatnonzero((hours[:-1] == 12) & (hours[1:] == 1) & (days[:-1] == days[1:]))
    if len(falls) and hours.min() >= 1 and hours.max() == 12 and (np.diff(seconds) > 0).mean() > 0.5:
        raise InputError(
            f"{table.place(int(numbers[falls[0] + 1]))}: 1 o'clock follows 12 with no AM or PM; "
            "add them, or use the 24-hour clock"
        )

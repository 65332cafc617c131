"""A cover's `file`: a table of times, and the fewest people at each."""

from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path

import numpy as np

from scheduler.arrays import Ints
from scheduler.errors import InputError
from scheduler.model import Settings, Timeline
from scheduler.model.limits import MOST_PEOPLE
from scheduler.model.names import fold, listing
from scheduler.model.units import DAY
from scheduler.reading.cells.clocks import read_clock, split_stamp
from scheduler.reading.cells.dates import DateHints, is_date, weekday_of
from scheduler.reading.cells.numbers import is_number, readings
from scheduler.reading.cells.spelling import quoted
from scheduler.reading.findings import Findings
from scheduler.reading.tables.days import NO_DAY, dates_in, days_in
from scheduler.reading.tables.fields import Vocabulary
from scheduler.reading.tables.files import open_sheets
from scheduler.reading.tables.layout import find_table
from scheduler.reading.tables.lengths import as_intervals, spacing
from scheduler.reading.tables.table import Column, Table
from scheduler.reading.tables.time_columns import find_time_columns
from scheduler.reading.tables.time_headings import is_time_heading
from scheduler.reading.tables.timed import read_timed
from scheduler.reading.tables.totals import is_total
from scheduler.reading.zones import EPOCH, instants_of, origin_of

# In order of preference. A cover counts people before shrinkage, so `scheduled` comes before `on_duty`.
_VOCABULARY = Vocabulary(
    {
        "min": r"(\w+ )?(min|minimum|required|requirements?|needed|need|cover|bedarf)( \w+)?",
        "scheduled": r"(\w+ )?(scheduled|rostered)( \w+)?",
        "on_duty": r"(\w+ )?on ?duty( \w+)?",
        "staff": r"((number|no) of )?(staff|staffing|agents|servers|people|nurses|doctors|physicians|headcount|ftes?)",
    }
)


@dataclass(frozen=True, eq=False)
class Requirement:
    """Times are as in `zones`."""

    label: str
    wall: Ints
    instant: Ints
    span: Ints  # 0 where the table does not tell: one period
    least: Ints

    @property
    def first_day(self) -> date:
        return EPOCH + timedelta(int(self.wall.min()) // DAY)

    @property
    def last_day(self) -> date:
        return EPOCH + timedelta(int(self.wall.max()) // DAY)

    def by_period(self, timeline: Timeline) -> Ints:
        """The most that any row asks for within each period."""
        begins, period = self.instant - origin_of(timeline), timeline.period
        firsts, stops = begins // period, -(-(begins + np.maximum(self.span, 1)) // period)
        least = np.zeros(timeline.periods, np.int64)
        for row in np.flatnonzero((stops > 0) & (firsts < timeline.periods)):
            part = least[max(firsts[row], 0) : stops[row]]
            np.maximum(part, self.least[row], out=part)
        return least

    def by_day(self, timeline: Timeline) -> Ints:
        """The most that any row asks for that begins on each day."""
        days, least = self.wall // DAY - (timeline.start - EPOCH).days, np.zeros(timeline.days, np.int64)
        inside = (days >= 0) & (days < timeline.days)
        np.maximum.at(least, days[inside], self.least[inside])
        return least


def read_requirement(path: Path, settings: Settings, start: date | None, days: int, findings: Findings) -> Requirement:
    """A table with weekdays for dates holds in every week, and one with no days on every day."""
    table = _table(path, findings)
    hints, zone = DateHints(settings.demand.date_order, start, days), settings.operation.timezone
    index, label = _minimums(table), table.sheet.label
    dated = [i for i in range(len(table.names)) if i != index and table.mostly(i, _is_day)]
    if dated and not any(_has_a_time(text) for i, texts in enumerate(table.samples) if i != index for text in texts):
        numbers, column, wall = _whole_days(table, dated[0], index, hints)
        instant, ends = instants_of(wall, zone)[0], instants_of(wall + DAY, zone)[0]
        span = ends - instant
    else:
        timed = read_timed(table, find_time_columns(table, _VOCABULARY.knows), [index], [], hints, zone)
        timed = timed.with_repeated_hour(np.zeros(len(timed.wall), np.int64))
        timed = as_intervals(timed.only(timed.other_instant >= timed.instant), spacing(timed.wall) or 0, zone)
        numbers, column, wall, instant, span = (
            timed.numbers,
            timed.columns[index],
            timed.wall,
            timed.instant,
            timed.span,
        )
    least = _people(table, numbers, column)
    _refuse_repeats(table, numbers, instant)
    findings.notes.append(f"Read {label}: {len(least):,} minimums from {quoted(table.names[index])}.")
    if lap := _repeats_every(table, dated):
        laps = np.arange(0, days, lap)[:, None] * DAY
        span = np.tile(np.where(span >= DAY - 3600, DAY, span), len(laps))
        wall, least = (wall + laps).ravel(), np.tile(least, len(laps))
        instant = instants_of(wall, zone)[0]
        span = np.where(span > 0, instants_of(wall + span, zone)[0] - instant, 0)
    return Requirement(label, wall, instant, span, least)


def _table(path: Path, findings: Findings) -> Table:
    def is_heading(text: str) -> bool:
        return _VOCABULARY.knows(text) or is_time_heading(text)

    sheets = [sheet for sheet in open_sheets(path, is_heading, findings) if not sheet.hidden]
    tables = [table for sheet in sheets if (table := find_table(sheet, is_heading, "min"))]
    tables = [table for table in tables if any(map(_VOCABULARY.knows, table.names))] or tables
    if not tables:
        raise InputError(f"{path.name}: no table of times and minimums; head the columns start,min, with rows under")
    if len(tables) > 1:
        names = listing(table.sheet.name for table in tables)
        raise InputError(f"{path.name}: sheets {names} each have a table; hide or delete all but one")
    return tables[0]


def _minimums(table: Table) -> int:
    figures = [i for i in range(len(table.names)) if table.mostly(i, is_number)]
    fields = [_VOCABULARY.field_of(name) for name in table.names]
    known = ([i for i, own in enumerate(fields) if own == field] for field in _VOCABULARY.patterns)
    options = next(filter(None, known), [i for i in figures if not is_time_heading(table.names[i])])
    if len(options) != 1:
        names = listing(table.names[i] for i in options or range(len(table.names)))
        raise InputError(f'{table.sheet.label}: no one column of minimums among {names}; head the right one "min"')
    return options[0]


def _is_day(text: str) -> bool:
    day = split_stamp(text)[0]
    return is_date(day) or weekday_of(day) is not None


def _has_a_time(text: str) -> bool:
    """Spreadsheets give a bare date the time of midnight."""
    day, time = split_stamp(text)
    clock = read_clock(time)
    return bool(time) and not (day and clock and clock.seconds == 0) and any(char.isdigit() for char in time)


def _whole_days(table: Table, dates: int, index: int, hints: DateHints) -> tuple[Ints, Column, Ints]:
    numbers, columns = table.load([dates, index])
    days = days_in(columns[dates], hints, table.sheet.label)[0]
    for row in np.flatnonzero(days == NO_DAY).tolist():
        if columns[index][row] and not is_total(text := columns[dates][row]):
            raise InputError(f"{table.place(numbers[row])}: {quoted(text)} is not a date; write it as in 2026-01-06")
    kept = days != NO_DAY
    return numbers[kept], columns[index].only(kept), days[kept] * DAY


def _people(table: Table, numbers: Ints, column: Column) -> Ints:
    """A fraction of a person, as Erlang calculators give, is rounded up."""
    values = column.spread([min(readings(text).values(), default=-1) for text in column.texts])
    faulty, findings = np.flatnonzero((values < 0) | (values > MOST_PEOPLE)).tolist(), Findings()
    cure = f"is not a number of people; write one from 0 to {MOST_PEOPLE:,}"
    problems = (f"{table.place(numbers[row], column.name)}: {quoted(column[row])} {cure}" for row in faulty)
    findings.add_alike(problems, len(faulty), table.sheet.label)
    findings.stop_on_problems()
    return np.ceil(values - 1e-9).astype(np.int64)


def _refuse_repeats(table: Table, numbers: Ints, instant: Ints) -> None:
    order = np.argsort(instant, kind="stable")
    if len(same := np.flatnonzero(np.diff(instant[order]) == 0)):
        first, second = numbers[order[same[0] : same[0] + 2]]
        raise InputError(f"{table.place(second)}: has the same time as row {first}; give each cover its own file")


def _repeats_every(table: Table, dated: list[int]) -> int | None:
    """In days."""
    if any(is_date(split_stamp(text)[0]) for index in dated for text in table.samples[index]):
        return None
    return 7 if dated else None if _has_dates_elsewhere(table) else 1


def _has_dates_elsewhere(table: Table) -> bool:
    titled = any(dates_in(row) for row in [*table.sheet.head, [table.sheet.name]])
    return titled or any(fold(name) in ("year", "jahr") for name in table.names)

"""A table of people on duty in each period."""

from pathlib import Path

import numpy as np

from scheduler.arrays import Ints
from scheduler.errors import InputError
from scheduler.model import Model, Roster, Staffing, on_duty_of
from scheduler.model.limits import MOST_PEOPLE
from scheduler.model.names import listing
from scheduler.model.units import duration_text
from scheduler.reading.cells.dates import DateHints
from scheduler.reading.cells.numbers import is_number, readings
from scheduler.reading.cells.spelling import quoted
from scheduler.reading.findings import Findings
from scheduler.reading.tables.fields import Vocabulary
from scheduler.reading.tables.files import open_sheets
from scheduler.reading.tables.layout import find_table
from scheduler.reading.tables.lengths import as_intervals, spacing
from scheduler.reading.tables.table import Table
from scheduler.reading.tables.time_columns import TimeColumns, find_time_columns
from scheduler.reading.tables.time_headings import is_time_heading
from scheduler.reading.tables.timed import Timed, read_timed
from scheduler.reading.zones import origin_of

from .roster import roster_in
from .shift_list import VOCABULARY as ROSTER

_VOCABULARY = Vocabulary(
    {
        "on_duty": r"(\w+ )?on ?duty( \w+)?",
        "scheduled": r"(\w+ )?(scheduled|rostered)( \w+)?",
        "leaving": r"leaving",
        "staff": r"((number|no) of )?(staff|staffing|agents|servers|people|nurses|doctors|physicians|headcount)",
    }
)


def read_staffing(model: Model, path: str | Path) -> Roster | Staffing:
    """A roster, or a table of `start` and `on_duty` (with `leaving` and `scheduled`, if it has them)."""
    name, failures = Path(path).name, Findings()
    sheets = open_sheets(Path(path), lambda text: _is_heading(text) or ROSTER.knows(text), Findings())
    tables = [table for sheet in sheets if not sheet.hidden and (table := find_table(sheet, _is_heading, "on_duty"))]
    counted = [table for table in tables if _counts_people(table)]
    if (len(sheets) > 1 or not counted) and (roster := roster_in(model, sheets)) is not None:
        return roster
    if len(counted) > 1:
        names = listing(table.sheet.name for table in counted)
        raise InputError(f"{name}: sheets {names} each have a table of people on duty; hide or delete all but one")
    for table in counted or tables:
        with failures.gathering():
            when = find_time_columns(table, _VOCABULARY.knows)
            if columns := _columns(table, when):
                return _staffing(model, table, when, columns)
    if counted:
        failures.stop_on_problems()
    raise InputError(
        f"{name}: neither a roster nor a table of people on duty; head the columns "
        "person,contract,shift,start,end,breaks or start,on_duty, with rows under them",
    )


def _is_heading(text: str) -> bool:
    return _VOCABULARY.knows(text) or is_time_heading(text)


def _counts_people(table: Table) -> bool:
    fields = [_VOCABULARY.field_of(name) for name in table.names]
    return any(
        field in ("on_duty", "scheduled") or (field == "staff" and table.mostly(i, is_number))
        for i, field in enumerate(fields)
    )


def _columns(table: Table, when: TimeColumns) -> dict[str, int]:
    """By field. The first is the one that every row must have."""
    fields = [_VOCABULARY.field_of(name) for name in table.names]
    if "on_duty" not in fields and "scheduled" not in fields:
        fields = ["on_duty" if field == "staff" else field for field in fields]
    if fields.count("on_duty") > 1:
        names = listing(name for name, field in zip(table.names, fields, strict=True) if field == "on_duty")
        raise InputError(f'{table.sheet.label}: {names} could each be the people on duty; head the right one "on_duty"')
    columns: dict[str, int] = {
        field: fields.index(field) for field in ("on_duty", "scheduled", "leaving") if field in fields
    }
    if not columns and when.start == [0] and table.names == ["column 1", "column 2"]:
        return {"on_duty": 1}
    return columns if set(columns) - {"leaving"} else {}


def _staffing(model: Model, table: Table, when: TimeColumns, columns: dict[str, int]) -> Staffing:
    timeline, findings, (main, *others) = model.timeline, Findings(), columns.values()
    hints = DateHints(model.settings.demand.date_order, timeline.start, timeline.days)
    timed = read_timed(table, when, [main], others, hints, timeline.timezone)
    timed = timed.with_repeated_hour(np.zeros(len(timed.wall), np.int64))
    timed = as_intervals(timed, spacing(timed.wall) or timeline.period, timeline.timezone)
    values = {field: _whole_numbers(timed, index, index == main, findings) for field, index in columns.items()}
    row, begins = _row_of_each_period(model, timed, findings)
    findings.stop_on_problems()

    counts = {field: np.where(row >= 0, numbers[row], 0) for field, numbers in values.items()}
    on_duty = counts["on_duty"] if "on_duty" in counts else on_duty_of(model, counts["scheduled"])
    staffing = Staffing.of_on_duty(model, on_duty, np.where(begins, counts.get("leaving", 0), 0))
    # After an edit of `on_duty` alone, `scheduled` is stale.
    scheduled = counts.get("scheduled", staffing.scheduled)
    scheduled = np.where(on_duty_of(model, scheduled) == on_duty, scheduled, staffing.scheduled)
    return Staffing(scheduled, staffing.on_duty, staffing.leaving)


def _whole_numbers(timed: Timed, index: int, is_required: bool, findings: Findings) -> Ints:
    column = timed.columns[index]
    numbers = [min(readings(text).values(), default=-1) if text or is_required else 0 for text in column.texts]
    values = column.spread(numbers)
    faulty = np.flatnonzero((values < 0) | (values > MOST_PEOPLE) | (values % 1 > 0)).tolist()
    cure = f"is not a number of people; write a whole number from 0 to {MOST_PEOPLE:,}"
    problems = (f"{timed.place(row, column.name)}: {quoted(column[row])} {cure}" for row in faulty)
    findings.add_alike(problems, len(faulty), timed.table.sheet.label)
    return np.clip(values, 0, MOST_PEOPLE).astype(np.int64)


def _row_of_each_period(model: Model, timed: Timed, findings: Findings) -> tuple[Ints, Ints]:
    """The row that covers each period (-1 if none), and whether that row begins with it."""
    timeline, label = model.timeline, timed.table.sheet.label
    period, begin = timeline.period, timed.instant - origin_of(timeline)
    inside = (begin + timed.span > 0) & (begin < timeline.length) & (timed.other_instant >= timed.instant)
    if not inside.any():
        raise InputError(
            f"{label}: it begins {timed.when(0)}, and has no row from {timeline.start} to "
            f"{timeline.date(timeline.days - 1)}; set demand.start to its first day"
        )
    row_of, begins, faults = np.full(timeline.periods, -1), np.zeros(timeline.periods, np.int64), []
    for row in np.flatnonzero(inside).tolist():
        first, stop = max(begin[row] // period, 0), (begin[row] + timed.span[row]) // period
        if begin[row] % period or timed.span[row] % period:
            faults.append(
                f"{timed.place(row)}: {timed.when(row)} for {duration_text(timed.span[row])} is off the "
                f"{duration_text(period)} grid; correct it, or shorten operation.period"
            )
        elif (other := row_of[first:stop].max()) >= 0:
            faults.append(
                f"{timed.place(row)}: duplicate of row {timed.numbers[other]} at {timed.when(row)}; delete one"
            )
        else:
            row_of[first:stop], begins[first] = row, 1
    findings.add_alike(faults, len(faults), label)
    if not faults and len(missing := np.flatnonzero(model.demand.open & (row_of < 0))):
        more = f" and {len(missing) - 1:,} more open periods" if len(missing) > 1 else ""
        findings.problems.append(
            f"{label}: no row for {timeline.text(missing[0] * period)}{more}; add rows, with 0 for nobody"
        )
    return row_of, begins

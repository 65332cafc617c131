"""Rows without a time. Each must be a total or a remark, or else its figures would be lost."""

import re
from itertools import takewhile

import numpy as np

from scheduler.arrays import Bools, Floats, Ints
from scheduler.reading.cells.numbers import readings
from scheduler.reading.cells.spelling import quoted
from scheduler.reading.findings import Findings

from .days import dates_in
from .table import Column, Row, Table, tidy
from .time_columns import TimeColumns
from .time_headings import is_time_heading
from .totals import is_total

_MOST_UNTIMED = 50_000
_SPELLING = "2026-01-05 08:00"


def rows_numbered(table: Table, numbers: Ints) -> dict[int, Row]:
    wanted = set(numbers[:_MOST_UNTIMED].tolist())
    last = max(wanted, default=0)
    rows = takewhile(lambda pair: pair[0] <= last, table.rows())
    return {number: tidy(row) for number, row in rows if number in wanted}


def check_untimed(
    table: Table, when: TimeColumns, numbers: Ints, has_day: Bools, has_clock: Bools, figure: Column | None
) -> str:
    """Raises InputError for rows that seem to be data. Returns a remark on the totals left out."""
    is_timed, label = has_day & has_clock, table.sheet.label
    timed, untimed = np.flatnonzero(is_timed), np.flatnonzero(~is_timed)
    if not len(untimed):
        return ""
    rows, sums = rows_numbered(table, numbers[untimed]), _sums(figure, is_timed) if figure else set()
    totals, faults = set(), []
    for position in untimed[:_MOST_UNTIMED].tolist():
        number, row = int(numbers[position]), rows[int(numbers[position])]
        time, value = " ".join(row[index] for index in when.start).strip(), figure[position] if figure else ""
        is_inside = bool(len(timed)) and timed[0] < position < timed[-1]
        if not when.date and when.stamp is None and dates_in(row):
            continue
        if figure and is_inside and is_time_heading(time) and value and not _repeats_header(value, figure, table):
            faults.append(f"{table.place(number)}: another table begins here; give each a file of its own")
        elif not _has_data(row, time, value if figure else None):
            continue
        elif any(map(is_total, row)) or (position in sums and not re.search(r"\d:\d", time)):
            totals.add(number)
        elif not is_inside and time[:1].isalpha() and not re.search(r"\d", time):
            totals.add(number)  # in some other language
        elif time:
            what = "a time of day" if has_day[position] else "a date like the others"
            faults.append(f"{table.place(number)}: {quoted(time)} lacks {what}; write it as in {_SPELLING}")
        else:
            faults.append(f"{table.place(number)}: no time; add it, or delete the row")
    if len(untimed) > _MOST_UNTIMED or not (faults or len(timed)):
        faults.append(f"{label}: {len(untimed):,} rows have no time; write times as in {_SPELLING}")
    findings, faults = Findings(), list(dict.fromkeys(faults))
    findings.add_alike(faults, len(faults), label)
    findings.stop_on_problems()
    if len(totals) == 1:
        return f"left out the total in {table.row_name(min(totals))}"
    return f"left out {len(totals):,} rows of totals" if totals else ""


def _has_data(row: Row, time: str, value: str | None) -> bool:
    """`value` is None in a log, which has no figures to go by."""
    if value is None:
        return time[:1].isdigit() or (2 * sum(map(bool, row)) > max(len(row), 2) and not is_time_heading(time))
    return bool(readings(value)) or (time[:1].isdigit() and bool(value))


def _repeats_header(value: str, figure: Column, table: Table) -> bool:
    return bool(table.layout) or value in figure.name or figure.name in value or bool(re.search(r"\d", value))


def _sums(figure: Column, is_timed: Bools) -> set[int]:
    """The rows without a time whose figure is the sum of all the others, or of those since the last such row."""
    values: Floats = figure.spread([min(readings(text).values(), default=np.nan) for text in figure.texts])
    running, untimed = np.cumsum(np.where(is_timed, np.nan_to_num(values), 0.0)), np.flatnonzero(~is_timed)
    since = np.diff(running[untimed], prepend=0.0)
    fits = np.isclose(values[untimed], since, rtol=0.002) | np.isclose(values[untimed], running[-1], rtol=0.002)
    return set(untimed[fits].tolist())

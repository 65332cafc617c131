"""A workbook with a sheet for each day, week or month, as one table."""

import re
from collections.abc import Iterator
from dataclasses import replace

from scheduler.model.names import listing
from scheduler.reading.cells.dates import is_month, weekday_of
from scheduler.reading.cells.spelling import words

from .days import title_date
from .table import SHEET_ROWS, Row, Table
from .time_columns import TimeColumns
from .time_headings import WEEK, says
from .totals import is_total


def stacked(tables: list[tuple[Table, TimeColumns]], file: str) -> Table | None:
    """None unless the sheets have the same headings, and each its own days."""
    first, when = next((pair for pair in tables if _day_of(pair[0]) or _is_period(pair[0].sheet.name)), tables[0])
    alike = [table for table, _ in tables if table.names == first.names]
    has_dates = bool(when.date) or when.stamp is not None
    if has_dates:
        parts = [table for table in alike if _is_period(table.sheet.name)]
        starts = [tuple(table.few(index)[:1] for index in when.start) for table in parts]
    else:
        parts = [table for table in alike if _day_of(table)]
        starts = [((str(_day_of(table)),),) for table in parts]
    others = [table.sheet.name for table, _ in tables if table not in parts]
    are_plainly_days = not has_dates and len(parts) > len(others)
    if len(parts) < 2 or len(set(starts)) < len(parts) or not (are_plainly_days or all(map(is_total, others))):
        return None

    def body() -> Iterator[tuple[int, Row]]:
        for place, table in enumerate(parts):
            day = [] if has_dates else [str(_day_of(table))]
            for number, row in table.body():
                if any(row):
                    yield place * SHEET_ROWS + number, [*day, *row]

    remarks = [f"{len(parts)} sheets as one table" + ("" if has_dates else ", each dated by its name or title")]
    remarks += [f"left out the sheets {listing(others)}"] * bool(others)
    names = first.names if has_dates else ["sheet's date", *first.names]
    sheet, sheets = replace(first.sheet, label=file, name=""), tuple(table.sheet.name for table in parts)
    return Table(sheet, names, body, [], first.layout, sheets, tuple(remarks))


def _day_of(table: Table) -> str | None:
    name = table.sheet.name
    by_name = title_date(replace(table, titles=[]))
    return by_name or title_date(table) or (name if weekday_of(name) is not None else None)


def _is_period(name: str) -> bool:
    parts = words(name).split()
    is_named = any(is_month(part) or weekday_of(part) is not None for part in parts)
    return is_named or says(name, WEEK) or bool(re.search(r"\d{4}|\d[._-]\d|^[wWqQ]?\d+$", name))

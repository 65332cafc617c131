"""The day of each row: from a column, or from a title above the rows."""

import re
from datetime import date, timedelta

import numpy as np

from scheduler.arrays import Ints
from scheduler.errors import Ambiguity, InputError
from scheduler.reading.cells.clocks import split_stamp
from scheduler.reading.cells.dates import DateHints, UnclearDate, is_date, read_dates, readings, weekday_of
from scheduler.reading.cells.spelling import plain, quoted
from scheduler.reading.zones import EPOCH

from .table import Column, Row, Table

NO_DAY = -1
_DATE_IN_TEXT = re.compile(
    r"\b\d{1,4}[./-]\d\d?[./-]\d{1,4}(?!\d)|\b\d\d?\w{0,2}[ .-]+[a-z]{3,}[ ,.-]+(?:\d{4}|\d\d(?!:))\b"
    r"|\b[a-z]{3,}\.? \d\d?\w{0,2},? \d{4}\b"
)
_PAPERWORK = re.compile(r"\b(print|export|generat|creat|run|updat|download|as of|stand|erstellt|gedruckt)")


class NoStart(InputError):
    """The file's days have no full dates, and the model does not say when they are."""

    start: date | None = None  # a likely first day, if they lack only the year


def days_in(column: Column, hints: DateHints, label: str) -> tuple[Ints, str]:
    """Days since 1970, or NO_DAY, and a remark on how they were read."""
    texts = [split_stamp(text)[0] for text in column.texts]
    try:
        dates, remark = read_dates(texts, hints)
    except UnclearDate as error:
        raise InputError(Ambiguity(f"{label}: {error}", "demand.date_order", error.readings)) from None
    if not dates:
        weekdays = {text: weekday for text in texts if (weekday := weekday_of(text)) is not None}
        if hints.start is None and (vague := [text for text in texts if text in weekdays or is_date(text)]):
            doubt = NoStart(f"{label}: {quoted(vague[0])} is not a full date; set demand.start to the first day")
            doubt.start = _latest_day(vague[0])
            raise doubt
        if hints.start and weekdays:
            first, weekday = hints.start.toordinal(), hints.start.weekday()
            dates = {text: date.fromordinal(first + (day - weekday) % 7) for text, day in weekdays.items()}
            remark = f"as weekdays from {hints.start}"
    days = [(dates[text] - EPOCH).days if text in dates else NO_DAY for text in texts]
    return column.spread(days, np.int64), remark and f"dates {remark}"


def _latest_day(text: str) -> date | None:
    """Files are of the past year or the next fortnight."""
    days = set(readings(text, date.today() - timedelta(168)).values())
    return days.pop() if len(days) == 1 else None


def title_date(table: Table) -> str | None:
    """The one date above the table, or else in its sheet's name."""
    above = {text for row in table.titles for text in dates_in(row)}
    if above:
        return above.pop() if len(above) == 1 else None
    name = table.sheet.name
    if len(found := dates_in([name.replace("_", " ")])) == 1:
        return found[0]
    name = re.sub(r"^(\d\d?)[._-](\d\d?)\.?$", r"\1/\2", name)  # a sheet's name can't hold a slash
    return name if is_date(name) and not re.fullmatch(r"\w+ \d{4}", name) else None


def days_from_titles(table: Table, numbers: Ints, between: dict[int, Row], hints: DateHints) -> tuple[Ints, str]:
    """Each row takes the date of the last title above it. `between` holds the rows that have no time."""
    above = title_date(table)
    titles = {number: found[0] for number, row in between.items() if len(found := dates_in(row)) == 1}
    if above is None and not (titles and min(titles) == numbers[0]):
        if hints.start is None:
            raise NoStart(f"{table.sheet.label}: times, but no single date for them; set demand.start to their day")
        return np.full(len(numbers), (hints.start - EPOCH).days), f"no dates, so all on {hints.start}"
    column = Column.of("date", [above or "", *titles.values()])
    days, remark = days_in(column, hints, table.sheet.label)
    return days[np.searchsorted(list(titles), numbers, side="right")], remark or "the date from the title"


def dates_in(row: Row) -> list[str]:
    text = plain(" | ".join(row))[:500]
    return [] if _PAPERWORK.search(text) else [found for found in _DATE_IN_TEXT.findall(text) if is_date(found)]

"""A roster of people by days, as pinned on a wall."""

import re
from dataclasses import dataclass
from datetime import date

from scheduler.errors import InputError
from scheduler.reading.cells.clocks import Clock, read_clock, read_span
from scheduler.reading.cells.spelling import plain, quoted
from scheduler.reading.escaping import unescape
from scheduler.reading.tables.across import is_day
from scheduler.reading.tables.table import Sheet, Table, tidy
from scheduler.reading.tables.totals import is_total

from .assignments import Line
from .known import Known, one_line
from .moments import Moments
from .shift_list import DAYS_OFF, VOCABULARY

_CLOCK = r"\d\d?(?:[:.h]\d\d(?::\d\d)?|\d\d)?(?: ?[ap]m)?"
_OFFSET = r"[+-]\d\d:\d\d"
_TIMES = re.compile(
    rf"(?<!\S)(?:{_CLOCK}{_OFFSET}-{_CLOCK}{_OFFSET}|{_CLOCK} ?(?:[-–—]|to) ?{_CLOCK}|"
    r"\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?)(?![\w:])",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Cell:
    place: str
    person: str
    contract: str
    day: date
    text: str


@dataclass
class _Worked:
    start: Clock | None = None
    end: Clock | None = None
    shift: str = ""
    breaks: str = ""


def find_wall(sheet: Sheet) -> Table | None:
    """A header of days, beside a column of people."""
    for index, row in enumerate(sheet.head[:50]):
        days = [column for column, cell in enumerate(row) if is_day(cell)]
        fields = [VOCABULARY.field_of(cell) for cell in row]
        has_times = any(re.search(r"\d:\d", cell) for column, cell in enumerate(row) if column not in days)
        if days and days[0] and not has_times and ("person" in fields or (not row[0] and len(days) > 1)):
            below = tidy(sheet.head[index + 1], len(row)) if index + 1 < len(sheet.head) else [""] * len(row)
            if all(is_day(below[column]) for column in days):  # weekdays over dates, or dates over weekdays
                names = [
                    max(own, low, key=lambda text: sum(map(str.isdigit, text)))
                    for own, low in zip(row, below, strict=False)
                ]
                return sheet.table(names, index + 2, index)
            return sheet.table(row, index + 1, index)
    return None


def wall_days(table: Table, moments: Moments) -> dict[int, date]:
    try:
        return {column: moments.day(name) for column, name in enumerate(table.names) if is_day(name)}
    except ValueError as error:
        raise InputError(f"{table.sheet.label}: {error}") from None


def wall_cells(table: Table, moments: Moments) -> list[Cell]:
    """The cells that are not empty."""
    fields, days, cells = [VOCABULARY.field_of(name) for name in table.names], wall_days(table, moments), []
    for number, raw in table.rows():
        row = tidy(raw)
        person = row[fields.index("person") if "person" in fields else 0]
        person = one_line(unescape(person) if table.sheet.separator else person)
        contract = row[fields.index("contract")] if "contract" in fields else ""
        is_sum = all(re.fullmatch(r"[\d.,]*", row[column]) for column in days) and (is_total(person) or not person)
        if not is_sum and row != table.names:
            place = table.place(number)
            cells += [Cell(f"{place}, {day}", person, contract, day, row[c]) for c, day in days.items() if row[c]]
    return cells


def cell_lines(cell: Cell, shifts: Known, moments: Moments) -> list[Line]:
    """A cell has times, a shift's name and breaks, on one line or several. Raises ValueError with the cure."""
    worked: list[_Worked] = []
    for text in filter(None, map(str.strip, cell.text.splitlines())):
        if re.match(r"(?i)busy \d\d?:\d\d", text) and worked and worked[-1].shift:
            continue  # meetings come from the people file
        is_name = bool(shifts.get(text)) and not (read_span(text) and (not worked or worked[-1].shift))
        head, *breaks = [text] if is_name else re.split(r"(?i)\b(?:breaks?|lunch):? *(?=\d)", text, maxsplit=1)
        times = None if is_name else _TIMES.search(head)
        name = text if is_name else (head.replace(times[0], " ") if times else head).strip(" ,;/()")
        if not times and not shifts.get(name) and plain(name) in DAYS_OFF and not breaks:
            continue
        if not worked or (times and worked[-1].start) or (name and worked[-1].shift):
            worked.append(_Worked())
        if times:
            worked[-1].start, worked[-1].end = read_span(times[0]) or (read_clock(times[0]), None)
            if worked[-1].start is None:
                raise ValueError(f"can't read {quoted(times[0])}; write times as in 09:00-17:30")
        worked[-1].shift = name or worked[-1].shift
        worked[-1].breaks += "".join(f";{more.strip(' )')}" for more in breaks)
    lines = []
    for shift in worked:
        start = moments.at(cell.day, shift.start) if shift.start else None
        end = moments.next(shift.end, start + 1) if shift.end and start is not None else None
        lines.append(Line(cell.place, cell.person, cell.contract, shift.shift, cell.day, start, end, shift.breaks))
    return lines

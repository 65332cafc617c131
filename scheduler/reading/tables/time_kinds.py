"""What kind of time a column holds, by its cells and its heading."""

import re
from itertools import pairwise
from statistics import median

from scheduler.model.units import DAY
from scheduler.reading.cells.clocks import read_clock, read_span, split_stamp, without_day_zero
from scheduler.reading.cells.dates import is_date, weekday_of
from scheduler.reading.cells.numbers import is_number
from scheduler.reading.cells.spelling import plain

from .table import Table
from .time_headings import DATE, END, HOUR, MONTH, START, TIME, is_called, is_time_heading, says

_PARTIES = "from|to|von|by|number|no|id|phone"  # as likely to head phone numbers as times


def kinds_of_time(table: Table, picked: list[int], figures: list[bool]) -> dict[int, str]:
    """By column: "stamp", "date", "weekday", "clock", "number" (a clock such as 800), "half" (AM or PM) or ""."""
    kinds = {index: _kind(table, index, index in picked, is_figure) for index, is_figure in enumerate(figures)}
    # Many a phone number or identifier can be read as a date, so such a column is the last resort.
    doubtful = [
        index
        for index, kind in kinds.items()
        if kind in ("stamp", "date")
        and index not in picked
        and table.mostly(index, is_number)
        and (not is_time_heading(table.names[index]) or says(table.names[index], _PARTIES))
    ]
    plain_kinds = {kind for index, kind in kinds.items() if index not in doubtful}
    for index in doubtful:
        is_stamp = kinds[index] == "stamp"
        if plain_kinds & {"stamp", "date"} or (is_stamp and not _run_like_times(table.samples[index])):
            kinds[index] = ""
    written = {kind for index, kind in kinds.items() if not table.mostly(index, is_number)}
    if {"date", "clock"} <= written:
        numbers = [i for i, kind in kinds.items() if kind == "stamp" and i not in picked and table.mostly(i, is_number)]
        kinds |= dict.fromkeys(numbers, "")
    return kinds


def _kind(table: Table, index: int, is_picked: bool, is_figure: bool) -> str:
    name, sample = table.names[index], table.samples[index]
    is_timely = is_picked or (is_time_heading(name) and not is_figure)
    numeric = table.mostly(index, is_number)
    if numeric and not is_timely and (index or is_figure):
        return ""
    parts = [split_stamp(without_day_zero(text)) for text in sample]
    dated = [(day, time) for day, time in parts if is_date(day) or weekday_of(day) is not None]
    may_be_clock = table.mostly(index, lambda text: len(text) == 6 and text.isdecimal())  # 080120
    if 2 * len(dated) > len(parts) and (not may_be_clock or (says(name, DATE) and not says(name, TIME))):
        if any(time.strip("0:.z") not in ("", "12:00 AM", "12:00:00 AM") for _, time in dated) and any(
            (clock := read_clock(time)) is None or clock.seconds for _, time in dated if time
        ):
            return "stamp"
        return "date" if any(is_date(day) for day, _ in dated) else "weekday"
    if is_figure or (numeric and not is_timely) or is_called(name, MONTH):
        return ""
    if numeric:
        # Under "period", 1, 2, 3 may only number the rows.
        is_clock = is_picked or says(name, f"time|zeit|uhrzeit|{HOUR}|{START}|{END}")
        is_clock = is_clock or (says(name, TIME) and any(len(text) > 2 for text in sample))
        return "number" if is_clock and table.mostly(index, _is_numeric_clock) else ""
    if table.mostly(index, lambda text: plain(text) in ("am", "pm")):
        return "half"
    return "clock" if table.mostly(index, lambda text: _is_clock(without_day_zero(text))) else ""


def _run_like_times(sample: list[str]) -> bool:
    """As seconds since 1970, a table's times lie close together, and phone numbers years apart."""
    seconds = sorted({int(text[:10]) for text in sample if text[:10].isdecimal() and len(text) in (10, 13)})
    if len(seconds) < 2:
        return not seconds
    return median(later - earlier for earlier, later in pairwise(seconds)) <= DAY


def _is_numeric_clock(text: str) -> bool:
    return bool(read_clock(text) or re.fullmatch(r"\d\d?[.,]\d+", text))


def _is_clock(text: str) -> bool:
    return bool(read_clock(text) or read_span(text))

"""A column of times of day, as a whole: its other cells tell what a doubtful one means."""

import re
from dataclasses import dataclass

import numpy as np

from scheduler.arrays import Ints
from scheduler.model.units import DAY, HOUR, MINUTE
from scheduler.reading.cells.clocks import Clock, day_fraction, read_clock, read_span, without_day_zero

from .table import Column

NO_TIME = -1


@dataclass(frozen=True, eq=False)
class TimesOfDay:
    seconds: Ints  # for each row, or NO_TIME
    span: Ints  # the length, where the cell gives an end too; otherwise 0
    zones: list[int | str | None]  # for each of the column's texts
    has_halves: bool


def times_of_day(column: Column) -> TimesOfDay:
    texts = [without_day_zero(text) for text in column.texts]
    if _are_day_fractions(texts):
        clocks = [Clock(day_fraction(text)) if _FRACTION.fullmatch(text) else None for text in texts]
    elif _are_decimal_hours(texts):
        clocks = [_decimal_hour(text) for text in texts]
    else:
        clocks = [read_clock(text) for text in _with_lost_zeros(texts)]
    lengths = [0] * len(texts)
    offsets = _are_offsets([clock for clock in clocks if clock and isinstance(clock.zone, int) and clock.zone < 0])
    for index, (text, clock) in enumerate(zip(texts, clocks, strict=True)):
        if (clock is None or (not offsets and "-" in text)) and (span := read_span(text)):
            clocks[index], lengths[index] = span[0], length_between(span[0].seconds, span[1].seconds)
    return TimesOfDay(
        column.spread([clock.seconds if clock else NO_TIME for clock in clocks], np.int64),
        column.spread(lengths, np.int64),
        [clock.zone if clock else None for clock in clocks],
        any(clock.half for clock in clocks if clock),
    )


def length_between(begin: int, end: int) -> int:
    """An interval written as 08:00-08:14 or 08:00-08:14:59 takes in its last minute or second."""
    length = (end - begin - 1) % DAY + 1
    return next((length + more for more in (1, MINUTE) if (length + more) % (5 * MINUTE) == 0), length)


_FRACTION = re.compile(r"0([.,]\d*)?")


def _with_lost_zeros(texts: list[str]) -> list[str]:
    """A spreadsheet takes 0030 and 8.30 for numbers, and shows them as 30 and 8.3."""
    if any(len(text) > 2 and text.isdecimal() for text in texts):
        return [text.zfill(4) if text.isdecimal() else text for text in texts]
    return [f"{text}0" if len(text) <= 4 and text[-2:-1] == "." else text for text in texts]


def _are_day_fractions(texts: list[str]) -> bool:
    numbers = [text for text in texts if text[:1].isdigit()]
    return all(map(_FRACTION.fullmatch, numbers)) and any(len(text) > 4 for text in numbers)


def _are_decimal_hours(texts: list[str]) -> bool:
    """8.5 and 8.75 can only be hours with a fraction, whereas 8.30 is half past eight."""
    return any(re.fullmatch(r"\d\d?[.,](5|75)0?", text) for text in texts) and all(
        re.fullmatch(r"\d\d?([.,](0|25|5|75)0?)?", text) for text in texts if text[:1].isdigit()
    )


def _decimal_hour(text: str) -> Clock | None:
    hours = float(text.replace(",", ".")) if text[:1].isdigit() else 99
    return Clock(round(hours * HOUR)) if hours <= 24 else None


def _are_offsets(clocks: list[Clock]) -> bool:
    """In 08:00-05:00 the second part is an offset from UTC if it stays the same from row to row, and else an end."""
    zones = {int(clock.zone or 0) for clock in clocks}
    if not zones:
        return True
    is_plausible = all(zone >= -11 * HOUR and zone % (30 * MINUTE) == 0 for zone in zones)
    follow_on = all(0 < -int(clock.zone or 0) - clock.seconds <= HOUR for clock in clocks)
    return is_plausible and not follow_on and (len(zones) == 1 or len(zones) < len({clock.seconds for clock in clocks}))

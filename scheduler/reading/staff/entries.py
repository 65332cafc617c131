"""The entries of a people file: absences, wishes and pins."""

import re
from collections.abc import Callable, Iterable
from datetime import date, timedelta
from typing import TypeVar

from scheduler.model import Absence, Pin, When
from scheduler.model.units import DAY
from scheduler.model.when import Day, Window
from scheduler.reading.cells.clocks import read_clock, read_span, split_stamp
from scheduler.reading.cells.dates import DateHints, is_date, read_dates, weekday_of
from scheduler.reading.cells.spelling import plain, quoted

from .known import Known

T = TypeVar("T")
_NOTHING = ("", "-", "none", "n/a")
_SETS = {
    "weekend": range(5, 7),
    "weekends": range(5, 7),
    "weekdays": range(5),
    "daily": range(7),
    "every day": range(7),
}
_THROUGH = re.compile(r" ?(?:\.\.+|-|\bto\b|\buntil\b|\bthrough\b|\bbis\b) ?")
_DOUBTFUL_DATE = re.compile(r"(?<![\d./-])\d\d?-\d\d?-\d{2,4}|(?<![\d./])\d\d?(?:([./])\d\d?\1\d{2,4}|/\d\d?(?![\d/]))")
_LONGEST_ENTRY = 200


def labels(cell: str) -> list[str]:
    entries = (" ".join(part.split()) for part in re.split(r"[;；,\r\n]", cell))
    return [entry for entry in entries if plain(entry) not in _NOTHING]


def as_when(hours: list[Absence]) -> When | None:
    windows = tuple(Window(each.when, each.when, each.begin, each.end) for each in hours)
    return When("; ".join(dict.fromkeys(each.text for each in hours)), windows) if hours else None


class Entries:
    """Each method takes a cell, and raises ValueError with the cure for an entry that it can't read."""

    def __init__(self, cells: Iterable[str], shifts: Known, hints: DateHints) -> None:
        """The dates in all the `cells` together settle whether the day or the month comes first."""
        doubtful = {match[0] for cell in cells for match in _DOUBTFUL_DATE.finditer(plain(cell))}
        self._dates, self.date_remark = read_dates(sorted(doubtful), hints)
        self._shifts, self._hints = shifts, hints

    def absences(self, cell: str) -> list[Absence]:
        return self._each(cell, self._absence)

    def whole_days(self, cell: str) -> list[Absence]:
        absences = self.absences(cell)
        if part := next((absence for absence in absences if (absence.begin, absence.end) != (0, DAY)), None):
            raise ValueError(f'{quoted(part.text)} is part of a day; give whole days here, and hours under "busy"')
        return absences

    def wishes(self, cell: str) -> list[str | Day]:
        """Names of shifts, and days off."""
        return self._each(cell, self._wish)

    def pins(self, cell: str) -> list[Pin]:
        return self._each(cell, self._pin)

    def _each(self, cell: str, read: Callable[[str], list[T]]) -> list[T]:
        found: list[T] = []
        for entry in (part.strip() for part in re.split(r"[;；\r\n]", cell)):
            if len(entry) > _LONGEST_ENTRY and "," not in entry:
                raise ValueError(f'{quoted(entry)} is too long; put ";" between entries')
            try:
                found += [] if plain(entry) in _NOTHING else read(entry[: _LONGEST_ENTRY + 1])
            except ValueError:
                if "," not in entry:
                    raise
                found += self._each(entry.replace(",", ";"), read)
        return found

    def _absence(self, entry: str) -> list[Absence]:
        text = plain(entry).removesuffix(" all day")
        if (days := self._days(text)) is not None:
            return [Absence(entry, day) for day in days]
        for cut in [0, *(space.start() for space in re.finditer(" ", text))]:
            days, hours = self._days(text[:cut].rstrip(",:") or "daily"), read_span(text[cut:].removeprefix(" from"))
            if days is None or not hours or any(clock.zone for clock in hours) or not (cut or ":" in text):
                continue
            if hours[0].seconds not in (hours[1].seconds, DAY):
                begin, end = hours[0].seconds, hours[1].seconds
                if end < begin and ":" not in text[cut:] and not hours[1].half and begin <= DAY // 2:
                    break  # 9-5 is hardly meant to run through the night
                return [Absence(entry, day, begin, end + DAY * (end < begin)) for day in days]
        raise ValueError(
            f"can't read {quoted(entry)}; write entries such as Tue, Tue 08:00-12:00, 2026-01-06 or "
            '2026-01-06 to 2026-01-09, with ";" between them'
        )

    def _wish(self, entry: str) -> list[str | Day]:
        if shift := self._shifts.get(entry):
            return [shift]
        off = re.fullmatch(r"off:? (?:on )?(.+)|(.+) off", plain(entry))
        if off and (days := self._days(off[1] or off[2])) is not None:
            return list(days)
        if off or self._days(plain(entry)) is not None:
            raise ValueError(f"can't read {quoted(entry)}; write a shift's name, or a day off such as \"off Sat\"")
        return [self._shifts[entry]]

    def _pin(self, entry: str) -> list[Pin]:
        parts, unknown = entry.split(), ""
        for cut in range(len(parts) - 1, 0, -1):
            when, name = plain(" ".join(parts[:cut])), " ".join(parts[cut:])
            days, clock = self._days(when, with_time=False), None
            if days is None and (time := split_stamp(when)[1]) and (at := read_clock(time)) and at.seconds < DAY:
                days, clock = self._days(split_stamp(when)[0]), at.seconds
            if days is not None and (shift := self._shifts.get(name)):
                return [Pin(entry, day, shift, clock) for day in days]
            unknown = unknown or (name if days is not None and not name[0].isdigit() else "")
        if unknown:
            self._shifts[unknown]
        raise ValueError(
            f'can\'t read {quoted(entry)}; write a day, perhaps a start, and a shift, as in "Tue 08:00 early"'
        )

    def _days(self, text: str, with_time: bool = True) -> list[Day] | None:
        """The days meant, or None if the text is not a day or a run of days."""
        if text in _SETS:
            return list(_SETS[text])
        if (day := self._day(text.removesuffix(" 00:00:00") if with_time else text)) is not None:
            return [day]
        for dash in _THROUGH.finditer(text):
            first, last = self._day(text[: dash.start()]), self._day(text[dash.end() :])
            if isinstance(first, int) and isinstance(last, int):
                return [(first + later) % 7 for later in range((last - first) % 7 + 1)]
            if isinstance(first, date) and isinstance(last, date) and first <= last:
                near = (self._hints.start or first) - timedelta(1)
                days = (near + timedelta(later) for later in range(self._hints.days + 2))
                return [day for day in days if first <= day <= last]
        return None

    def _day(self, text: str) -> Day | None:
        if (weekday := weekday_of(text)) is not None:
            return weekday
        if not is_date(text) or re.search(r"[a-z] \d\d?-\d\d?$|\d-\d+ [a-z]", text):  # 3-5 Oct is no single date
            return None
        doubtful = _DOUBTFUL_DATE.search(text)
        day = self._dates.get(doubtful[0]) if doubtful else read_dates([text], self._hints)[0].get(text)
        if day is None or weekday_of(text.split()[0].rstrip(",")) not in (None, day.weekday()):
            return None
        is_far = abs(day.year - (self._hints.start or day).year) > 1
        return None if is_far and not doubtful and not re.search(r"\d{4}", text) else day  # Jan 13, 14 is not in 2014

"""The dates and times in a roster, on the model's timeline."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta, timezone

from scheduler.errors import InputError
from scheduler.model import Timeline
from scheduler.model.units import DAY
from scheduler.reading.cells.clocks import Clock, day_fraction, read_clock, split_stamp, without_day_zero
from scheduler.reading.cells.dates import DateHints, UnclearDate, read_dates, weekday_of
from scheduler.reading.cells.spelling import quoted


class Moments:
    """Methods raise ValueError, with the cure, for text that they can't read."""

    def __init__(self, timeline: Timeline, texts: Iterable[str], hints: DateHints, label: str) -> None:
        """The dates in all the `texts` together settle whether the day or the month comes first."""
        self._timeline, self._first = timeline, hints.start or timeline.start
        try:
            self._dates = read_dates({split_stamp(text)[0] for text in set(texts)}, hints)[0]
        except UnclearDate as error:
            raise InputError(f"{label}: {error}, or write dates as in 2026-01-06") from None

    def day(self, text: str) -> date:
        text = split_stamp(text)[0]
        if text in self._dates:
            return self._dates[text]
        if (weekday := weekday_of(text)) is not None and self._timeline.days <= 7:
            return self._first + timedelta((weekday - self._first.weekday()) % 7)
        raise ValueError(f"{quoted(text)} is not a date like the others; write it as in 2026-01-06")

    def parts(self, text: str) -> tuple[date | None, Clock]:
        """The date, if the cell has one, and the time. Spreadsheets show midnight as the bare date."""
        if re.fullmatch(r"0[.,]\d{3,}", text):
            return None, Clock(day_fraction(text))
        if clock := read_clock(without_day_zero(text)):
            return None, clock
        day, clock_text = split_stamp(text)
        if not day or not (clock := read_clock(clock_text or "0")) or not re.search(r"\d", text):
            raise ValueError(f"{quoted(text)} is not a time; write it as in 2026-01-06 08:00")
        return self.day(text), clock

    def at(self, day: date, clock: Clock, offset: int | None = None, not_before: int | None = None) -> int:
        """In the hour that comes twice, `offset` or `not_before` picks the later reading."""
        moment, timeline = datetime.combine(day, time()) + timedelta(seconds=clock.seconds), self._timeline
        if isinstance(clock.zone, int) and abs(clock.zone) < DAY:
            return timeline.seconds(moment.replace(tzinfo=timezone(timedelta(seconds=clock.zone))))
        first = timeline.seconds(moment)
        if timeline.timezone is None or (second := timeline.seconds(moment.replace(fold=1))) <= first:
            return first
        is_later = offset is not None and timeline.moment(second).utcoffset() == timedelta(seconds=offset)
        return second if is_later or (not_before is not None and first < not_before) else first

    def next(self, clock: Clock, not_before: int) -> int:
        """The first time from `not_before` on at which the clock shows this."""
        day = self._timeline.moment(not_before).date()
        times = (self.at(day + timedelta(later), clock, not_before=not_before) for later in (0, 1, 2))
        return next(time for time in times if time >= not_before)

    def needs_offset(self, clock: Clock, not_before: int) -> bool:
        """Whether 01:15-05:00 is a time in the hour that comes twice with its offset, rather than a span."""
        moment = self._timeline.moment(self.next(Clock(clock.seconds), not_before))
        offsets = {moment.replace(fold=fold).utcoffset() for fold in (0, 1)}
        return isinstance(clock.zone, int) and len(offsets) > 1 and timedelta(seconds=clock.zone) in offsets

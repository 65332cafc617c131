"""One iCalendar file (RFC 5545) for each person.

The text is put together here because a roster has thousands of events of one simple form, and a general library
takes many times as long over them.
"""

from __future__ import annotations

import hashlib
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from functools import cache
from typing import TYPE_CHECKING

from .day_grid import during, meetings_of
from .sections import title_of
from .times import Times

if TYPE_CHECKING:
    from scheduler.model import Assignment, Model, Roster
    from scheduler.planning.result import Change

LINE_BYTES, NAME_BYTES = 75, 80
# A calendar takes an event as an update only if its SEQUENCE has risen, so that counts seconds from here.
EPOCH = datetime(2025, 1, 1, tzinfo=UTC)
_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d) *(\.|$)", re.IGNORECASE)  # Windows refuses these names
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f]")


def calendar_files(model: Model, roster: Roster, changes: Sequence[Change] = ()) -> dict[str, str]:
    """Texts by path. A published shift on a day that is now off is there as cancelled, so an import clears it."""
    events = _Events(model, datetime.now(UTC))
    worked = _by_person(roster)
    published = _by_person(change.before for change in changes if change.before)
    files = {}
    leave = {person.name: days for person in model.people or () if (days := model.leave_days(person))}
    for person, name in file_names(dict.fromkeys([*worked, *published, *leave])).items():
        shifts = events.by_uid(worked.get(person, []))
        dropped = {uid: shift for uid, shift in events.by_uid(published.get(person, [])).items() if uid not in shifts}
        files[f"calendars/{name}.ics"] = "".join(
            [
                "BEGIN:VCALENDAR\r\nVERSION:2.0\r\nPRODID:-//shift-scheduler//roster//EN\r\n",
                _text_line("X-WR-CALNAME", f"{person}: {title_of(model)}"),
                *(events.text(uid, shift, "CONFIRMED") for uid, shift in shifts.items()),
                *(events.text(uid, shift, "CANCELLED") for uid, shift in dropped.items()),
                *(events.leave(person, day) for day in sorted(leave.get(person, ()))),
                "END:VCALENDAR\r\n",
            ]
        )
    return files


def file_names(people: Iterable[str]) -> dict[str, str]:
    """A name that any file system takes. Where it had to be changed, or only case sets it apart, it gets a tag."""
    plain = {person: _plain_name(person) for person in people}
    uses = Counter(name.casefold() for name in plain.values())
    return {
        person: name if name == person and uses[name.casefold()] == 1 else f"{name}~{_tag(person)[:8]}"
        for person, name in plain.items()
    }


def _plain_name(person: str) -> str:
    letters = unicodedata.normalize("NFC", person)
    name = "".join(c if c in " .,'()-" or unicodedata.category(c)[0] in "LMN" else "_" for c in letters)
    name = name.encode()[:NAME_BYTES].decode(errors="ignore").strip(" .-")
    return f"_{name}" if not name or _DEVICES.match(name) else name


def _tag(*parts: object) -> str:
    return hashlib.sha256("\0".join(map(str, parts)).encode()).hexdigest()


def _by_person(shifts: Iterable[Assignment]) -> dict[str, list[Assignment]]:
    grouped = defaultdict(list)
    for shift in shifts:
        grouped[shift.person].append(shift)
    return dict(grouped)


class _Events:
    def __init__(self, model: Model, now: datetime) -> None:
        self.model, self.times, self.title = model, Times(model.timeline), title_of(model)
        self.version = f"DTSTAMP:{now:%Y%m%dT%H%M%SZ}\r\nSEQUENCE:{max(int((now - EPOCH).total_seconds()), 0)}\r\n"
        self.stamp, self.line = cache(self._stamp), cache(_text_line)
        self.meetings = cache(lambda person: meetings_of(model, person))

    def by_uid(self, shifts: list[Assignment]) -> dict[str, Assignment]:
        """A UID stands for a person's shift on a date, so it outlasts a change of the shift or of its times."""
        found, earlier = {}, Counter[object]()
        for shift in sorted(shifts, key=lambda shift: shift.start):
            day = self.times.moment(shift.start).date()
            found[_tag(self.model.settings.name, shift.person, day, earlier[day])[:32]] = shift
            earlier[day] += 1
        return found

    def text(self, uid: str, shift: Assignment, status: str) -> str:
        breaks = ", ".join(self.times.span(*pause) for pause in sorted(shift.breaks))
        summary = f"{'Cancelled' if status == 'CANCELLED' else 'Shift'}: {shift.shift} ({self.title})"
        description = f"{shift.person}, {shift.contract}" + (f"\nBreaks: {breaks}" if breaks else "")
        if busy := during(self.meetings(shift.person), shift):
            description += f"\nBusy: {', '.join(self.times.span(*span) for span in busy)}"
        return (
            f"BEGIN:VEVENT\r\nUID:{uid}@shift-scheduler\r\n{self.version}STATUS:{status}\r\n"
            f"DTSTART:{self.stamp(shift.start)}\r\nDTEND:{self.stamp(shift.end)}\r\n"
            f"{self.line('SUMMARY', summary)}{_text_line('DESCRIPTION', description)}END:VEVENT\r\n"
        )

    def leave(self, person: str, day: int) -> str:
        first, after = self.model.timeline.date(day), self.model.timeline.date(day + 1)
        uid, summary = _tag(self.model.settings.name, person, first, "leave")[:32], f"Paid leave ({self.title})"
        return (
            f"BEGIN:VEVENT\r\nUID:{uid}@shift-scheduler\r\n{self.version}STATUS:CONFIRMED\r\n"
            f"DTSTART;VALUE=DATE:{first:%Y%m%d}\r\nDTEND;VALUE=DATE:{after:%Y%m%d}\r\n"
            f"{self.line('SUMMARY', summary)}END:VEVENT\r\n"
        )

    def _stamp(self, seconds: int) -> str:
        """In UTC if the model has a time zone, and otherwise floating: the same clock time wherever it is read."""
        moment = self.times.moment(seconds)
        return f"{moment.astimezone(UTC):%Y%m%dT%H%M%SZ}" if moment.tzinfo else f"{moment:%Y%m%dT%H%M%S}"


def _text_line(name: str, text: str) -> str:
    """Escaped, and folded between letters into lines of at most 75 bytes."""
    for special, escaped in [("\\", "\\\\"), (";", "\\;"), (",", "\\,"), ("\r\n", "\n"), ("\n", "\\n")]:
        text = text.replace(special, escaped)
    rest, lines = f"{name}:{_CONTROLS.sub(' ', text)}".encode(), []
    while len(rest) > LINE_BYTES:
        cut = LINE_BYTES
        while rest[cut] & 0xC0 == 0x80:  # inside a letter
            cut -= 1
        lines.append(rest[:cut])
        rest = b" " + rest[cut:]
    return b"\r\n".join([*lines, rest, b""]).decode()

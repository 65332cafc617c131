"""Tables with a column for each day, in which a month fits the page."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from markupsafe import Markup

from scheduler.model.units import DAY, HOUR, WEEKDAYS

from .page import render
from .times import MONTHS, Times, day_text

if TYPE_CHECKING:
    from scheduler.model import Assignment, Model, Person, Roster

MOST_COLUMNS, COLUMNS_IF_MORE = 35, 28


@dataclass(frozen=True)
class Cell:
    text: str = ""
    below: str = ""  # in small print
    look: str = ""  # CSS classes
    title: str = ""


@dataclass(frozen=True)
class Row:
    name: str
    cells: Sequence[Cell]  # by day
    contract: str = ""


def day_grid(model: Model, heading: str, rows: Sequence[Row], rows_at_first: int | None = None) -> Markup:
    timeline = model.timeline
    width = timeline.days if timeline.days <= MOST_COLUMNS else COLUMNS_IF_MORE
    dates = [timeline.date(day) for day in range(timeline.days)]
    days = [
        {
            "weekday": WEEKDAYS[date.weekday()][:2],
            "number": date.day,
            "month": MONTHS[date.month - 1] if date.day == 1 or day % width == 0 else "",
            "title": day_text(date) + ", closed" * (day not in model.open_days),
            "look": " week" * (day % 7 == 0) + " rest" * (date.weekday() >= 5 or day not in model.open_days),
        }
        for day, date in enumerate(dates)
    ]
    blocks = [range(first, min(first + width, timeline.days)) for first in range(0, timeline.days, width)]
    return render(
        "day_grid.html", heading=heading, rows=rows, days=days, blocks=blocks, at_first=rows_at_first or len(rows)
    )


def shift_codes(names: Iterable[str]) -> dict[str, str]:
    """The fewest first letters that tell each shift from the others, or else its first letter and a number."""
    names, codes = list(names), {}
    for number, name in enumerate(names, 1):
        starts = (name[:length].casefold() for length in (1, 2, 3))
        own = (
            start
            for start in starts
            if all(other[: len(start)].casefold() != start for other in names if other != name)
        )
        codes[name] = name if len(name) <= 2 else next(own, f"{name[0]}{number}").capitalize()
    return codes


def people_rows(model: Model, roster: Roster, people: dict[str, str], colours: dict[str, str]) -> list[Row]:
    times, codes = Times(model.timeline), shift_codes(colours)
    worked, starts = defaultdict(list), defaultdict(set)
    for shift in roster:
        worked[shift.person, times.day(shift.start)].append(shift)
        starts[shift.shift].add(times.clock(shift.start))

    def cell(shifts: list[Assignment], meetings: list[tuple[int, int]]) -> Cell:
        first, held = shifts[0], [times.span(*span) for shift in shifts for span in during(meetings, shift)]
        title = "; ".join(f"{times.stretch(shift.start, shift.end)}, {shift.shift}" for shift in shifts)
        return Cell(
            "+".join(codes[shift.shift] for shift in shifts),
            times.clock(first.start) if len(starts[first.shift]) > 1 else "",
            f"on {colours[first.shift]}" + " busy" * bool(held),
            title + (f", busy {', '.join(held)}" if held else ""),
        )

    rows = []
    for name, contract in people.items():
        person = model.people_by_name.get(name)
        away, meetings = _days_away(model, person) if person else {}, meetings_of(model, name)
        cells = [
            cell(worked[name, day], meetings) if (name, day) in worked else away.get(day, Cell())
            for day in range(model.timeline.days)
        ]
        rows.append(Row(name, cells, contract))
    return rows


def meetings_of(model: Model, name: str) -> list[tuple[int, int]]:
    person = model.people_by_name.get(name)
    return sorted(set(person.busy.spans(model.timeline, model.operation.cyclic))) if person and person.busy else []


def during(spans: Iterable[tuple[int, int]], shift: Assignment) -> list[tuple[int, int]]:
    """The parts that lie within the shift."""
    parts = ((max(begin, shift.start), min(end, shift.end)) for begin, end in spans)
    return [(begin, end) for begin, end in parts if begin < end]


def _days_away(model: Model, person: Person) -> dict[int, Cell]:
    timeline, cells = model.timeline, {}
    for absence in person.unavailable:
        for begin, end in absence.spans(timeline, cyclic=False):
            if end - begin >= DAY - HOUR:
                cells[timeline.day(begin)] = Cell(look="away", title=f"Unavailable: {absence.text}")
    return cells | dict.fromkeys(model.leave_days(person), Cell(below="leave", look="leave", title="Paid leave"))

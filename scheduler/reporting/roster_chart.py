"""The roster as a chart: a row for each person, with breaks, that can be filtered by name."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np
from markupsafe import Markup, escape

from .day_grid import day_grid, during, meetings_of, people_rows, shift_codes
from .page import folded, render, section, table
from .series import PALETTE
from .tables import people_of
from .time_charts import TimeScale
from .times import Times, day_text
from .words import amount, amounts
from .work_sections import pay_table

if TYPE_CHECKING:
    from scheduler.model import Absence, Assignment, Model, Roster
    from scheduler.planning.result import Workload

ROWS_AT_FIRST = 600  # a browser takes seconds to lay out thousands
MOST_DAYS_OF_BARS = 14  # past this they are folded away, under the grid
WORKLOADS_IN_VIEW = 60
EDGE = 5  # per cent of the width, within which a centred label could be cut off


def roster_section(model: Model, roster: Roster, workloads: Sequence[Workload]) -> Markup:
    times, people = Times(model.timeline), people_of(model, roster)
    names = dict.fromkeys([*model.shifts, *(shift.shift for shift in roster)])
    colours = dict(zip(names, cycle(PALETTE[:8]), strict=False))
    weeks: list[list[Assignment]] = [[] for _ in model.timeline.weeks]
    for shift in roster:
        weeks[min(max(times.day(shift.start) // 7, 0), len(weeks) - 1)].append(shift)
    patterns: dict[str, int] = {}
    charts = [
        _week(model, times, days, shifts, colours, patterns)
        for days, shifts in zip(model.timeline.weeks, weeks, strict=True)
        if shifts
    ]
    if not charts:
        return section("Roster", "Nobody is rostered.")
    used = {shift.shift for shift in roster}
    chart = render(
        "roster.html",
        people=people,
        weeks=charts,
        legend={name: colour for name, colour in colours.items() if name in used},
        codes=shift_codes(colours),
        grid=day_grid(model, "Person", people_rows(model, roster, people, colours), ROWS_AT_FIRST)
        if model.timeline.days > 7
        else None,
        folds_bars=model.timeline.days > MOST_DAYS_OF_BARS,
        has_leave=any(person.paid_leave for person in model.people or ()),
        has_meetings=any(person.busy for person in model.people or ()),
        has_breaks=any(shift.breaks for shift in roster),
        has_absences=any(person.unavailable for person in model.people or ()),
        idle=len(people) - len({shift.person for shift in roster}),
        patterns=patterns,
        at_first=ROWS_AT_FIRST,
    )
    return section("Roster", chart, _workloads(model, roster, workloads))


def _week(
    model: Model, times: Times, days: range, shifts: list[Assignment], colours: dict[str, str], patterns: dict[str, int]
) -> dict[str, Any]:
    period = model.timeline.period
    shown = set(np.flatnonzero(model.demand.open & np.isin(model.timeline.day_of_period, days)).tolist())
    for start, end in {(shift.start, shift.end) for shift in shifts}:
        shown.update(range(start // period, -(-end // period)))
    scale = TimeScale(times, np.array(sorted(shown)))
    place = cache(lambda at: 100 * float(scale.place(at)))

    @cache
    def bar(name: str, start: int, end: int, breaks: tuple[tuple[int, int], ...]) -> str:
        pattern = patterns.setdefault(_gaps(start, end, breaks), len(patterns))
        pauses = ", ".join(times.span(*pause) for pause in sorted(breaks))
        title = f"{times.stretch(start, end)}, {name}" + (f", breaks {pauses}" if pauses else "")
        style = _box(place(start), place(end))
        middle = (place(start) + place(end)) / 2
        if not EDGE < middle < 100 - EDGE:
            style += f";justify-content:{'start' if middle < 50 else 'end'}"
        text = f"{times.clock(start)}-{times.clock(end)}"
        return f'<i class="{colours[name]} b{pattern}" style="{style}" title="{escape(title)}">{text}</i>'

    @cache
    def hatching(absence: Absence, is_paid: bool = False) -> str:
        edges = {(place(begin), place(end)) for begin, end in absence.spans(model.timeline, cyclic=False)}
        title = escape(f"{'Paid leave' if is_paid else 'Unavailable'}: {absence.text}")
        tag = '<u class="leave"' if is_paid else "<u"
        return "".join(
            f'{tag} style="{_box(*edge)}" title="{title}"></u>' for edge in sorted(edges) if edge[0] < edge[1]
        )

    rows = defaultdict(list, {person.name: list(map(hatching, person.unavailable)) for person in model.people or ()})
    for person in model.people or ():
        rows[person.name] += [hatching(leave, is_paid=True) for leave in person.paid_leave]
    meetings = cache(lambda name: meetings_of(model, name))
    for shift in sorted(shifts, key=lambda shift: shift.start):
        rows[shift.person].append(bar(shift.shift, shift.start, shift.end, shift.breaks))
        for begin, end in during(meetings(shift.person), shift):
            style = _box(place(begin), place(end))
            rows[shift.person].append(f'<s style="{style}" title="Busy {times.span(begin, end)}"></s>')
    spans = [(round(100 * begin, 2), round(100 * (end - begin), 2), text) for begin, end, text in scale.days()]
    return {
        "name": f"Week from {day_text(model.timeline.date(days[0]))}",
        "days": spans,
        "bars": {person: Markup("".join(bars)) for person, bars in rows.items()},
    }


def _box(left: float, right: float) -> str:
    return f"left:{left:.2f}%;width:{right - left:.2f}%"


def _gaps(start: int, end: int, breaks: tuple[tuple[int, int], ...]) -> str:
    """The stops of a CSS gradient that is pale during the breaks."""
    stops = []
    for pause in sorted(breaks):
        begin, finish = (f"{100 * (at - start) / max(end - start, 1):.1f}%" for at in pause)
        stops.append(f"var(--colour) 0 {begin},var(--break) 0 {finish},")
    return "".join(stops) + "var(--colour) 0 100%"


def _workloads(model: Model, roster: Roster, workloads: Sequence[Workload]) -> Markup | None:
    if not workloads:
        return None
    wishes = any(load.wishes for load in workloads)
    header = ["Person", "Contract", "Shifts", "Paid hours", "Nights", "Weekend shifts", *["Wishes met"] * wishes]
    more = _more_columns(model, roster)
    rows = [
        [
            *(load.person, load.contract, load.shifts, amount(load.paid_hours), load.nights, load.weekend_shifts),
            *[f"{load.wishes_met} of {load.wishes}" if load.wishes else None] * wishes,
            *(column.get(load.person) for column in more.values()),
        ]
        for load in workloads
    ]
    is_open = model.people is not None and len(workloads) <= WORKLOADS_IN_VIEW
    return folded("Workload of each person", table([*header, *more], rows, text_columns=2), is_open=is_open)


def _more_columns(model: Model, roster: Roster) -> dict[str, dict[str, str]]:
    """By heading and person. A column with nothing in it is left out."""
    people, pay = (
        model.people or (),
        pay_table(model, roster, "person") if model.settings.has_extra_pay else defaultdict(list),
    )
    columns: dict[str, dict[str, float]] = {
        "Days of paid leave": {person.name: len(model.leave_days(person) & model.open_days) for person in people},
        "Overtime hours": dict(zip(pay["person"], pay["overtime_hours"], strict=True)),
        "Cost": dict(zip(pay["person"], pay["cost"], strict=True)),
    }
    return {
        name: dict(zip(own, amounts(list(own.values())), strict=True))
        for name, own in columns.items()
        if any(own.values())
    }

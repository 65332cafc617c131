"""Changes to a roster by hand. They may break work rules: the score then says so."""

from dataclasses import dataclass, replace
from itertools import count
from typing import Literal

from scheduler.errors import InputError
from scheduler.model import Assignment, Model, Roster
from scheduler.model.names import fold
from scheduler.reading.findings import Findings
from scheduler.reading.staff.roster import roster_in
from scheduler.reading.tables.delimited import text_sheet
from scheduler.reporting.tables import csv_text, people_of, roster_table
from scheduler.reporting.times import Times


@dataclass(frozen=True)
class Draft:
    roster: Roster
    pinned: frozenset[Assignment] = frozenset()


@dataclass(frozen=True)
class RosterEdit:
    """`shifts` are places in the roster. Times are seconds on the model's timeline."""

    action: Literal["move", "give", "change", "add", "drop", "move break", "add break", "drop break", "pin", "unpin"]
    shifts: tuple[int, ...] = ()
    start: int = 0  # of the shift or the break that moves
    person: str = ""  # who is given a shift
    contract: str = ""  # in place of `person`, to add someone new
    day: int = 0
    kind: str = ""  # the name of a shift of the model
    number: int = 0  # of the break


def edited(model: Model, draft: Draft, edit: RosterEdit) -> Draft:
    """A pin goes with its shift."""
    roster = draft.roster
    if not all(0 <= index < len(roster) for index in edit.shifts) or not (edit.shifts or edit.action == "add"):
        raise InputError("That shift is not in the roster; choose another.")
    if edit.action in ("pin", "unpin"):
        chosen = {roster[index] for index in edit.shifts}
        return Draft(roster, draft.pinned | chosen if edit.action == "pin" else draft.pinned - chosen)
    if edit.action == "drop":
        kept = tuple(shift for index, shift in enumerate(roster) if index not in edit.shifts)
        return Draft(kept, draft.pinned.intersection(kept))
    if edit.action == "add":
        return Draft((*roster, _as_read(model, _added(model, roster, edit))), draft.pinned)
    index = edit.shifts[0]
    changes = (
        _given(model, roster, index, edit) if edit.action == "give" else {index: _altered(model, roster[index], edit)}
    )
    changes = {index: _as_read(model, shift) for index, shift in changes.items()}
    pinned = draft.pinned - {roster[index] for index in changes}
    pinned |= {shift for index, shift in changes.items() if roster[index] in draft.pinned}
    return Draft(tuple(changes.get(index, shift) for index, shift in enumerate(roster)), pinned)


def _altered(model: Model, shift: Assignment, edit: RosterEdit) -> Assignment:
    if edit.action == "move":
        return _moved(model, shift, edit.start)
    if edit.action == "change":
        return _usual(model, shift.person, shift.contract, edit.kind, model.timeline.day(shift.start), shift.start)
    breaks = list(shift.breaks)
    if edit.action == "add break":
        breaks.append(_next_break(model, shift))
    elif not 0 <= edit.number < len(breaks):
        raise InputError("That shift has no such break.")
    else:
        begin, end = breaks.pop(edit.number)
        if edit.action == "move break":
            breaks.insert(edit.number, (edit.start, edit.start + end - begin))
    if not all(shift.start <= begin and end <= shift.end for begin, end in breaks):
        raise InputError("A break must lie within its shift.")
    return replace(shift, breaks=tuple(breaks))


def _moved(model: Model, shift: Assignment, start: int) -> Assignment:
    if not 0 <= start < model.timeline.length:
        raise InputError("A shift must start within the days that are planned.")
    later, kind = start - shift.start, model.shifts[shift.shift]
    end = shift.end + later if kind.length else kind.end_after(start, model.timeline)
    breaks = tuple((begin + later, stop + later) for begin, stop in shift.breaks if stop + later <= end)
    return replace(shift, start=start, end=end, breaks=breaks)


def _given(model: Model, roster: Roster, index: int, edit: RosterEdit) -> dict[int, Assignment]:
    """The shift goes to that person and day. What they had then takes its place."""
    timeline, shift = model.timeline, roster[index]

    def to(worked: Assignment, person: str, day: int) -> Assignment:
        moved = _moved(model, worked, timeline.at(day, timeline.clock(worked.start)))
        return replace(moved, person=person, contract=_contract_of(model, roster, person))

    there = (
        at for at, other in enumerate(roster) if (other.person, timeline.day(other.start)) == (edit.person, edit.day)
    )
    swapped = {at: to(roster[at], shift.person, timeline.day(shift.start)) for at in there if at != index}
    return swapped | {index: to(shift, edit.person, _checked_day(model, edit.day))}


def _added(model: Model, roster: Roster, edit: RosterEdit) -> Assignment:
    """Unless told otherwise, like the person's nearest other shift."""
    if edit.contract and model.people is None and edit.contract in model.contracts:
        taken = {fold(shift.person) for shift in roster}
        names = (f"{edit.contract} new {number}" for number in count(1))
        person, contract = next(name for name in names if fold(name) not in taken), edit.contract
    else:
        person, contract = edit.person, _contract_of(model, roster, edit.person)
    day, timeline = _checked_day(model, edit.day), model.timeline
    own = [shift for shift in roster if shift.person == person and edit.kind in ("", shift.shift)]
    if like := min(own, key=lambda shift: abs(timeline.day(shift.start) - day), default=None):
        return _moved(model, like, timeline.at(day, timeline.clock(like.start)))
    return _usual(model, person, contract, edit.kind or model.contracts[contract].shifts[0], day, timeline.at(day))


def _usual(model: Model, person: str, contract: str, name: str, day: int, near: int) -> Assignment:
    """That kind of shift at its nearest allowed start, with its breaks in the middle of their windows."""
    if name not in model.shifts:
        raise InputError(f'The model has no shift "{name}".')
    kind, timeline = model.shifts[name], model.timeline
    start = min(
        (timeline.at(day, clock) for clock in kind.start_clocks(timeline.period)), key=lambda at: abs(at - near)
    )
    shift = Assignment(person, contract, name, start, kind.end_after(start, timeline))
    for _ in kind.breaks:
        shift = replace(shift, breaks=(*shift.breaks, _next_break(model, shift)))
    return shift


def _next_break(model: Model, shift: Assignment) -> tuple[int, int]:
    """The first that the rules ask for and the shift lacks, or else one period near its middle."""
    period, rules = model.timeline.period, list(model.shifts[shift.shift].breaks)
    for begin, _ in shift.breaks[: len(rules)]:
        offset = begin - shift.start
        rules.remove(min(rules, key=lambda rule: max(rule.earliest - offset, offset - rule.latest, 0)))
    hours = shift.end - shift.start
    length, middle = (rules[0].length, (rules[0].earliest + rules[0].latest) / 2) if rules else (period, hours / 2)
    begins = range(shift.start, shift.end - length + 1, period)
    free = [at for at in begins if all(end <= at or at + length <= begin for begin, end in shift.breaks)]
    if not free:
        raise InputError("That shift has no room for another break.")
    begin = min(free, key=lambda at: abs(at - shift.start - middle))
    return begin, begin + length


def _contract_of(model: Model, roster: Roster, person: str) -> str:
    if (contract := people_of(model, roster).get(person)) is None:
        raise InputError(f'Nobody in the roster is called "{person}".')
    return contract


def _checked_day(model: Model, day: int) -> int:
    if not 0 <= day < model.timeline.days:
        raise InputError("That day is not among those planned.")
    return day


def _as_read(model: Model, shift: Assignment) -> Assignment:
    """The shift as it will come back from its file, so that `evaluate` scores the same."""
    text = csv_text(roster_table((shift,), Times(model.timeline)))
    read = roster_in(model, [text_sheet(text.encode(), "The shift", lambda heading: True, Findings())])
    assert read, "one row was written"
    return read[0]

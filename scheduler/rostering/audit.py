"""Checks a roster against the work rules, from the roster alone."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from scheduler.model import Assignment, Contract, Model, Person, Roster
from scheduler.model.units import clock_text, duration_text

from .rules.availability import is_due
from .rules.keys import rules_of
from .rules.kinds import Rule, Worked
from .rules.terms import Terms, worked_by_person

Breach = tuple[Assignment | None, str]  # the shift to blame, and what is wrong


def broken_rules(model: Model, roster: Roster, spare_the_past: bool = False) -> list[str]:
    """A sentence for each broken rule, with its row, person and key.

    `spare_the_past` is for the planner's own rosters: it passes over shifts that re-planning had to keep, and
    over what lenient rules lack, which the planner allows only where no more can be had.
    """
    people = {person.name: person for person in model.people or model.hired}
    previous, by_person = worked_by_person(model, model.previous), worked_by_person(model, roster)
    clocks = {name: set(shift.start_clocks(model.timeline.period)) for name, shift in model.shifts.items()}
    anyone = {name: rules_of(Terms(model, contract)) for name, contract in model.contracts.items()}

    messages = []
    headcount: Counter[str] = Counter()
    for name in people | by_person:
        person, own, before = people.get(name), by_person.get(name, ()), previous.get(name, ())
        shifts = [worked.assignment for worked in own if worked.assignment]
        contract = model.contracts[person.contract if person else shifts[0].contract]
        headcount[contract.name] += bool(shifts)
        rules = rules_of(Terms(model, contract, person, before)) if person or before else anyone[contract.name]
        breaches: list[Breach] = [(s, fault) for s in shifts for fault in _shift_faults(model, contract, s, clocks)]
        breaches += _rule_faults(rules, before, own, spare_the_past)
        breaches += _personal_faults(model, person, shifts) if person else ()
        for shift, fault in breaches:
            if not (spare_the_past and shift and 0 <= shift.start < model.kept_until):
                place = shift.place if shift else person.place if person else ""
                when = f", shift of {model.timeline.text(shift.start)}" if shift else ""
                messages.append(f"{place}: " * bool(place) + f"{name}{when}: {fault}")
    for name, count in headcount.items():
        most = model.contracts[name].max_people
        if most is not None and count > most:
            messages.append(f"{count} people work on `{name}`, but its `max_people` is {most}")
    return messages


def _rule_faults(
    rules: list[Rule], before: Sequence[Worked], own: Sequence[Worked], forgives: bool
) -> Iterator[Breach]:
    for earlier, later in pairwise(own):
        if later.day == earlier.day:
            yield later.assignment, "is their second that day; `days` allows one a day"
    shifts = (*before, *own)
    for rule in rules:
        for fault in rule.faults(shifts):
            if not (forgives and rule.is_lenient and fault.is_unmet):
                yield fault.blamed.assignment if fault.blamed else None, rule.text(fault)


def _shift_faults(model: Model, contract: Contract, worked: Assignment, clocks: dict[str, set[int]]) -> Iterator[str]:
    shift, period = model.shifts[worked.shift], model.timeline.period
    if worked.contract != contract.name:
        yield f"is on `{worked.contract}` here, but their `contract` is `{contract.name}`"
    if shift.name not in contract.shifts:
        yield f"`{shift.name}` is not among the `shifts` of `{contract.name}`"
    if not 0 <= worked.start < model.timeline.length:
        yield "starts outside the horizon (`demand.start`, `demand.days`)"
    if (length := shift.end_after(worked.start, model.timeline) - worked.start) != worked.end - worked.start:
        key = "its `length` is" if shift.length else "its `end` makes it"
        yield f"lasts {duration_text(worked.end - worked.start)}, but {key} {duration_text(length)}"
    if shift.days and not shift.may_start_on(model.timeline.date(model.timeline.day(worked.start))):
        yield f"`{shift.name}` starts only on its `days` ({shift.days.text})"
    if model.timeline.clock(worked.start) not in clocks[shift.name]:
        yield f"`{shift.name}` can't start at this time (`earliest_start`, `latest_start`, `start_every`)"
    if len(worked.breaks) != len(shift.breaks):
        yield f"has {len(worked.breaks)} `breaks`, but `{shift.name}` has {len(shift.breaks)}"
        return
    for (begin, end), rule in zip(worked.breaks, shift.breaks, strict=True):
        in_window = rule.earliest <= begin - worked.start <= rule.latest and (begin - worked.start) % period == 0
        if end - begin != rule.length or not in_window or end > worked.end:
            window = f"{duration_text(rule.earliest)} to {duration_text(rule.latest)}"
            yield (
                f"the break at {clock_text(model.timeline.clock(begin))} must last {duration_text(rule.length)} and "
                f"start on the period grid, {window} in (`breaks`)"
            )
    if any(later[0] < earlier[1] for earlier, later in pairwise(sorted(worked.breaks))):
        yield "two `breaks` overlap"


def _personal_faults(model: Model, person: Person, shifts: Sequence[Assignment]) -> Iterator[Breach]:
    timeline = model.timeline
    for key, absences in [("unavailable", person.unavailable), ("paid_leave", person.paid_leave)]:
        for absence in absences:
            spans = absence.spans(timeline, model.operation.cyclic)
            for shift in shifts:
                if any(shift.start < end and shift.end > begin for begin, end in spans):
                    yield shift, f"works while {'on ' * (key == 'paid_leave')}`{key}` ({absence.text})"
    for pin in person.pins:
        for day in range(timeline.days):
            if is_due(model, person, pin, day):
                starts = [
                    timeline.clock(s.start) for s in shifts if s.shift == pin.shift and timeline.day(s.start) == day
                ]
                if not starts or pin.clock not in (None, *starts):
                    yield None, f"does not work the `pinned` shift ({pin.text}) on {timeline.date(day)}"

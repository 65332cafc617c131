"""Checks a roster against the work rules, from the roster alone."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from scheduler.model import Assignment, Contract, Model, Person, Roster
from scheduler.model.units import DAY, clock_text, duration_text

from .rules.groups import days_to_work, has_days_off, is_due

Fault = tuple[Assignment | None, str]  # the shift to blame, and what is wrong


def broken_rules(model: Model, roster: Roster, spare_the_past: bool = False) -> list[str]:
    """A sentence for each broken rule, with its row, person and key.

    `spare_the_past` is for the planner's own rosters: it passes over shifts that re-planning had to keep, and
    over too few days, which the planner allows only where no more can be worked.
    """
    people = {person.name: person for person in model.people or ()}
    by_person: dict[str, list[Assignment]] = {name: [] for name in people}
    for assignment in sorted(roster, key=lambda assignment: assignment.start):
        by_person.setdefault(assignment.person, []).append(assignment)
    clocks = {name: set(shift.start_clocks(model.timeline.period)) for name, shift in model.shifts.items()}
    excused = spare_the_past and (model.people is not None or model.published is not None)

    messages = []
    headcount: dict[str, int] = defaultdict(int)
    for name, shifts in by_person.items():
        person = people.get(name)
        contract = model.contracts[person.contract if person else shifts[0].contract]
        headcount[contract.name] += bool(shifts)
        faults: list[Fault] = [
            (shift, fault) for shift in shifts for fault in _shift_faults(model, contract, shift, clocks)
        ]
        faults += _rest_faults(model, contract, name, shifts)
        for week in model.timeline.weeks:
            faults += _week_faults(model, contract, person, shifts, week, excused)
        faults += _personal_faults(model, person, shifts) if person else ()
        for shift, fault in faults:
            if not (spare_the_past and shift and shift.start < model.kept_until):
                place = shift.place if shift else person.place if person else ""
                when = f", shift of {model.timeline.text(shift.start)}" if shift else ""
                messages.append(f"{place}: " * bool(place) + f"{name}{when}: {fault}")
    for name, count in headcount.items():
        most = model.contracts[name].max_people
        if most is not None and count > most:
            messages.append(f"{count} people work on `{name}`, but its `max_people` is {most}")
    return messages


def _shift_faults(model: Model, contract: Contract, worked: Assignment, clocks: dict[str, set[int]]) -> Iterator[str]:
    shift, period = model.shifts[worked.shift], model.timeline.period
    if worked.contract != contract.name:
        yield f"is on `{worked.contract}` here, but their `contract` is `{contract.name}`"
    if shift.name not in contract.shifts:
        yield f"`{shift.name}` is not among the `shifts` of `{contract.name}`"
    if not 0 <= worked.start < model.timeline.length:
        yield "starts outside the horizon (`demand.start`, `demand.days`)"
    if worked.end - worked.start != shift.length:
        yield f"lasts {duration_text(worked.end - worked.start)}, but its `length` is {duration_text(shift.length)}"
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


def _rest_faults(model: Model, contract: Contract, name: str, shifts: Sequence[Assignment]) -> Iterator[Fault]:
    gaps = [(later, later.start - earlier.end) for earlier, later in pairwise(shifts)]
    gaps += [
        (first, first.start - worked.end) for first in shifts[:1] for worked in model.previous if worked.person == name
    ]
    if model.operation.cyclic and shifts:
        gaps.append((shifts[-1], shifts[0].start + model.timeline.length - shifts[-1].end))
    for shift, rest in gaps:
        if rest < contract.min_rest:
            amount = f"leaves {duration_text(rest)} of rest" if rest >= 0 else "overlaps another shift"
            yield shift, f"{amount}, but `min_rest` is {duration_text(contract.min_rest)}"


def _week_faults(
    model: Model, contract: Contract, person: Person | None, shifts: Sequence[Assignment], week: range, excused: bool
) -> Iterator[Fault]:
    shifts = [shift for shift in shifts if model.timeline.day(shift.start) in week]
    days = [model.timeline.day(shift.start) for shift in shifts]
    last = shifts[-1] if shifts else None
    for shift, (day_before, day) in zip(shifts[1:], pairwise(days), strict=True):
        if day == day_before:
            yield shift, "is their second that day; `days` allows one a day"
    fewest, most = days_to_work(model, contract, person, week)
    in_week = f"works {len(shifts)} shifts in the week of {model.timeline.date(week.start)}"
    if len(shifts) > most:
        yield last, f"{in_week}, but `days` allows {most}"
    if len(shifts) < fewest and not excused:
        yield last, f"{in_week}, but `{'min_days' if person else 'days'}` asks for {fewest}"
    if not has_days_off(sum({1 << day - week.start for day in days}), contract.consecutive_days_off):
        yield last, f"has no {contract.consecutive_days_off} days off in a row that week (`consecutive_days_off`)"
    if contract.start_spread is not None and shifts:
        clocks = sorted(model.timeline.clock(shift.start) for shift in shifts)
        spread = DAY - max(later - earlier for earlier, later in pairwise([*clocks, clocks[0] + DAY]))
        past = [shift for shift in shifts if shift.start < model.kept_until]
        if spread > contract.start_spread and not (excused and len(past) > 1):
            allowed = duration_text(contract.start_spread)
            yield last, f"their starts that week differ by {duration_text(spread)}, but `start_spread` is {allowed}"


def _personal_faults(model: Model, person: Person, shifts: Sequence[Assignment]) -> Iterator[Fault]:
    timeline = model.timeline
    for absence in person.unavailable:
        spans = absence.spans(timeline, model.operation.cyclic)
        for shift in shifts:
            if any(shift.start < end and shift.end > begin for begin, end in spans):
                yield shift, f"works while `unavailable` ({absence.text})"
    for pin in person.pins:
        for day in range(timeline.days):
            if is_due(model, person, pin, day):
                starts = [
                    timeline.clock(s.start) for s in shifts if s.shift == pin.shift and timeline.day(s.start) == day
                ]
                if not starts or pin.clock not in (None, *starts):
                    yield None, f"does not work the `pinned` shift ({pin.text}) on {timeline.date(day)}"

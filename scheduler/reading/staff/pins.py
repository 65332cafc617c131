"""Pinned shifts that can't be worked, whatever the rest of the roster is."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from scheduler.model import Contract, Model, Person, Pin
from scheduler.model.names import listing
from scheduler.model.people import falls_on
from scheduler.model.units import DAY, clock_text, duration_text


@dataclass(frozen=True)
class _Pinned:
    day: int
    text: str
    ends: dict[int, int]  # by start
    starts: list[int]  # those still possible, in order


def pin_conflicts(model: Model) -> Iterator[str]:
    last_end: dict[str, int] = {}
    for shift in model.previous:
        last_end[shift.person] = max(shift.end, last_end.get(shift.person, shift.end))
    at_work: Counter[str] = Counter()
    for person in (person for person in model.people or () if person.pins):
        contract, faults, pinned = model.contracts[person.contract], [], []
        for day in range(model.timeline.days):
            if pins := [pin for pin in person.pins if falls_on(pin.when, model.timeline.date(day))]:
                try:
                    pinned.append(_pinned(model, person, day, pins, last_end.get(person.name)))
                except ValueError as error:
                    faults.append(str(error))
        faults += _together(model, contract, pinned)
        at_work[contract.name] += bool(pinned)
        if pinned and at_work[contract.name] - 1 == contract.max_people:
            faults.append(
                f'more people are pinned than max_people = {contract.max_people} of "{contract.name}" allows; raise it'
            )
        yield from (f"{person.place}: {person.name}: {fault}" for fault in dict.fromkeys(faults))


def _pinned(model: Model, person: Person, day: int, pins: list[Pin], last_end: int | None) -> _Pinned:
    """One day's pin. Raises ValueError if it leaves no start."""
    timeline, contract = model.timeline, model.contracts[person.contract]
    if len({pin.shift for pin in pins}) > 1 or len({pin.clock for pin in pins} - {None}) > 1:
        raise ValueError(f"pins {listing(pin.text for pin in pins)} fall on one day; keep one")
    pin = max(pins, key=lambda pin: pin.clock is not None)
    shift, clocks = model.shifts[pin.shift], model.shifts[pin.shift].start_clocks(timeline.period)

    def keep(starts: list[int], fault: str) -> list[int]:
        if not starts:
            raise ValueError(f'pin "{pin.text}" {fault}')
        return starts

    if pin.shift not in contract.shifts:
        raise ValueError(f'pin "{pin.text}" is not a shift of "{contract.name}"; use {listing(contract.shifts)}')
    if pin.clock is not None:
        nearest = min(clocks, key=lambda clock: abs(clock - (pin.clock or 0)))
        clocks = keep(
            [pin.clock] * (pin.clock in clocks), f"is not an allowed start; the nearest is {clock_text(nearest)}"
        )
    starts = sorted(start for clock in clocks if timeline.clock(start := timeline.at(day, clock)) == clock)
    keep(starts, "starts in the hour that the clocks skip; move it")
    keep(
        starts * shift.may_start_on(timeline.date(day)),
        f"falls on {timeline.date(day)}, outside the shift's days; move it",
    )
    ends = {start: shift.end_after(start, timeline) for start in starts}
    if day not in model.open_days:
        reach = np.concatenate([model.demand.open, model.demand.open & model.operation.cyclic])
        starts = [at for at in starts if reach[at // timeline.period : ends[at] // timeline.period].any()]
        keep(starts, f"falls on {timeline.date(day)}, when the place is closed; remove it")
    for absence in person.absences:
        column = "unavailable" if absence in person.unavailable else "paid_leave"
        for begin, end in absence.spans(timeline, model.operation.cyclic):
            starts = [start for start in starts if start >= end or ends[start] <= begin]
            keep(starts, f'clashes with {column} "{absence.text}"; remove one of them')
    if last_end is not None:
        starts = [start for start in starts if start >= last_end + contract.min_rest]
        keep(starts, f"leaves less than {_rest(contract)} after the shift that ends {timeline.text(last_end)}; move it")
    return _Pinned(day, pin.text, ends, starts)


def _together(model: Model, contract: Contract, pinned: list[_Pinned]) -> Iterator[str]:
    lap = model.timeline.length if model.operation.cyclic else None
    rested = _leave_rest(pinned, contract.min_rest, lap)
    if not rested:
        close = next((pair for pair in pairwise(pinned) if not _leave_rest(list(pair), contract.min_rest)), pinned)
        yield f"pins {listing(pin.text for pin in close)} leave less than {_rest(contract)} between shifts; move one"
    for week in model.timeline.weeks:
        pins = [pin for pin in pinned if pin.day in week]
        texts, days = listing(dict.fromkeys(pin.text for pin in pins)), {pin.day for pin in pins}
        most = min(contract.most_days, len(model.open_days.intersection(week)))
        if len(pins) > most:
            yield f'pins {texts} make {len(pins)} shifts in a week, and "{contract.name}" has {most}; remove some'
        elif "-" * contract.consecutive_days_off not in "".join("-w"[week.start + i % 7 in days] for i in range(14)):
            yield f"pins {texts} leave no run of consecutive_days_off = {contract.consecutive_days_off}; move one"
        if rested and pins and contract.start_spread is not None and not _fit_a_band(model, contract, pins):
            spread = duration_text(contract.start_spread)
            yield f"pins {texts} start further apart than start_spread = {spread}; move one"


def _leave_rest(pinned: list[_Pinned], rest: int, lap: int | None = None) -> bool:
    """Starting each shift as early as it can leaves the most room. `lap` is the length of a cyclic horizon."""
    for first in pinned[0].starts if pinned else ():
        free = first
        for pin in pinned:
            if (start := next((start for start in pin.starts if start >= free), None)) is None:
                return False
            free = pin.ends[start] + rest
        if lap is None or free <= first + lap:
            return True
    return not pinned


def _fit_a_band(model: Model, contract: Contract, pinned: list[_Pinned]) -> bool:
    clocks = {start: model.timeline.clock(start) for pin in pinned for start in pin.starts}
    for first in set(clocks.values()):
        inside = {start for start, clock in clocks.items() if (clock - first) % DAY <= (contract.start_spread or 0)}
        narrowed = [_Pinned(pin.day, pin.text, pin.ends, sorted(inside.intersection(pin.starts))) for pin in pinned]
        if _leave_rest(narrowed, contract.min_rest):
            return True
    return False


def _rest(contract: Contract) -> str:
    return f"min_rest = {duration_text(contract.min_rest)}"

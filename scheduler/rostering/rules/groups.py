"""People whom the rules treat alike, and what each such group may work."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from scheduler.arrays import Bools
from scheduler.model import Assignment, Contract, Model, Person, Pin, Shift
from scheduler.model.people import falls_on
from scheduler.model.units import DAY

from .duties import Duties

PATTERNS = 128  # a pattern is a week's working days, a bit for each


@dataclass(frozen=True, eq=False)
class Group:
    contract: int
    names: tuple[str, ...] | None  # None: the plan chooses how many
    duties: Bools  # those allowed
    patterns: Bools  # by week and pattern
    bands: Bools  # by week and band of start times


def groups_of(model: Model, duties: Duties) -> list[Group]:
    """A group for each contract; with named staff, for each set of people with the same rules."""
    people, contracts = model.people, model.contracts
    for_hire = [] if people is not None else [group_of(model, duties, c, None) for c in contracts.values()]
    if people is None:
        people = model.on_the_books
        contracts = {
            name: contract.model_copy(update={"min_days": contract.days}) for name, contract in contracts.items()
        }
    alike: dict[tuple, list[Group]] = defaultdict(list)
    for person in people:
        group = group_of(model, duties, contracts[person.contract], person)
        alike[group.contract, group.duties.tobytes(), group.patterns.tobytes(), group.bands.tobytes()].append(group)
    return [
        replace(same[0], names=sum((group.names or () for group in same), ())) for same in alike.values()
    ] + for_hire


def pooled(groups: Sequence[Group]) -> list[Group]:
    """One group for each contract, which may work whatever any of its people may."""
    by_contract: dict[int, list[Group]] = defaultdict(list)
    for group in groups:
        by_contract[group.contract].append(group)
    return [
        Group(
            contract,
            None if any(group.names is None for group in same) else sum((group.names or () for group in same), ()),
            *(np.any([getattr(group, part) for group in same], axis=0) for part in ("duties", "patterns", "bands")),
        )
        for contract, same in sorted(by_contract.items())
    ]


def bands_of(model: Model, contract: Contract) -> list[tuple[int, int]]:
    """The widest windows of start times within `start_spread`, as their first clock time and their width."""
    return _bands(contract, model.settings.shift, model.timeline.period)


@cache
def _bands(contract: Contract, shifts: tuple[Shift, ...], period: int) -> list[tuple[int, int]]:
    clocks = sorted(
        {clock for shift in shifts if shift.name in contract.shifts for clock in shift.start_clocks(period)}
    )
    if contract.start_spread is None:
        return [(0, DAY)]
    offsets = (np.array(clocks)[None, :] - np.array(clocks)[:, None]) % DAY
    counts = (offsets <= contract.start_spread).sum(axis=1)
    if counts.max() == len(clocks):
        return [(clocks[counts.argmax()], contract.start_spread)]
    # A window with fewer starts than the one before lies inside it.
    return [(clock, contract.start_spread) for i, clock in enumerate(clocks) if counts[i] >= counts[i - 1]]


def has_days_off(pattern: int, run: int) -> bool:
    """Whether the week has that many days off in a row, with its last and first days adjacent."""
    twice = pattern | pattern << 7
    return any(twice >> first & (1 << run) - 1 == 0 for first in range(7))


def days_to_work(model: Model, contract: Contract, person: Person | None, week: range) -> tuple[int, int]:
    """The fewest and the most shifts in the week."""
    open_days = model.open_days.intersection(week)
    most = min(contract.days, len(open_days))
    if person is None:
        return most, most
    leave = {absence.when for absence in person.unavailable if absence.is_leave}
    on_leave = sum(model.timeline.date(day) in leave for day in open_days)
    return max(min(contract.min_days, most) - on_leave, 0), most


def group_of(model: Model, duties: Duties, contract: Contract, person: Person | None) -> Group:
    timeline, name = model.timeline, person.name if person else None
    kept = [assignment for assignment in model.kept if assignment.person == name]
    shifts = [index for index, shift in enumerate(model.settings.shift) if shift.name in contract.shifts]
    allowed = np.isin(duties.shift, shifts) & (duties.first * timeline.period >= model.kept_until)
    pinned: set[int] = set()
    if person is not None:
        allowed &= _is_free(model, duties, contract, person, kept)
        pinned = _keep_pins(model, duties, person, allowed)

    bands = bands_of(model, contract)
    patterns = np.zeros((len(timeline.weeks), PATTERNS), bool)
    fitting_bands = np.ones((len(timeline.weeks), len(bands)), bool)
    for index, week in enumerate(timeline.weeks):
        worked = [assignment for assignment in kept if timeline.day(assignment.start) in week]
        done = {timeline.day(assignment.start) for assignment in worked}
        possible = set(duties.day[allowed].tolist()).intersection(week) - done
        if contract.days >= len(model.open_days.intersection(week)):
            possible &= model.open_days | pinned
        patterns[index] = _patterns(
            contract, days_to_work(model, contract, person, week), person is not None or model.kept_until > 0,
            *(_bits(days, week) for days in (possible, pinned & possible, done)),
        )  # fmt: skip
        patterns[index, 0] |= person is None and model.published is not None  # a hire who isn't needed after all
        clocks = [timeline.clock(assignment.start) for assignment in worked]
        fits = [all((clock - first) % DAY <= width for clock in clocks) for first, width in bands]
        fitting_bands[index] = fits if any(fits) else True
    index = list(model.contracts).index(contract.name)
    return Group(index, None if name is None else (name,), allowed, patterns, fitting_bands)


def _bits(days: Collection[int], week: range) -> int:
    return sum(1 << day - week.start for day in days if day in week)


@cache
def _patterns(contract: Contract, days: tuple[int, int], lenient: bool, possible: int, pinned: int, done: int) -> Bools:
    """The days that may be worked besides those `done`. One who can't reach the fewest works all that they can."""
    fewest, most = days
    counts = {
        pattern: (pattern | done).bit_count()
        for pattern in range(PATTERNS)
        if pattern & ~possible == 0
        and pattern & pinned == pinned
        and (pattern | done).bit_count() <= most
        and has_days_off(pattern | done, contract.consecutive_days_off)
    }
    if lenient:
        counts = counts or {pinned: 0}
        fewest = min(fewest, max(counts.values()))
    return np.array([counts.get(pattern, -1) >= fewest for pattern in range(PATTERNS)])


def _is_free(model: Model, duties: Duties, contract: Contract, person: Person, kept: list[Assignment]) -> Bools:
    """The duties that avoid the person's absences, and leave rest around the shifts that they have worked."""
    timeline, rest = model.timeline, contract.min_rest
    spans = [span for absence in person.unavailable for span in absence.spans(timeline, model.operation.cyclic)]
    spans += [(-DAY, worked.end + rest) for worked in (*model.previous, *kept) if worked.person == person.name]
    if model.operation.cyclic:
        spans += [(worked.start + timeline.length - rest, 2 * timeline.length + DAY) for worked in kept]
    free = np.ones(len(duties.day), bool)
    for begin, end in spans:
        free &= (duties.stop * timeline.period <= begin) | (duties.first * timeline.period >= end)
    return free


def is_due(model: Model, person: Person, pin: Pin, day: int) -> bool:
    """A pin lapses in the past, on a day of leave, and on a day when the place is closed."""
    date = model.timeline.date(day)
    on_leave = any(absence.is_leave and absence.when == date for absence in person.unavailable)
    is_past = model.timeline.at(day, pin.clock or 0) < model.kept_until
    return falls_on(pin.when, date) and day in model.open_days and not on_leave and not is_past


def _keep_pins(model: Model, duties: Duties, person: Person, allowed: Bools) -> set[int]:
    """On each day with a pin, allow only the pinned shift. Return those days."""
    days = set()
    for pin in person.pins:
        matches = duties.shift == list(model.shifts).index(pin.shift)
        if pin.clock is not None:
            matches &= duties.clock == pin.clock
        for day in range(model.timeline.days):
            if is_due(model, person, pin, day):
                allowed &= matches | (duties.day != day)
                days.add(day)
    return days

"""Shifts, contracts and covers that are incomplete, or name what the model does not have."""

from collections import Counter
from collections.abc import Iterable, Iterator

from .conflict import Conflict, Key
from .cover import Cover
from .names import fold, suggestion
from .settings import Settings
from .units import DAY, clock_text, duration_text
from .work import OFF, Contract, Shift


def work_conflicts(settings: Settings) -> Iterator[Conflict]:
    for kind in ("shift", "contract"):
        names = [fold(entry.name) for entry in getattr(settings, kind)]
        for index in (index for index, name in enumerate(names) if name in names[:index]):
            yield Conflict((kind, index, "name"), f"another {kind} has this name; rename one")
    for index, shift in enumerate(settings.shift):
        yield from list(_ending(shift, ("shift", index))) or _breaks(shift, ("shift", index))
        yield from _unknown_shifts(shift.not_followed_by, ("shift", index, "not_followed_by"), settings)
    for index, contract in enumerate(settings.contract):
        yield from _contract(contract, ("contract", index), settings)
    for index, cover in enumerate(settings.cover):
        yield from _cover(cover, ("cover", index), settings)
    if settings.people and not settings.contract:
        yield Conflict(("people",), "people need a contract; add a [[contract]]", (("contract",),))
    if settings.people and settings.people.file is None and settings.people.previous_roster is None:
        yield Conflict(
            ("people", "file"), 'missing; add one such as file = "people.csv"', (("people", "previous_roster"),)
        )


def _ending(shift: Shift, key: Key) -> Iterator[Conflict]:
    length, end = (*key, "length"), (*key, "end")
    if shift.length is None and shift.end is None:
        yield Conflict(length, 'missing; add it, or a time of day such as end = "06:00"', (end,))
    elif shift.length and shift.end is not None:
        yield Conflict(end, "takes the place of length; remove one of them", (length,))
    elif shift.end is not None and shift.length_from(shift.earliest_start) <= _start_window(shift):
        text = f"the shift may start at {clock_text(shift.end)}, when it ends; set earliest_start and latest_start"
        yield Conflict(end, text, ((*key, "earliest_start"), (*key, "latest_start")))


def _start_window(shift: Shift) -> int:
    window = ((DAY - 1 if shift.latest_start is None else shift.latest_start) - shift.earliest_start) % DAY
    return window - window % (shift.start_every or 1)


def _breaks(shift: Shift, key: Key) -> Iterator[Conflict]:
    free_from, length = 0, ((*key, "length"), (*key, "end"))
    shortest = shift.length_from(shift.earliest_start + _start_window(shift))
    for index, rule in sorted(enumerate(shift.breaks), key=lambda pair: (pair[1].earliest, pair[1].latest)):
        place, begins = (*key, "breaks", index), max(rule.earliest, free_from)
        if rule.earliest > rule.latest:
            yield Conflict(place, "earliest is after latest; swap them")
        elif (rule.latest if shift.length else min(begins, rule.latest)) + rule.length > shortest:
            text = f"may end after the shift's {duration_text(shortest)}; count latest from the shift's start"
            yield Conflict(place, f"{text}, and leave room for the break", length)
        elif begins > rule.latest:
            yield Conflict(place, f'overlaps the break before it; make latest at least "{duration_text(begins)}"')
        else:
            free_from = begins + rule.length
    if sum(rule.length for rule in shift.breaks) == shortest:
        yield Conflict((*key, "breaks"), "fill the whole shift; shorten them", length)


def _unknown_shifts(named: Iterable[str], key: Key, settings: Settings) -> Iterator[Conflict]:
    names = [shift.name for shift in settings.shift]
    for name in (name for name in dict.fromkeys(named) if name not in names):
        naming = (("shift",), *(("shift", index, "name") for index in range(len(names))))
        cure = suggestion(name, names) if names else "add a [[shift]] of that name"
        yield Conflict(key, f'unknown shift "{name}"; {cure}', naming)


def _contract(contract: Contract, key: Key, settings: Settings) -> Iterator[Conflict]:
    names, worked = [shift.name for shift in settings.shift], [name for name in contract.pattern if name != OFF]
    yield from _unknown_shifts((name for name in contract.shifts if name not in worked), (*key, "shifts"), settings)
    yield from _unknown_shifts(worked, (*key, "pattern"), settings)
    for rule in ("max_consecutive", "max_shifts", "rest_after"):
        yield from _unknown_shifts(getattr(contract, rule), (*key, rule), settings)
    for name, times in Counter(contract.shifts).items():
        if times > 1 and name in names:
            yield Conflict((*key, "shifts"), f'lists "{name}" more than once; keep one')
    for name in (name for name in dict.fromkeys(worked) if name in names and name not in contract.shifts):
        yield Conflict((*key, "pattern"), f'has "{name}", and shifts does not; add it there', ((*key, "shifts"),))
    if contract.pattern and not worked:
        yield Conflict((*key, "pattern"), 'has only days off; write one such as ["day", "day", "off"]')
    if contract.pattern and OFF in map(fold, contract.shifts):
        yield Conflict((*key, "pattern"), f'"{OFF}" is a day off here, and also a shift; rename the shift')
    if contract.days is None and not (contract.pattern or contract.min_hours or contract.max_hours is not None):
        others = tuple((*key, other) for other in ("pattern", "min_hours", "max_hours"))
        yield Conflict((*key, "days"), "missing; add it, or else a pattern or max_hours", others)
    if contract.min_days > contract.most_days:
        yield Conflict((*key, "min_days"), f"is more than days = {contract.days}; lower it", ((*key, "days"),))


def _cover(cover: Cover, key: Key, settings: Settings) -> Iterator[Conflict]:
    yield from _unknown_shifts([cover.shift] if cover.shift else [], (*key, "shift"), settings)
    if cover.min is None and cover.max is None and cover.file is None:
        yield Conflict(key, "sets no limit; add min, max or file", tuple((*key, k) for k in ("min", "max", "file")))
    if cover.min is not None and cover.file is not None:
        yield Conflict((*key, "file"), "takes the place of min; remove one of them")
    if cover.max is not None and (cover.min or 0) > cover.max:
        yield Conflict((*key, "min"), f"is more than max = {cover.max}; lower it")

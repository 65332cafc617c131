"""Rules that are each sound, but can't hold together whatever the demand. Anything doubtful is left to the search."""

from collections.abc import Iterator

import numpy as np

from scheduler.arrays import Ints

from .conflict import Conflict, Key
from .cover import CoverLimits
from .headcount import scheduled_for
from .names import suggestion
from .patterns import pattern_faults
from .problem import Model
from .units import duration_text, hours_text
from .work import OFF, Contract

_SHIFT_TIMES = ("length", "end", "earliest_start", "latest_start", "start_every", "breaks")


def contract_contradictions(model: Model) -> Iterator[Conflict]:
    complete = {
        name: index for index, (name, shift) in enumerate(model.shifts.items()) if shift.length or shift.end is not None
    }
    for index, contract in enumerate(model.settings.contract):
        key: Key = ("contract", index)
        if contract.max_hours is not None and contract.min_hours > contract.max_hours:
            yield Conflict(
                (*key, "min_hours"), f'is more than max_hours = "{hours_text(contract.max_hours)}"; lower it'
            )
            continue
        longest = contract.max_consecutive_days
        if longest and contract.min_consecutive_days > longest:
            yield Conflict((*key, "min_consecutive_days"), f"is more than max_consecutive_days = {longest}; lower it")
        if not {*contract.shifts} <= complete.keys() or not {*contract.pattern} <= {*contract.shifts, OFF}:
            continue
        premises = (
            *((*key, rule) for rule in ("shifts", "days", "min_rest", "hours_over", "pattern")),
            *(("shift", complete[name], time) for name in contract.shifts for time in _SHIFT_TIMES),
            ("people",),
        )
        faults = pattern_faults(model, contract) if contract.pattern else _week_faults(model, contract)
        yield from (Conflict((*key, rule), text, premises) for rule, text in faults)


def _week_faults(model: Model, contract: Contract) -> Iterator[tuple[str, str]]:
    """Judged on the week with the most open days."""
    name = "min_days" if model.settings.has_named_staff else "days"  # for named staff, `days` is only the most
    open_days = max(len(model.open_days.intersection(week)) for week in model.timeline.weeks)
    fewest, run = min(getattr(contract, name) or 0, open_days), contract.max_consecutive_days or 7
    room = {
        f"days = {contract.most_days}": contract.most_days,
        f"max_consecutive_days = {run}": 7 - 7 // (run + 1),
    }
    limit = min(room, key=room.__getitem__)
    if fewest > 7 - 7 // (run + 1):
        yield "max_consecutive_days", f"leaves no room in a week for {name} = {fewest}; raise it"
        return

    paid = {length for shift in contract.shifts for length in model.shifts[shift].paid_lengths(model.timeline.period)}
    most = contract.max_hours
    if contract.min_hours > room[limit] * max(paid):
        can_give = f"{hours_text(room[limit] * max(paid))} that {limit} can give"
        yield "min_hours", f"is more than the {can_give} with shifts of {duration_text(max(paid))} paid; lower it"
    elif most is not None and fewest * min(paid) > most:
        needed = f"{hours_text(fewest * min(paid))} that {name} = {fewest} takes"
        yield "max_hours", f"is less than the {needed} with shifts of {duration_text(min(paid))} paid; raise it"
    elif most is not None and contract.hours_over == "week":
        totals = _totals(paid, fewest, room[limit])
        if not any(contract.min_hours <= total <= most for total in totals):
            nearest = hours_text(min(totals, key=lambda total: abs(total - most)))
            cure = f'allow {nearest}, or set hours_over = "horizon"'
            yield "min_hours", f"no week of this contract's shifts comes to between this and max_hours; {cure}"


def _totals(lengths: set[int], fewest: int, most: int) -> set[int]:
    totals, reached = set(), {0}
    for count in range(most + 1):
        totals |= reached if count >= fewest else set()
        reached = {total + length for total in reached for length in lengths}
    return totals


def skill_contradictions(model: Model) -> Iterator[Conflict]:
    """Named staff must already be read."""
    staff = [(p.contract, p.name) for p in model.people] if model.people else [(name, "") for name in model.contracts]
    known = [skill for person in model.people or () for skill in person.skills]
    known += [skill for contract in model.settings.contract for skill in contract.skills]
    holders = {
        skill: {contract for contract, person in staff if model.has_skill(skill, contract, person)}
        for skill in {cover.skill for cover in model.settings.cover if cover.skill}
    }
    premises = tuple(("contract", index, "skills") for index in range(len(model.settings.contract)))
    for index, cover in enumerate(model.settings.cover):
        if not cover.skill:
            continue
        key, contracts = ("cover", index, "skill"), [model.contracts[name] for name in holders[cover.skill]]
        if not contracts:
            others = [skill for skill in dict.fromkeys(known) if skill != cover.skill]
            where = "the people file's column skills" if model.people else "a contract's skills"
            cure = f"add it to {where}" + (f", or {suggestion(cover.skill, others)}" if others else "")
            yield Conflict(key, f'nobody has the skill "{cover.skill}"; {cure}', premises)
        elif cover.min and cover.shift in model.shifts and all(cover.shift not in c.shifts for c in contracts):
            text = f'nobody with the skill "{cover.skill}" has "{cover.shift}" in their contract; give it to someone'
            yield Conflict(key, text, premises)


def cover_contradictions(model: Model) -> Iterator[Conflict]:
    if any(
        c.shift not in (None, *model.shifts) or c.file not in (None, *model.required_by_day)
        for c in model.settings.cover
    ):
        return  # already reported, and the covers can't be laid out
    floor = np.where(model.demand.open, scheduled_for(model, model.operation.min_staff), 0)
    caps = [cover for cover in model.covers if cover.rule.max is not None]
    for cover in model.covers:
        key, rule = ("cover", cover.number - 1), cover.rule
        if rule.shift:
            dates = map(model.timeline.date, np.flatnonzero(cover.least).tolist())
            if day := next((day for day in dates if not model.shifts[rule.shift].may_start_on(day)), None):
                text = f'needs "{rule.shift}" on {day}, which its days leave out; add or narrow this cover\'s when'
                yield Conflict((*key, "shift"), text, _scope(cover))
        elif not rule.skill and (place := _first_excess(model, floor, cover)):
            text = f"leaves no room for operation.min_staff = {model.operation.min_staff} {place}; change one of them"
            yield Conflict((*key, "max"), text, _scope(cover))
        for cap in caps:
            counts_them = cap.rule.shift == rule.shift and cap.rule.skill in (None, rule.skill)
            if counts_them and (rule.file or cap is not cover) and (place := _first_excess(model, cover.least, cap)):
                text = f"needs more than max = {cap.rule.max} of cover {cap.number} allows {place}; change one of them"
                yield Conflict((*key, "file" if rule.file else "min"), text, _scope(cover) + _scope(cap))
                break


def _scope(cover: CoverLimits) -> tuple[Key, ...]:
    return tuple(("cover", cover.number - 1, key) for key in ("when", "skill", "shift"))


def _first_excess(model: Model, least: Ints, cap: CoverLimits) -> str | None:
    if not (over := least > cap.most).any():
        return None
    first, timeline = int(over.argmax()), model.timeline
    return f"on {timeline.date(first)}" if cap.by_day else f"at {timeline.text(first * timeline.period)}"

"""Tiny random mixes of work rules, and their best rosters by enumeration.

Nothing here uses the product. A case is the tables of a model file and the rows of a people file. A *line* is one
person's shift on each day, or None; times are hours since the first midnight, which is a Monday's.
"""

import itertools
import math
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

MONDAY = date(2026, 1, 5)
HOURS = {"day": (8, 16), "long": (8, 20), "night": (22, 30)}
PREMIUMS = {"18:00-02:00": lambda hour: (hour - 18) % 24 < 8, "Sat-Sun": lambda hour: hour // 24 % 7 >= 5}
MISSING = 1e5  # the price of a person missing, which outweighs any pay


@dataclass(frozen=True)
class Member:
    name: str
    contract: dict
    skills: tuple = ()
    leave: tuple = ()  # days, as are the next
    unavailable: tuple = ()
    is_busy: bool = False  # from 10:00 to 11:00 on Tuesdays
    before: tuple | None = None  # the line of the week before


@dataclass(frozen=True)
class Mix:
    days: int
    is_cyclic: bool
    closed: tuple  # days
    shifts: dict  # their keys, by name
    contracts: list
    people: list | None
    covers: list
    premiums: list


def day_text(day):
    return str(MONDAY + timedelta(int(day)))


def random_mix(seed):
    random = np.random.default_rng(seed)

    def pick(*options):
        return options[random.integers(len(options))]

    def some(keys, chance):
        return {key: pick(*values) for key, values in keys.items() if random.random() < chance}

    days, (first, second) = pick(5, 7, 8, 8, 9), pick(("day", "night"), ("day", "night"), ("day", "long"))
    is_cyclic = random.random() < 0.25
    shifts = {first: {}, second: some({"not_followed_by": [[first]], "days": [["Fri-Sun"], ["Mon-Fri"]]}, 0.25)}
    rules = {
        "min_hours": ["8 h", "16 h"],
        "max_hours": ["24 h", "32 h"],
        "hours_over": ["horizon"],
        "min_consecutive_days": [2, 3],
        "max_consecutive_days": [3, 4],
        "min_consecutive_days_off": [2, 3],
        "max_consecutive": [{second: 1}, {second: 2}],
        "max_shifts": [{second: 2}, {first: 3}],
        "max_weekends": [0, 1],
        "rest_after": [{second: "30 h"}, {second: "46 h"}],
        "min_rest": ["0 h", "14 h"],
        "overtime": [{"after": "16 h", "factor": 1.5}, {"after": "20 h", "factor": 3}],
    }
    contracts = [
        {"name": name, "shifts": [first, second], "days": pick(3, 4, 5), "hourly_cost": cost, **some(rules, 0.25)}
        for name, cost in [("a", 10), ("b", pick(9, 12))]
    ]
    contracts[0]["skills"] = ["senior"]
    if random.random() < 0.3:
        pattern = pick([first, "off"], [second, second, "off"], [first, second, "off", "off"])
        contracts[1] = {"name": "b", "shifts": [first, second], "pattern": pattern, "hourly_cost": 9}

    people, has_past = None, not is_cyclic and random.random() < 0.5
    if random.random() < 0.65:
        away = {"leave": [(2,), (3, 4)], "unavailable": [(1,), (0, 4)], "is_busy": [True], "skills": [("senior",)]}
        people = []
        for number in range(pick(3, 4, 5)):
            contract, worked = contracts[number % 2], pick((), (first,), (second,), (first, first), (second, None))
            before = (None,) * (7 - len(worked)) + worked
            if pattern := contract.get("pattern"):
                before = tuple(_laid(pattern, random.integers(4), range(7)))
            people.append(Member(f"P{number}", contract, before=before if has_past else None, **some(away, 0.2)))

    covers = [{"shift": first, "min": 1}, {"shift": second, "min": 1, "when": shifts[second].get("days", ["Thu-Sat"])}]
    others = [{"skill": "senior", "min": 1, "when": ["Mon-Wed 09:00-12:00"]}, {"max": 2}, {"shift": second, "max": 1}]
    covers += [cover for cover in others if random.random() < 0.3]
    premiums = [{"when": when, "factor": pick(1.25, 2)} for when in PREMIUMS if random.random() < 0.4]
    closed = (3,) if second == "long" and random.random() < 0.3 else ()
    return Mix(days, is_cyclic, closed, shifts, contracts, people, covers, premiums)


def _laid(pattern, entry, days):
    return [None if (name := pattern[(entry + day) % len(pattern)]) == "off" else name for day in days]


def _hours(text):
    return float(text.removesuffix(" h"))


def _is_among(day, whens):
    """Weekdays such as "Mon-Fri", with any times left off."""
    names = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
    return any(names.index(when[:3]) <= day % 7 <= names.index(when[4:7]) for when in whens)


def span(day, name):
    return range(24 * day + HOURS[name][0], 24 * day + HOURS[name][1])


def may_work(mix, member, day, name):
    touched = {hour // 24 % mix.days if mix.is_cyclic else hour // 24 for hour in span(day, name)}
    is_free = day not in mix.closed and touched.isdisjoint(member.leave + member.unavailable)
    return is_free and _is_among(day, mix.shifts[name].get("days", ["Mon-Sun"]))


def _keeps_counts(mix, member, line):
    rules, hours = member.contract, []
    for first in range(0, mix.days, 7):
        week = [day for day in range(first, min(first + 7, mix.days)) if day not in mix.closed]
        names, days = [line[day] for day in week if line[day]], rules.get("days", 7)
        leave = min(sum(day in member.leave for day in week), days)
        most = min(days, len(week)) - leave
        if "days" in rules and (len(names) > most or (mix.people is None and len(names) < most)):
            return False
        paid, share = sum(len(span(0, name)) for name in names), 1 - leave / days
        least = _hours(rules.get("min_hours", "0 h")) if first + 7 <= mix.days else 0
        hours.append((paid - share * least, share * _hours(rules.get("max_hours", "168 h")) - paid))
    room = np.sum(hours, axis=0) if rules.get("hours_over") == "horizon" else np.array(hours)
    weekends = {day // 7 for day, name in enumerate(line) if name and day % 7 >= 5}
    few_enough = all(line.count(name) <= most for name, most in rules.get("max_shifts", {}).items())
    return few_enough and room.min() > -1e-9 and len(weekends) <= rules.get("max_weekends", math.inf)


def _keeps_sequences(mix, member, line):
    rules, before = member.contract, line if mix.is_cyclic else member.before or ()
    known = [*before, *line]
    text = "".join((name or "-")[0] for name in known)
    limits = [("dln", rules.get("min_consecutive_days", 0), rules.get("max_consecutive_days", math.inf))]
    limits += [("-", rules.get("min_consecutive_days_off", 0), math.inf)]
    limits += [(name[0], 0, most) for name, most in rules.get("max_consecutive", {}).items()]
    for letters, least, most in limits:
        stop = 0
        for is_run, run in itertools.groupby(text, letters.__contains__):
            first, stop = stop, stop + len(list(run))
            is_short = stop - first < least and first > 0 and stop < len(text)
            if is_run and stop >= len(before) and (stop - first > most or is_short):
                return False
    worked = [(day, name) for day, name in enumerate(known, -len(before)) if name]
    for (day, name), (next_day, next_name) in itertools.pairwise(worked):
        rests = [rules.get("min_rest", "11 h")]
        rests += [rules.get("rest_after", {}).get(name, "0 h")] * ((next_day, next_name) != (day + 1, name))
        is_barred = next_day == day + 1 and next_name in mix.shifts[name].get("not_followed_by", [])
        is_soon = span(next_day, next_name).start - span(day, name).stop < max(map(_hours, rests))
        if next_day >= 0 and (is_barred or is_soon):
            return False
    return True


def _rotations(mix, member):
    """A rotation runs on beneath the days that can't be worked."""
    pattern = member.contract["pattern"]
    for entry in range(len(pattern)):
        fits_past = not any(member.before or ()) or _laid(pattern, entry, range(-7, 0)) == list(member.before)
        laid = list(enumerate(_laid(pattern, entry, range(mix.days))))
        if fits_past and all(not n or _is_among(d, mix.shifts[n].get("days", ["Mon-Sun"])) for d, n in laid):
            yield tuple(name if name and may_work(mix, member, day, name) else None for day, name in laid)


def lawful_lines(mix, member):
    options = [[None, *(name for name in mix.shifts if may_work(mix, member, day, name))] for day in range(mix.days)]
    lines = set(_rotations(mix, member)) if "pattern" in member.contract else itertools.product(*options)
    return [line for line in lines if _keeps_sequences(mix, member, line) and _keeps_counts(mix, member, line)]


def pay(mix, member, line):
    rules, weeks = member.contract, np.zeros(2)
    hours = [hour for day, name in enumerate(line) if name for hour in span(day, name)]
    wrapped = [hour % (24 * mix.days) if mix.is_cyclic else hour for hour in hours]
    paid = sum(max([1, *(p["factor"] for p in mix.premiums if PREMIUMS[p["when"]](hour))]) for hour in wrapped)
    for day, name in enumerate(line):
        weeks[day // 7] += len(span(day, name)) if name else 0
    if overtime := rules.get("overtime"):
        paid += (overtime["factor"] - 1) * np.maximum(weeks - _hours(overtime["after"]), 0).sum()
    return paid * rules["hourly_cost"]


def _slots(mix, cover):
    days = [day for day in range(mix.days) if day not in mix.closed and _is_among(day, cover.get("when", ["Mon-Sun"]))]
    return (
        days
        if "shift" in cover
        else [24 * d + h for d in days for h in (range(9, 12) if "skill" in cover else range(24))]
    )


def _supply(mix, member, line, slots):
    """What a line gives to each slot of each cover."""
    known = enumerate([*(member.before or [None] * 7), *line], -7)
    hours = [hour for day, name in known if name for hour in span(day, name)]
    hours = {hour % (24 * mix.days) if mix.is_cyclic else hour for hour in hours}
    hours -= {34, 34 + 168} if member.is_busy else set()
    skills = [None, *member.skills, *member.contract.get("skills", [])]
    return [
        cover.get("skill") in skills and (line[slot] == cover["shift"] if "shift" in cover else slot in hours)
        for cover, slot in slots
    ]


def members_of(mix):
    return mix.people or [Member(contract["name"], contract) for contract in mix.contracts]


def best(mix, lines):
    """The fewest people missing and then the least cost, from each member's lawful `lines`. None with no roster."""
    slots = [(cover, slot) for cover in mix.covers for slot in _slots(mix, cover)]
    columns = [(member, line) for member in members_of(mix) for line in lines[member.name]]
    supply = np.reshape([_supply(mix, *column, slots) for column in columns], (len(columns), len(slots))).T
    costs = np.array([pay(mix, *column) for column in columns])
    least, most = ([cover.get(key, default) for cover, _ in slots] for key, default in [("min", 0), ("max", np.inf)])
    rows = [LinearConstraint(np.c_[supply, np.eye(len(slots))], least, most)]
    if mix.people:
        owners = [[owner is member for owner, _ in columns] + [False] * len(slots) for member in mix.people]
        rows.append(LinearConstraint(np.array(owners, float), 1, 1))
    prices = np.r_[costs, np.full(len(slots), MISSING)]
    found = milp(prices, constraints=rows, integrality=1, bounds=Bounds(0, 50), options={"mip_rel_gap": 0})
    if found.x is None:
        return None
    taken = found.x.round()
    return int(taken[len(columns) :].sum()), float(costs @ taken[: len(columns)])

"""Evens out hours, nights and weekends by swapping days between people, which leaves the coverage as it is."""

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.compiling import compiled
from scheduler.rostering.draft import OFF, Draft
from scheduler.rostering.rules.duties import Duties
from scheduler.rostering.workloads import is_night, is_weekend

from .local import Search
from .retouring import TourTable, between_weeks, cheapest_week

WISHES_FIRST = 1e6


def share_evenly(search: Search, draft: Draft) -> None:
    """No swap denies more wishes than it grants. Someone on leave for part of the time gets less of a share."""
    rules, duties = search.rules, search.rules.duties
    model, timeline = rules.model, rules.model.timeline
    if not len(duties.day) or not len(draft.group):
        return
    hours = np.array([shift.paid_hours for shift in model.settings.shift])
    spans = [
        (int(first), int(stop))
        for first, stop in zip(duties.first * timeline.period, duties.stop * timeline.period, strict=True)
    ]
    burdens = np.zeros((len(spans) + 1, 3))  # the last row is a day off
    burdens[:-1, 0] = hours[duties.shift] / hours.mean()
    burdens[:-1, 1:] = [(is_night(timeline, start, end), is_weekend(timeline, start)) for start, end in spans]
    leave = {person.name: {a.when for a in person.unavailable if a.is_leave} for person in model.people or ()}
    dates = {timeline.date(day) for day in model.open_days}
    on_leave = [leave.get(name, set()) for name in draft.names(rules)]
    present = np.array([max(len(dates - away), 0.5) / len(dates) for away in on_leave])
    penalties = np.pad(search.penalties, [(0, 0), (0, 1)])[search.profiles(draft)]
    tries = min(50_000 + 4000 * len(draft.group), 2_000_000)
    _swap(search.table, duties, draft.group, draft.duty, draft.breaks, burdens, penalties, present, tries)


@compiled(error_model="numpy")
def _swap(
    table: TourTable, duties: Duties, group: Ints, duty: Ints, breaks: Ints, burdens: Floats, penalties: Floats,
    present: Floats, tries: int,
) -> None:  # fmt: skip
    """Lower the sum of each person's burdens squared. Swaps that leave it level open the way to others."""
    np.random.seed(0)
    people, days = duty.shape
    borne, passed = np.zeros((people, 3)), np.zeros(3)
    at_work = np.zeros(len(table.rest), np.int64)
    for person in range(people):
        at_work[table.contract[group[person]]] += duty[person].max() != OFF
        for day in range(days):
            for kind in range(3):
                borne[person, kind] += burdens[duty[person, day], kind]
    for _ in range(tries):
        one, other = np.random.randint(people), np.random.randint(people)
        contract = table.contract[group[one]]
        if one == other or contract != table.contract[group[other]]:
            continue
        week, swapped, worse = np.random.randint((days + 6) // 7), np.random.randint(1, 128), 0.0
        passed[:] = 0
        for day in range(7 * week, min(7 * week + 7, days)):
            if swapped >> day % 7 & 1:
                mine, theirs = duty[one, day], duty[other, day]
                worse += WISHES_FIRST * (
                    penalties[one, theirs] - penalties[one, mine] + penalties[other, mine] - penalties[other, theirs]
                )
                for kind in range(3):
                    passed[kind] += burdens[mine, kind] - burdens[theirs, kind]
        for kind in range(3):
            worse += passed[kind] * (passed[kind] - 2 * borne[one, kind]) / present[one]
            worse += passed[kind] * (passed[kind] + 2 * borne[other, kind]) / present[other]
        if worse > 1e-6 or (worse > -1e-6 and np.random.random() > 10 / people):
            continue
        joining = -int(duty[one].max() != OFF) - int(duty[other].max() != OFF)
        _exchange(duty, breaks, one, other, week, swapped)
        joining += int(duty[one].max() != OFF) + int(duty[other].max() != OFF)
        if (
            at_work[contract] + joining <= table.most_people[contract]
            and _is_lawful(table, duties, group[one], duty[one], week)
            and _is_lawful(table, duties, group[other], duty[other], week)
        ):
            at_work[contract] += joining
            for kind in range(3):
                borne[one, kind] -= passed[kind]
                borne[other, kind] += passed[kind]
        else:
            _exchange(duty, breaks, one, other, week, swapped)


@compiled(error_model="numpy")
def _exchange(duty: Ints, breaks: Ints, one: int, other: int, week: int, swapped: int) -> None:
    for day in range(7 * week, min(7 * week + 7, duty.shape[1])):
        if swapped >> day % 7 & 1:
            duty[one, day], duty[other, day] = duty[other, day], duty[one, day]
            for b in range(breaks.shape[2]):
                breaks[one, day, b], breaks[other, day, b] = breaks[other, day, b], breaks[one, day, b]


@compiled(error_model="numpy")
def _is_lawful(table: TourTable, duties: Duties, group: int, duty: Ints, week: int) -> bool:
    free_from, free_until = between_weeks(table, duties, table.contract[group], duty, week, False)
    own, pattern = duty[7 * week : 7 * week + 7], 0
    for day in range(len(own)):
        if own[day] != OFF:
            pattern |= 1 << day
            fits = free_from <= duties.first[own[day]] and duties.stop[own[day]] <= free_until
            if not (fits and table.allowed_duties[group, own[day]]):
                return False
    if not table.allowed_patterns[group, week, pattern]:
        return False
    # The week is lawful if the cheapest tour takes all its duties when they alone are on offer.
    price, chosen = np.full(len(duties.day), np.inf), np.zeros(7, np.int64)
    for option in own:
        if option != OFF:
            price[option] = -1.0
    found = cheapest_week(table, duties, group, week, price, np.zeros(len(table.entry_duty)), chosen)
    for day in range(len(own)):
        found &= chosen[day] == own[day]
    return found

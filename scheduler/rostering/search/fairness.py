"""Evens out hours, nights and weekends by swapping days between people, which leaves the coverage as it is."""

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.compiling import compiled
from scheduler.rostering.draft import OFF, Draft
from scheduler.rostering.rules.duties import Duties
from scheduler.rostering.rules.graphs import Graphs
from scheduler.rostering.rules.shortest_path import is_path
from scheduler.rostering.rules.tables import TourTable, Workforce
from scheduler.rostering.workloads import is_night, is_weekend

from .goals import charges
from .local import Search, scratch_for
from .visits import Scratch, Visit, choose_tour

WISHES_FIRST = 1e6


def share_evenly(search: Search, draft: Draft) -> None:
    """No swap costs more, or denies more wishes than it grants. Leave lowers a person's share."""
    rules, duties = search.rules, search.rules.duties
    model, timeline = rules.model, rules.model.timeline
    if not len(duties.day) or not len(draft.group):
        return
    spans = [
        (int(first), int(stop))
        for first, stop in zip(duties.first * timeline.period, duties.stop * timeline.period, strict=True)
    ]
    burdens = np.zeros((len(spans) + 1, 3))  # the last row is a day off
    burdens[:-1, 0] = duties.paid / np.unique(duties.paid).mean()
    burdens[:-1, 1:] = [(is_night(timeline, start, end), is_weekend(timeline, start)) for start, end in spans]
    leave = {person.name: {a.when for a in person.absences if a.is_leave} for person in model.people or ()}
    dates = {timeline.date(day) for day in model.open_days}
    on_leave = [leave.get(name, set()) for name in draft.names(rules)]
    present = np.array([max(len(dates - away), 0.5) / len(dates) for away in on_leave])
    penalties = np.pad(search.penalties, [(0, 0), (0, 1)])[search.profiles(draft)]
    tries = min(50_000 + 4000 * len(draft.group), 2_000_000)
    _swap(
        rules.tour_table, rules.graphs, duties, rules.workforce, scratch_for(rules, draft, np.random.default_rng(0)),
        draft.group, draft.duty, draft.breaks, burdens, penalties, present, tries,
    )  # fmt: skip


@compiled(error_model="numpy")
def _swap(
    table: TourTable | None, graphs: Graphs | None, duties: Duties, workforce: Workforce, s: Scratch, group: Ints,
    duty: Ints, breaks: Ints, burdens: Floats, penalties: Floats, present: Floats, tries: int,
) -> None:  # fmt: skip
    """Lower the sum of each person's burdens squared. Swaps that leave it level open the way to others."""
    np.random.seed(0)
    people, days = duty.shape
    borne, passed = np.zeros((people, 3)), np.zeros(3)
    for person in range(people):
        for day in range(days):
            for kind in range(3):
                borne[person, kind] += burdens[duty[person, day], kind]
    for _ in range(tries):
        one, other = np.random.randint(people), np.random.randint(people)
        contract, team = workforce.contract[group[one]], workforce.team[group[one]]
        if one == other or contract != workforce.contract[group[other]] or team != workforce.team[group[other]]:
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
        joining, dearer, is_lawful = 0, 0.0, True
        for sign in (-1, 1):
            for person in (one, other):
                joining += sign * int(duty[person].max() != OFF)
                dearer += sign * charges(duties, workforce, group[person], duty[person])
            if sign < 0:
                _exchange(duty, breaks, one, other, week, swapped)
        for person in (one, other):
            visit = Visit(person, group[person], 7 * week, min(7 * week + 7, days), False)
            is_lawful = is_lawful and _is_lawful(table, graphs, duties, workforce, s, visit, duty[person])
        is_no_dearer = dearer <= 1e-9 * workforce.hourly_cost[contract]
        if is_lawful and is_no_dearer and s.at_work[contract] + joining <= workforce.most_people[contract]:
            s.at_work[contract] += joining
            for kind in range(3):
                borne[one, kind] -= passed[kind]
                borne[other, kind] += passed[kind]
        else:
            _exchange(duty, breaks, one, other, week, swapped)


@compiled(inner=True, allocates=False, error_model="numpy")
def _exchange(duty: Ints, breaks: Ints, one: int, other: int, week: int, swapped: int) -> None:
    for day in range(7 * week, min(7 * week + 7, duty.shape[1])):
        if swapped >> day % 7 & 1:
            duty[one, day], duty[other, day] = duty[other, day], duty[one, day]
            for b in range(breaks.shape[2]):
                breaks[one, day, b], breaks[other, day, b] = breaks[other, day, b], breaks[one, day, b]


@compiled(inner=True, allocates=False, error_model="numpy")
def _is_lawful(
    table: TourTable | None, graphs: Graphs | None, duties: Duties, workforce: Workforce, s: Scratch, visit: Visit,
    duty: Ints,
) -> bool:  # fmt: skip
    """Whether one person's days are, if all but the visit's were before."""
    is_lawful = True
    for day in range(visit.first, visit.stop):
        is_off = duty[day] == OFF
        is_lawful &= not workforce.must_work[visit.group, day] if is_off else workforce.allowed[visit.group, duty[day]]
    if not is_lawful:
        return False
    if graphs is not None:
        for day in range(len(duty)):
            s.chosen[day] = len(duties.day) + day if duty[day] == OFF else duty[day]
        is_lawful = is_path(graphs, visit.group, s.chosen)
    if table is not None:
        # The week is lawful if the cheapest tour takes all its duties when they alone are on offer.
        for option in range(workforce.day_duties[visit.first], workforce.day_duties[visit.stop]):
            s.price[option] = -1.0 if option == duty[duties.day[option]] else np.inf
        is_lawful = choose_tour(table, duties, workforce, s, visit, duty, 1e-30)  # charges must not sway it
        for day in range(visit.first, visit.stop):
            is_lawful &= s.chosen[day] == duty[day]
    return is_lawful

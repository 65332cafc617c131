"""OR-Tools CP-SAT on a model of named staff and covers: rostering_peer.py MODEL SECONDS ROSTER_CSV

The usual formulation: a Boolean for each person, day and shift. It leaves the fewest people missing, and then costs
the least. It has a process to itself, as OR-Tools and HiGHS can't share one. It takes shifts with one start and no
breaks, and no previous roster, pins, rotations or cyclic horizon.
"""

import csv
import json
import sys
import time
from collections import defaultdict
from itertools import product

import numpy as np
from ortools.sat.python import cp_model

from scheduler.model import Assignment, Model, Person
from scheduler.model.cover import NO_LIMIT
from scheduler.reading import read_model

Works = dict[tuple[int, str], tuple[Assignment, cp_model.IntVar]]  # by day and shift
MISSING = 10**7  # the price of a person missing, in hundredths


def options(model: Model, sat: cp_model.CpModel, person: Person) -> Works:
    timeline, works = model.timeline, {}
    away = [span for absence in person.absences for span in absence.spans(timeline, cyclic=False)]
    for day, name in product(range(timeline.days), model.contracts[person.contract].shifts):
        shift = model.shifts[name]
        start = timeline.at(day, shift.earliest_start)
        end = shift.end_after(start, timeline)
        if shift.may_start_on(timeline.date(day)) and all(end <= begin or start >= stop for begin, stop in away):
            works[day, name] = Assignment(person.name, person.contract, name, start, end), sat.new_bool_var("")
    return works


def add_sequences(model: Model, sat: cp_model.CpModel, person: Person, works: Works, on: list) -> None:
    contract, days = model.contracts[person.contract], model.timeline.days
    for (day, name), (first, chosen) in works.items():
        goes_on = [works[day + 1, name][1]] if (day + 1, name) in works else []
        for later in range(day + 1, min(day + 9, days)):
            following = [works[later, other] for other in contract.shifts if (later, other) in works]
            barred = model.shifts[name].not_followed_by if later == day + 1 else ()
            soon = [x for shift, x in following if shift.start - first.end < contract.min_rest or shift.shift in barred]
            if soon:
                sat.add_at_most_one([chosen, *soon])
            for shift, x in following:
                if shift.start - first.end < contract.rest_after.get(name, 0) and (later, shift.shift) != (
                    day + 1,
                    name,
                ):
                    sat.add_bool_or([~chosen, ~x, *goes_on])
    for name, most in [(None, contract.max_consecutive_days or days), *contract.max_consecutive.items()]:
        for day in range(days - most):
            window = range(day, day + most + 1)
            sat.add(sum(works[d, name][1] if name else on[d] for d in window if not name or (d, name) in works) <= most)
    for run, least in [(on, contract.min_consecutive_days), ([~x for x in on], contract.min_consecutive_days_off)]:
        for length in range(1, least):
            for day in range(1, days - length):
                sat.add_bool_or([run[day - 1], *(~x for x in run[day : day + length]), run[day + length]])


def add_counts(model: Model, sat: cp_model.CpModel, person: Person, works: Works, on: list) -> cp_model.LinearExprT:
    """Returns the extra pay for overtime."""
    contract, timeline, leave = model.contracts[person.contract], model.timeline, model.leave_days(person)
    hours, overtime, days = [], 0, contract.most_days
    for week in timeline.weeks:
        left = max(days - len(leave.intersection(week)), 0)
        paid = sum((shift.end - shift.start) // 60 * x for (day, _), (shift, x) in works.items() if day in week)
        sat.add(sum(on[day] for day in week) <= left)
        hours.append((left * contract.min_hours * (len(week) == 7), paid, left * (contract.max_hours or 7 * 86400)))
        if contract.overtime:
            past = sat.new_int_var(0, 7 * 24 * 60, "")
            sat.add(past >= paid - contract.overtime.after // 60)
            overtime += round(100 * (contract.overtime.factor - 1) * contract.hourly_cost / 60) * past
    for least, paid, most in [map(sum, zip(*hours, strict=True))] if contract.hours_over == "horizon" else hours:
        sat.add_linear_constraint(paid, -(-least // (60 * days)), most // (60 * days))
    for name, most in contract.max_shifts.items():
        sat.add(sum(x for (_, own), (_, x) in works.items() if own == name) <= most)
    if contract.max_weekends is not None:
        weekends = defaultdict(lambda: sat.new_bool_var(""))
        for day in (day for day in range(timeline.days) if timeline.date(day).weekday() >= 5):
            sat.add_implication(on[day], weekends[timeline.date(day).isocalendar().week])
        sat.add(sum(weekends.values()) <= contract.max_weekends)
    return overtime


def add_covers(model: Model, sat: cp_model.CpModel, staff: dict[Person, Works]) -> cp_model.LinearExprT:
    """Returns the people missing."""
    period, missing = model.timeline.period, []
    for cover in model.covers:
        present = defaultdict(list)
        for person, works in staff.items():
            if not model.has_skill(cover.rule.skill, person.contract, person.name):
                continue
            busy = set(np.flatnonzero(model.busy_periods(person)).tolist())
            for (day, name), (shift, x) in works.items():
                periods = set(range(shift.start // period, shift.end // period)) - busy
                for slot in [day] * (name == cover.rule.shift) if cover.by_day else periods:
                    present[slot].append(x)
        for slot in np.flatnonzero(cover.applies).tolist():
            missing.append(sat.new_int_var(0, int(cover.least[slot]), ""))
            sat.add(sum(present[slot]) + missing[-1] >= int(cover.least[slot]))
            if cover.most[slot] < NO_LIMIT:
                sat.add(sum(present[slot]) <= int(cover.most[slot]))
    return sum(missing)


def main(path: str, seconds: str, out: str) -> None:
    began, model, sat = time.monotonic(), read_model(path), cp_model.CpModel()
    staff, period, cost = {person: options(model, sat, person) for person in model.people}, model.timeline.period, 0
    for person, works in staff.items():
        on = [sat.new_bool_var("") for _ in range(model.timeline.days)]
        for day, is_on in enumerate(on):
            sat.add_exactly_one([~is_on, *(x for (own, _), (_, x) in works.items() if own == day)])
        add_sequences(model, sat, person, works, on)
        cost += add_counts(model, sat, person, works, on)
        rate = 100 * model.contracts[person.contract].hourly_cost * period / 3600
        cost += sum(
            round(rate * model.pay_factors[s.start // period : s.end // period].sum()) * x for s, x in works.values()
        )
    sat.minimize(MISSING * add_covers(model, sat, staff) + cost)

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = max(float(seconds) - (time.monotonic() - began), 1)
    solver.parameters.num_workers = 8  # with fewer, it leaves out most of its strategies
    status = solver.solve(sat)
    if found := status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        worked = [shift for works in staff.values() for shift, x in works.values() if solver.value(x)]
        with open(out, "w", newline="", encoding="utf-8") as file:
            rows = [[s.person, s.contract, s.shift, *map(model.timeline.text, (s.start, s.end)), ""] for s in worked]
            csv.writer(file).writerows([["person", "contract", "shift", "start", "end", "breaks"], *rows])
    json.dump({"found": found, "optimal": status == cp_model.OPTIMAL}, sys.stdout)


if __name__ == "__main__":
    main(*sys.argv[1:])

"""Tiny random cases, and their cheapest rosters by trying everything."""

import heapq
import itertools

import numpy as np
from builders import build_model

from scheduler.model import Assignment, Staffing
from scheduler.model.headcount import tally
from scheduler.queueing import Trajectory
from scheduler.rostering.audit import broken_rules


def random_queue(random):
    """Keywords of `build_model` for any mix of targets and rules of the queue."""
    target = {"over": str(random.choice(["period", "period", "instant", "day"]))}
    patience = random.choice([None, None, "8 min", "50 min"])
    if random.random() < 0.8:
        target |= {"service_level": float(random.choice([0.6, 0.8, 0.9]))}
        target |= {"within": str(random.choice(["0 s", "2 min", "20 min", "1 h", "80 min"]))}
    if "within" not in target or random.random() < 0.2:
        others = [
            {"max_mean_wait": "6 min"},
            {"max_occupancy": 0.6},
            *([{"max_abandon": 0.12}] * 2 if patience else []),
        ]
        target |= others[random.integers(len(others))]
    operation = {
        "end_of_shift": "finish" if random.random() < 0.25 else "hand-over",
        "shrinkage": 0.2 if random.random() < 0.2 else 0,
    }
    if target["over"] == "day" and "within" in target and random.spawn(1)[0].random() < 0.5:
        target |= {"worst_period": 0.5}
    return {"target": target, "patience": patience, "operation": operation, "handle_time": random.uniform(600, 1500)}


def random_case(seed):
    random = np.random.default_rng(seed)
    hours, days = int(random.integers(4, 6)), int(random.choice([1, 1, 2]))
    arrivals = np.full((days, 24), np.nan)
    arrivals[:, 8 : 8 + hours] = random.uniform(0.5, 5 / days, (days, hours))
    shifts = [
        {"name": name, "length": f"{length} h", "earliest_start": "08:00", "latest_start": f"{8 + hours - length}:00"}
        for name, length in [("short", 2), ("long", 4)]
    ]
    if random.random() < 0.5:
        shifts[1]["breaks"] = [{"length": "1 h", "earliest": "1 h", "latest": "2 h"}]
    contracts = [
        {"name": "a", "shifts": ["long"], "days": days, "hourly_cost": int(random.integers(9, 13))},
        {"name": "b", "shifts": ["short", "long"][: random.integers(1, 3)], "days": days, "hourly_cost": 12.5},
    ]
    contracts[1] |= [{}, {"max_people": 2}, {"start_spread": "1 h"}, {"min_rest": "21 h"}][random.integers(4)]
    return build_model(arrivals.ravel(), shift=shifts, contract=contracts, **random_queue(random))


def all_tours(model, contract, name="someone"):
    """Every lawful set of shifts for one person."""
    period, by_day = model.timeline.period, []
    for day in range(model.timeline.days):
        options = [None]
        for shift in (model.shifts[shift] for shift in contract.shifts):
            for start in (model.timeline.at(day, clock) for clock in shift.start_clocks(period)):
                windows = [range(start + rule.earliest, start + rule.latest + 1, period) for rule in shift.breaks]
                for begins in itertools.product(*windows):
                    breaks = tuple(
                        (begin, begin + rule.length) for begin, rule in zip(begins, shift.breaks, strict=True)
                    )
                    options.append(Assignment(name, contract.name, shift.name, start, start + shift.length, breaks))
        by_day.append(options if day in model.open_days else [None])
    tours = (tuple(filter(None, choice)) for choice in itertools.product(*by_day))
    return [tour for tour in tours if tour and not broken_rules(model, tour)]


def passes(trajectory, staffing):
    trajectory.update(staffing)
    enough = (staffing.on_duty >= trajectory.model.operation.min_staff)[trajectory.model.demand.open].all()
    return enough and trajectory.settled and trajectory.usage().max() <= 1


def least_cost(model, at_most):
    """Try every staffing that the tours add up to, the cheapest first. None if all up to `at_most` fail."""
    tours = set()
    for index, contract in enumerate(model.contracts.values()):
        for tour in all_tours(model, contract):
            cost = sum(model.shifts[shift.shift].paid_hours for shift in tour) * contract.hourly_cost
            scheduled, going_off = tally(model, tour)
            used = np.eye(len(model.contracts), dtype=int)[index] * (contract.max_people is not None)
            going_off *= model.operation.end_of_shift == "finish"
            tours.add((cost, tuple(np.concatenate([scheduled, going_off, used]).tolist())))
    most = np.array([contract.max_people or 0 for contract in model.contracts.values()])
    periods, trajectory = model.timeline.periods, Trajectory(model)
    pending, seen = [(0.0, (0,) * (2 * periods + len(most)))], set()
    while pending and pending[0][0] <= at_most:
        cost, counts = heapq.heappop(pending)
        if counts in seen or (np.array(counts[2 * periods :]) > most).any():
            continue
        seen.add(counts)
        staffing = Staffing.of_scheduled(model, np.array(counts[:periods]), np.array(counts[periods : 2 * periods]))
        if (staffing.on_duty >= model.operation.min_staff)[model.demand.open].all() and passes(trajectory, staffing):
            return cost
        for more, added in tours:
            if cost + more <= at_most:
                heapq.heappush(pending, (cost + more, tuple(map(sum, zip(counts, added, strict=True)))))
    return None

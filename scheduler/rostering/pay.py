"""What a roster costs."""

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from scheduler.model import Assignment, Model, Roster
from scheduler.model.units import HOUR


@dataclass(frozen=True)
class Pay:
    base: float  # every paid hour at `hourly_cost`
    premiums: float  # this and the next are on top
    overtime: float
    overtime_hours: float

    @property
    def total(self) -> float:
        return self.base + self.premiums + self.overtime


def unpaid_breaks(model: Model, assignment: Assignment) -> list[tuple[int, int]]:
    """A break that no rule accounts for is unpaid."""
    rules = model.shifts[assignment.shift].breaks
    if len(rules) == len(assignment.breaks):
        return [pause for pause, rule in zip(assignment.breaks, rules, strict=True) if not rule.paid]
    unpaid, paid = [], [rule.length for rule in rules if rule.paid]
    for begin, end in assignment.breaks:
        if end - begin in paid:
            paid.remove(end - begin)
        else:
            unpaid.append((begin, end))
    return unpaid


def paid_hours(model: Model, assignment: Assignment) -> float:
    unpaid = sum(end - begin for begin, end in unpaid_breaks(model, assignment))
    return (assignment.end - assignment.start - unpaid) / HOUR


def hours_of(model: Model, roster: Roster) -> float:
    return math.fsum(paid_hours(model, assignment) for assignment in roster)


def cost_of(model: Model, roster: Roster) -> float:
    return pay_of(model, roster).total


def pay_of(model: Model, roster: Roster) -> Pay:
    """Overtime is by person and week, so a part of a roster must hold all of a person's shifts."""
    base = math.fsum(paid_hours(model, shift) * model.contracts[shift.contract].hourly_cost for shift in roster)
    weeks: dict[tuple[str, str, int], float] = defaultdict(float)
    for shift in (shift for shift in roster if model.contracts[shift.contract].overtime):
        weeks[shift.person, shift.contract, model.timeline.day(shift.start) // 7] += paid_hours(model, shift)
    overtime = overtime_hours = 0.0
    for (_, name, _), hours in weeks.items():
        contract = model.contracts[name]
        if contract.overtime and (past := hours - contract.overtime.after / HOUR) > 0:
            overtime += past * (contract.overtime.factor - 1) * contract.hourly_cost
            overtime_hours += past
    return Pay(base, _premiums(model, roster) if model.settings.premium else 0.0, overtime, overtime_hours)


def _premiums(model: Model, roster: Roster) -> float:
    period = model.timeline.period
    accrued = np.r_[0, np.cumsum(model.pay_factors - 1)] * period / HOUR
    spans = [
        (begin, end, sign * model.contracts[shift.contract].hourly_cost)
        for shift in roster
        for sign, (begin, end) in [(1, (shift.start, shift.end)), *((-1, b) for b in unpaid_breaks(model, shift))]
    ]
    begins, ends, rates = np.reshape(spans, (-1, 3)).T
    edges = np.arange(len(accrued)) * period
    return float(rates @ (np.interp(ends, edges, accrued) - np.interp(begins, edges, accrued)))

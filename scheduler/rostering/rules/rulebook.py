"""A model's work rules, in the forms that the program and the search both use."""

import math
from fractions import Fraction
from functools import cached_property

import numpy as np

from scheduler.errors import InputError
from scheduler.model import Model
from scheduler.model.headcount import tally
from scheduler.model.units import HOUR
from scheduler.rostering.pay import cost_of

from .duties import duties_of, shift_costs
from .groups import days_to_work, groups_of


def check_can_be_planned(model: Model) -> None:
    if not (model.target and model.shifts and model.contracts):
        raise InputError(
            f"{model.source}: a plan needs a [[shift]] and a [[contract]]; add them, "
            "or use `scheduler staff` for people per period without shifts"
        )


class Rules:
    def __init__(self, model: Model) -> None:
        check_can_be_planned(model)
        self.model = model
        self.duties = duties_of(model)
        self.groups = groups_of(model, self.duties)
        self.costs = shift_costs(model)[:, self.duties.shift]  # by contract and duty
        self.cost_unit = min(contract.hourly_cost for contract in model.settings.contract)  # solvers count in this
        self.kept_columns = np.concatenate(tally(model, (*model.previous, *model.kept)))
        self.kept_cost = cost_of(model, model.kept)
        self.dearest_shift = float(shift_costs(model).max())
        self.dearest_person = self.dearest_shift * model.timeline.days
        self.missing_price = 2 * self.dearest_person  # for one period: more than any person costs

    def in_units(self, cost: float) -> float:
        """A cost as solvers see it. Their tolerances are absolute, and the same money in any unit must look alike."""
        return float(f"{cost / self.cost_unit:.13g}")

    @property
    def dearest_roster(self) -> float:
        contracts = self.model.settings.contract
        sizes = [contracts[g.contract].max_people if g.names is None else len(g.names) for g in self.groups]
        return self.kept_cost + self.dearest_person * sum(math.inf if size is None else size for size in sizes)

    @cached_property
    def cost_step(self) -> float:
        """Every roster's cost is a whole multiple of this."""
        model, amounts = self.model, []
        for contract in model.settings.contract:
            hours = [Fraction(round(model.shifts[name].paid_hours * HOUR), HOUR) for name in contract.shifts]
            if model.people is None and model.published is None and not model.hired and len(hours) == 1:
                hours[0] *= sum(days_to_work(model, contract, None, week)[1] for week in model.timeline.weeks)
            amounts += [paid * Fraction(str(contract.hourly_cost)) for paid in hours]
        scale = math.lcm(*(amount.denominator for amount in amounts))
        return max(math.gcd(*(int(amount * scale) for amount in amounts)), 1) / scale

    @cached_property
    def counts_going_off_exactly(self) -> bool:
        """Whether the program's count is right: no break can touch another, or an end of its shift."""
        duties, period = self.duties, self.model.timeline.period
        for index, shift in enumerate(self.model.settings.shift):
            taken = slice(duties.breaks[index])
            ends = [0, *(duties.break_latest + duties.break_length)[index, taken]]
            begins = [*duties.break_earliest[index, taken], shift.length // period]
            if any(end >= begin for end, begin in zip(ends, begins, strict=True)):
                return False
        return True

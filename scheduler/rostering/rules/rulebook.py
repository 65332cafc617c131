"""A model's work rules, in the forms that the program and the search both use."""

import math
from fractions import Fraction
from functools import cached_property

import numpy as np

from scheduler.errors import InputError
from scheduler.model import Contract, Model
from scheduler.model.headcount import tally
from scheduler.model.units import HOUR
from scheduler.rostering.pay import cost_of

from .covers import covers_of
from .duties import are_few, duties_of
from .graphs import Graphs, packed
from .groups import staff_of
from .tables import TourTable, tour_table_of, workforce_of
from .terms import Terms


def check_can_be_planned(model: Model) -> None:
    if not ((model.covers or model.target) and model.shifts and model.contracts):
        raise InputError(
            f"{model.source}: a plan needs a [[shift]] and a [[contract]]; add them, "
            "or use `scheduler staff` for people per period without shifts"
        )


class Rules:
    """Weekly tours carry the rules where they can, as they are far quicker. Otherwise graphs of the horizon do."""

    def __init__(self, model: Model) -> None:
        """Raises InputError, naming each person whose own rules can't be met."""
        check_can_be_planned(model)
        self.model = model
        self.duties = duties_of(model)
        self.groups, self.teams, self._automata = staff_of(model, self.duties)
        self.workforce = workforce_of(model, self.duties, self.groups, self.teams)
        self.covers = covers_of(model, self.teams)
        self.kept_columns = np.concatenate(tally(model, (*model.previous, *model.kept)))
        self.kept_cost = cost_of(model, model.kept)

        rates, longest = self.workforce.hourly_cost, self.duties.paid.max(initial=0)
        self.cost_unit = float(rates.min())
        self.cheapest_shift = float(self.cost_unit * self.duties.paid.min(initial=longest) / HOUR) or self.cost_unit
        charged = self.workforce.charge.max(initial=0) * longest
        self.dearest_shift = float(self.workforce.cost.max(initial=self.cost_unit) + charged)
        self.dearest_person = self.dearest_shift * model.timeline.days
        self.missing_price = 2 * self.dearest_person  # for one period: more than any person costs

    @cached_property
    def tour_table(self) -> TourTable | None:
        return None if self._automata.by_graphs else tour_table_of(self.model, self.duties, self.groups)

    @cached_property
    def graphs(self) -> Graphs | None:
        if not self._automata.by_graphs:
            return None
        graphs = [self._automata.graph(group.regime) for group in self.groups]
        distinct = {id(graph): graph for graph in graphs}
        return packed(list(distinct.values()), [list(distinct).index(id(graph)) for graph in graphs])

    @property
    def generates_columns(self) -> bool:
        """Whether the program takes whole horizons. With many duties it counts by tour, and relaxes the rest."""
        return self._automata.by_graphs and are_few(self.duties)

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
        amounts = [
            Fraction(seconds) / HOUR * Fraction(str(contract.hourly_cost))
            for contract in self.model.settings.contract
            for seconds in self._steps_of_pay(contract)
        ]
        scale = math.lcm(*(amount.denominator for amount in amounts))
        return max(math.gcd(*(int(amount * scale) for amount in amounts)), 1) / scale

    @cached_property
    def counts_going_off_exactly(self) -> bool:
        """Whether the program's count is right: no break can touch another, an end of its shift, or a meeting."""
        duties = self.duties
        for shape, length in set(zip(duties.shape, duties.stop - duties.first, strict=True)):
            taken = slice(duties.breaks[shape])
            ends = [0, *(duties.break_latest + duties.break_length)[shape, taken]]
            begins = [*duties.break_earliest[shape, taken], length]
            if any(end >= begin for end, begin in zip(ends, begins, strict=True)):
                return False
        return not any(team.busy for team in self.teams)

    def _steps_of_pay(self, contract: Contract) -> list[Fraction | int]:
        """Seconds at `hourly_cost`, of which anyone's pay on the contract is a sum of whole multiples."""
        model, terms = self.model, Terms(self.model, contract)
        paid = set(self.duties.paid[np.isin(self.duties.shift, list(terms.shifts.values()))].tolist())
        are_all_hired = model.people is None and model.published is None and not model.hired
        shifts = sum(terms.days_to_work(week)[1] for week in model.timeline.weeks)
        is_fixed = are_all_hired and contract.days and len(paid) == 1
        steps: list[Fraction | int] = [seconds * (shifts if is_fixed else 1) for seconds in paid]
        if contract.overtime:
            steps.append(math.gcd(contract.overtime.after, *paid) * (Fraction(str(contract.overtime.factor)) - 1))
        premiums = model.settings.premium
        edges = [edge for premium in premiums for part in premium.when.windows for edge in (part.begin, part.end)]
        grain = math.gcd(model.timeline.period, *edges)
        return steps + [grain * (Fraction(str(premium.factor)) - 1) for premium in premiums]

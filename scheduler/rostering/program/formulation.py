"""The integer program in Pyomo. It counts people on families of tours, and never lists a tour."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import pyomo.core as pyo

from scheduler.model import Model
from scheduler.model.headcount import tally
from scheduler.rostering.rules.duties import Duties, shift_costs
from scheduler.rostering.rules.groups import Group
from scheduler.rostering.rules.tours import Family, Tours

from .solver import linear, times

Lists = dict[Any, list[Any]]


def formulate(
    model: Model, tours: Tours, groups: Sequence[Group], families: Sequence[list[Family]], going_off: bool
) -> Any:
    """All variables are continuous here; `Program` makes them whole as a solve needs."""
    block = pyo.ConcreteModel()
    block.rules = pyo.ConstraintList()
    _people_work_a_family_each_week(block, model, groups, families)
    _runs_pick_a_duty_each_day(block, tours, families)
    _duties_are_paid(block, model, tours)
    _breaks_fall_in_their_windows(block, tours.duties)
    _duties_cover_periods(block, model, tours.duties, going_off)
    return block


def _counts(index: Iterable[Any]) -> Any:
    return pyo.Var(list(index), domain=pyo.NonNegativeReals)


def _people_work_a_family_each_week(
    block: Any, model: Model, groups: Sequence[Group], families: Sequence[list[Family]]
) -> None:
    block.people = _counts(range(len(groups)))
    block.tours = _counts((g, f) for g, of_group in enumerate(families) for f in range(len(of_group)))
    at_work: Lists = defaultdict(list)
    for g, group in enumerate(groups):
        if group.names is not None:
            block.people[g].bounds = len(group.names), len(group.names)
        for week in range(len(model.timeline.weeks)):
            chosen = [(family, block.tours[g, f]) for f, family in enumerate(families[g]) if family.week == week]
            block.rules.add(linear([(-1, block.people[g]), *times(1, (count for _, count in chosen))]) == 0)
            at_work[group.contract, week] += [count for family, count in chosen if family.pattern]
    for (contract, _), counts in at_work.items():
        most = model.settings.contract[contract].max_people
        if most is not None and counts:
            block.rules.add(linear(times(1, counts)) <= most)


def _runs_pick_a_duty_each_day(block: Any, tours: Tours, families: Sequence[list[Family]]) -> None:
    """Whoever enters a layer takes one of its duties, no earlier than their rest allows.

    `spare` counts the late duties that are left for people who could also have started earlier.
    """
    layers = tours.layers
    block.picks = _counts((index, i) for index, layer in enumerate(layers) for i in range(len(layer.duties)))
    entering: list[dict[int, list[Any]]] = [defaultdict(list, {0: []}) for _ in layers]
    for g, of_group in enumerate(families):
        for f, family in enumerate(of_group):
            for run in family.runs:
                entering[run][0].append(block.tours[g, f])
    for index, layer in enumerate(layers):
        for i, earliest in enumerate(layer.then):
            entering[layer.following][earliest].append(block.picks[index, i])

    block.spare = _counts((index, i) for index, by_earliest in enumerate(entering) for i in by_earliest if i > 0)
    for index, layer in enumerate(layers):
        edges = [*sorted(entering[index]), len(layer.duties)]
        for earliest, later in pairwise(edges):
            terms = times(1, (block.picks[index, i] for i in range(earliest, later)))
            terms += times(-1, entering[index][earliest])
            terms += [(1, block.spare[index, later])] if later < len(layer.duties) else []
            terms += [(-1, block.spare[index, earliest])] if earliest > 0 else []
            block.rules.add(linear(terms) == 0)


def _duties_are_paid(block: Any, model: Model, tours: Tours) -> None:
    by_duty: Lists = defaultdict(list)
    by_pay: Lists = defaultdict(list)
    for index, layer in enumerate(tours.layers):
        for i, duty in enumerate(layer.duties):
            by_duty[duty].append(block.picks[index, i])
            by_pay[layer.contract, int(tours.duties.shift[duty])].append(block.picks[index, i])
    block.starts, block.worked = _counts(sorted(by_duty)), _counts(sorted(by_pay))
    for totals, parts in [(block.starts, by_duty), (block.worked, by_pay)]:
        for key, picks in parts.items():
            block.rules.add(linear([(-1, totals[key]), *times(1, picks)]) == 0)
    costs = np.round(shift_costs(model) / min(c.hourly_cost for c in model.settings.contract), 12)
    block.cost = pyo.Var(domain=pyo.NonNegativeReals)
    block.rules.add(linear([(-1, block.cost), *((float(costs[key]), block.worked[key]) for key in by_pay)]) == 0)


def _breaks_fall_in_their_windows(block: Any, duties: Duties) -> None:
    """Breaks are taken first come, first served, so it is enough to count those who are `due` one."""
    starts: dict[int, dict[int, Any]] = defaultdict(dict)
    for duty in block.starts:
        starts[int(duties.shift[duty])][int(duties.first[duty])] = block.starts[duty]
    windows = {
        (shift, b): (int(duties.break_earliest[shift, b]), int(duties.break_latest[shift, b]))
        for shift in starts
        for b in range(duties.breaks[shift])
    }
    slots = [
        (shift, b, slot)
        for (shift, b), (earliest, latest) in windows.items()
        for slot in sorted({first + after for first in starts[shift] for after in range(earliest, latest + 1)})
    ]
    block.breaks, block.due = _counts(slots), _counts(slots)

    def began(shift: int, first: int, last: int) -> list[Any]:
        return [starts[shift][period] for period in range(first, last + 1) if period in starts[shift]]

    def due(shift: int, b: int, slot: int) -> list[Any]:
        return [block.due[shift, b, slot]] if (shift, b, slot) in block.due else []

    for shift, b, slot in slots:
        earliest, latest = windows[shift, b]
        now = block.due[shift, b, slot]
        joining = due(shift, b, slot - 1) + began(shift, slot - earliest, slot - earliest)
        block.rules.add(linear([(1, now), (1, block.breaks[shift, b, slot]), *times(-1, joining)]) == 0)
        can_wait = began(shift, slot - latest + 1, slot - earliest)
        block.rules.add(linear([(1, now), *times(-1, can_wait)]) <= 0)
        length = int(duties.break_length[shift, b - 1])
        if b > 0 and windows[shift, b - 1][1] + length > earliest:
            # No more have begun this break than have ended the one before.
            only_due_before = began(shift, slot - earliest + 1, slot - length - windows[shift, b - 1][0])
            terms = [(1, now), *times(1, only_due_before), *times(-1, due(shift, b - 1, slot - length))]
            block.rules.add(linear(terms) >= 0)


def _duties_cover_periods(block: Any, model: Model, duties: Duties, with_going_off: bool) -> None:
    """`columns` are those of a `Cut`. `missing` stands in for people that the rules can't supply."""
    periods = duties.periods
    spans = [(int(duties.first[duty]), int(duties.stop[duty]), 1, block.starts[duty]) for duty in block.starts]
    spans += [
        (slot, slot + int(duties.break_length[s, b]), -1, block.breaks[s, b, slot]) for s, b, slot in block.breaks
    ]
    rises: Lists = defaultdict(list)
    going_off: Lists = defaultdict(list)
    for first, stop, sign, variable in spans:
        for period, rise in [(first, sign), (stop, -sign)]:
            if duties.cyclic or period < periods:
                rises[period % periods].append((rise, variable))
                going_off[period % periods] += [(1, variable)] * (rise < 0)

    # Each period is tied to the one before, which is far sparser than to every duty that covers it.
    block.at_work = _counts(range(periods))
    rises[0] = [
        (sign, variable)
        for first, stop, sign, variable in spans
        if first == 0 or (duties.cyclic and first <= periods < stop)
    ]
    for period in range(periods):
        before = [(1, block.at_work[period - 1])] if period else []
        block.rules.add(linear([(-1, block.at_work[period]), *before, *rises[period]]) == 0)

    open_periods = np.flatnonzero(model.demand.open).tolist()
    block.columns = _counts(open_periods + [periods + period for period in open_periods if with_going_off])
    block.missing = pyo.Var(open_periods, bounds=(0, 0))
    block.supply = pyo.Constraint(list(block.columns))
    kept = np.concatenate(tally(model, (*model.previous, *model.kept)))
    for column in block.columns:
        supply = (
            going_off[column - periods]
            if column >= periods
            else times(1, [block.at_work[column], block.missing[column]])
        )
        block.supply[column] = linear([(-1, block.columns[column]), *supply]) == -int(kept[column])

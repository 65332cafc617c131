"""The integer program in Pyomo, from the starts of duties to the staffing. Who takes those starts is told elsewhere."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np
import pyomo.core as pyo

from scheduler.model.cover import NO_LIMIT
from scheduler.rostering.rules import Rules
from scheduler.rostering.rules.duties import Duties

from .solver import linear, times

Lists = dict[Any, list[Any]]


def counts(index: Iterable[Any]) -> Any:
    """Variables that are continuous here; `Program` makes them whole as a solve needs."""
    return pyo.Var(list(index), domain=pyo.NonNegativeReals)


def starts_make_the_staffing(block: Any, rules: Rules, going_off: bool) -> None:
    """`block.starts` counts each team's duties."""
    _breaks_fall_in_their_windows(block, rules.duties)
    leaving = _duties_cover_periods(block, rules)
    _teams_add_up(block, rules, leaving if going_off else None)
    _covers_are_kept(block, rules)


def saved_by_breaks(block: Any, rules: Rules) -> list[tuple[float, Any]]:
    """The premiums that are not paid on unpaid breaks, as terms of the cost."""
    duties, terms = rules.duties, []
    for (team, shape, b, slot), taken in block.breaks.items():
        if rules.teams[team].hourly_cost and duties.break_unpaid[shape, b]:
            hours = duties.premium[slot + duties.break_length[shape, b]] - duties.premium[slot]
            terms.append((-rules.in_units(rules.teams[team].hourly_cost * hours), taken))
    return terms


def _breaks_fall_in_their_windows(block: Any, duties: Duties) -> None:
    """Breaks are taken first come, first served, so it is enough to count those who are `due` one."""
    starts: dict[tuple[int, int], dict[int, Any]] = defaultdict(dict)
    for team, duty in block.starts:
        starts[team, int(duties.shape[duty])][int(duties.first[duty])] = block.starts[team, duty]
    windows = {
        (shape, b): (int(duties.break_earliest[shape, b]), int(duties.break_latest[shape, b]))
        for _, shape in starts
        for b in range(duties.breaks[shape])
    }
    slots = [
        (team, shape, b, slot)
        for (team, shape), firsts in starts.items()
        for b in range(duties.breaks[shape])
        for slot in sorted(
            {k + after for k in firsts for after in range(windows[shape, b][0], windows[shape, b][1] + 1)}
        )
    ]
    block.breaks, block.due = counts(slots), counts(slots)

    def began(team: int, shape: int, first: int, last: int) -> list[Any]:
        return [starts[team, shape][period] for period in range(first, last + 1) if period in starts[team, shape]]

    def due(*index: int) -> list[Any]:
        return [block.due[index]] if index in block.due else []

    for team, shape, b, slot in slots:
        earliest, latest = windows[shape, b]
        now = block.due[team, shape, b, slot]
        joining = due(team, shape, b, slot - 1) + began(team, shape, slot - earliest, slot - earliest)
        block.rules.add(linear([(1, now), (1, block.breaks[team, shape, b, slot]), *times(-1, joining)]) == 0)
        can_wait = began(team, shape, slot - latest + 1, slot - earliest)
        block.rules.add(linear([(1, now), *times(-1, can_wait)]) <= 0)
        length = int(duties.break_length[shape, b - 1])
        if b > 0 and windows[shape, b - 1][1] + length > earliest:
            # No more have begun this break than have ended the one before.
            only_due_before = began(team, shape, slot - earliest + 1, slot - length - windows[shape, b - 1][0])
            terms = [(1, now), *times(1, only_due_before), *times(-1, due(team, shape, b - 1, slot - length))]
            block.rules.add(linear(terms) >= 0)


def _duties_cover_periods(block: Any, rules: Rules) -> Lists:
    """`at_work` counts those on shift and not on a break. Return the terms of those going off, by period."""
    duties, periods = rules.duties, rules.duties.periods
    spans = [(team, int(duties.first[d]), int(duties.stop[d]), 1, count) for (team, d), count in block.starts.items()]
    spans += [
        (team, slot, slot + int(duties.break_length[shape, b]), -1, count)
        for (team, shape, b, slot), count in block.breaks.items()
    ]
    rises: Lists = defaultdict(list)
    going_off: Lists = defaultdict(list)
    for team, first, stop, sign, variable in spans:
        for period, rise in [(first, sign), (stop, -sign)]:
            if duties.cyclic or period < periods:
                rises[team, period % periods] += [(rise, variable)] * (period % periods > 0)
                going_off[period % periods] += [(1, variable)] * (rise < 0)
        if first == 0 or (duties.cyclic and first <= periods < stop):
            rises[team, 0].append((sign, variable))

    # Each period is tied to the one before, which is far sparser than to every duty that covers it.
    block.at_work = counts(
        (team, k) for team in range(len(rules.teams)) for k in range(periods * _counts_periods(rules))
    )
    for (team, period), at_work in block.at_work.items():
        before = [(1, block.at_work[team, period - 1])] if period else []
        block.rules.add(linear([(-1, at_work), *before, *rises[team, period]]) == 0)
        busy = rules.teams[team].busy
        if period in busy and (period - 1) % periods not in busy:
            going_off[period] += [(1, block.at_work[team, (period - 1) % periods])] * (period > 0 or duties.cyclic)
    return going_off


def _counts_periods(rules: Rules) -> bool:
    """A model whose only needs are for numbers on each shift can do without."""
    model, columns = rules.model, rules.covers.column
    return bool(model.settings.target or (columns < rules.duties.periods).any())


def _serving(block: Any, rules: Rules, period: int, teams: Iterable[int]) -> list[Any]:
    return [block.at_work[team, period] for team in teams if period not in rules.teams[team].busy]


def _teams_add_up(block: Any, rules: Rules, going_off: Lists | None) -> None:
    """`columns` are those of a `Cut`. `missing` stands in for people that the rules can't supply."""
    periods, teams = rules.duties.periods, range(len(rules.teams))
    open_periods = np.flatnonzero(rules.model.demand.open & _counts_periods(rules)).tolist()
    block.columns = counts(open_periods + [periods + period for period in open_periods if going_off is not None])
    block.missing = pyo.Var(open_periods, bounds=(0, 0))
    block.supply = pyo.Constraint(list(block.columns))
    for column in block.columns:
        if going_off is not None and column >= periods:
            supply = going_off[column - periods]
        else:
            supply = times(1, [*_serving(block, rules, column, teams), block.missing[column]])
        block.supply[column] = linear([(-1, block.columns[column]), *supply]) == -int(rules.kept_columns[column])


def _covers_are_kept(block: Any, rules: Rules) -> None:
    """Like `missing`, `too_few` and `too_many` are 0 until the program is asked how near it can come."""
    covers, duties = rules.covers, rules.duties
    starting: Lists = defaultdict(list)
    for (team, duty), count in block.starts.items() if len(covers.column) else ():
        starting[team, 2 * duties.periods + duties.day[duty] * covers.shifts + duties.shift[duty]].append(count)
    block.too_few = pyo.Var(np.flatnonzero(covers.least > 0).tolist(), bounds=(0, 0))
    block.too_many = pyo.Var(np.flatnonzero(covers.most < NO_LIMIT).tolist(), bounds=(0, 0))
    for row, column in enumerate(covers.column.tolist()):
        teams = np.flatnonzero(covers.counts_team[:, row]).tolist()
        if column < duties.periods:
            terms = times(1, _serving(block, rules, column, teams))
        else:
            terms = times(1, (count for team in teams for count in starting[team, column]))
        if row in block.too_few:
            block.rules.add(linear([*terms, (1, block.too_few[row])]) >= int(covers.least[row]))
        if row in block.too_many:
            block.rules.add(linear([*terms, (-1, block.too_many[row])]) <= int(covers.most[row]))

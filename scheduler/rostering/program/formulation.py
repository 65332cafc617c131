"""The integer program in Pyomo, from the starts of duties to the staffing. Who takes those starts is told elsewhere."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import product
from typing import Any

import numpy as np
import pyomo.core as pyo

from scheduler.model.cover import NO_LIMIT
from scheduler.rostering.rules import Rules
from scheduler.rostering.rules.duties import Duties

from .solver import linear, times

Lists = dict[Any, list[Any]]
Span = tuple[int, int, int, int, Any]  # the team, the first period and the stop, 1 for duties or -1 for breaks, a count


def counts(index: Iterable[Any]) -> Any:
    """Variables that are continuous here; `Program` makes them whole as a solve needs."""
    return pyo.Var(list(index), domain=pyo.NonNegativeReals)


def starts_make_the_staffing(block: Any, rules: Rules, going_off: bool) -> None:
    """`block.starts` counts each team's duties."""
    _breaks_fall_in_their_windows(block, rules.duties)
    spans = _spans(block, rules.duties)
    at_work = _at_work(block, rules, spans)
    _teams_add_up(block, rules, at_work, _going_off(rules, spans, at_work) if going_off else None)
    _covers_are_kept(block, rules, at_work)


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


def _spans(block: Any, duties: Duties) -> list[Span]:
    spans = [(team, int(duties.first[d]), int(duties.stop[d]), 1, count) for (team, d), count in block.starts.items()]
    return spans + [
        (team, slot, slot + int(duties.break_length[shape, b]), -1, count)
        for (team, shape, b, slot), count in block.breaks.items()
    ]


def _at_work(block: Any, rules: Rules, spans: list[Span]) -> Lists:
    """By team and period, the terms that count those on shift and not on a break."""
    periods, cyclic = rules.duties.periods, rules.duties.cyclic
    terms: Lists = defaultdict(list)
    if rules.generates_columns:  # few duties cover each period, and every row slows the many solves
        block.at_work = counts(())
        for team, first, stop, sign, count in spans:
            for period in range(first, stop if cyclic else min(stop, periods)):
                terms[team, period % periods].append((sign, count))
        return terms

    # Each period is tied to the one before, which is far sparser than to every duty that covers it.
    for team, first, stop, sign, count in spans:
        for period, rise in [(first, sign), (stop, -sign)]:
            if period % periods and (cyclic or period < periods):
                terms[team, period % periods].append((rise, count))
        if first == 0 or (cyclic and first <= periods < stop):
            terms[team, 0].append((sign, count))
    block.at_work = counts(product(range(len(rules.teams)), range(periods)))
    for (team, period), at_work in block.at_work.items():
        before = [(1, block.at_work[team, period - 1])] if period else []
        block.rules.add(linear([(-1, at_work), *before, *terms[team, period]]) == 0)
    return {place: [(1, at_work)] for place, at_work in block.at_work.items()}


def _going_off(rules: Rules, spans: list[Span], at_work: Lists) -> Lists:
    """By period. Whoever's shift or break ends just as a meeting begins is counted twice."""
    periods, cyclic = rules.duties.periods, rules.duties.cyclic
    terms: Lists = defaultdict(list)
    for _, first, stop, sign, count in spans:
        if (period := stop if sign > 0 else first) < periods or cyclic:
            terms[period % periods].append((1, count))
    for team, (_, busy, _) in enumerate(rules.teams):
        for period in (period for period in busy if (period - 1) % periods not in busy and (period or cyclic)):
            terms[period] += at_work[team, (period - 1) % periods]
    return terms


def _serving(rules: Rules, at_work: Lists, period: int, teams: Iterable[int]) -> list[tuple[float, Any]]:
    return [term for team in teams if period not in rules.teams[team].busy for term in at_work[team, period]]


def _teams_add_up(block: Any, rules: Rules, at_work: Lists, going_off: Lists | None) -> None:
    """`columns` are those of a `Cut`. `missing` stands in for people that the rules can't supply."""
    periods, teams, model = rules.duties.periods, range(len(rules.teams)), rules.model
    open_periods = [] if model.settings.is_cover_only else np.flatnonzero(model.demand.open).tolist()
    block.columns = counts(open_periods + [periods + period for period in open_periods if going_off is not None])
    block.missing = pyo.Var(open_periods, bounds=(0, 0))
    block.supply = pyo.Constraint(list(block.columns))
    for column in block.columns:
        if going_off is not None and column >= periods:
            supply = going_off[column - periods]
        else:
            supply = [*_serving(rules, at_work, column, teams), (1, block.missing[column])]
        block.supply[column] = linear([(-1, block.columns[column]), *supply]) == -int(rules.kept_columns[column])


def _covers_are_kept(block: Any, rules: Rules, at_work: Lists) -> None:
    """Like `missing`, `too_few` and `too_many` are 0 until the program is asked how near it can come.

    Rows of the covers that say the same are stated once, and `repeats` counts them.
    """
    covers, duties = rules.covers, rules.duties
    starting: Lists = defaultdict(list)
    for (team, duty), count in block.starts.items() if len(covers.column) else ():
        starting[team, 2 * duties.periods + duties.day[duty] * covers.shifts + duties.shift[duty]].append((1, count))
    block.too_few, block.too_many = (pyo.Var(pyo.Any, dense=False, bounds=(0, 0)) for _ in range(2))
    block.repeats = [0] * len(covers.column)
    firsts: dict[tuple[int, ...], int] = {}
    for row, (column, least, most) in enumerate(np.column_stack([covers.column, covers.least, covers.most]).tolist()):
        teams = np.flatnonzero(covers.counts_team[:, row]).tolist()
        if column < duties.periods:
            terms = _serving(rules, at_work, column, teams)
        else:
            terms = [term for team in teams for term in starting[team, column]]
        first = firsts.setdefault((least, most, *(id(count) for _, count in terms)), row)
        block.repeats[first] += 1
        if first == row and least > 0:
            block.rules.add(linear([*terms, (1, block.too_few[row])]) >= least)
        if first == row and most < NO_LIMIT:
            block.rules.add(linear([*terms, (-1, block.too_many[row])]) <= most)

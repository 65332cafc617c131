"""A roster on a coarser grid of periods is one on the finer grid too, and is far quicker to find."""

import math
from collections.abc import Generator, Iterator
from dataclasses import replace
from itertools import chain

import numpy as np

from scheduler.model import Demand, Model
from scheduler.model.units import HOUR
from scheduler.rostering.draft import OFF, Draft
from scheduler.rostering.rules import Rules

from .heuristic import PrimalHeuristic
from .horizons.search import HorizonSearch

Improvement = PrimalHeuristic | HorizonSearch
LEAD = 4.0  # the grid that has the best roster gets this many times the other's work
HEAD_START = 3.0  # about seconds; one step on the fine grid can take as long as the coarse search needs in all


def coarser(model: Model) -> Model | None:
    """The model on the longest periods, up to an hour, that its shifts fit. None if the target would change."""
    target, timeline = model.target, model.timeline
    if target.over == "period" or target.worst_period or any(cover.file for cover in model.settings.cover):
        return None
    changes = np.flatnonzero(np.diff(model.demand.open)) + 1
    times = [HOUR, timeline.length, *(changes * timeline.period).tolist()]
    for shift in model.settings.shift:
        times += [shift.length or shift.end or 0, shift.earliest_start]
        times += [time for rule in shift.breaks for time in (rule.length, rule.earliest)]
    period = math.gcd(*times)
    if period <= timeline.period or period % timeline.period:
        return None
    shifts = tuple(
        shift.model_copy(update={"start_every": math.lcm(shift.start_every or period, period)})
        for shift in model.settings.shift
    )
    operation = model.operation.model_copy(update={"period": period})
    return replace(
        model,
        settings=model.settings.model_copy(update={"shift": shifts, "operation": operation}),
        timeline=replace(timeline, period=period),
        demand=_merged(model.demand, period // timeline.period),
        forecast=None,
    )


def side_by_side(
    fine: PrimalHeuristic, incumbent: Draft, coarse: Improvement, coarse_incumbent: Draft
) -> Generator[Draft | None, None, None]:
    """Yield cheaper rosters from both searches, on the fine grid. The fine search goes on from the best of either."""
    steps: dict[Improvement, Iterator[Draft | None]] = {
        coarse: chain([coarse_incumbent], coarse.cheaper_rosters(coarse_incumbent)),
        fine: fine.cheaper_rosters(incumbent),
    }
    spent: dict[Improvement, float] = {coarse: 0.0, fine: HEAD_START}
    leader = coarse
    fine.incumbent = incumbent
    while steps:
        search = min(steps, key=lambda search: spent[search])
        before, draft = search.effort().work, next(steps[search], search)
        spent[search] += (search.effort().work - before) / (LEAD if search is leader else 1)
        if not isinstance(draft, Draft | None):
            del steps[search]
        elif draft is None or search is fine:
            leader = leader if draft is None else fine
            yield draft
        elif _improves(fine, draft := _refined(draft, coarse.rules, fine.rules)):
            fine.incumbent, leader = draft, coarse
            yield draft


def _improves(search: PrimalHeuristic, draft: Draft) -> bool:
    rules = search.rules
    is_cheaper = draft.cost(rules) < search.incumbent.cost(rules)
    return is_cheaper and not (
        search.requirement.periods_short(draft.columns(rules)) or draft.cover_misses(rules).any()
    )


def _merged(demand: Demand, periods: int) -> Demand:
    """So many periods become one, and steps of the same demand become one where that holds throughout."""
    arrivals, handle_time = (
        part.reshape(-1, periods * part.shape[1]) for part in (demand.arrivals, demand.handle_time)
    )
    changes = np.flatnonzero((np.diff(arrivals) != 0).any(axis=0) | (np.diff(handle_time) != 0).any(axis=0)) + 1
    steps = math.gcd(arrivals.shape[1], *changes.tolist())
    return Demand(steps * arrivals[:, ::steps], handle_time[:, ::steps].copy(), demand.open[::periods].copy())


def _refined(draft: Draft, coarse: Rules, fine: Rules) -> Draft:
    ratio = coarse.model.timeline.period // fine.model.timeline.period
    duty_at = {key: duty for duty, key in enumerate(zip(fine.duties.shift, fine.duties.first, strict=True))}
    duty_of = [duty_at[key] for key in zip(coarse.duties.shift, coarse.duties.first * ratio, strict=True)]
    # People who are alike on one grid may differ on the other, so the named are matched by name.
    named = Draft.of_named(fine)
    row_of = {name: row for row, name in enumerate(named.names(fine))}
    rows = np.array([row_of.get(name, len(row_of)) for name in draft.names(coarse)], np.int64)
    hired = [[g for g, group in enumerate(rules.groups) if group.names is None] for rules in (coarse, fine)]
    hired_as = dict(zip(*hired, strict=False))
    group = [named.group[row] if row < len(row_of) else hired_as[g] for row, g in zip(rows, draft.group, strict=True)]
    refined = Draft(np.array(group, np.int64), np.array([*duty_of, OFF], np.int64)[draft.duty], draft.breaks * ratio)
    return refined.rows(np.argsort(rows, kind="stable"))

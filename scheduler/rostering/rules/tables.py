"""The groups and their weekly tours, as arrays that compiled code can read."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from scheduler.arrays import Bools, Floats, Ints
from scheduler.model import Model

from .automaton import DEAD
from .calendars import PATTERNS
from .duties import Duties, duty_costs
from .groups import Group, Team, pooled
from .tours import Tours, rest_periods


class Workforce(NamedTuple):
    contract: Ints  # by group
    team: Ints
    allowed: Bools  # by group and duty
    must_work: Bools  # by group and day
    allowance: Floats  # by group and week, as in `Group`
    charge: Floats
    serves: Bools  # by team and period
    cost: Floats  # by contract and duty
    hourly_cost: Floats  # by contract
    most_people: Ints
    day_duties: Ints  # by day: the first duty, and one more at the end


class TourTable(NamedTuple):
    """A *block* is one week of one contract: contract × weeks + week."""

    block_layers: Ints  # by block: the first layer, and one more at the end
    block_families: Ints
    first_entry: Ints  # by layer; an entry is one duty in one layer
    following: Ints
    entry_duty: Ints
    entry_then: Ints  # the first entry of the following layer that leaves enough rest
    pattern: Ints  # by family
    band: Ints
    first_run: Ints
    runs: Ints
    rest: Ints  # by contract, in periods
    charges: Floats  # by group, week and pattern; infinite for one that is not allowed
    bands: Bools  # by group, week and band
    starts: Ints  # by group: the first node of its calendar, and the one after the last that it may start in
    next_node: Ints  # by node and whether the day is worked


def workforce_of(model: Model, duties: Duties, groups: Sequence[Group], teams: Sequence[Team]) -> Workforce:
    contracts, timeline = model.settings.contract, model.timeline
    serves = np.ones((len(teams), duties.periods), bool)
    for row, team in zip(serves, teams, strict=True):
        row[list(team.busy)] = False
    return Workforce(
        _ints([group.contract for group in groups]),
        _ints([group.team for group in groups]),
        np.array([group.duties for group in groups], bool).reshape(len(groups), len(duties.day)),
        np.array([group.regime.free.must_work for group in groups], bool).reshape(len(groups), timeline.days),
        np.array([group.allowance for group in groups], float).reshape(len(groups), len(timeline.weeks)),
        np.array([group.charge for group in groups], float),
        serves,
        duty_costs(model, duties),
        np.array([contract.hourly_cost for contract in contracts], float),
        _ints([10**9 if contract.max_people is None else contract.max_people for contract in contracts]),
        np.searchsorted(duties.day, np.arange(timeline.days + 1)),
    )


def tour_table_of(model: Model, duties: Duties, groups: Sequence[Group]) -> TourTable:
    tours, contracts, weeks = Tours(model, duties), len(model.contracts), len(model.timeline.weeks)
    pools = pooled(groups, lambda group: (group.contract, 0))
    by_block = [(pool.contract * weeks + family.week, family) for pool in pools for family in tours.families(pool)]
    families, layers = [family for _, family in by_block], tours.layers
    layer_blocks = [layer.contract * weeks + duties.day[layer.duties[0]] // 7 for layer in layers]
    first_entry = np.cumsum([0, *(len(layer.duties) for layer in layers)])
    bands = np.zeros((len(groups), weeks, max((group.bands.shape[1] for group in groups), default=1)), bool)
    for row, group in zip(bands, groups, strict=True):
        row[:, : group.bands.shape[1]] = group.bands
    charges = [np.where(group.patterns, group.least_charges, np.inf) for group in groups]

    def spans(blocks: list[int]) -> Ints:
        return np.searchsorted(_ints(blocks), np.arange(contracts * weeks + 1))

    return TourTable(
        spans(layer_blocks),
        spans([block for block, _ in by_block]),
        _ints(first_entry),
        _ints([layer.following for layer in layers]),
        _ints([duty for layer in layers for duty in layer.duties]),
        _ints([first_entry[layer.following] + i for layer in layers for i in layer.then or [0] * len(layer.duties)]),
        _ints([family.pattern for family in families]),
        _ints([family.band for family in families]),
        _ints(np.cumsum([0, *(len(family.runs) for family in families)])),
        _ints([run for family in families for run in family.runs]),
        _ints([rest_periods(model, index) for index in range(contracts)]),
        np.array(charges, float).reshape(len(groups), weeks, PATTERNS),
        bands,
        *_calendars(groups),
    )


def _calendars(groups: Sequence[Group]) -> tuple[Ints, Ints]:
    """A group whose weeks are not tied together has no nodes."""
    starts, arcs, count = np.zeros((len(groups), 2), np.int64), [np.zeros((0, 2), np.int64)], 0
    for row, group in zip(starts, groups, strict=True):
        if group.calendar:
            row[:] = count, count + len(group.calendar.following[0])
            for following in group.calendar.following:
                count += len(following)
                arcs.append(np.where(following == DEAD, DEAD, count + following))
    return starts, np.vstack(arcs)


def _ints(values: object) -> Ints:
    return np.array(values, np.int64)

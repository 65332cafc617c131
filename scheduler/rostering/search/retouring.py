"""One person's cheapest week at given prices, by dynamic programming over the families of tours."""

from typing import NamedTuple

import numpy as np

from scheduler.arrays import Bools, Floats, Ints
from scheduler.compiling import compiled
from scheduler.rostering.draft import OFF
from scheduler.rostering.rules import Rules
from scheduler.rostering.rules.duties import Duties
from scheduler.rostering.rules.groups import pooled
from scheduler.rostering.rules.tours import Tours, rest_periods


class TourTable(NamedTuple):
    """`Tours` as arrays. A *block* is one week of one contract: contract × weeks + week."""

    block_layers: Ints  # by block: the first layer and the one after the last
    block_families: Ints
    first_entry: Ints  # by layer; an entry is one duty in one layer
    following: Ints
    entry_duty: Ints
    entry_then: Ints  # the first entry of the following layer that leaves enough rest
    pattern: Ints  # by family
    band: Ints
    first_run: Ints
    runs: Ints
    week_duties: Ints  # by week: the first duty, and one more at the end
    rest: Ints  # by contract, in periods
    most_people: Ints
    contract: Ints  # by group
    allowed_duties: Bools
    allowed_patterns: Bools
    allowed_bands: Bools


def tour_table(rules: Rules) -> TourTable:
    model, tours = rules.model, Tours(rules.model, rules.duties)
    contracts, weeks = model.settings.contract, len(model.timeline.weeks)
    by_block = sorted(
        (
            (pool.contract * weeks + family.week, family)
            for pool in pooled(rules.groups)
            for family in tours.families(pool)
        ),
        key=lambda pair: pair[0],
    )
    families, layers = [family for _, family in by_block], tours.layers
    layer_blocks = [layer.contract * weeks + rules.duties.day[layer.duties[0]] // 7 for layer in layers]
    first_entry = np.cumsum([0, *(len(layer.duties) for layer in layers)])
    bands = np.zeros((len(rules.groups), weeks, max((group.bands.shape[1] for group in rules.groups), default=1)), bool)
    for row, group in zip(bands, rules.groups, strict=True):
        row[:, : group.bands.shape[1]] = group.bands

    def ints(values: object) -> Ints:
        return np.array(values, np.int64)

    def spans(blocks: list[int]) -> Ints:
        return np.searchsorted(ints(blocks), np.arange(len(contracts) * weeks + 1))

    return TourTable(
        spans(layer_blocks),
        spans([block for block, _ in by_block]),
        ints(first_entry),
        ints([layer.following for layer in layers]),
        ints([duty for layer in layers for duty in layer.duties]),
        ints([first_entry[layer.following] + i for layer in layers for i in layer.then or [0] * len(layer.duties)]),
        ints([family.pattern for family in families]),
        ints([family.band for family in families]),
        ints(np.cumsum([0, *(len(family.runs) for family in families)])),
        ints([run for family in families for run in family.runs]),
        np.searchsorted(rules.duties.day, 7 * np.arange(weeks + 1)),
        ints([rest_periods(model, index) for index in range(len(contracts))]),
        ints([10**9 if contract.max_people is None else contract.max_people for contract in contracts]),
        ints([group.contract for group in rules.groups]),
        np.array([group.duties for group in rules.groups], bool).reshape(len(rules.groups), len(rules.duties.day)),
        np.array([group.patterns for group in rules.groups], bool).reshape(len(rules.groups), weeks, 128),
        bands,
    )


@compiled(error_model="numpy")
def cheapest_week(
    table: TourTable, duties: Duties, group: int, week: int, price: Floats, scratch: Floats, chosen: Ints
) -> bool:
    """Write the duty for each of the week's days to `chosen`. Return false if no tour has a finite price."""
    block = table.contract[group] * (len(table.week_duties) - 1) + week
    for layer in range(table.block_layers[block], table.block_layers[block + 1]):
        # Each entry gets the least price of the rest of the run, starting there or later in the day.
        least, linked = np.inf, table.following[layer] >= 0
        for entry in range(table.first_entry[layer + 1] - 1, table.first_entry[layer] - 1, -1):
            least = min(least, price[table.entry_duty[entry]] + (scratch[table.entry_then[entry]] if linked else 0.0))
            scratch[entry] = least

    best, least = -1, np.inf
    patterns, bands = table.allowed_patterns[group, week], table.allowed_bands[group, week]
    for family in range(table.block_families[block], table.block_families[block + 1]):
        if patterns[table.pattern[family]] and (bands[table.band[family]] or table.pattern[family] == 0):
            total = 0.0
            for run in range(table.first_run[family], table.first_run[family + 1]):
                total += scratch[table.first_entry[table.runs[run]]]
            if total < least:
                best, least = family, total

    chosen[:] = OFF
    if best < 0:
        return False
    for run in range(table.first_run[best], table.first_run[best + 1]):
        layer = table.runs[run]
        entry = table.first_entry[layer]
        while layer >= 0:
            while entry + 1 < table.first_entry[layer + 1] and scratch[entry + 1] == scratch[entry]:
                entry += 1
            chosen[duties.day[table.entry_duty[entry]] - 7 * week] = table.entry_duty[entry]
            layer, entry = table.following[layer], table.entry_then[entry]
    return True


@compiled(error_model="numpy")
def price_with_breaks(duties: Duties, duty: int, breaks: Ints, covering: Floats, going_off: Floats) -> float:
    """`covering[k]` is the price of working all periods before k, and `going_off[k]` that of going off at k."""
    shift, first, stop = duties.shift[duty], duties.first[duty], duties.stop[duty]
    total = covering[stop] - covering[first] + going_off[stop]
    for b in range(duties.breaks[shift]):
        begin = first + breaks[b]
        total += covering[begin] - covering[begin + duties.break_length[shift, b]] + going_off[begin]
    return total


@compiled(error_model="numpy")
def cheapest_breaks(
    duties: Duties, first_duty: int, stop_duty: int, allowed: Bools, covering: Floats, going_off: Floats,
    price: Floats, breaks: Ints,
) -> None:  # fmt: skip
    """Write each allowed duty's least price, and the breaks that give it."""
    widest = (duties.break_latest - duties.break_earliest).max() + 1
    least, at = np.zeros((breaks.shape[1], widest)), np.zeros((breaks.shape[1], widest), np.int64)
    for duty in range(first_duty, stop_duty):
        price[duty] = np.inf
        if not allowed[duty]:
            continue
        shift, first, stop = duties.shift[duty], duties.first[duty], duties.stop[duty]
        best = 0.0
        for b in range(duties.breaks[shift]):
            # For each slot: the least price of the breaks up to this one, if it starts there or earlier.
            earliest, length, best, best_at = duties.break_earliest[shift, b], duties.break_length[shift, b], np.inf, 0
            for after in range(earliest, duties.break_latest[shift, b] + 1):
                value = covering[first + after] - covering[first + after + length] + going_off[first + after]
                if b > 0:
                    before = min(after - duties.break_length[shift, b - 1], duties.break_latest[shift, b - 1])
                    value += least[b - 1, before - duties.break_earliest[shift, b - 1]]
                if value < best:
                    best, best_at = value, after
                least[b, after - earliest], at[b, after - earliest] = best, best_at
        price[duty] = covering[stop] - covering[first] + going_off[stop] + best
        latest = stop - first
        for b in range(duties.breaks[shift] - 1, -1, -1):
            latest = min(latest - duties.break_length[shift, b], duties.break_latest[shift, b])
            latest = breaks[duty, b] = at[b, latest - duties.break_earliest[shift, b]]


@compiled(error_model="numpy")
def between_weeks(
    table: TourTable, duties: Duties, contract: int, duty: Ints, week: int, earlier_only: bool
) -> tuple[int, int]:
    """The earliest start and the latest end that leave rest from a person's other weeks."""
    free_from, free_until, rest = 0, 10**9, table.rest[contract]
    for day in range(7 * week if earlier_only else len(duty)):
        if duty[day] == OFF or day // 7 == week:
            continue
        first, stop = duties.first[duty[day]], duties.stop[duty[day]]
        if day < 7 * week or duties.cyclic:
            free_from = max(free_from, stop + rest - duties.periods * (day > 7 * week))
        if day > 7 * week or duties.cyclic:
            free_until = min(free_until, first - rest + duties.periods * (day < 7 * week))
    return free_from, free_until

"""One person's cheapest week at given prices, by dynamic programming over the families of tours."""

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.compiling import compiled
from scheduler.rostering.rules.automaton import DEAD
from scheduler.rostering.rules.calendars import PATTERNS
from scheduler.rostering.rules.duties import OFF, Duties
from scheduler.rostering.rules.tables import TourTable


@compiled(inner=True, allocates=False, error_model="numpy")
def cheapest_week(
    table: TourTable, duties: Duties, contract: int, group: int, week: int, price: Floats, pattern_price: Floats,
    scratch: Floats, chosen: Ints,
) -> bool:  # fmt: skip
    """Write the duty for each of the week's days to `chosen`. Return false if no tour has a finite price."""
    block = contract * table.bands.shape[1] + week
    for layer in range(table.block_layers[block], table.block_layers[block + 1]):
        # Each entry gets the least price of the rest of the run, starting there or later in the day.
        least, linked = np.inf, table.following[layer] >= 0
        for entry in range(table.first_entry[layer + 1] - 1, table.first_entry[layer] - 1, -1):
            least = min(least, price[table.entry_duty[entry]] + (scratch[table.entry_then[entry]] if linked else 0.0))
            scratch[entry] = least

    best, least = -1, np.inf
    for family in range(table.block_families[block], table.block_families[block + 1]):
        total = pattern_price[table.pattern[family]]
        if total < np.inf and (table.bands[group, week, table.band[family]] or table.pattern[family] == 0):
            for run in range(table.first_run[family], table.first_run[family + 1]):
                total += scratch[table.first_entry[table.runs[run]]]
            if total < least:
                best, least = family, total

    for day in range(7 * week, min(7 * week + 7, len(chosen))):
        chosen[day] = OFF
    if best < 0:
        return False
    for run in range(table.first_run[best], table.first_run[best + 1]):
        layer = table.runs[run]
        entry = table.first_entry[layer]
        while layer >= 0:
            while entry + 1 < table.first_entry[layer + 1] and scratch[entry + 1] == scratch[entry]:
                entry += 1
            chosen[duties.day[table.entry_duty[entry]]] = table.entry_duty[entry]
            layer, entry = table.following[layer], table.entry_then[entry]
    return True


@compiled(inner=True, allocates=False, error_model="numpy")
def price_patterns(
    table: TourTable, group: int, duty: Ints, week: int, earlier_only: bool, rate: float, price: Floats
) -> None:
    """Write what each pattern charges, or infinity if it doesn't fit between the person's other weeks."""
    first, stop = 7 * week, min(7 * week + 7, len(duty))
    is_tied = table.starts[group, 0] < table.starts[group, 1]
    for pattern in range(PATTERNS):
        price[pattern] = np.inf if is_tied else rate * table.charges[group, week, pattern]
    for start in range(table.starts[group, 0], table.starts[group, 1]):
        entered = _follow(table.next_node, start, duty, 0, first)
        for pattern in range(PATTERNS):
            node = entered if table.charges[group, week, pattern] < np.inf else DEAD
            for day in range(stop - first):
                node = node if node == DEAD else table.next_node[node, pattern >> day & 1]
            if _follow(table.next_node, node, duty, stop, stop if earlier_only else len(duty)) != DEAD:
                price[pattern] = rate * table.charges[group, week, pattern]


@compiled(inner=True, allocates=False, error_model="numpy")
def between_weeks(duties: Duties, rest: int, duty: Ints, week: int, earlier_only: bool) -> tuple[int, int]:
    """The earliest start and the latest end that leave rest from a person's other weeks."""
    free_from, free_until = 0, 10**9
    for day in range(7 * week if earlier_only else len(duty)):
        if duty[day] == OFF or day // 7 == week:
            continue
        first, stop = duties.first[duty[day]], duties.stop[duty[day]]
        if day < 7 * week or duties.cyclic:
            free_from = max(free_from, stop + rest - duties.periods * (day > 7 * week))
        if day > 7 * week or duties.cyclic:
            free_until = min(free_until, first - rest + duties.periods * (day < 7 * week))
    return free_from, free_until


@compiled(inner=True, allocates=False, error_model="numpy")
def _follow(next_node: Ints, node: int, duty: Ints, first: int, stop: int) -> int:
    while first < stop and node != DEAD:
        node, first = next_node[node, int(duty[first] != OFF)], first + 1
    return node

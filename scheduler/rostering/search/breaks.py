"""The price of a duty, and where its breaks make that least.

`before[0, k]` is the price of working all periods before k, and `going_off[k]` that of going off at k.
`before[1]` includes the premiums on those periods, which an unpaid break saves.
"""

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.compiling import compiled
from scheduler.rostering.rules.duties import Duties


@compiled(inner=True, allocates=False, error_model="numpy")
def price_with_breaks(duties: Duties, duty: int, breaks: Ints, before: Floats, going_off: Floats) -> float:
    shape, first, stop = duties.shape[duty], duties.first[duty], duties.stop[duty]
    total = before[0, stop] - before[0, first] + going_off[stop]
    for b in range(duties.breaks[shape]):
        begin, kind = first + breaks[b], int(duties.break_unpaid[shape, b])
        total += before[kind, begin] - before[kind, begin + duties.break_length[shape, b]] + going_off[begin]
    return total


@compiled(inner=True, allocates=False, error_model="numpy")
def cheapest_breaks(
    duties: Duties, first_duty: int, stop_duty: int, before: Floats, going_off: Floats, price: Floats, breaks: Ints,
    least: Floats, at: Ints,
) -> None:  # fmt: skip
    """For each duty whose `price` is finite, write its least price and the breaks that give it.

    `least` and `at` are room to work in, by break and slot.
    """
    for duty in range(first_duty, stop_duty):
        if price[duty] == np.inf:
            continue
        shape, first, stop = duties.shape[duty], duties.first[duty], duties.stop[duty]
        best = 0.0
        for b in range(duties.breaks[shape]):
            # For each slot: the least price of the breaks up to this one, if it starts there or earlier.
            earliest, length, best, best_at = duties.break_earliest[shape, b], duties.break_length[shape, b], np.inf, 0
            kind = int(duties.break_unpaid[shape, b])
            for after in range(earliest, duties.break_latest[shape, b] + 1):
                value = before[kind, first + after] - before[kind, first + after + length] + going_off[first + after]
                if b > 0:
                    last = min(after - duties.break_length[shape, b - 1], duties.break_latest[shape, b - 1])
                    value += least[b - 1, last - duties.break_earliest[shape, b - 1]]
                if value < best:
                    best, best_at = value, after
                least[b, after - earliest], at[b, after - earliest] = best, best_at
        price[duty] = before[0, stop] - before[0, first] + going_off[stop] + best
        latest = stop - first
        for b in range(duties.breaks[shape] - 1, -1, -1):
            latest = min(latest - duties.break_length[shape, b], duties.break_latest[shape, b])
            latest = breaks[duty, b] = at[b, latest - duties.break_earliest[shape, b]]

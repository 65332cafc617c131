"""A first guess at shifts and contracts that fit the opening hours, as lines of a model file."""

import json
from collections.abc import Iterator

import numpy as np

from scheduler.arrays import Bools
from scheduler.model.units import DAY, HOUR, MINUTE, clock_text, duration_text

_SHORT_SHIFT, _PAID_DAY, _LONGEST_WITHOUT_BREAK = 4 * HOUR, 8 * HOUR, 6 * HOUR
_LONGEST_PAUSE = 2 * HOUR  # shifts run through a closure this short, such as lunch


def daily_openings(ever_open: Bools) -> list[tuple[int, int]]:
    """The clock time at which each daily opening begins, and its length. `ever_open` is by period of the day."""
    period = DAY // len(ever_open)
    slots = np.flatnonzero(ever_open) * period
    pauses = np.diff(np.r_[slots, slots[0] + DAY]) - period
    lasts = np.flatnonzero(pauses > _LONGEST_PAUSE)
    begins = slots[(np.roll(lasts, 1) + 1) % len(slots)]
    lengths = (slots[lasts] - begins) % DAY + period
    return sorted(zip(begins.tolist(), lengths.tolist(), strict=True)) or [(0, DAY)]


def work_rules(openings: list[tuple[int, int]], period: int, open_days: int) -> Iterator[str]:
    pause = max(period, 30 * MINUTE)
    by_contract: dict[str, list[str]] = {"full-time": [], "part-time": []}
    for begin, hours in openings:
        for contract, name, length in [("full-time", "full", _PAID_DAY + pause), ("part-time", "short", _SHORT_SHIFT)]:
            length = min(length, hours)
            if contract == "full-time" and length <= _LONGEST_WITHOUT_BREAK:
                continue
            name += f" from {clock_text(begin)}" * (len(openings) > 1)
            by_contract[contract].append(name)
            yield from ["", "[[shift]]", f'name = "{name}"', f'length = "{duration_text(length)}"']
            if hours < DAY:
                # Where the place is open at midnight, someone has to start then on the first day.
                latest = max(begin + hours - length, DAY if begin + hours > DAY and contract == "part-time" else 0)
                yield from [f'earliest_start = "{clock_text(begin)}"', f'latest_start = "{clock_text(latest % DAY)}"']
            elif period < 30 * MINUTE:
                yield 'start_every = "30 min"'
            if contract == "full-time":
                window = f'length = "{duration_text(pause)}", earliest = "3 h", latest = "5 h"'
                yield f"breaks = [{{ {window} }}]  # after the shift's start; unpaid unless paid = true"
    for (contract, shifts), days, cost in zip(by_contract.items(), (5, 4), (20, 22), strict=True):
        if shifts:
            yield from ["", "[[contract]]", f'name = "{contract}"', f"shifts = {json.dumps(shifts)}"]
            yield f"days = {days}  # a week, or every open day if there are fewer"
            yield "consecutive_days_off = 2" if open_days == 7 else "# consecutive_days_off = 2"
            yield 'start_spread = "1 h"  # the most that one person\'s start times differ in a week'
            yield from [f"hourly_cost = {cost}", "# max_people = 50"]

"""Simulated annealing of a roster, under the queue itself and not its slopes."""

import math

import numpy as np

from scheduler.arrays import Ints
from scheduler.compiling import compiled
from scheduler.queueing.tabulated import Tables
from scheduler.rostering.draft import OFF

from .moves import Options, count_shift, exchange, is_lawful, neighbour, place_breaks
from .violation import Limits, Queue, undo, update

MOVES_PER_SWEEP = 2000
HANDED_OVER = 0.3  # the share of moved shifts that are offered to someone else


@compiled(allocates=False, fastmath={"contract", "reassoc"}, error_model="numpy")
def anneal(
    tables: Tables, options: Options, limits: Limits, queue: Queue, group: Ints, contract: Ints, duty: Ints,
    breaks: Ints, new_breaks: Ints, room: float, moves: int, hot: float, cold: float, seed: int,
) -> tuple[float, int]:  # fmt: skip
    """Change `duty` and `breaks` until nothing is violated, for at most `room` more cost.

    Return the violation that is left, and the periods evaluated.
    """
    np.random.seed(seed)
    people, days = duty.shape
    move, runs, violation = 0, 0, 0.0
    for _ in range(100 * moves):  # most draws break a rule
        if move >= moves:
            break
        giver, other = int(np.random.random() * people), int(np.random.random() * people)
        day, later = int(np.random.random() * days), int(np.random.random() * days)
        if contract[giver] == contract[other] and day <= later:
            # An exchange alters no staffing, and opens the way to other moves.
            exchange(duty, breaks, giver, other, day, later)
            if not (is_lawful(options, group[giver], duty[giver]) and is_lawful(options, group[other], duty[other])):
                exchange(duty, breaks, giver, other, day, later)
        old, is_sweep = duty[giver, day], move % MOVES_PER_SWEEP == 0 or (violation < 1e-9 and room >= 0)
        if old == OFF:
            continue
        taker = other if np.random.random() < HANDED_OVER and not is_sweep else giver
        new = old if is_sweep else neighbour(options, group[taker], old)
        new_day = options.day[new]
        if duty[taker, new_day] != OFF and (taker != giver or new_day != day):
            continue
        duty[giver, day], duty[taker, new_day] = OFF, new
        if is_sweep or (
            is_lawful(options, group[giver], duty[giver]) and is_lawful(options, group[taker], duty[taker])
        ):
            for b in range(len(new_breaks)):
                new_breaks[b] = breaks[giver, day, b]
            if not is_sweep:
                place_breaks(options, old, new, new_breaks)
            count_shift(options, old, breaks[giver, day], queue.columns, -1)
            count_shift(options, new, new_breaks, queue.columns, 1)
            dearer = 0.0 if is_sweep else options.cost[group[taker], new] - options.cost[group[giver], old]
            temperature, move = hot * (cold / hot) ** (move / moves), move + 1
            overspent = max(dearer - room, 0.0) - max(-room, 0.0)
            most = np.inf if is_sweep else violation - temperature * math.log(1 - np.random.random()) - overspent
            after, logged = update(tables, limits, queue, most, is_sweep)
            runs += logged
            if after <= most:
                violation, room = after, room - dearer
                for b in range(len(new_breaks)):
                    breaks[taker, new_day, b] = new_breaks[b]
                if is_sweep and violation < 1e-9 and room >= 0:
                    return 0.0, runs
                continue
            count_shift(options, new, new_breaks, queue.columns, -1)
            count_shift(options, old, breaks[giver, day], queue.columns, 1)
            undo(tables, limits, queue, logged)
        duty[taker, new_day], duty[giver, day] = OFF, old
    return violation + max(-room, 0.0), runs

"""What becomes of waiting customers as staff and handle times change during their wait.

`ahead[n]` is the weight of customers with n others ahead of them, in service or in the queue.
They start service as soon as n is less than the number on duty (Green and Soares, 2007).
"""

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.compiling import compiled

from .chain import Chain
from .kernel import NEGLIGIBLE, keep_waiting, poisson


@compiled(inner=True)
def next_step(chain: Chain, period: int, step: int) -> tuple[int, int]:
    if step + 1 < chain.arrival_rate.shape[1]:
        return period, step + 1
    return chain.following[period], 0


@compiled()
def still_waiting(
    chain: Chain, on_duty: Ints, leaving: Ints, period: int, step: int, offset: float, crossings: int, ahead: Floats
) -> float:
    """The weight that would still wait `chain.within` after `offset` into the step, `crossings` steps on.

    The caller counts the crossings, so that it can take either limit where the wait ends just as a step does.
    """
    left, room, moves = chain.within, chain.step - offset, 0.0
    for crossed in range(crossings + 1):
        later, later_step = next_step(chain, period, step)
        servers, service_rate = on_duty[period], chain.service_rate[period, step]
        if len(ahead) <= servers:
            return 0.0
        is_last = crossed == crossings or later < 0
        seconds = max(left, 0.0) if is_last else room
        leavers = leaving[later] if later_step == 0 and not is_last else 0
        if chain.patience_rate > 0:
            ahead, _ = keep_waiting(ahead, service_rate, chain.patience_rate, 0.0, servers, seconds)
        else:
            # The queue moves up as a Poisson process. Unless staff fall, whoever waits later has waited throughout.
            moves += servers * service_rate * seconds
            if is_last:
                return _weight_after(ahead, servers, moves)
            if on_duty[later] + leavers < servers:
                ahead, moves = _moved_up(ahead, servers, moves), 0.0
        if is_last:
            break
        ahead, period, step, left, room = ahead[leavers:], later, later_step, left - room, chain.step
    return ahead.sum()


@compiled(inner=True, fastmath=True)
def _moved_up(ahead: Floats, servers: int, mean_moves: float) -> Floats:
    """Those who still wait after a Poisson number of moves."""
    chances, after = poisson(mean_moves), np.zeros(len(ahead))
    for moves in range(min(len(chances), len(ahead) - servers)):
        chance, source, target = chances[moves], ahead[servers + moves :], after[servers:]
        for place in range(len(source) if chance > NEGLIGIBLE else 0):
            target[place] += chance * source[place]
    return after


@compiled(inner=True, fastmath=True)
def _weight_after(ahead: Floats, servers: int, mean_moves: float) -> float:
    """The total of `_moved_up`, in one pass."""
    chances, too_few, total = poisson(mean_moves), 0.0, 0.0
    for place in range(len(ahead) - servers):
        too_few += chances[place] if place < len(chances) else 0.0
        total += ahead[servers + place] * too_few
    return total


@compiled()
def time_to_wait(
    chain: Chain, on_duty: Ints, leaving: Ints, period: int, step: int, offset: float, ahead: Floats, enough: float
) -> tuple[float, int]:
    """The time that these customers have yet to wait, until service or until they give up.

    Also return how many later periods that looked into. The count stops once it is past `enough`.
    """
    patience_rate, total, reach, room = chain.patience_rate, 0.0, 0, chain.step - offset
    while True:
        later, later_step = next_step(chain, period, step)
        service_rate = chain.service_rate[period, step]
        if later < 0:
            return total + _after_closing(ahead, service_rate, patience_rate, on_duty[period]), reach
        ahead, waited = keep_waiting(ahead, service_rate, patience_rate, patience_rate, on_duty[period], room)
        total += waited
        if ahead.sum() < 1e-11 or total > enough:
            return total, reach
        if later_step == 0:
            ahead, reach = ahead[leaving[later] :], reach + 1
        period, step, room = later, later_step, chain.step


@compiled(inner=True)
def in_queue(distribution: Floats, servers: int) -> Floats:
    """Everyone who is waiting, by the number ahead of them: there is one behind n others if more than n are here."""
    ahead, more = np.zeros(len(distribution)), 0.0
    for n in range(len(distribution) - 1, servers, -1):
        more += distribution[n]
        ahead[n - 1] = more
    return ahead


@compiled(inner=True)
def _after_closing(ahead: Floats, service_rate: float, patience_rate: float, servers: int) -> float:
    if servers == 0 and patience_rate == 0:
        return np.inf if ahead.sum() > 1e-11 else 0.0
    total, wait = 0.0, 0.0
    for n in range(servers, len(ahead)):
        moving_up = servers * service_rate + (n - servers) * patience_rate
        wait = (1 + moving_up * wait) / (moving_up + patience_rate)
        total += ahead[n] * wait
    return total

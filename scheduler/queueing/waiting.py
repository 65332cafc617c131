"""What becomes of waiting customers as staff and handle times change during their wait.

`ahead[n]` is the weight of customers with n others ahead of them, in service or in the queue.
They start service as soon as n is less than the number on duty (Green and Soares, 2007).
"""

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.compiling import compiled

from .chain import Chain
from .kernel import keep_waiting, weight_still_waiting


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
    left, room = chain.within, chain.step - offset
    for _ in range(crossings):
        later, later_step = next_step(chain, period, step)
        if later < 0 or len(ahead) == 0:
            break
        ahead, _ = keep_waiting(
            ahead, chain.service_rate[period, step], chain.patience_rate, 0.0, on_duty[period], room
        )
        if later_step == 0:
            ahead = ahead[leaving[later] :].copy()
        period, step, left, room = later, later_step, left - room, chain.step
    service_rate = chain.service_rate[period, step]
    return weight_still_waiting(ahead, service_rate, chain.patience_rate, on_duty[period], max(left, 0.0))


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
            ahead, reach = ahead[leaving[later] :].copy(), reach + 1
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

"""Uniformization run backward: what each starting state is worth, given what each final state is worth."""

import numpy as np

from scheduler.arrays import Floats
from scheduler.compiling import compiled

from .kernel import poisson


@compiled(fastmath=True, nogil=True)
def look_back(
    final: Floats,
    holding_cost: float,
    arrival_rate: float,
    service_rate: float,
    patience_rate: float,
    servers: int,
    seconds: float,
) -> Floats:
    """From each state, the expected `final` value `seconds` later, plus `holding_cost` per customer and second.

    `final` has at least two states. Values past the last go on in a straight line: to turn arrivals away
    there instead would make a long queue look like a way to be rid of customers.
    """
    size = len(final)
    rate = arrival_rate + min(size - 1, servers) * service_rate + max(size - 1 - servers, 0) * patience_rate
    rate = max(rate, 1 / seconds)  # with far less than one jump, the Poisson cutoff would show in the holding cost
    weights = poisson(rate * seconds)

    # State n sits in cell n + 1, so that every state has two neighbours.
    up = arrival_rate / rate
    down, holding, worth = np.zeros(size + 2), np.zeros(size + 2), np.zeros(size + 2)
    for n in range(size):
        down[n + 1] = (min(n, servers) * service_rate + max(n - servers, 0) * patience_rate) / rate
        holding[n + 1] = n * holding_cost / rate
        worth[n + 1] = final[n]

    # Horner's rule, from the last jump to the first. `later` is the chance of more jumps than this.
    now, then, later = np.zeros(size + 2), np.zeros(size + 2), 0.0
    one, stop = np.uint64(1), np.uint64(size + 1)  # unsigned indices let the loops be vectorised
    for jump in range(len(weights) - 1, -1, -1):
        weight = weights[jump]
        now[size + 1] = 2 * now[size] - now[size - 1]
        if weight > 0:
            for i in range(one, stop):
                moved = now[i] + up * (now[i + one] - now[i]) + down[i] * (now[i - one] - now[i])
                then[i] = moved + later * holding[i] + weight * worth[i]
        else:
            for i in range(one, stop):
                then[i] = now[i] + up * (now[i + one] - now[i]) + down[i] * (now[i - one] - now[i]) + holding[i]
        later += weight
        now, then = then, now
    return now[1:-1]

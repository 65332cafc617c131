"""The birth-death chain by a Chebyshev series, which needs about the square root of uniformization's terms.

With P the uniformized chain and z the expected jumps, exp(z (P − 1)) = Σ exp(−z) Iₖ(z) Tₖ(P) over all whole k
(Tal-Ezer and Kosloff, 1984). A birth-death chain is reversible, so P's eigenvalues lie in [−1, 1], where |Tₖ| ≤ 1.
The terms have both signs, and cancel badly if the distribution has far to drift. Then the series is refused.
"""

import math

import numpy as np

from scheduler.arrays import Floats
from scheduler.compiling import compiled

_OUT_OF_REACH = 1e-15  # the chance of a state at the window's edge
_LOG_PRECISION = 30.0  # the terms left out add up to less than 2 exp(−this)
_LARGEST_TERM = 30.0  # in total mass; a larger one would leave rounding errors near the states that are dropped
_MOST_LOST = 1e-10  # through the window's edges


@compiled(inner=True, fastmath=True)
def expand(
    start: Floats,
    arrival_rate: float,
    service_rate: float,
    patience_rate: float,
    servers: int,
    seconds: float,
    top: int,
) -> tuple[Floats, Floats, bool]:
    """The distribution `seconds` later and the time spent in each state, up to `top`; and whether they are accurate."""
    cells = np.zeros((7, top + 3))  # state n is in cell n + 1
    deaths, from_above, stay, now, then, end, spent = (
        cells[0],
        cells[1],
        cells[2],
        cells[3],
        cells[4],
        cells[5],
        cells[6],
    )
    for n in range(top + 2):
        deaths[n + 1] = min(n, servers) * service_rate + max(n - servers, 0) * patience_rate
    for n in range(len(start)):
        now[n + 1] = start[n]

    # The window ends where a chain in balance with any part of the start would have no mass.
    low, high, chance, mass = 1, top + 1, 0.0, start.sum()
    for cell in range(1, top + 2):
        chance = min(max(chance * (arrival_rate / max(deaths[cell], 1e-12)), now[cell]), 1.0)
        high = cell if chance > _OUT_OF_REACH else high
    chance = 0.0
    for cell in range(high, 0, -1):
        chance = min(max(chance * (deaths[cell + 1] / arrival_rate), now[cell]), 1.0)
        low = cell if chance > _OUT_OF_REACH else low

    # By Cauchy and Schwarz, no Tₖ(P) gives the start more total mass than the root of Σ π × Σ start² / π.
    balance, total, squares = 1.0, 0.0, 0.0
    for cell in range(low, high + 1):
        total, squares = total + balance, squares + now[cell] ** 2 / balance
        balance *= arrival_rate / max(deaths[cell + 1], 1e-12)
        if not 1e-140 < balance < 1e140:
            return end, spent, False
    rate = arrival_rate + deaths[high]
    weights, dwells = _coefficients(rate * seconds, _LOG_PRECISION + math.log(max(total * squares, 1.0)) / 2)

    up = 2 * arrival_rate / rate
    for cell in range(low, high + 1):
        stay[cell], from_above[cell] = 2 - up - 2 * deaths[cell] / rate, 2 * deaths[cell + 1] / rate
    # Unsigned indices can't wrap round, which lets the loops be vectorised.
    first, stop, one = np.uint64(low), np.uint64(high + 1), np.uint64(1)
    for i in range(first, stop):
        then[i] = (up * now[i - one] + stay[i] * now[i] + from_above[i] * now[i + one]) / 2
    for k in range(0, len(weights), 2):
        even, odd, even_dwell, odd_dwell = weights[k], weights[k + 1], dwells[k] / rate, dwells[k + 1] / rate
        for i in range(first, stop):
            end[i] += even * now[i] + odd * then[i]
            spent[i] += even_dwell * now[i] + odd_dwell * then[i]
            now[i] = up * then[i - one] + stay[i] * then[i] + from_above[i] * then[i + one] - now[i]
        size = 0.0
        for i in range(first, stop):
            size += abs(now[i])
            then[i] = up * now[i - one] + stay[i] * now[i] + from_above[i] * now[i + one] - then[i]
        if size * even > _LARGEST_TERM:
            return end, spent, False
    lost = abs(mass - end.sum())
    for i in range(first, stop):
        end[i], spent[i] = max(end[i], 0.0), max(spent[i], 0.0)
    return end[1 : high + 1], spent[1 : high + 1], lost < _MOST_LOST


@compiled(inner=True, fastmath=True)
def _coefficients(jumps: float, log_precision: float) -> tuple[Floats, Floats]:
    """The weight of each Tₖ, and its integral over the jumps.

    They are the chances that a symmetric random walk ends k from its start, so Bernstein's inequality says how many
    matter. Miller's recurrence gives them from the last one down.
    """
    terms = 2 * int((log_precision / 3 + math.sqrt(log_precision**2 / 9 + 2 * log_precision * jumps)) / 2) + 4
    weights, dwells = np.zeros(terms + 1), np.zeros(terms + 1)
    weights[terms - 1], beyond = 1e-200, 0.0
    for k in range(terms - 1, 0, -1):
        weights[k - 1] = weights[k + 1] + 2 * k / jumps * weights[k]
        beyond += weights[k]
        dwells[k - 1] = dwells[k] + 2 * beyond
    total = weights[0] + 2 * beyond
    for k in range(terms):
        sides = 2 if k else 1
        weights[k], dwells[k] = sides * weights[k] / total, sides * dwells[k] / total
    return weights[:terms], dwells[:terms]

"""Uniformization of the birth-death chain, on a window of states that follows the probability mass.

A distribution is an array indexed by the number in system. Mass is only ever dropped, never moved,
so what a result lacks of its starting mass is the truncation error. A busy queue takes a quicker series instead.
"""

import math

import numpy as np

from scheduler.arrays import Floats
from scheduler.compiling import compiled

from .chebyshev import expand

NEGLIGIBLE = 1e-12  # states with less are dropped, which also keeps slow denormal numbers out
_SERIES_FROM = 40  # arrivals; with fewer, uniformization is as quick as the Chebyshev series
_MOST_DRIFT = 12.0  # squared standard deviations in one piece of the series
_STRIDE = 8  # jumps between moves of the window


@compiled(nogil=True)
def advance(
    start: Floats, arrival_rate: float, service_rate: float, patience_rate: float, servers: int, seconds: float
) -> tuple[Floats, Floats]:
    """Return the distribution `seconds` later, and the expected time spent in each state until then."""
    spent = np.zeros(0)
    while seconds > 0:
        mean = 0.0
        for n in range(len(start)):
            mean += n * start[n]
        deaths = min(mean, servers) * service_rate + max(mean - servers, 0) * patience_rate
        rate, drift = arrival_rate + deaths, arrival_rate - deaths
        # The series' terms grow to about exp(drift² × time / (2 × rate)), so a fast drift is taken in pieces.
        piece = seconds / math.ceil(drift**2 * seconds / (_MOST_DRIFT * rate + 1e-300) + 1e-9)
        is_done = False
        if min(arrival_rate, deaths) * piece > _SERIES_FROM:
            reach = math.sqrt((len(start) - mean) ** 2 + 60 * rate * piece)  # 7.7 standard deviations
            top = int(mean + max(drift, 0.0) * piece + reach) + 2 * _STRIDE
            end, more, is_done = expand(start, arrival_rate, service_rate, patience_rate, servers, piece, top)
        if not is_done:
            piece = seconds
            end, more = _by_jumps(start, arrival_rate, service_rate, patience_rate, servers, piece)
        top = len(end)
        while top > 1 and end[top - 1] < NEGLIGIBLE:
            top -= 1
        start, spent, seconds = end[:top], add_up(spent, more), seconds - piece
    return start, spent


@compiled(inner=True)
def add_up(one: Floats, other: Floats) -> Floats:
    """The sum, in place of the longer."""
    longer, shorter = (one, other) if len(one) > len(other) else (other, one)
    for n in range(len(shorter)):
        longer[n] += shorter[n]
    return longer


@compiled(inner=True)
def _by_jumps(
    start: Floats, arrival_rate: float, service_rate: float, patience_rate: float, servers: int, seconds: float
) -> tuple[Floats, Floats]:
    top = len(start) - 1
    deaths = min(top, servers) * service_rate + max(top - servers, 0) * patience_rate
    drift = max(arrival_rate - deaths, 0.0) * seconds
    if patience_rate > 0 or servers > top:
        drift = min(drift, max(arrival_rate / service_rate - top, 0.0) + 32)
    headroom = int(drift + 5 * math.sqrt(arrival_rate * seconds)) + 4 * _STRIDE
    while True:
        size = len(start) + headroom
        end, spent, fits = _uniformize(start, size, 0, arrival_rate, service_rate, patience_rate, 0.0, servers, seconds)
        if fits:
            return end, spent
        headroom *= 2


@compiled(nogil=True)
def keep_waiting(
    ahead: Floats, service_rate: float, patience_rate: float, giving_up: float, servers: int, seconds: float
) -> tuple[Floats, float]:
    """Follow waiting customers, counted by the number ahead of them, who give up at the rate `giving_up`.

    Return those who still wait `seconds` later, and the time that all have waited until then.
    """
    if len(ahead) <= servers:
        return np.zeros(0), 0.0
    end, spent, _ = _uniformize(
        ahead, len(ahead), servers, 0.0, service_rate, patience_rate, giving_up, servers, seconds
    )
    return end, spent.sum()


@compiled()
def eject(start: Floats, servers: int, leaving: int) -> Floats:
    """Servers chosen at random go off duty, and the busy ones take their customers with them."""
    after = np.zeros(len(start))
    log_factorial = np.zeros(servers + 1)
    for n in range(2, servers + 1):
        log_factorial[n] = log_factorial[n - 1] + math.log(n)
    staying = servers - leaving
    for n in range(len(start)):
        if start[n] == 0:
            continue
        busy = min(n, servers)
        idle = servers - busy
        fewest, most = max(0, leaving - idle), min(leaving, busy)
        mode = min(max((leaving + 1) * (busy + 1) // (servers + 2), fewest), most)
        peak = start[n] * math.exp(
            log_factorial[busy] + log_factorial[idle] + log_factorial[leaving] + log_factorial[staying]
            - log_factorial[servers] - log_factorial[mode] - log_factorial[busy - mode]
            - log_factorial[leaving - mode] - log_factorial[idle - leaving + mode]
        )  # fmt: skip
        after[n - mode] += peak
        chance = peak
        for gone in range(mode + 1, most + 1):
            chance *= (busy - gone + 1) * (leaving - gone + 1) / (gone * (idle - leaving + gone))
            if chance < 1e-20:
                break
            after[n - gone] += chance
        chance = peak
        for gone in range(mode, fewest, -1):
            chance *= gone * (idle - leaving + gone) / ((busy - gone + 1) * (leaving - gone + 1))
            if chance < 1e-20:
                break
            after[n - gone + 1] += chance
    return after


@compiled(fastmath=True)
def poisson(mean: float) -> Floats:
    """Poisson probabilities from 0 up, as far as they matter."""
    mode = int(mean)
    weights = np.zeros(mode + int(8 * math.sqrt(mean)) + 24)
    weights[mode] = 1.0
    cutoff = NEGLIGIBLE / 10
    last = mode
    while last + 1 < len(weights) and weights[last] > cutoff:
        weights[last + 1] = weights[last] * mean / (last + 1)
        last += 1
    first = mode
    while first > 0 and weights[first] > cutoff:
        weights[first - 1] = weights[first] * first / mean
        first -= 1
    weights *= 1 / weights.sum()
    return weights[: last + 1]


@compiled(inner=True, fastmath=True)
def _uniformize(
    start: Floats,
    size: int,
    floor: int,
    arrival_rate: float,
    service_rate: float,
    patience_rate: float,
    leak: float,
    servers: int,
    seconds: float,
) -> tuple[Floats, Floats, bool]:
    """Run the chain on states `floor` to `size - 1`. The last result is false if it needed higher ones."""
    rate = arrival_rate + leak + min(size - 1, servers) * service_rate + max(size - 1 - servers, 0) * patience_rate
    rate = max(rate, 1 / max(seconds, 1.0))
    weights = poisson(rate * seconds)
    low, high = floor, len(start)
    while low < high and start[low] < NEGLIGIBLE:
        low += 1

    # State n sits in cell n + _STRIDE, and the window moves by whole strides, so most loads and stores are aligned.
    cells = np.zeros((6, (size // _STRIDE + 4) * _STRIDE))
    from_above, stay, now, then, end, spent = cells[0], cells[1], cells[2], cells[3], cells[4], cells[5]
    per_jump = 1 / rate
    up, idle = arrival_rate * per_jump, 1 - (arrival_rate + leak) * per_jump
    for n in range(max(floor, low - len(weights) - 3 * _STRIDE), size):
        down = (min(n, servers) * service_rate + max(n - servers, 0) * patience_rate) * per_jump
        stay[n + _STRIDE] = idle - down
        from_above[n + _STRIDE - 1] = down if n > floor else 0.0
    for n in range(low, high):
        now[n + _STRIDE] = start[n]

    lowest = (floor // _STRIDE + 1) * _STRIDE
    low, high = (low // _STRIDE + 1) * _STRIDE, ((high - 1) // _STRIDE + 2) * _STRIDE
    highest, later, one = high, 1.0, np.uint64(1)
    for jump in range(len(weights)):
        if jump % _STRIDE == 0:
            while low < high and _drop_if_negligible(now, then, low):
                low += _STRIDE
            while low < high and _drop_if_negligible(now, then, high - _STRIDE):
                high -= _STRIDE
            if low >= high:
                break
            low = max(low - _STRIDE, lowest)
            if arrival_rate > 0:
                high += _STRIDE
                if high > size + _STRIDE:
                    return end, spent, False
                highest = max(highest, high)
        weight = weights[jump]
        later -= weight
        dwell = max(later, 0.0) * per_jump
        # Unsigned indices can't wrap round, which lets the loops be vectorised.
        if weight > 0:
            for i in range(np.uint64(low), np.uint64(high)):
                here = now[i]
                end[i] += weight * here
                spent[i] += dwell * here
                then[i] = up * now[i - one] + stay[i] * here + from_above[i] * now[i + one]
        elif jump % 2 or weights[jump + 1] > 0:
            # Before the first weight, the dwell is constant: this counts for the jump before too.
            before = dwell * (jump % 2)
            for i in range(np.uint64(low), np.uint64(high)):
                here = now[i]
                spent[i] += dwell * here + before * then[i]
                then[i] = up * now[i - one] + stay[i] * here + from_above[i] * now[i + one]
        else:
            for i in range(np.uint64(low), np.uint64(high)):
                then[i] = up * now[i - one] + stay[i] * now[i] + from_above[i] * now[i + one]
        now, then = then, now

    top = highest
    while top > _STRIDE + 1 and end[top - 1] < NEGLIGIBLE:
        top -= 1
    return end[_STRIDE:top], spent[_STRIDE:highest], True


@compiled(fastmath=True, inline="always")
def _drop_if_negligible(now: Floats, then: Floats, first: int) -> bool:
    cells, mass = range(np.uint64(first), np.uint64(first + _STRIDE)), 0.0
    for i in cells:
        mass += now[i]
    if mass < 4 * NEGLIGIBLE:
        for i in cells:
            now[i] = then[i] = 0.0
    return mass < 4 * NEGLIGIBLE

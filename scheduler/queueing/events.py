"""One run of the queue, customer by customer.

Handle times change from step to step for everyone in service, as in the exact evaluator. So each customer brings
work with a mean of 1, and services end on a clock of work done that runs at one over the current handle time.

Those who give up stay in the line as ghosts, who take no service. That shows how long they would have waited.
A probe is a ghost who arrives at a set instant.
"""

import math
from heapq import heapify, heappop, heappush
from typing import NamedTuple

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.compiling import compiled

from .laws import EXPONENTIAL, Beta, Erlang, Hyperexponential, Law, Lognormal, Sample

# A tally is by period, slot and measure. Slot 0 is the period's arrivals, and the others are its probes.
COUNT, LATE, WAIT, ABANDON, BUSY, IN_SYSTEM, TALLIES = range(7)

_ARRIVAL, _WORK, _PATIENCE, _PERIOD, _SLOT, _FIELDS = range(6)
_EXPONENTIAL, _HYPEREXPONENTIAL, _ERLANG, _LOGNORMAL, _BETA, _SAMPLE = range(6)
_JUST_BEFORE = 1 - 1e-7


class Source(NamedTuple):
    """A law in the form that compiled code draws from."""

    family: int
    parameters: Floats


class Setting(NamedTuple):
    arrivals: Floats  # expected, by period and step
    handle_time: Floats
    step: float
    within: float
    work: Source
    patience: Source
    mean_patience: float  # infinite if nobody gives up
    census: bool  # whether probes count those in the system, which is slow in a long line
    is_counted: bool = False  # `arrivals` are the whole numbers who come, and not their means


def source_of(law: Law) -> Source:
    match law:
        case Hyperexponential(rare):
            return Source(_EXPONENTIAL if law == EXPONENTIAL else _HYPEREXPONENTIAL, np.array([rare]))
        case Erlang(phases):
            return Source(_ERLANG, np.array([phases], float))
        case Lognormal(sigma):
            return Source(_LOGNORMAL, np.array([sigma]))
        case Beta(low, width, alpha, beta):
            return Source(_BETA, np.array([low, width, alpha, beta]))
        case Sample(values):
            return Source(_SAMPLE, values)
    raise TypeError(f"can't draw from {law}")


@compiled()
def draw(source: Source, mean: float, out: Floats, rng: np.random.Generator) -> None:
    family, p = source
    for i in range(len(out)):
        if family == _EXPONENTIAL:
            value = rng.standard_exponential()
        elif family == _HYPEREXPONENTIAL:
            value = rng.standard_exponential() / (2 * (p[0] if rng.random() < p[0] else 1 - p[0]))
        elif family == _ERLANG:
            value = rng.standard_gamma(p[0]) / p[0]
        elif family == _LOGNORMAL:
            value = math.exp(p[0] * (rng.standard_normal() - p[0] / 2))
        elif family == _BETA:
            value = p[0] + p[1] * rng.beta(p[2], p[3])
        else:
            value = p[int(rng.random() * len(p))]
        out[i] = mean * value


@compiled()
def run_opening(
    setting: Setting,
    on_duty: Ints,
    leaving: Ints,
    order: Ints,
    counted: tuple[int, int],
    tally: Floats,
    customers: np.random.Generator,
    staff: np.random.Generator,
) -> None:
    """Run the periods in `order` from empty, and tally those from place `counted[0]` to before `counted[1]`.

    Nobody arrives after those, and the last period's staff stay until the line is served. `leaving` take their
    customers with them; any other fall in staff hands them over. Customers are the same whatever the staffing.
    """
    steps, step = setting.arrivals.shape[1], setting.step
    line, head, arrived, drawn = np.empty((_FIELDS, 256)), 0, 0, 0
    ends = [0.0][:0]  # a heap of the services under way, by the work clock at which each ends
    handed = [(0.0, 0.0)][:0]  # work left and deadline of those handed over; the last is next
    servers, clock = 0, 0.0

    for tick in range(len(order) * steps + 1):
        place, index = divmod(min(tick, len(order) * steps - 1), steps)
        period, now = order[place], tick * step
        closing, tallied = tick == len(order) * steps, counted[0] <= place < counted[1]
        if place >= counted[1] and head == arrived:
            break
        if index == 0 and not closing:
            _change_staff(setting, ends, handed, servers, on_duty[period], leaving[period], now, clock, staff)
            servers = on_duty[period]
        if place < counted[1] and not closing:
            given = setting.arrivals[period, index]
            count = int(given) if setting.is_counted else customers.poisson(given)
            if arrived + count + 2 > line.shape[1]:
                line, head, arrived = _with_room(line, head, arrived, count + 2), 0, arrived - head
            drawn = _add_arrivals(setting, line, arrived, count, period if tallied else -1, index, now, customers)

        until, handle_time, busy_time = np.inf if closing else now + step, setting.handle_time[period, index], 0.0
        speed = 1 / handle_time
        while True:
            while len(ends) < servers and handed:
                work, deadline = handed.pop()
                if deadline >= now:
                    heappush(ends, clock + work)
            while len(ends) < servers and head < arrived:
                wait = now - line[_ARRIVAL, head]
                if _record(line, head, wait, setting.within, tally):
                    heappush(ends, clock + line[_WORK, head])
                head += 1
            next_end = now + (ends[0] - clock) * handle_time if ends else np.inf
            next_arrival = line[_ARRIVAL, arrived] if arrived < drawn else np.inf
            then = max(min(next_end, next_arrival, until), now)
            if then == np.inf:
                break
            busy_time, clock, now = busy_time + len(ends) * (then - now), clock + (then - now) * speed, then
            if next_arrival <= now:
                if line[_SLOT, arrived] > 0 and tallied:
                    seen = tally[period, int(line[_SLOT, arrived])]
                    seen[BUSY] = len(ends) / servers if servers else 1.0
                    if setting.census:
                        seen[IN_SYSTEM] = len(ends) + _waiting(line, head, arrived, handed, now)
                arrived += 1
            elif next_end <= now:
                heappop(ends)
            else:
                break
        if tallied and not closing:
            tally[period, 0, BUSY] += (busy_time / (servers * step) if servers else 1.0) / steps

    for unserved in range(head, arrived):
        _record(line, unserved, np.inf, setting.within, tally)


@compiled(inline="always")
def _record(line: Floats, who: int, wait: float, within: float, tally: Floats) -> bool:
    """Tally the customer whose turn has come, and return whether they are there to take it."""
    period, slot, patience = int(line[_PERIOD, who]), int(line[_SLOT, who]), line[_PATIENCE, who]
    if period >= 0:
        tally[period, slot, COUNT] += 1
        if wait > 0:
            tally[period, slot, LATE] += wait >= within
            tally[period, slot, WAIT] += min(wait, patience)
            tally[period, slot, ABANDON] += wait > patience
    return slot == 0 and wait <= patience


@compiled()
def _with_room(line: Floats, head: int, tail: int, more: int) -> Floats:
    """A line that begins with those still waiting, and has room to spare."""
    needed = 2 * (tail - head + more)
    roomy = line if needed <= line.shape[1] else np.empty((_FIELDS, needed))
    for field in range(_FIELDS):
        for who in range(head, tail):
            roomy[field, who - head] = line[field, who]
    return roomy


@compiled()
def _add_arrivals(
    setting: Setting,
    line: Floats,
    first: int,
    count: int,
    period: int,
    index: int,
    start: float,
    rng: np.random.Generator,
) -> int:
    """Add a step's arrivals from `first` on, and return the line's length. Those of period -1 are not tallied.

    A probe arrives as the period begins, and one just before each step ends.
    """
    real = first + (index == 0)
    last = real + count
    for who in range(first, last + 1):
        line[_PERIOD, who], line[_SLOT, who] = period, 0
    if index == 0:
        line[_ARRIVAL, first], line[_SLOT, first] = start, 1
    line[_SLOT, last] = index + 2

    # Sums of exponential gaps, scaled to the step, are uniform arrivals in their order.
    total = 0.0
    for who in range(real, last + 1):
        total += rng.standard_exponential()
        line[_ARRIVAL, who] = total
    scale = _JUST_BEFORE * setting.step / total
    for who in range(real, last + 1):
        line[_ARRIVAL, who] = start + line[_ARRIVAL, who] * scale
    draw(setting.work, 1.0, line[_WORK, real:last], rng)
    _draw_patience(setting, line[_PATIENCE, first : last + 1], rng)
    return last + 1


@compiled()
def _draw_patience(setting: Setting, out: Floats, rng: np.random.Generator) -> None:
    if setting.mean_patience == np.inf:
        out[:] = np.inf
    else:
        draw(setting.patience, setting.mean_patience, out, rng)


@compiled()
def _change_staff(
    setting: Setting,
    ends: list[float],
    handed: list[tuple[float, float]],
    before: int,
    after: int,
    leaving: int,
    now: float,
    clock: float,
    rng: np.random.Generator,
) -> None:
    """A customer who is handed over keeps the work done so far, and starts on a new patience."""
    for staying in range(before, max(before - leaving, 0), -1):
        if rng.random() * staying < len(ends):
            _take_any(ends, rng)
    patiences = np.empty(max(len(ends) - after, 0))
    _draw_patience(setting, patiences, rng)
    for patience in patiences:
        handed.append((_take_any(ends, rng) - clock, now + patience))
    if leaving or len(patiences):
        heapify(ends)


@compiled()
def _take_any(ends: list[float], rng: np.random.Generator) -> float:
    chosen = int(rng.random() * len(ends))
    ends[chosen], ends[-1] = ends[-1], ends[chosen]
    return ends.pop()


@compiled()
def _waiting(line: Floats, head: int, tail: int, handed: list[tuple[float, float]], now: float) -> int:
    waiting = 0
    for who in range(head, tail):
        waiting += line[_SLOT, who] == 0 and line[_ARRIVAL, who] + line[_PATIENCE, who] >= now
    for _, deadline in handed:
        waiting += deadline >= now
    return waiting

"""One period of the queue: where it ends, and the service that its arrivals get."""

import math

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.compiling import compiled

from .chain import UNLIMITED, Chain
from .kernel import add_up, advance, keep_waiting
from .waiting import in_queue, next_step, still_waiting, time_to_wait

# The measures of a period. Adding WORST to one of the first three gives its highest value at any instant.
LATE, WAIT, OCCUPANCY, WORST, LOST, REACH, MEASURES = 0, 1, 2, 3, 6, 7, 8

# Flags for the measures that cost extra.
WAITS, INSTANTS, FINE, INSTANT_WAITS = 1, 2, 4, 8
WORST_ONLY = 16  # a flag that saves time: the worst instants are sought among few, and the means are rough

LOBATTO_NODES = np.array([0.0, 0.5 - math.sqrt(3 / 28), 0.5, 0.5 + math.sqrt(3 / 28), 1.0])
LOBATTO_WEIGHTS = np.array([9.0, 49.0, 64.0, 49.0, 9.0]) / 180


@compiled()
def run_period(
    chain: Chain,
    on_duty: Ints,
    leaving: Ints,
    period: int,
    start: Floats,
    draining: tuple[int, int],
    detail: int,
    enough: float,
) -> tuple[Floats, Floats]:
    """Return the distribution at the period's end, and its measures.

    `start` is taken after the leavers have gone. The number in system moves as it would with whichever of the
    two `draining` counts of servers empties it faster: both are those on duty, except in a bound.
    Waits at an instant are followed no further than `enough` seconds.
    """
    measures = np.zeros(MEASURES)
    rates = chain.arrival_rate[period]
    whole_steps = int(chain.within // chain.step)
    edge = chain.step - (chain.within - whole_steps * chain.step)
    now, queueing = start, 0.0
    for step in range(len(rates)):
        servers = draining[0] if chain.patience_rate > chain.service_rate[period, step] else draining[1]
        if detail & INSTANTS and whole_steps > 0 and edge == chain.step:
            # Staff who come on just as this customer's time runs out are not counted.
            late = still_waiting(chain, on_duty, leaving, period, step, 0.0, whole_steps - 1, now)
            measures[WORST + LATE] = max(measures[WORST + LATE], late)

        # A wait that begins after `edge` reaches into one more step.
        one_piece = edge == chain.step or _is_steady(chain, on_duty, leaving, period, step, whole_steps + 1)
        for piece in range(1 if one_piece else 2):
            begin, end = (0.0, chain.step) if one_piece else ((0.0, edge) if piece == 0 else (edge, chain.step))
            now, late, waited, busy, queued = _run_piece(
                chain, on_duty, leaving, period, step, begin, end, whole_steps + piece, now, servers, detail, enough,
                measures,
            )  # fmt: skip
            measures[LATE] += rates[step] * late
            measures[WAIT] += rates[step] * waited
            measures[OCCUPANCY] += busy / (chain.step * len(rates))
            queueing += queued

    if detail & WAITS and not detail & INSTANT_WAITS:
        measures[WAIT], reach = _wait_of_arrivals(chain, on_duty, leaving, period, start, now, queueing)
        measures[REACH] = reach
    arrivals = rates.sum() * chain.step
    for measure in (LATE, WAIT):
        measures[measure] = measures[measure] / arrivals if arrivals > 0 else 0.0
    measures[REACH] = max(measures[REACH], math.ceil(chain.within / (chain.step * len(rates))))
    measures[LOST] = abs(1 - now.sum())
    return now / now.sum(), measures


@compiled(inner=True)
def _run_piece(
    chain: Chain,
    on_duty: Ints,
    leaving: Ints,
    period: int,
    step: int,
    begin: float,
    end: float,
    crossings: int,
    now: Floats,
    draining: int,
    detail: int,
    enough: float,
    measures: Floats,
) -> tuple[Floats, float, float, float, float]:
    """Run a stretch in which service is a smooth function of time, and record its worst instants in `measures`.

    Return the last distribution, and the integrals of lateness, wait, occupancy and queue length.
    """
    servers, patience_rate = on_duty[period], chain.patience_rate
    arrival_rate, service_rate = chain.arrival_rate[period, step], chain.service_rate[period, step]
    steady = _is_steady(chain, on_duty, leaving, period, step, crossings)
    # In a bound, unlimited staff may come on before any of these arrivals can be late.
    is_rescued = crossings > 0 and not detail & INSTANTS and step == chain.arrival_rate.shape[1] - 1
    is_rescued = is_rescued and chain.following[period] >= 0 and on_duty[chain.following[period]] == UNLIMITED
    if (steady or is_rescued) and not detail & (FINE | INSTANT_WAITS):
        last, spent = advance(now, arrival_rate, service_rate, patience_rate, draining, end - begin)
        is_enough = True
        if detail & INSTANTS:
            values, moment = np.zeros((4, WORST)), min(0.01 * (end - begin), 1 / (arrival_rate + 1e-9))
            for i in range(4):
                state = now if i < 2 else last
                if i % 2:
                    state, _ = advance(state, arrival_rate, service_rate, patience_rate, draining, moment)
                seen = np.zeros(MEASURES) if i % 2 else measures
                _sample(chain, on_duty, leaving, period, step, begin, 0, state, detail, enough, values[i], seen)
            # The worst instant is at an end, unless lateness rises at the start and falls at the end.
            is_enough = values[1, LATE] <= values[0, LATE] or values[3, LATE] >= values[2, LATE]
        if is_enough:
            late = still_waiting(chain, on_duty, leaving, period, step, begin, 0, spent)
            return last, 0.0 if is_rescued else late, 0.0, _occupancy(spent, servers), _queue_length(spent, servers)

    events = (arrival_rate + min(servers, len(now) + arrival_rate * (end - begin)) * service_rate) * (end - begin)
    times, weights = _grid(begin, end, events, (end - begin) / chain.step, steady, detail)
    states, values = [now], np.zeros((len(times), WORST))
    all_spent = np.zeros(1)
    for i in range(len(times)):
        if i > 0:
            now, spent = advance(now, arrival_rate, service_rate, patience_rate, draining, times[i] - times[i - 1])
            states.append(now)
            all_spent = add_up(all_spent, spent)
        crossed = 0 if steady else crossings
        _sample(chain, on_duty, leaving, period, step, times[i], crossed, now, detail, enough, values[i], measures)
    late = (weights * values[:, LATE]).sum()
    if steady:
        late = still_waiting(chain, on_duty, leaving, period, step, begin, 0, all_spent)

    if detail & INSTANTS:
        for measure in range(WORST if detail & FINE else 1):
            i, peak = _peak(times, values[:, measure])
            if i >= 0:
                there, _ = advance(states[i], arrival_rate, service_rate, patience_rate, draining, peak - times[i])
                _sample(
                    chain, on_duty, leaving, period, step, peak, 0 if steady else crossings, there, detail, enough,
                    np.zeros(WORST), measures,
                )  # fmt: skip
    return (
        now,
        late,
        (weights * values[:, WAIT]).sum(),
        _occupancy(all_spent, servers),
        _queue_length(all_spent, servers),
    )


@compiled(inner=True)
def _sample(
    chain: Chain,
    on_duty: Ints,
    leaving: Ints,
    period: int,
    step: int,
    offset: float,
    crossings: int,
    now: Floats,
    detail: int,
    enough: float,
    values: Floats,
    measures: Floats,
) -> None:
    values[LATE] = still_waiting(chain, on_duty, leaving, period, step, offset, crossings, now)
    values[OCCUPANCY] = _occupancy(now, on_duty[period])
    if detail & INSTANT_WAITS:
        values[WAIT], reach = time_to_wait(chain, on_duty, leaving, period, step, offset, now, enough)
        measures[REACH] = max(measures[REACH], reach)
    for measure in range(WORST):
        measures[WORST + measure] = max(measures[WORST + measure], values[measure])


@compiled(inner=True)
def _grid(begin: float, end: float, events: float, share: float, steady: bool, detail: int) -> tuple[Floats, Floats]:
    """Instants and quadrature weights: Lobatto panels that are shortest at the start, where most changes."""
    if detail & FINE:
        panels = 3 + int(math.sqrt(events) / 3)
    elif steady or detail & WORST_ONLY:
        panels = 1  # only searched for the worst instant: the integrals are exact, or not needed
    else:
        panels = 1 + int(math.sqrt(events) / 8 + 3 * share)
    times, weights = np.zeros(4 * panels + 1), np.zeros(4 * panels + 1)
    for panel in range(panels):
        left, right = (panel / panels) ** 1.5, ((panel + 1) / panels) ** 1.5
        for node in range(5):
            times[4 * panel + node] = begin + (end - begin) * (left + (right - left) * LOBATTO_NODES[node])
            weights[4 * panel + node] += (end - begin) * (right - left) * LOBATTO_WEIGHTS[node]
    times[-1] = end
    return times, weights


@compiled(inner=True)
def _peak(times: Floats, values: Floats) -> tuple[int, float]:
    """An earlier sample, and the top of the parabola through the highest three; -1 if that is at an end."""
    i = 0
    for other in range(len(values)):  # np.argmax takes half a second to compile
        i = other if values[other] > values[i] else i
    i = min(max(i, 1), len(values) - 2)
    rise = (values[i] - values[i - 1]) / (times[i] - times[i - 1])
    bend = ((values[i + 1] - values[i]) / (times[i + 1] - times[i]) - rise) / (times[i + 1] - times[i - 1])
    if not bend < 0 or values[i] < 1e-7:
        return -1, 0.0
    peak = (times[i - 1] + times[i] - rise / bend) / 2
    if not times[i - 1] < peak < times[i + 1]:
        return -1, 0.0
    return (i if peak > times[i] else i - 1), peak


@compiled(inner=True)
def _wait_of_arrivals(
    chain: Chain, on_duty: Ints, leaving: Ints, period: int, start: Floats, end: Floats, queueing: float
) -> tuple[float, int]:
    """All the time queued in the period, less that of those who came earlier, plus what its own have yet to wait."""
    servers, patience_rate = on_duty[period], chain.patience_rate
    earlier = in_queue(start, servers)
    for service_rate in chain.service_rate[period]:
        earlier, waited = keep_waiting(earlier, service_rate, patience_rate, patience_rate, servers, chain.step)
        queueing -= waited
    own = in_queue(end / end.sum(), servers)
    for n in range(min(len(own), len(earlier))):
        # Where a long queue cancels, rounding errors would keep the window of states wide.
        own[n] = own[n] - earlier[n] if own[n] - earlier[n] > 1e-8 * own[n] else 0.0
    last = chain.service_rate.shape[1] - 1
    to_come, reach = time_to_wait(chain, on_duty, leaving, period, last, chain.step, own, np.inf)
    return max(queueing + to_come, 0.0), reach


@compiled(inner=True)
def _is_steady(chain: Chain, on_duty: Ints, leaving: Ints, period: int, step: int, crossings: int) -> bool:
    """Whether nothing that matters to a wait changes in this many steps."""
    servers, service_rate = on_duty[period], chain.service_rate[period, step]
    for _ in range(crossings):
        period, step = next_step(chain, period, step)
        if period < 0:
            break
        if on_duty[period] != servers or chain.service_rate[period, step] != service_rate:
            return False
        if step == 0 and leaving[period] > 0:
            return False
    return True


@compiled(inner=True, fastmath=True)
def _occupancy(weights: Floats, servers: int) -> float:
    busy = 0.0
    for n in range(len(weights)):
        busy += weights[n] * min(n, servers)
    return busy / servers if servers else weights.sum()


@compiled(inner=True, fastmath=True)
def _queue_length(weights: Floats, servers: int) -> float:
    waiting = 0.0
    for n in range(servers + 1, len(weights)):
        waiting += weights[n] * (n - servers)
    return waiting

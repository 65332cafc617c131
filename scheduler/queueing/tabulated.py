"""A small team's queue, for a search that tries millions of staffings.

A period's share of late customers is linear in the distribution that it starts from, and that map is remembered for
each staffing. The states are cut off and the sums are in single precision, so no bound may rest on this.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scheduler.arrays import Floats, Ints
from scheduler.compiling import compiled
from scheduler.model import Model

from .chain import Chain, chain_of
from .period import LOBATTO_NODES, LOBATTO_WEIGHTS

Singles = NDArray[np.float32]
CACHE_BYTES = 64 * 2**20
MOST_JUMPS = 600  # in a step, for their chances to be told from 0
_NEGLIGIBLE = 1e-9  # also keeps slow denormal numbers out
_PROBES = 12  # slots that are looked at before a map is thrown out
_HASH = 1_000_003  # any large odd number mixes the staff into a key


class Tables(NamedTuple):
    chain: Chain
    reach: int  # later periods that a wait can see
    # The instants at which lateness is taken, in order of time:
    step: Ints
    offset: Floats
    crossings: Ints  # steps that a wait from there reaches into
    weight: Floats
    scratch: Singles
    # A hash table:
    lateness_key: Ints
    lateness: Singles  # by slot, instant (or one for their mean), and state at the start


def tables_of(model: Model, states: int) -> Tables:
    """`states` is a multiple of 8."""
    chain = chain_of(model)
    whole_steps, edge = int(chain.within // chain.step), chain.step - chain.within % chain.step
    pieces = [(0.0, edge, whole_steps), (edge, chain.step, whole_steps + 1)][: 1 + (edge < chain.step)]
    nodes = [
        (begin + (end - begin) * node, crossings, (end - begin) * weight / chain.step)
        for begin, end, crossings in pieces
        for node, weight in zip(LOBATTO_NODES, LOBATTO_WEIGHTS, strict=True)
    ]
    if whole_steps and len(pieces) == 1:  # staff who come on just as a wait runs out are not counted
        nodes.insert(0, (0.0, whole_steps - 1, 0.0))
    steps = chain.arrival_rate.shape[1]
    offset, crossings, weight = np.tile(np.array(nodes).T, steps)
    instants = len(offset) if model.target.over == "instant" else 1

    slots = CACHE_BYTES // (4 * instants * states) | 1
    return Tables(
        chain, math.ceil(chain.within / model.timeline.period), np.repeat(np.arange(steps), len(nodes)),
        offset.copy(), crossings.astype(np.int64), weight.copy(), np.zeros((3, states + 2), np.float32),
        np.full(slots, -1, np.int64), np.zeros((slots, instants, states), np.float32),
    )  # fmt: skip


@compiled(inner=True, allocates=False, fastmath=True, error_model="numpy")
def run_tabulated(tables: Tables, on_duty: Ints, leaving: Ints, period: int, start: Singles, end: Singles) -> float:
    """Write the distribution with which the next period starts, once its leavers have gone. Return the lateness."""
    key, later, states = period * _HASH + on_duty[period], period, len(start)
    for n in range(states):
        end[n] = start[n]
    for step in range(tables.chain.arrival_rate.shape[1]):
        _advance(end, tables.chain, period, step, on_duty[period], tables.scratch)

    following = tables.chain.following[period]
    for gone in range(leaving[following] if following >= 0 else 0):
        servers = on_duty[period] - gone
        for n in range(1, states):
            taken = end[n] * np.float32(min(n / servers, 1.0))
            end[n - 1] += taken
            end[n] -= taken

    for _ in range(tables.reach):
        later = tables.chain.following[later] if later >= 0 else later
        if later >= 0:
            key = ((key * 61 + on_duty[later]) * 31 + leaving[later]) & (2**52 - 1)
    slot, worst = _slot(tables.lateness_key, key), np.float32(0.0)
    if tables.lateness_key[slot] != key:
        tables.lateness_key[slot] = key
        _fill_lateness(tables, on_duty, leaving, period, tables.lateness[slot])
    for instant in range(tables.lateness.shape[1]):
        late = np.float32(0.0)
        for n in range(states):
            late += start[n] * tables.lateness[slot, instant, n]
        worst = max(worst, late)
    return float(worst)


@compiled(inner=True, allocates=False, error_model="numpy")
def _slot(keys: Ints, key: int) -> int:
    slot = key * 101 % len(keys)
    for _ in range(_PROBES):
        if keys[slot] == key or keys[slot] < 0:
            break
        slot = slot + 1 if slot + 1 < len(keys) else 0
    return slot


@compiled(inner=True, allocates=False, fastmath=True, error_model="numpy")
def _advance(chances: Singles, chain: Chain, period: int, step: int, servers: int, scratch: Singles) -> None:
    """Uniformization in place. State n is in cell n + 1 of the scratch rows, and the last state turns arrivals away."""
    states, arrivals = len(chances), chain.arrival_rate[period, step] * chain.step
    served, gone = chain.service_rate[period, step] * chain.step, chain.patience_rate * chain.step
    jumps = arrivals + servers * served + max(states - servers, 0) * gone + 1e-9
    up, per_server, per_waiting = np.float32(arrivals / jumps), np.float32(served / jumps), np.float32(gone / jumps)
    now, then, down = scratch[0], scratch[1], scratch[2]
    for n in range(states):
        busy = np.float32(min(np.int32(n), np.int32(servers)))
        down[n + 1] = busy * per_server + (np.float32(np.int32(n)) - busy) * per_waiting
        now[n + 1], chances[n] = chances[n] + np.float32(1e-15), 0.0  # which keeps slow denormal numbers out
    chance, left, stay = math.exp(-jumps), 1.0, np.float32(1) - up
    for jump in range(1, int(jumps + 3.5 * math.sqrt(jumps)) + 3):
        weight = np.float32(chance if chance > _NEGLIGIBLE else 0.0)
        for n in range(states):
            here = now[n + 1]
            chances[n] += weight * here
            then[n + 1] = up * now[n] + (stay - down[n + 1]) * here + down[n + 2] * now[n + 2]
        then[states] += up * now[states]
        now, then, left, chance = then, now, left - float(weight), chance * jumps / jump
    for n in range(states):
        chances[n] += np.float32(left) * now[n + 1]


@compiled(inner=True, fastmath=True, error_model="numpy")
def _fill_lateness(tables: Tables, on_duty: Ints, leaving: Ints, period: int, rows: Singles) -> None:
    """Go back through the period, and carry each instant's chance of being late to its start."""
    chain, is_mean = tables.chain, len(rows) == 1
    values, now = np.zeros(rows.shape), chain.step
    arrivals = 0.0
    for step in range(chain.arrival_rate.shape[1]):
        arrivals += chain.arrival_rate[period, step]
    for node in range(len(tables.step) - 1, -1, -1):
        step, offset = tables.step[node], tables.offset[node]
        gap, now = now - offset if now >= offset else 0.0, offset
        for row in range(0 if is_mean else node + 1, len(rows)):
            _pull_back(values[row], chain, period, step, on_duty[period], gap, 0)
        late = _late(chain, on_duty, leaving, period, step, offset, tables.crossings[node], rows.shape[1])
        share = chain.arrival_rate[period, step] / max(arrivals, 1e-300)
        for n in range(len(late)):
            values[0 if is_mean else node, n] += late[n] * (tables.weight[node] * share if is_mean else 1.0)
        now = chain.step if node > 0 and tables.step[node - 1] != step else now
    for row in range(len(rows)):
        for n in range(rows.shape[1]):
            rows[row, n] = values[row, n] if values[row, n] > _NEGLIGIBLE else 0.0


@compiled(inner=True, fastmath=True, error_model="numpy")
def _late(
    chain: Chain, on_duty: Ints, leaving: Ints, period: int, step: int, offset: float, crossings: int, states: int
) -> Floats:
    """The chance of waiting too long, by the number ahead on arriving `offset` into the step."""
    steps, legs = chain.arrival_rate.shape[1], 1
    places = np.zeros((crossings + 1, 2), np.int64)
    places[0, 0], places[0, 1] = period, step
    while legs <= crossings and (step + 1 < steps or chain.following[period] >= 0):
        period, step = (period, step + 1) if step + 1 < steps else (chain.following[period], 0)
        places[legs, 0], places[legs, 1], legs = period, step, legs + 1
    late = np.zeros(states)
    for n in range(states):
        late[n] = 1.0
    for leg in range(legs - 1, -1, -1):
        period, step = places[leg, 0], places[leg, 1]
        until = chain.within + offset if leg == legs - 1 else (leg + 1) * chain.step
        seconds = max(until - max(leg * chain.step, offset), 0.0)
        _pull_back(late, chain, period, step, on_duty[period], seconds, 1)
        gone = leaving[period] if leg > 0 and step == 0 else 0
        for n in range(states - 1, -1, -1):
            late[n] = late[n - gone] if n >= gone else 0.0
    return late


@compiled(inner=True, fastmath=True, error_model="numpy")
def _pull_back(
    values: Floats, chain: Chain, period: int, step: int, servers: int, seconds: float, is_waiting: int
) -> None:
    """Replace each state's value by its expected value `seconds` later: of the queue, or of one who waits in it."""
    size, arrival_rate = len(values), 0.0 if is_waiting else chain.arrival_rate[period, step]
    down, now, then = np.zeros(size), np.zeros(size + 2), np.zeros(size + 2)
    for n in range(min(servers, size) if is_waiting else 0, size):
        down[n] = min(n, servers) * chain.service_rate[period, step] + max(n - servers, 0) * chain.patience_rate
        now[n + 1] = values[n]
    rate = arrival_rate + down[-1] + 1e-12
    jumps, up, per_jump = rate * seconds + 1e-12, arrival_rate / rate, 1 / rate
    log_weight = -jumps
    for n in range(size):
        values[n] = 0.0
    for jump in range(1, int(jumps + 5 * math.sqrt(jumps)) + 6):
        weight, now[size + 1] = math.exp(max(log_weight, -50.0)), now[size]
        for n in range(size):
            here = now[n + 1]
            values[n] += weight * here
            then[n + 1] = here + up * (now[n + 2] - here) + down[n] * per_jump * (now[n] - here)
        now, then, log_weight = then, now, log_weight + math.log(jumps / jump)

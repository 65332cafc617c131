"""The queue in steady state: Erlang's formulas B, C and A. Load is arrival rate × handle time, in erlangs."""

import math
from dataclasses import dataclass

import numpy as np

from scheduler.compiling import compiled

from .laws import EXPONENTIAL, Law

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(10)


@dataclass(frozen=True)
class SteadyState:
    """Defined as in the exact evaluator."""

    waiting: float  # the chance of having to wait at all
    service_level: float  # on the wait had they stayed
    mean_wait: float  # until service starts or the customer gives up; infinite under overload
    abandon: float
    occupancy: float


def erlang_b(servers: int, load: float) -> float:
    """The chance that all servers are busy, where nobody queues."""
    if servers < 0 or not 0 <= load < math.inf:
        raise ValueError(f"servers and load must be finite and not negative, not {servers} and {load}")
    return 1 / _odds(servers, float(load)) if load else float(servers == 0)


def erlang_c(servers: int, load: float) -> float:
    """The chance of having to wait, where nobody gives up. It is 1 under overload."""
    blocked = erlang_b(servers, load)
    return 1.0 if load >= servers else servers * blocked / (servers - load * (1 - blocked))


def steady_state(
    servers: int,
    load: float,
    handle_time: float,
    within: float = 0.0,
    patience: float | None = None,
    patience_law: Law = EXPONENTIAL,
) -> SteadyState:
    """Erlang C, or Erlang A with a mean `patience`, or M/M/s+G with its law as well. Times are in any one unit."""
    waiting = erlang_c(servers, load)
    if load == 0:
        return SteadyState(0.0, 1.0, 0.0, 0.0, 0.0)
    if patience and servers:
        return _impatient(servers, load, handle_time, within, patience, patience_law)
    if load >= servers:
        return SteadyState(1.0, 0.0, patience or math.inf, 1.0 if patience else 0.0, 1.0)
    draining = (servers - load) / handle_time
    return SteadyState(waiting, 1 - waiting * math.exp(-draining * within), waiting / draining, 0.0, load / servers)


def _impatient(servers: int, load: float, handle_time: float, within: float, patience: float, law: Law) -> SteadyState:
    """The wait had they stayed has a density in proportion to exp(λ E[min(patience, x)] − sμx).

    See Zeltyn and Mandelbaum (2005). It is integrated in logarithms, on panels that double in length from its peak.
    """
    arriving, serving = load / handle_time, servers / handle_time
    peak = patience * law.quantile(1 - servers / load) if load > servers else 0.0
    shortest, longest = 1 / (arriving + serving), (arriving * patience + 50) / serving
    spans = shortest * 2.0 ** np.arange(math.ceil(math.log2(longest / shortest)) + 1)
    bends = patience * 2.0 ** np.arange(-6, 6)
    edges = np.unique(np.maximum(np.concatenate([[0, within, peak], peak - spans, peak + spans, bends]), 0))
    halves = np.diff(edges)[:, None] / 2
    waits = (edges[:-1, None] + halves * (1 + _NODES)).ravel()
    endured = patience * law.capped_mean(waits / patience)
    exponent = arriving * endured - serving * waits
    mass = arriving * (halves * _WEIGHTS).ravel() * np.exp(exponent - exponent.max())
    mass /= mass.sum() + math.exp(min(math.log(_odds(servers - 1, float(load))) - exponent.max(), 700))
    abandon = float(mass @ (1 - law.survival(waits / patience)))
    level = max(1 - float(mass[waits > within].sum()), 0.0)
    occupancy = min(load * (1 - abandon) / servers, 1.0)
    return SteadyState(min(float(mass.sum()), 1.0), level, float(mass @ endured), abandon, occupancy)


@compiled()
def _odds(servers: int, load: float) -> float:
    """One over Erlang B, summed from the top so that no factorial appears."""
    total = term = 1.0
    for busy in range(servers, 0, -1):
        term *= busy / load
        total += term
        if term < 1e-18 * total or total == np.inf:
            break
    return total

"""Campello and Ingolfsson's bounds, from the infinite-server queue.

Only the one for `hand-over` with exponential times is proven for every staffing. The others are methods like any
other, and never a `lower_bound`.
"""

from functools import partial
from typing import Literal

import numpy as np
from scipy.special import gammainc

from scheduler.arrays import Floats, Ints
from scheduler.bounds.best_case import BestCase, fewest_passing
from scheduler.bounds.floors import floors
from scheduler.model import Model
from scheduler.queueing.chain import UNLIMITED
from scheduler.queueing.erlang import SteadyState
from scheduler.queueing.kernel import eject
from scheduler.queueing.laws import EXPONENTIAL, Law, law_of
from scheduler.queueing.offered import at_instants, busy_servers
from scheduler.queueing.targets import Targets
from scheduler.queueing.trajectory import EMPTY

from .stationary import usage_of

Ejection = Literal["B_I", "H"]  # who goes with the leavers: the customers they happen to serve, or one each

_AGES = np.r_[0, np.geomspace(1e-4, 50, 120)]  # in mean stays: where the distribution of a wait is integrated


def bound_staffing(model: Model, ejection: Ejection = "B_I") -> Ints:
    given = model.settings.demand
    if model.operation.end_of_shift == "finish":
        return _with_leavers(model, ejection)
    if law_of(given.handle_time) == law_of(given.patience) == EXPONENTIAL:
        return floors(model, "infinite-server")
    return _with_general_times(model)


def laps_of(model: Model) -> list[list[int]]:
    """The periods of each opening. An endless one begins with its last day, to have a queue to inherit."""
    lead = model.timeline.periods // model.timeline.days if model.never_closes else 0
    return [[*opening[len(opening) - lead :].tolist(), *opening.tolist()] for opening in model.openings]


def after_change(state: Floats, before: int, servers: int, ejection: Ejection = "B_I") -> Floats:
    """The number in system under `finish`, once any fall in staff has taken its customers away."""
    leaving = before - servers
    if leaving <= 0:
        return state
    if ejection == "H":
        return np.r_[state[: leaving + 1].sum(), state[leaving + 1 :]]
    return eject(state, before, leaving)


def _with_leavers(model: Model, ejection: Ejection) -> Ints:
    """Theorems 2 and 3. Who leaves depends on the staffing, so each period builds on the bound before it."""
    case, allowed, fewest = BestCase(model), Targets(model).allowances().T, model.operation.min_staff
    needed = np.where(model.demand.open, fewest, 0)

    def usage(period: int, state: Floats, before: int, servers: int) -> float:
        start = after_change(state, before, servers, ejection)
        return min(
            (case.serve([period], start, servers, servers, infinite_server=True)[1] / allowed[period]).max(), 1e6
        )

    for lap in laps_of(model):
        state, before = EMPTY, 0
        for period in lap:
            if case.targets.arrivals[period] > 0 and case.targets.limits:
                needed[period] = fewest_passing(
                    partial(usage, period, state, before), fewest, before, case.load[period]
                )
            state = case.drain([period], after_change(state, before, int(needed[period]), ejection), 0, UNLIMITED)
            before = int(needed[period])
    return needed


def _with_general_times(model: Model) -> Ints:
    """Formulas (22) to (24), with the shorter of handle time and patience as the stay (Theorem 4)."""
    given, stays = model.settings.demand, model.demand.handle_time
    law = law_of(given.handle_time)
    if given.patience and given.patience.mean < stays[model.demand.open].mean():
        stays, law = np.full(stays.shape, given.patience.mean), law_of(given.patience)
    loads, fewest, targets = busy_servers(model, stays, law), model.operation.min_staff, Targets(model)
    allowed = targets.allowances().max(axis=0, initial=1)
    stays, rates = at_instants(stays, loads.shape[1]), at_instants(model.demand.arrivals, loads.shape[1])
    weights = rates * np.r_[0.5, np.ones(loads.shape[1] - 2), 0.5]

    def usage(period: int, servers: int) -> float:
        measures = _pseudo_waits(model, law, loads[period], stays[period], servers)
        if model.target.over == "instant":
            late, wait, abandon, busy = measures.max(axis=1)
        else:
            late, wait, abandon = measures[:3] @ weights[period] / weights[period].sum()
            busy = np.trapezoid(measures[3]) / (loads.shape[1] - 1) if model.target.over == "period" else 0.0
        of_span = usage_of(model.target, SteadyState(np.nan, 1 - late, wait, abandon, busy)) / allowed[period]
        return max(of_span, late / (1 - model.target.worst_period) if model.target.worst_period else 0)

    needed = np.where(model.demand.open, fewest, 0)
    for period in np.flatnonzero(model.demand.per_period > 0).tolist():
        load = loads[period].max()
        needed[period] = fewest_passing(partial(usage, period), fewest, round(load), load)
    return needed


def _pseudo_waits(model: Model, law: Law, loads: Floats, stays: Floats, servers: int) -> Floats:
    """Lateness, mean wait, abandonment and occupancy at each instant.

    Those found in the system leave independently, so the number still there after a while is Poisson too.
    """

    def at_least(count: int, means: Floats) -> Floats:
        return gammainc(count, np.maximum(means, 0)) if count else np.ones_like(means)

    late = at_least(servers, loads * (1 - law.capped_mean((model.target.within or 0.0) / stays)))
    longer = at_least(servers, loads[:, None] * (1 - law.capped_mean((_AGES[:-1] + _AGES[1:]) / 2)))
    waits, patience = stays[:, None] * _AGES, model.settings.demand.patience
    gone = np.zeros_like(waits)
    if patience:
        gone = 1 - law_of(patience).survival(waits / patience.mean)
        waits = patience.mean * law_of(patience).capped_mean(waits / patience.mean)
    busy = at_least(servers, loads) + (loads * (1 - at_least(servers - 1, loads)) / servers if servers else 0)
    return np.array([late, (longer * np.diff(waits)).sum(axis=1), (longer * np.diff(gone)).sum(axis=1), busy])

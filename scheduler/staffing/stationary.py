"""Methods that put some load into a steady-state formula. They differ in which load."""

import math
from functools import partial

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.bounds.best_case import fewest_passing
from scheduler.model import Model, Target
from scheduler.queueing.erlang import SteadyState, steady_state
from scheduler.queueing.laws import EXPONENTIAL, Law, law_of
from scheduler.queueing.offered import at_instants, offered_load


def erlang_staffing(model: Model) -> Ints:
    """SIPP: Erlang C, or A with patience, on each period's mean rate and handle time."""
    loads, handle_times = period_loads(model)
    return steady_staffing(model, loads[:, None], handle_times[:, None])


def erlang_forecast(model: Model, on_duty: Ints) -> list[SteadyState]:
    """What an Erlang calculator would show for each period."""
    return [
        _steady(model, EXPONENTIAL, load, handle_time, servers)
        for load, handle_time, servers in zip(*period_loads(model), on_duty.tolist(), strict=True)
    ]


def psa_staffing(model: Model) -> Ints:
    """The pointwise stationary approximation: enough for each period's busiest step."""
    return steady_staffing(model, _step_loads(model), model.demand.handle_time)


def lagged_psa_staffing(model: Model) -> Ints:
    """PSA on the rate of a mean remaining handle time ago. Before an opening, the rate is taken to be its first."""
    lag_in_means = (1 + law_of(model.settings.demand.handle_time).scv) / 2
    loads, handle_times = _step_loads(model), model.demand.handle_time
    lagged = np.zeros((len(loads), 2 * loads.shape[1]))
    for opening in model.openings:
        back = np.round(lag_in_means * handle_times[opening].ravel() / model.step, 9)
        # Moved back, a step overlaps two.
        sources = np.arange(len(back))[:, None] - np.c_[np.floor(back), np.ceil(back)].astype(int)
        overlapped = loads[opening].take(sources, mode="wrap" if model.never_closes else "clip")
        lagged[opening] = overlapped.reshape(len(opening), -1)
    return steady_staffing(model, lagged, handle_times.repeat(2, axis=1))


def ssa_staffing(model: Model) -> Ints:
    """The simple stationary approximation: one level throughout, for the mean rate while open."""
    arrivals, handle_times = model.demand.arrivals, model.demand.handle_time
    work, shape = (arrivals * handle_times).sum(), (len(arrivals), 1)
    load = work / max(model.demand.open.sum() * model.timeline.period, 1)
    return steady_staffing(model, np.full(shape, load), np.full(shape, work / arrivals.sum() if work else 1.0))


def mol_staffing(model: Model) -> Ints:
    """The modified offered load: the steady-state formula on each period's highest infinite-server mean."""
    loads = offered_load(model)
    handle_times = at_instants(model.demand.handle_time, loads.shape[1])
    return steady_staffing(model, loads, handle_times, law_of(model.settings.demand.patience))


def steady_staffing(model: Model, loads: Floats, handle_times: Floats, patience_law: Law = EXPONENTIAL) -> Ints:
    """For each open period, the fewest who meet every target in steady state, at each load in its row."""
    needed = np.where(model.demand.open, model.operation.min_staff, 0)
    safety = 0.5  # of the latest answer, in standard deviations: a good guess at the next
    for period in np.flatnonzero(model.demand.open):
        for handle_time in np.unique(handle_times[period]).tolist():
            load = float(loads[period, handle_times[period] == handle_time].max())
            if load > 1e-9:
                usage = partial(_steady_usage, model, patience_law, load, handle_time)
                fewest = fewest_passing(usage, 1, round(load + safety * math.sqrt(load)), load)
                needed[period], safety = max(needed[period], fewest), (fewest - load) / math.sqrt(load + 1)
    return needed


def usage_of(target: Target, state: SteadyState) -> float:
    """The largest share of any target's ceiling that is used. Up to 1 meets them all."""
    ceilings = [
        (1 - state.service_level, target.service_level and 1 - target.service_level),
        (1 - state.service_level, target.worst_period and 1 - target.worst_period),
        (state.mean_wait, target.max_mean_wait),
        (state.abandon, target.max_abandon),
        (state.occupancy, target.max_occupancy),
    ]
    # Rounded, so that 17 erlangs on 20 people meet an occupancy of 0.85.
    return round(min(max((value / ceiling for value, ceiling in ceilings if ceiling), default=0.0), 1e6), 12)


def period_loads(model: Model) -> tuple[Floats, Floats]:
    """Each period's mean load, and the mean handle time of its arrivals."""
    arrivals, handle_times = model.demand.per_period, model.demand.handle_time
    work = (model.demand.arrivals * handle_times).sum(axis=1)
    return work / model.timeline.period, np.divide(work, arrivals, out=handle_times.mean(axis=1), where=arrivals > 0)


def _step_loads(model: Model) -> Floats:
    return model.demand.arrivals * model.demand.handle_time / model.step


def _steady(model: Model, patience_law: Law, load: float, handle_time: float, servers: int) -> SteadyState:
    patience = model.settings.demand.patience
    within = model.target.within or 0.0
    return steady_state(servers, load, handle_time, within, patience.mean if patience else None, patience_law)


def _steady_usage(model: Model, patience_law: Law, load: float, handle_time: float, servers: int) -> float:
    state = _steady(model, patience_law, load, handle_time, servers)
    usage, most_lost = usage_of(model.target, state), (model.target.max_abandon or 1) if model.patience_rate else 0
    # Those who stay must leave the staff some idle time, however little.
    return usage if servers > round(load * (1 - most_lost), 9) else max(usage, 1.001)

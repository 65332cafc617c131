"""A staffing tried against the arrivals that really came, and why it did not give what was promised."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from scheduler.arrays import Bools, Floats, Ints
from scheduler.model import Model, Roster, Staffing
from scheduler.model.demand import Counted
from scheduler.model.distributions import Shape
from scheduler.queueing import measure
from scheduler.queueing.laws import law_of
from scheduler.queueing.simulation import Simulated, replications_for, simulate_service

from .coverage import Coverage
from .trial import Simulation

_CUSTOMERS = 2e7  # by default, for each of the three simulations


@dataclass(frozen=True)
class Split:
    """From a promise to what was delivered: `volume`, `handle_time` and `chance` add up to the difference."""

    promised: float
    volume: float
    handle_time: float
    chance: float
    delivered: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Replay(Simulation):
    """`coverage` has the arrivals that came, and `exact` those that were planned for."""

    replayed: Bools  # the open periods that the export reaches
    promised: Floats  # each period's service level, over the forecast's error if there is one
    with_volume: Coverage  # if the volume had been known
    with_handle_time: Coverage  # and the handle time too

    @property
    def forecast(self) -> Floats:
        """The mean arrivals in each step."""
        return _mean_arrivals(self.exact.model)

    def split(self, periods: Bools | None = None) -> Split:
        """For these periods, or for all that were replayed."""
        chosen = self.replayed if periods is None else self.replayed & periods
        promised = _mean(self.promised, self.forecast.sum(axis=1) * chosen)
        volume, handle_time, delivered = (
            _mean(stage.service.service_level, stage.model.demand.per_period * chosen)
            for stage in (self.with_volume, self.with_handle_time, self.coverage)
        )
        return Split(promised, volume - promised, handle_time - volume, delivered - handle_time, delivered)


def replay_of(
    model: Model,
    given: Roster | Staffing,
    actual: Counted,
    replications: int | None = None,
    seed: int = 0,
    on_progress: Callable[[int, int], None] | None = None,
) -> Replay:
    """The volume is put right first, then the handle time, and what is left is chance."""
    started = time.perf_counter()
    staffing = given if isinstance(given, Staffing) else Staffing.of_roster(model, given)
    came = as_it_came(model, actual)
    volume = replace(_volume_of(model, came), handle_time=model.demand.handle_time)
    stages = [
        _with_exponential_times(replace(came, demand=volume)),
        replace(came, demand=replace(volume, handle_time=came.demand.handle_time)),
        came,
    ]
    runs = replications or replications_for(came, _CUSTOMERS, 30, 3000)

    def simulated(stage: int) -> Simulated:
        def on_run(done: int) -> None:
            if on_progress:
                on_progress(stage * runs + done, len(stages) * runs)

        return simulate_service(stages[stage], staffing, runs, seed, on_run)

    results = [simulated(stage) for stage in range(len(stages))]
    *known, coverage = (Coverage(stage, staffing, one.service) for stage, one in zip(stages, results, strict=True))
    simulator = time.perf_counter() - started
    planned = Coverage(model, staffing, measure(model, staffing))
    promised = (planned.expected or planned.service).service_level
    total = time.perf_counter() - started
    seconds = {"total": total, "simulator": simulator, "evaluator": total - simulator}
    return Replay(
        coverage, results[-1], planned, seconds, None if isinstance(given, Staffing) else given,
        replayed=_reached(model, actual), promised=promised, with_volume=known[0], with_handle_time=known[1],
    )  # fmt: skip


def as_it_came(model: Model, actual: Counted) -> Model:
    """The model with the arrivals that came while it was open, and the handle times that lay behind theirs.

    The mean of a few handle times is mostly noise, which a simulation that draws them anew would count twice.
    """
    arrivals, planned = actual.arrivals * model.demand.open[:, None], model.demand.handle_time
    counts, days = arrivals.sum(axis=1), model.timeline.day_of_period
    work, noise = (arrivals * actual.handle_time / planned).sum(axis=1), law_of(model.settings.demand.handle_time).scv
    ratio = np.full(len(counts), work.sum() / counts.sum() if counts.any() else 1.0)
    for groups in (days, np.arange(len(counts))):
        ratio *= _beyond_noise(work / ratio, counts, groups, noise)
    demand = Counted(arrivals, planned * ratio[:, None], model.demand.open, actual.count_of)
    return replace(model, demand=demand, forecast=None)


def _volume_of(model: Model, came: Model) -> Counted:
    """Each day's count, spread as the forecast spread it but for departures that are too large to be chance."""
    counts, days = came.demand.per_period, model.timeline.day_of_period
    shape = _mean_arrivals(model) + 1e-6 * came.demand.arrivals

    def with_days_counts(arrivals: Floats) -> Floats:
        totals = np.bincount(days, arrivals.sum(axis=1))
        return arrivals * (np.bincount(days, counts) / np.where(totals > 0, totals, 1))[days, None]

    shape = with_days_counts(shape)
    for day in range(model.timeline.days):
        own = np.flatnonzero(days == day)
        shape[own] *= _beyond_noise(counts[own], shape[own].sum(axis=1), np.arange(len(own)), 1.0)[:, None]
    shape = with_days_counts(shape)
    return Counted(shape, came.demand.handle_time, came.demand.open, np.broadcast_to(days[:, None], shape.shape))


def _beyond_noise(seen: Floats, expected: Floats, groups: Ints, noise: float) -> Floats:
    """For each period, its group's ratio of `seen` to `expected`, drawn towards 1 as far as noise explains it.

    By noise alone, `seen` has a variance of `noise` times `expected`. This is Bühlmann's credibility.
    """
    excess, due = np.bincount(groups, seen - expected), np.bincount(groups, expected)
    squares = max(float(due @ due), 1e-12)
    # The variance of the true ratios, less one standard error, as noise alone shows some half of the time.
    spread = max(excess @ excess - noise * (due.sum() + math.sqrt(2 * squares)), 0.0) / squares
    return np.asarray(1 + excess * spread / (due * spread + noise + 1e-12))[groups]


def _reached(model: Model, actual: Counted) -> Bools:
    """An export may lack some days, and end in the middle of one."""
    days, has_rows = model.timeline.day_of_period, np.flatnonzero(actual.open)
    return model.demand.open & np.isin(days, days[has_rows]) & (np.arange(len(days)) <= has_rows[-1])


def _with_exponential_times(model: Model) -> Model:
    """As the promise took them, so that what the true distribution costs counts under handle time."""
    demand = model.settings.demand.model_copy(update={"handle_time": Shape()})
    return replace(model, settings=model.settings.model_copy(update={"demand": demand}))


def _mean_arrivals(model: Model) -> Floats:
    return model.forecast.mean if model.forecast else model.demand.arrivals


def _mean(levels: Floats, arrivals: Floats) -> float:
    return float(np.average(levels, weights=arrivals)) if arrivals.any() else 1.0

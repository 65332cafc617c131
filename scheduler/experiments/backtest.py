"""Past weeks, each forecast and staffed from earlier rows alone, and tried against the arrivals that came."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.errors import InputError
from scheduler.model import Model, Staffing
from scheduler.model.demand import Counted
from scheduler.model.units import HOUR
from scheduler.queueing.expected import expected_service
from scheduler.queueing.simulation import replications_for, simulate_service
from scheduler.reading import Past
from scheduler.staffing.methods import staff_by
from scheduler.staffing.replay import as_it_came
from scheduler.staffing.stationary import erlang_forecast, erlang_staffing

DEFAULT_WEEKS = 8
_CUSTOMERS = 2e6  # simulated for each staffing of a week
_WEEK = timedelta(7)


@dataclass(frozen=True)
class Outcome:
    """What one way of staffing took and gave. Service levels are shares of the arrivals."""

    hours: float  # on duty, in a week
    promised: float
    delivered: float
    days_met: int  # on which the day's arrivals together got the target's service level


@dataclass(frozen=True)
class Week:
    start: date
    days: int  # with arrivals
    forecast: float
    arrivals: float
    low: float  # the range of the promise
    high: float
    ours: Outcome  # as `staff` does it
    last_week: Outcome  # Erlang's formula on the counts of the week before
    mean_of_eight: Outcome  # and on the mean of eight weeks


@dataclass(frozen=True, eq=False)
class Backtest:
    model: Model
    weeks: tuple[Week, ...]

    @property
    def days(self) -> int:
        return sum(week.days for week in self.weeks)

    def overall(self, way: str = "ours") -> Outcome:
        """For one of a week's three outcomes, by its name: the mean hours, and the service of all arrivals together."""
        outcomes: list[Outcome] = [getattr(week, way) for week in self.weeks]
        arrivals = [week.arrivals for week in self.weeks]
        return Outcome(
            float(np.mean([outcome.hours for outcome in outcomes])),
            float(np.average([outcome.promised for outcome in outcomes], weights=arrivals)),
            float(np.average([outcome.delivered for outcome in outcomes], weights=arrivals)),
            sum(outcome.days_met for outcome in outcomes),
        )


def run_backtest(past: Past, weeks: int | None, on_progress: Callable[[int, int], None] | None = None) -> Backtest:
    """The last whole weeks before `demand.start` that had arrivals. By default, as many as there are, up to eight."""
    models = [model for _, model in zip(range(weeks or DEFAULT_WEEKS), _weeks_back(past), strict=False)][::-1]
    _check_enough(past, models, weeks)
    results: list[Week] = []
    for model in models:
        if on_progress:
            on_progress(len(results), len(models))
        results.append(week_of(past, model))
    return Backtest(past.model, tuple(results))


def week_of(past: Past, model: Model) -> Week:
    """`model` is the week's own, as `past.model_from` forecasts it."""
    actual, staffing = past.actual(model), staff_by(model).coverage.staffing
    expected, arrivals = expected_service(model, staffing), _arrivals_by_day(model, actual)

    def outcome(on_duty: Ints, promised: float) -> Outcome:
        in_time = _served_in_time(model, actual, on_duty)
        met = (arrivals > 0) & (in_time >= (model.target.service_level or 0) * arrivals)
        hours = float(on_duty.sum()) * model.timeline.period / HOUR
        return Outcome(hours, promised, float(in_time.sum() / arrivals.sum()), int(met.sum()))

    def by_erlang(weeks: int) -> Outcome:
        usual = replace(model, demand=past.mean_of_weeks(model, weeks), forecast=None)
        on_duty = erlang_staffing(usual)
        levels = [state.service_level for state in erlang_forecast(usual, on_duty)]
        return outcome(on_duty, float(np.average(levels, weights=usual.demand.per_period + 1e-12)))

    promise = expected.overall
    return Week(
        model.timeline.start, int((arrivals > 0).sum()), float(expected.forecast.mean.sum()), float(arrivals.sum()),
        promise.low, promise.high, outcome(staffing.on_duty, promise.service_level), by_erlang(1), by_erlang(8),
    )  # fmt: skip


def _weeks_back(past: Past) -> Iterator[Model]:
    start = past.model.timeline.start
    while (start := start - _WEEK) > past.first_day:
        if start > past.last_day:
            continue
        try:
            model = past.model_from(start)
        except InputError:  # too little came before it, or the place was closed throughout
            continue
        is_whole = model.timeline.date(max(model.open_days)) <= past.last_day
        if is_whole and past.actual(model).arrivals[model.demand.open].any():
            yield model


def _check_enough(past: Past, models: Sequence[Model], weeks: int | None) -> None:
    source, start = past.model.source, past.model.timeline.start
    if not models:
        raise InputError(
            f"{source}, demand.history: a backtest needs a week to learn from and then a whole week to try, both "
            f"before {start}, and the history begins on {past.first_day}; export more weeks"
        )
    if weeks and len(models) < weeks:
        raise InputError(
            f"--weeks can't be {weeks}: the history has only {len(models)} before {start} that can be forecast from "
            f"earlier ones; use {len(models)} or fewer, or export more weeks"
        )


def _arrivals_by_day(model: Model, actual: Counted) -> Floats:
    """Those who came while the forecast had the place closed count too, unless the model states its opening hours."""
    is_stated = model.operation.open is not None or model.operation.closed is not None
    return _by_day(model, actual.per_period * (model.demand.open | (not is_stated)))


def _served_in_time(model: Model, actual: Counted, on_duty: Ints) -> Floats:
    """By day."""
    came = as_it_came(model, actual)
    runs = replications_for(came, _CUSTOMERS, 10, 200)
    service = simulate_service(came, Staffing.of_on_duty(model, on_duty), runs, seed=0).service
    return _by_day(model, service.service_level * came.demand.per_period)


def _by_day(model: Model, by_period: Floats) -> Floats:
    return np.bincount(model.timeline.day_of_period, by_period).astype(float)

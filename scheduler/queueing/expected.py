"""The service to expect of a staffing when the forecast may be wrong. These are estimates, and feed no proof."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import expit, logit, ndtri

from scheduler.arrays import Bools, Floats, Ints
from scheduler.model import Model, Staffing
from scheduler.model.forecast import Forecast

from .coarse import late_shares

RANGE = (0.1, 0.9)  # the quantiles at which a range ends
_DAY_CORRELATION = 0.5  # between the errors of two days: a level that is wrong stays wrong
# A day of N customers varies by chance as if its load had this variance over N: 1 each from their number and their
# handle times, and as much again from how they bunch, as in a busy M/M/1 queue (Whitt, 1989).
_CHANCE = 4.0
_DRAWS = 4000


@dataclass(frozen=True)
class Promise:
    """A share of arrivals served in time: its mean, and the range in which it falls four times in five."""

    service_level: float
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class ExpectedService:
    """Each period's lateness at a row of loads, from a very quiet day to a very busy one."""

    model: Model
    forecast: Forecast
    z: Floats  # each load, in standard deviations of its logarithm
    late: Floats  # shares, by load and period

    @cached_property
    def service_level(self) -> Floats:
        """For each period: the mean over the forecast's error, weighted by arrivals."""
        return self._by_period(0.0)

    @cached_property
    def overall(self) -> Promise:
        return self.promise(self.model.to_plan)

    def promise(self, periods: Bools) -> Promise:
        """For the arrivals of these periods together. The range allows for chance as well as for the forecast."""
        arrivals = np.where(periods, self.forecast.mean.sum(axis=1), 0.0)
        if not arrivals.any():
            return Promise(1.0, 1.0, 1.0)
        mean = float(np.average(self.service_level, weights=arrivals))
        days, random = self.model.timeline.day_of_period, np.random.default_rng(0)
        shared = math.sqrt(_DAY_CORRELATION) * random.standard_normal(_DRAWS)
        drawn = [self._draw_day(arrivals * (days == day), shared, random) for day in np.unique(days[arrivals > 0])]
        came, late = np.sum(drawn, axis=0)
        low, high = np.quantile(1 - late / np.maximum(came, 1), RANGE).tolist()
        return Promise(mean, min(low, mean), max(high, mean))

    def if_planned_for(self, confidence: float) -> float:
        """The overall service level of a staffing that does as well at that confidence's rate as this at its own."""
        arrivals = self.forecast.mean.sum(axis=1) * self.model.to_plan
        margin = (ndtri(confidence) - ndtri(self.model.confidence)) * _log_deviation(self.forecast.error)
        return float(np.average(self._by_period(margin), weights=arrivals)) if arrivals.any() else 1.0

    def _by_period(self, margin: Floats | float) -> Floats:
        """With staff for a rate whose logarithm is higher by `margin`."""
        rate, load = _deviations(self.forecast)
        # Busy days bring more of the arrivals, which moves the centre of the normal weights up.
        weights = np.exp(-((self.z[:, None] + (margin - rate**2) / load) ** 2) / 2)
        return np.asarray(1 - np.average(self.late, axis=0, weights=weights))

    def _draw_day(self, arrivals: Floats, shared: Floats, random: np.random.Generator) -> tuple[Ints, Ints]:
        """Draws of a day's arrivals, and of how many of them are late."""
        total, own = arrivals.sum(), random.standard_normal(_DRAWS)
        rate, load = (float(part @ arrivals / total) for part in _deviations(self.forecast))
        z = shared + math.sqrt(1 - _DAY_CORRELATION) * own
        odds = logit(np.clip(self.late @ arrivals / total, 1e-6, 1 - 1e-6))
        mean, slope = expit(np.interp(z, self.z, odds)), np.interp(z, self.z, np.gradient(odds, self.z)) / load
        # Chance moves the day's load, which makes the share a beta variable, and then it picks who is late.
        size = 1 / np.clip(_CHANCE * slope**2 * mean * (1 - mean) / total, 1e-9, 0.99) - 1
        came = random.poisson(total * np.exp(rate**2 / load * z))
        return came, random.binomial(came, random.beta(mean * size, (1 - mean) * size))


def expected_service(model: Model, staffing: Staffing) -> ExpectedService:
    """For a model with a forecast. Handle times and patience are taken as exponential."""
    forecast = model.forecast
    assert forecast is not None, "demand that is taken as exact has no error to allow for"
    _, load = _deviations(forecast)
    # In a large centre service falls off a cliff, which takes closer loads to find.
    gap = np.clip(0.5 / (load.max() * math.sqrt(staffing.on_duty.max() + 1)), 0.2, 0.75)
    z = np.arange(-3.5, max(ndtri(model.confidence) + 2.5, 3.25) + gap, gap)
    planned, mean = model.demand.per_period, forecast.mean.sum(axis=1)
    factors = np.exp(load * z[:, None] - load**2 / 2) * mean / np.where(planned > 0, planned, 1)
    return ExpectedService(model, forecast, z, late_shares(model, staffing, factors))


def expected_late(model: Model, staffing: Staffing, more_on_duty: Sequence[int]) -> Floats:
    """Each period's expected late customers, with a row for each number added to the staff of every open period.

    The queue that a period inherits changes too, which stands in for what its own staff do for the next.
    """
    rows = []
    for more in more_on_duty:
        on_duty = np.maximum(staffing.on_duty + more * model.demand.open, 0)
        changed = Staffing.of_on_duty(model, on_duty, staffing.leaving)
        if model.forecast is None:
            rows.append(late_shares(model, changed, np.ones((1, len(on_duty))))[0] * model.demand.per_period)
        else:
            rows.append((1 - expected_service(model, changed).service_level) * model.forecast.mean.sum(axis=1))
    return np.array(rows)


def _deviations(forecast: Forecast) -> tuple[Floats, Floats]:
    """For each period, the standard deviations of the logarithms of its true rate and its true load.

    An error in the handle time is taken to do what the same error in the rate does.
    """
    to_come = forecast.error > 0
    rate = np.hypot(_log_deviation(forecast.error), _log_deviation(forecast.shape_error) * to_come)
    return rate, np.maximum(np.hypot(rate, _log_deviation(forecast.handle_time_error) * to_come), 1e-4)


def _log_deviation(error: Floats | float) -> Floats:
    return np.asarray(np.sqrt(np.log1p(np.square(error))))

"""How well the twelve weeks up to a model's own are forecast, each from earlier rows alone."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from itertools import product

import numpy as np

from scheduler.model import Model
from scheduler.model.units import HOUR
from scheduler.reading import Past

WEEKS = 12


@dataclass(frozen=True)
class Accuracy:
    error: float  # absolute, per interval, over that of the mean of eight weeks
    peers: list[float]  # their errors
    outside: float  # the share of counts outside their range
    within: float  # the share of days with no more arrivals than were planned for


def weeks_of(past: Past) -> list[Model]:
    return [past.model_from(past.model.timeline.start - timedelta(7 * back)) for back in range(WEEKS)]


def accuracy(past: Past, *peers: Callable[[Past, Model], np.ndarray]) -> Accuracy:
    """In the periods that the history has rows for."""
    errors, outside, within = [], [], []
    for model in weeks_of(past):
        actual, forecast = past.actual(model), model.forecast
        rivals = [past.mean_of_weeks(model, 8).arrivals, forecast.mean, *(peer(past, model) for peer in peers)]
        errors.append([np.abs(rival - actual.arrivals)[actual.open].sum() for rival in rivals])
        rows = forecast.basis.intervals
        counts = actual.arrivals.ravel()[rows.start // round(model.step)]
        outside += ((counts < rows.low) | (counts > rows.high))[
            actual.open[rows.start // model.timeline.period]
        ].tolist()
        for day in model.open_days:
            periods = (model.timeline.day_of_period == day) & actual.open
            if periods.any():
                within.append(actual.arrivals[periods].sum() <= model.demand.arrivals[periods].sum())
    ratios = np.sum(errors, axis=0)[1:] / np.sum(errors, axis=0)[0]
    return Accuracy(ratios[0], ratios[1:].tolist(), np.mean(outside), np.mean(within))


def update_gains(past: Past) -> list[float]:
    """The error in the total for the rest of the day, and in later days' totals, after 11:00 over that before."""
    errors = np.zeros((2, 2))
    for model, day in product(weeks_of(past), (0, 2)):
        timeline, actual = model.timeline, past.actual(model)
        until = timeline.at(day, 11 * HOUR)
        rest_of_day = (timeline.day_of_period == day) & (np.arange(timeline.periods) * timeline.period >= until)
        for column, version in enumerate([model, past.model_from(timeline.start, until=until)]):
            for row, periods in enumerate([rest_of_day, timeline.day_of_period > day]):
                misses = (version.forecast.mean - actual.arrivals).sum(axis=1) * (periods & actual.open)
                errors[row, column] += np.abs(np.bincount(timeline.day_of_period, misses)).sum()
    return (errors[:, 1] / errors[:, 0]).tolist()

"""The result of the `forecast` command: a model's forecast, interval by interval and day by day."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from scheduler.arrays import Floats
from scheduler.model import Forecast, Model
from scheduler.model.forecast import Basis, Intervals, Lessons

from .ranges import count_range


@dataclass(frozen=True)
class DayAhead:
    date: date
    arrivals: float
    planned: float
    low: float
    high: float
    error: float
    handle_time: float


@dataclass(frozen=True, eq=False)
class Prediction:
    model: Model
    forecast: Forecast
    basis: Basis

    @classmethod
    def of(cls, model: Model) -> "Prediction | None":
        """None for a model without a history."""
        forecast = model.forecast
        return cls(model, forecast, forecast.basis) if forecast and forecast.basis else None

    @property
    def lessons(self) -> Lessons:
        return self.basis.lessons

    @property
    def intervals(self) -> Intervals:
        """Those that are open, at least in part."""
        rows, period = self.basis.intervals, self.model.timeline.period
        open_before = np.r_[0, np.cumsum(self.model.demand.open)]
        is_open = open_before[-(-(rows.start + rows.length) // period)] > open_before[rows.start // period]
        return Intervals(*(column[is_open] for column in vars(rows).values()))

    @property
    def planned(self) -> Floats:
        """For each of `intervals`."""
        rows = self.intervals
        return rows.arrivals * self.forecast.margins(self.model.confidence)[rows.start // self.model.timeline.period]

    @property
    def days(self) -> list[DayAhead]:
        """The open ones."""
        model, found = self.model, []
        for day in sorted(model.open_days):
            periods = model.timeline.day_of_period == day
            mean, error = self.forecast.mean[periods], self.forecast.error[periods].max(keepdims=True)
            low, high = (float(end[0]) for end in count_range(np.array([mean.sum()]), error))
            handle_time = float(np.average(model.demand.handle_time[periods], weights=mean + 1e-12))
            arrivals, planned = float(mean.sum()), float(model.demand.arrivals[periods].sum())
            found.append(DayAhead(model.timeline.date(day), arrivals, planned, low, high, float(error[0]), handle_time))
        return found

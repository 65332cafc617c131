"""Demand that is not known exactly: its mean, and the law of its error."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path
from statistics import NormalDist

import numpy as np

from scheduler.arrays import Floats, Ints

DEFAULT_CONFIDENCE = 0.8


@dataclass(frozen=True, eq=False)
class Intervals:
    """The forecast in each open interval of the horizon, at the length of the history's own rows."""

    start: Ints
    length: Ints
    arrivals: Floats
    low: Floats  # the 10% point of the count
    high: Floats  # the 90% point
    handle_time: Floats


@dataclass(frozen=True)
class Lessons:
    """What was learned from a history, in words."""

    hours: str
    patterns: tuple[str, ...]
    holidays: tuple[str, ...]  # how those in the horizon are forecast
    guessed_holidays: tuple[str, ...]  # those with no earlier one to go by
    set_aside: tuple[str, ...]  # each begins with its date; the latest is first


@dataclass(frozen=True, eq=False)
class Basis:
    """The history that a forecast was made from."""

    paths: tuple[Path, ...]
    first_day: date
    last_day: date
    until: int  # the time from which no row was used
    intervals: Intervals
    lessons: Lessons
    recent_from: date
    recent: Floats  # the arrivals of the last weeks: a row for each day, and a column for each interval


@dataclass(frozen=True, eq=False)
class Forecast:
    """A day's true rate is the mean times a lognormal factor, whose own mean is 1.

    Errors are coefficients of variation. They leave out the Poisson noise of the counts, which the queue allows for.
    """

    mean: Floats  # arrivals in each step, laid out as `Demand.arrivals`
    error: Floats  # of its day, for each period; 0 where the arrivals have already come
    shape_error: float = 0.0  # of an hour's true rate, once its day's is known
    handle_time_error: float = 0.0  # of a day's true mean handle time
    basis: Basis | None = None  # None for the planner's own forecast

    def factors(self, z: float) -> Floats:
        """For each period, the true rate over the mean on a day that is `z` standard deviations busier."""
        variance = np.log1p(self.error**2)
        return np.exp(np.sqrt(variance) * z - variance / 2)

    def arrivals(self, z: float) -> Floats:
        return self.mean * self.factors(z)[:, None]

    def margins(self, confidence: float) -> Floats:
        """For each period, the planned rate over the mean."""
        return self.factors(NormalDist().inv_cdf(confidence))

    def planned(self, confidence: float) -> Floats:
        """The arrivals that a day stays within, with that chance."""
        return self.mean * self.margins(confidence)[:, None]

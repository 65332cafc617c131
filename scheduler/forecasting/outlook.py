"""The whole forecast, from its parts."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from scheduler.arrays import Bools, Floats
from scheduler.model.forecast import Lessons
from scheduler.model.units import HOUR

from .arrivals import forecast_arrivals
from .calendar import Calendar
from .handle_time import HandleTimes, forecast_handle_times
from .history import History
from .lessons import lessons
from .screening import screen

FEW_DAYS = 21  # with fewer, backtests say next to nothing
CAUTIOUS_ERROR = 0.1
_CAUTIOUS_SHAPE_ERROR = 0.08


@dataclass(frozen=True, eq=False)
class Outlook:
    """A row for each coming day, and a column for each of the history's slots. Errors are as in `Forecast`."""

    arrivals: Floats
    open: Bools
    error: Floats  # for each day; 0 for a closed one
    hour_error: float
    slot_error: float
    handle_times: HandleTimes | None
    is_cautious: bool  # the history is too short to measure the error on
    lessons: Lessons


def outlook(history: History, calendar: Calendar, start: date, days: int) -> Outlook:
    """Forecast so many days from `start`. The history may reach into them, and then updates what is left."""
    coming = (start - history.first).days + np.arange(days)
    screened = screen(history, calendar, max(coming[-1] + 1, history.days) + 7)  # a holiday may follow the last day
    arrivals = forecast_arrivals(screened, coming)
    handle_times = forecast_handle_times(screened, coming)
    is_cautious = len(arrivals.past) < FEW_DAYS * screened.hours.any(axis=1).mean()
    hour_error, slot_error = arrivals.profile.typical_error(history.slots_in(HOUR)), arrivals.profile.error(1)
    return Outlook(
        arrivals.mean,
        arrivals.open,
        np.maximum(arrivals.levels.error, CAUTIOUS_ERROR * is_cautious) * arrivals.open.any(axis=1),
        _CAUTIOUS_SHAPE_ERROR if hour_error is None else hour_error,
        _CAUTIOUS_SHAPE_ERROR if slot_error is None else slot_error,
        handle_times,
        bool(is_cautious),
        lessons(screened, arrivals, coming),
    )

"""How the time limit is shared between the search, the goals after cost, and writing the results."""

import time
from collections.abc import Callable

from scheduler.model import Model
from scheduler.processes.clock import Clock, Deadline

# Shares of the limit for the goals after cost. Spare hours are worth most where the forecast may be wrong.
FORECAST_SHARE, NAMED_SHARE, PLAIN_SHARE = 0.2, 0.15, 0.08
MOST_POLISH_SHARE = 0.4  # however short the limit, the search has the larger part
WORKER_START = 1.5  # seconds to import and load the compiled code
SOLVER_OVERRUN = 0.03  # of its own time limit, by which HiGHS may stop late
HANDING_IN = 1.5  # seconds for the last integer solve's bound to arrive before the results are written
WINDING_UP = 0.05  # seconds to stop the workers
COSTING_A_SHIFT = 3e-5  # seconds to work out its pay and its share of a workload

SHORT_LIMIT = 20.0  # seconds; within less, nothing that is only a nicety takes time from the search
SAFETY_SHARE = 0.025  # of any longer limit, so that a machine which writes at half the speed still keeps to it

# Starting workers takes longer than solving a problem this small. But only they can be stopped in mid-step, so a
# short limit needs them all the same.
TINY_PERIODS, TINY_ARRIVALS, TINY_PEOPLE = 48, 2000, 30


class TimeBudget:
    def __init__(self, model: Model, limit: float, started: float | None, reserve: Callable[[int], float]) -> None:
        self.clock = Clock(time.monotonic() if started is None else started)
        self.is_short, self._reserve = limit < SHORT_LIMIT, reserve
        self._limit = limit if self.is_short else (1 - SAFETY_SHARE) * limit
        self.owes_polish = model.published is None and (model.people is not None or model.forecast is not None)
        share = FORECAST_SHARE if model.forecast else NAMED_SHARE if model.people is not None else PLAIN_SHARE
        keeps_time = self.owes_polish or (model.published is None and not self.is_short)
        self._for_polish = min(share * limit + WORKER_START, MOST_POLISH_SHARE * limit) * keeps_time
        is_tiny = (
            model.demand.open.sum() <= TINY_PERIODS
            and model.demand.arrivals.sum() <= TINY_ARRIVALS
            and len(model.people or ()) <= TINY_PEOPLE
        )
        self.needs_workers = not is_tiny or self.is_short

    def left(self, shifts: int) -> float:
        """The seconds until the results must be made, if the roster has so many shifts."""
        return self._limit - self.clock.seconds - self._reserve(shifts) - WINDING_UP - COSTING_A_SHIFT * shifts

    def left_to_search(self, shifts: int) -> float:
        return self.left(shifts) - self._for_polish * (shifts > 0)

    def has_time_to_start(self, shifts: int) -> bool:
        return self.left(shifts) > WORKER_START * self.needs_workers

    def last_solve(self) -> Deadline:
        """When an integer solve must stop for its bound to count."""
        return Deadline((1 - SOLVER_OVERRUN) * self._limit - HANDING_IN - self.clock.seconds)

"""How the time limit is shared between the search, the goals after cost, and writing the results."""

import time
from collections.abc import Callable

from scheduler.model import Model
from scheduler.processes.clock import Clock, Deadline

POLISH_SHARE = 0.15  # of the limit, for the goals after cost
MOST_POLISH_SHARE = 0.4  # however short the limit, the search has the larger part
WORKER_START = 1.0  # seconds to import and load the compiled code
SOLVER_OVERRUN = 0.03  # of its own time limit, by which HiGHS may stop late
HANDING_IN = 1.5  # seconds for the last integer solve's bound to arrive before the results are written
WINDING_UP = 0.05  # seconds to stop the workers
COSTING_A_SHIFT = 3e-5  # seconds to work out its pay and its share of a workload

# Starting workers takes longer than solving a problem this small. But only they can be stopped in mid-step, so a
# short limit needs them all the same.
TINY_PERIODS, TINY_ARRIVALS, TINY_PEOPLE, SHORT_LIMIT = 48, 2000, 30, 20.0


class TimeBudget:
    def __init__(self, model: Model, limit: float, started: float | None, reserve: Callable[[int], float]) -> None:
        self.clock = Clock(time.monotonic() if started is None else started)
        self._limit, self._reserve = limit, reserve
        self.polishes = model.people is not None and model.published is None
        self._for_polish = min(POLISH_SHARE * limit + WORKER_START, MOST_POLISH_SHARE * limit) * self.polishes
        is_tiny = (
            model.demand.open.sum() <= TINY_PERIODS
            and model.demand.arrivals.sum() <= TINY_ARRIVALS
            and len(model.people or ()) <= TINY_PEOPLE
        )
        self.needs_workers = not is_tiny or limit < SHORT_LIMIT

    def left(self, shifts: int) -> float:
        """The seconds until the results must be made, if the roster has so many shifts."""
        return self._limit - self.clock.seconds - self._reserve(shifts) - WINDING_UP - COSTING_A_SHIFT * shifts

    def left_to_search(self, shifts: int) -> float:
        return self.left(shifts) - self._for_polish * (shifts > 0)

    def last_solve(self) -> Deadline:
        """When an integer solve must stop for its bound to count."""
        return Deadline((1 - SOLVER_OVERRUN) * self._limit - self._for_polish - HANDING_IN - self.clock.seconds)

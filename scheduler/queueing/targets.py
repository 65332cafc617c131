"""A model's targets, as ceilings on the measures of the queue."""

from dataclasses import dataclass

import numpy as np

from scheduler.arrays import Bools, Floats, Ints
from scheduler.model import Model
from scheduler.model.target import spans_of

from .period import FINE, INSTANT_WAITS, INSTANTS, LATE, OCCUPANCY, WAIT, WAITS, WORST, WORST_ONLY

# Allowance for truncation and quadrature, as a share of a ceiling. A staffing passes only if it is this far
# inside every ceiling, and a bound rules one out only if it is this far outside one.
MARGIN = 1e-5


@dataclass(frozen=True, eq=False)
class Limit:
    key: str  # of the model file
    measure: int
    ceiling: float
    span_of: Ints  # by period
    is_averaged: bool  # over a day or a week


class Targets:
    """Each limit holds over each of its *spans*: a period that has arrivals, or a day or a week of them."""

    def __init__(self, model: Model) -> None:
        self.limits = _limits(model)
        self.over = model.target.over if model.settings.target else "period"
        self.averaged = [limit for limit in self.limits if limit.is_averaged]  # these come first
        self.arrivals = np.where(model.to_plan, model.demand.per_period, 0.0)
        self.ceilings = np.array([limit.ceiling for limit in self.limits])
        self.columns = [limit.measure + (WORST if self.over == "instant" else 0) for limit in self.limits]

        waits = [limit.ceiling for limit in self.limits if limit.measure == WAIT]
        self.long_enough = 20 * max(waits, default=0.0)
        self.detail = WAITS if waits else 0
        if self.over == "instant":
            self.detail |= INSTANTS | FINE | (INSTANT_WAITS if waits else 0)

    @property
    def rough_detail(self) -> int:
        """Quicker, and exact except that it may slightly flatter the worst instant."""
        return self.detail & ~FINE | WORST_ONLY if self.over == "instant" else self.detail

    def weights(self, limit: Limit, on_duty: Ints) -> Floats:
        """What each period counts for in its span."""
        if limit.measure == OCCUPANCY:
            return np.where(self.arrivals > 0, np.maximum(on_duty, 1e-9), 0.0)
        return self.arrivals

    def allowances(self) -> Floats:
        """How many times its ceiling a period can use, by limit and period: at most all that its span allows."""
        totals = [np.bincount(limit.span_of, self.arrivals)[limit.span_of] for limit in self.limits]
        allowances = np.ones((len(totals), len(self.arrivals)))
        return np.divide(np.reshape(totals, allowances.shape), self.arrivals, out=allowances, where=self.arrivals > 0)

    def usage(self, measures: Floats, on_duty: Ints) -> Floats:
        """By limit and period, the measure over that period's span as a share of its ceiling. Up to 1 is within it."""
        usage = np.zeros((len(self.limits), len(self.arrivals)))
        for row, limit in enumerate(self.limits):
            weights = self.weights(limit, on_duty)
            values = np.where(weights > 0, measures[:, self.columns[row]], 0.0)
            means = np.bincount(limit.span_of, weights * values) / np.bincount(limit.span_of, weights).clip(1e-300)
            usage[row] = np.where(self.arrivals > 0, means[limit.span_of], 0.0)
        return usage / self.ceilings[:, None]

    def misses(self, measures: Floats, on_duty: Ints, error: float = 0.0) -> dict[str, Bools]:
        """For each target's key, the periods in which it is missed. Over a day or a week, that is all of its own."""
        failing = self.usage(measures, on_duty) > 1 - MARGIN
        for row, limit in enumerate(self.limits):
            if limit.measure != WAIT and error > MARGIN * limit.ceiling / 2:
                failing[row] |= self.usage(measures + error, on_duty)[row] > 1 - MARGIN
        return {limit.key: failing[row] for row, limit in enumerate(self.limits)}


def _limits(model: Model) -> list[Limit]:
    target, ceilings = model.settings.target, []
    if target is None:
        return []
    if target.service_level is not None:
        ceilings.append(("service_level", LATE, 1 - target.service_level))
    if target.max_mean_wait is not None:
        ceilings.append(("max_mean_wait", WAIT, target.max_mean_wait))
    if target.max_abandon is not None and model.patience_rate > 0:
        # Customers give up at a constant rate for as long as they wait.
        ceilings.append(("max_abandon", WAIT, target.max_abandon / model.patience_rate))
    if target.max_occupancy is not None and target.max_occupancy < 1:
        ceilings.append(("max_occupancy", OCCUPANCY, target.max_occupancy))
    limits = [Limit(*ceiling, spans_of(target.over, model.timeline), target.is_averaged) for ceiling in ceilings]
    if target.worst_period:
        limits.append(Limit("worst_period", LATE, 1 - target.worst_period, spans_of("period", model.timeline), False))
    return limits

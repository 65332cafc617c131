"""The opening hours that a model states, laid over its demand."""

import numpy as np

from scheduler.errors import InputError
from scheduler.model import Demand, Timeline
from scheduler.model.settings import Operation

from .findings import Findings


def within_opening_hours(
    demand: Demand, operation: Operation, timeline: Timeline, source: str, findings: Findings
) -> Demand:
    """Whoever comes while the place is closed is left out."""
    if operation.open is None and operation.closed is None:
        return demand
    is_open = operation.open.periods(timeline, operation.cyclic) if operation.open else demand.open
    if operation.closed:
        is_open = is_open & ~operation.closed.periods(timeline, operation.cyclic)
    if not is_open.any():
        key = "closed" if operation.closed and operation.closed.periods(timeline, False).any() else "open"
        raise InputError(
            f"{source}, operation.{key}: the place is never open from {timeline.start} to "
            f"{timeline.date(timeline.days - 1)}; change it, or demand.start"
        )
    if (lost := demand.per_period[~is_open].sum()) >= 0.5:
        first = np.flatnonzero(~is_open & (demand.per_period > 0))[0]
        findings.warnings.append(
            f"{source}: {lost:,.0f} arrivals come while the place is closed, the first at "
            f"{timeline.text(first * timeline.period)}; they are left out"
        )
    return Demand(demand.arrivals * is_open[:, None], demand.handle_time, is_open)

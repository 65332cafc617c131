"""Service per period, summed up: over the horizon, by day, and where it falls short."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from scheduler.arrays import Bools, Floats, Ints
from scheduler.model.target import spans_of

if TYPE_CHECKING:
    from scheduler.staffing.coverage import Coverage


@dataclass(frozen=True)
class Performance:
    arrivals: float
    service_level: float
    mean_wait: float
    abandon: float
    occupancy: float
    worst_service_level: float  # of an instant, a period, a day or a week, as the target counts it
    worst_mean_wait: float  # this and the next two: of a day or a week if the target counts those, or else of a period
    worst_abandon: float
    worst_occupancy: float
    worst_period: float  # the least service level of any period


@dataclass(frozen=True)
class ShortRange:
    """Periods in a row that miss something."""

    begin: int
    end: int
    keys: tuple[str, ...]
    performance: Performance


def overall(coverage: Coverage, periods: Bools | slice | None = None) -> Performance:
    """The service in these periods, or in all that the target applies to."""
    model, service = coverage.model, coverage.service
    chosen = model.to_plan if periods is None else periods
    arrivals, on_duty = model.demand.arrivals[chosen].sum(axis=1), coverage.staffing.on_duty[chosen].astype(float)
    over = model.target.over if model.settings.target else "period"
    spans = spans_of(over, model.timeline)[chosen]
    least = service.min_service_level if over == "instant" else service.service_level

    def mean(values: Floats, weights: Floats = arrivals) -> float:
        return float(_means(values[chosen], weights, np.zeros_like(spans)).sum())

    def highest(values: Floats, weights: Floats = arrivals) -> float:
        return float(_means(values[chosen], weights, spans).max(initial=0))

    return Performance(
        arrivals=float(arrivals.sum()),
        service_level=mean(service.service_level) if arrivals.any() else 1.0,
        mean_wait=mean(service.mean_wait),
        abandon=mean(service.abandon),
        occupancy=mean(service.occupancy, on_duty),
        worst_service_level=float(_means(least[chosen], arrivals, spans).min(initial=1)),
        worst_mean_wait=highest(service.mean_wait),
        worst_abandon=highest(service.abandon),
        worst_occupancy=highest(service.occupancy, on_duty * (arrivals > 0)),
        worst_period=float(service.service_level[chosen].min(initial=1)),
    )


def short_ranges(coverage: Coverage) -> list[ShortRange]:
    service, period = coverage.service, coverage.model.timeline.period
    ranges = []
    for first, stop in runs(service.short):
        keys = tuple(key for key, missed in service.misses.items() if missed[first:stop].any())
        ranges.append(ShortRange(first * period, stop * period, keys, overall(coverage, slice(first, stop))))
    return ranges


def neglected_periods(coverage: Coverage) -> Bools:
    """Those that get under half the service level of a daily or weekly target which sets no `worst_period`."""
    model, target = coverage.model, coverage.model.settings.target
    if target is None or not target.is_averaged or target.service_level is None or target.worst_period is not None:
        return np.zeros_like(model.to_plan)
    return model.to_plan & (coverage.service.service_level < target.service_level / 2)


def runs(flags: Bools) -> list[tuple[int, int]]:
    """The first place of each run of true values, and the place after its last."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def _means(values: Floats, weights: Floats, spans: Ints) -> Floats:
    """The weighted mean of each span that has any weight."""
    counted = weights > 0
    totals = np.bincount(spans[counted], weights[counted])
    return np.bincount(spans[counted], weights[counted] * values[counted])[totals > 0] / totals[totals > 0]

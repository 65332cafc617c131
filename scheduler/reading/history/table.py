"""The rows of a history that come before a moment, as a table of days and times of day."""

import math
from datetime import timedelta

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.forecasting import LONGEST_MEMORY, History
from scheduler.model.units import DAY, HOUR, MINUTE
from scheduler.reading.demand.series import Series, pooled
from scheduler.reading.zones import EPOCH, instants_of, walls_of

from .merging import only

_RECENT = 14 * DAY


def rows_before(series: Series, instant: int) -> Series:
    """All that a forecast made then may know. A log's empty intervals are left out: later calls had a say in them."""
    is_known = series.instant + series.length <= instant
    return only(series, is_known & (series.arrivals > 0) if series.is_log else is_known)


def as_table(series: Series, zone: str | None) -> History:
    """In slots as long as its recent rows. Older rows of another length are added up, or spread evenly."""
    last = int(series.wall.max() // DAY)
    series = only(series, series.wall // DAY > last - LONGEST_MEMORY)
    days = 7 * math.ceil((last + 1 - series.wall.min() // DAY) / 7)
    origin, interval = (last + 1 - days) * DAY, _slot_length(series)
    shape, size = (days, DAY // interval), days * DAY // interval

    begins, ends = series.wall - origin, series.wall - origin + series.length
    pieces = (np.minimum(ends, days * DAY) - 1) // interval - begins // interval + 1
    row = np.repeat(np.arange(len(begins)), pieces)
    slot = begins[row] // interval + np.arange(len(row)) - (np.cumsum(pieces) - pieces)[row]
    seconds = np.minimum(ends[row], (slot + 1) * interval) - np.maximum(begins[row], slot * interval)
    arrivals, handle_time = pooled(
        slot, size, series.arrivals[row] * seconds / series.length[row], series.handle_time[row]
    )
    exposure = _clock_changes(origin + np.arange(days + 1) * DAY, interval, zone).ravel()
    exposure[: slot.min()] = exposure[slot.max() + 1 :] = 0
    tables = (
        table.reshape(shape) for table in (arrivals, exposure, np.bincount(slot, minlength=size) > 0, handle_time)
    )
    return History(EPOCH + timedelta(origin // DAY), interval, *tables)


def _slot_length(series: Series) -> int:
    recent = only(series, series.wall > series.wall.max() - _RECENT)
    usual = recent.interval
    offset = int(np.median(recent.wall[recent.length == usual] % usual))  # as in rows from half past to half past
    return max(math.gcd(usual, offset, DAY), MINUTE)


def _clock_changes(midnights: Ints, interval: int, zone: str | None) -> Floats:
    """For each day and slot, how often the clock passes through it."""
    passes, instants = np.ones((len(midnights) - 1, DAY // interval)), instants_of(midnights, zone)[0]
    grain = math.gcd(interval, HOUR // 4)
    for day in np.flatnonzero(np.diff(instants) != DAY):
        walls = walls_of(np.arange(instants[day], instants[day + 1], grain), zone)
        passes[day] = np.bincount(walls % DAY // interval, minlength=DAY // interval) * grain / interval
    return passes

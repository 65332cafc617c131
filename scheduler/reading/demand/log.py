"""A table with a row for each call, to a series."""

import numpy as np

from scheduler.arrays import Bools, Floats, Ints
from scheduler.errors import Ambiguity, InputError, Reading
from scheduler.model.limits import MOST_ROWS
from scheduler.model.units import DAY, HOUR, MINUTE, duration_text
from scheduler.reading.cells.spelling import quoted
from scheduler.reading.tables.lengths import spacing
from scheduler.reading.tables.table import Column
from scheduler.reading.tables.timed import Timed
from scheduler.reading.zones import instants_of, walls_of

from .columns import DemandColumns
from .series import Series, pooled

LONGEST_LULL = 3 * HOUR  # a longer time of day that never has a call is taken for closed


def is_log(timed: Timed, found: DemandColumns, counts: list[int], has_figures: bool, interval: int | None) -> bool:
    """Calls come at odd times, and intervals on a grid. `counts` are the columns headed as arrivals."""
    if timed.table.is_log:
        return True
    times = np.unique(timed.wall)
    gaps, usual = np.diff(times), spacing(times) or 0
    is_shared = len(times) < len(timed.wall) and _shares_times(timed, [*found.queues, *found.telling])
    could_be_interval = usual and usual % MINUTE == 0 and (DAY % usual == 0 or usual == interval)
    is_even = could_be_interval and np.mean(gaps == usual) >= 0.8 and not is_shared
    if len(gaps) and np.mean(gaps % (5 * MINUTE) == 0) < 0.8 and not is_even:
        real = [index for index in counts if _could_count(timed.columns[index])]
        if real and np.mean(gaps % MINUTE == 0) < 0.5 and (np.mean(gaps == usual) < 0.5 or DAY % usual):
            name = quoted(timed.table.names[real[0]])
            raise _doubt(timed, f"{name} is headed as arrivals, yet its times are uneven, as in a log")
        return not real
    has_ids = bool(found.having("identity"))
    if any(not _is_side_note(timed.columns[index]) for index in counts) or not (has_ids or is_shared):
        return False
    if has_ids and not has_figures:
        return True
    raise _doubt(timed, "no column is headed as arrivals, yet its times lie on a grid")


def check_midnights(timed: Timed) -> None:
    """A switch writes 0:00:00 for a step that a call never took."""
    clocks = timed.wall % DAY
    count = np.count_nonzero(clocks == 0)
    if count > max(2, len(clocks) / 20) and (clocks % MINUTE).any():
        raise InputError(
            f"{timed.place(int(np.argmin(clocks)))}: this and {count - 1:,} more calls are at exactly midnight, which "
            "must stand for no time; name a column that has a time for every call with demand.time_column"
        )


def _shares_times(timed: Timed, kinds: list[int]) -> bool:
    """Whether two rows of one kind have the same time."""
    rows = timed.wall
    for column in (timed.columns[index] for index in kinds):
        rows = np.unique(rows, return_inverse=True)[1] * len(column.texts) + column.filled_down().codes
    return len(np.unique(rows)) < len(rows)


def _could_count(column: Column) -> bool:
    """A log may have flags such as "answered", a running count, or its total beside it."""
    rows = len(column.codes)
    if set(column.texts) <= {"0", "1", ""} or column.texts == [str(rows)] or 2 * column.where(bool).sum() < rows:
        return False
    return rows < 3 or column.texts != [str(number + 1) for number in range(rows)]


def _is_side_note(column: Column) -> bool:
    return column.where(bool).sum() <= min(3, len(column.codes) / 8)


def _doubt(timed: Timed, problem: str) -> InputError:
    text = (
        f'{timed.table.sheet.label}: {problem}; if each row is one arrival, set demand.one_row_per = "call", or else '
        'set it to "interval" and name the column of arrivals with demand.arrivals_column'
    )
    few = tuple(timed.when(row) for row in range(min(3, len(timed.wall))))
    choices = [Reading("call", "each row is one arrival", few), Reading("interval", "each row counts arrivals", few)]
    return InputError(Ambiguity(text, "demand.one_row_per", choices))


def log_series(timed: Timed, arrivals: Floats, handle_time: Floats, interval: int, zone: str | None) -> Series:
    """Count the calls in each interval. One without a call is a quiet one, if it lies within the usual hours."""
    label = timed.table.sheet.label
    begins = timed.instant - timed.wall % interval
    days = np.unique(timed.wall // DAY)
    clocks = np.flatnonzero(_usual_hours(timed.wall % DAY // interval, interval)) * interval
    if len(days) * len(clocks) > MOST_ROWS:
        raise InputError(
            f"{label}: more than the limit of {MOST_ROWS:,} intervals of {duration_text(interval)}; "
            "set a longer demand.interval"
        )
    first, second = instants_of((days[:, None] * DAY + clocks).ravel(), zone)
    instants = np.unique(np.r_[first[second >= first], second[second > first], begins])
    length = np.minimum(np.diff(np.r_[instants, instants[-1] + interval]), interval)
    totals, means = pooled(np.searchsorted(instants, begins), len(instants), arrivals, handle_time)
    return Series(label, walls_of(instants, zone), instants, length, totals, means, is_log=True)


def _usual_hours(slots: Ints, interval: int) -> Bools:
    count, seen = -(-DAY // interval), np.unique(slots)
    is_open = np.zeros(count, bool)
    for slot, following in zip(seen.tolist(), np.r_[seen[1:], seen[0] + count].tolist(), strict=True):
        is_lull = (following - slot - 1) * interval <= LONGEST_LULL
        is_open[np.arange(slot, following if is_lull else slot + 1) % count] = True
    return is_open

"""The opening hours, from recent weeks.

A log, and many an export, shows a closed hour just as it does a quiet one. So a silence is a closure only where too
many arrivals were due for it to be chance.
"""

import numpy as np

from scheduler.arrays import Bools, Floats, Ints
from scheduler.model.units import HOUR

from .history import History, by_week, ratio, runs

TOO_MANY_TO_MISS = 12.0  # arrivals due; none comes once in 160,000 times
_RECENT_WEEKS = 12
_LONGEST_LULL = 3 * HOUR  # a longer time of day that never has an arrival is closed
_WEEKS_TO_CONFIRM = 3  # two are too few: Christmas and New Year fall on the same weekday
_TRICKLE = 0.01  # of the usual rate


def opening_hours(history: History, exposure: Floats) -> Bools:
    """For each of the seven days and each slot, whether the place is now open. `exposure` is of ordinary days."""
    counts = np.where(exposure > 0, history.arrivals, 0)
    known = np.flatnonzero(exposure.any(axis=1))
    recent = known[-7 * _RECENT_WEEKS :]
    counts[:, _strays(counts[recent], history.slots_in(HOUR))] = 0
    pooled, lull = counts[recent].sum(axis=0), history.slots_in(_LONGEST_LULL)
    ever = ~_silences(pooled, np.full(len(pooled), np.inf), lull)
    busy = recent[counts[recent].any(axis=1)]
    ever &= _silent_for(counts[busy], exposure[busy], least=2 * len(np.unique(busy % 7))) == 0

    hours = np.zeros((7, len(pooled)), bool)
    for weekday in range(7):
        days = known[known % 7 == weekday][-_RECENT_WEEKS:]
        own = counts[days].sum(axis=0)
        if not len(days):  # it has only been a holiday, or ignored
            hours[weekday] = ever & history.exposure[weekday::7].any()
        elif not own.any():  # where days are this quiet, one that the export lists may be empty by chance
            is_quiet = len(days) * pooled.sum() / len(recent) < TOO_MANY_TO_MISS
            hours[weekday] = _as_listed(history.listed[days[-1]], ever & is_quiet, lull)
        else:
            hours[weekday] = ever & ~_silences(own, pooled * own.sum() / pooled.sum(), lull)
            hours[weekday] &= _silent_for(counts[days], exposure[days], _WEEKS_TO_CONFIRM) == 0
            listed = history.listed[days[-_WEEKS_TO_CONFIRM:]]
            if (listed == listed[-1]).all() and (listed & (counts[days[-len(listed) :]] == 0)).any():
                hours[weekday] = _as_listed(listed[-1], hours[weekday], lull)
    return hours


def before_opening(history: History, exposure: Floats) -> Bools:
    """The slots of past days that lie in hours which were added later."""
    counts, exposure = by_week(np.where(exposure > 0, history.arrivals, 0)), by_week(exposure)
    weeks, unopened = len(counts), np.zeros(counts.shape, bool)
    for weekday in range(7):
        for window in {min(weeks, length) for length in (_RECENT_WEEKS, 26, 52)}:
            backwards = np.arange(weeks - 1, weeks - 1 - window, -1)
            silent = _silent_for(counts[backwards, weekday], exposure[backwards, weekday], _WEEKS_TO_CONFIRM)
            unopened[:, weekday] |= (silent > 0) & (np.arange(weeks)[:, None] < weeks - window + silent)
    return unopened.reshape(history.arrivals.shape)


def holiday_hours(hours: Bools, counts: Floats, due: Floats, lull: int) -> Bools:
    """`hours`, less those in which all the open holidays so far were silent."""
    return hours & ~_silences(counts, due, lull)


def _strays(counts: Floats, hour: int) -> Bools:
    """Slots that see no more than an odd call out of hours."""
    total = counts.sum(axis=0)
    nearby = sum(np.roll(total, shift) for shift in range(-(hour // 2), hour // 2 + 1)) / (hour // 2 * 2 + 1)
    usual = ratio((total**2).sum(), total.sum())
    return (np.minimum(total, nearby) < _TRICKLE * usual) & ((counts > 0).mean(axis=0) < 0.1 / np.sqrt(hour))


def _silences(counts: Floats, due: Floats, lull: int) -> Bools:
    """Stretches without arrivals that can't be chance. A short one must also stand out from the slots beside it."""
    closed = np.zeros(len(counts), bool)
    for run in runs(counts == 0, circular=True):
        missed = due[run].sum()
        if len(run) <= lull:
            missed = min(missed, len(run) * min(counts[run[0] - 1], counts[(run[-1] + 1) % len(counts)]))
        closed[run] = missed >= TOO_MANY_TO_MISS
    return closed


def _silent_for(counts: Floats, exposure: Floats, least: int) -> Ints:
    """For each slot, in how many of the last rows it has been closed after being open; 0 if under `least`."""
    rows = np.zeros(counts.shape[1], np.int64)
    for last in range(len(counts) - 1, max(least, 1) - 1, -1):
        rate = ratio(counts[:-last].sum(axis=0), exposure[:-last].sum(axis=0))
        seen = exposure[-last:].sum(axis=0)
        silent = counts[-last:].sum(axis=0) == 0
        due = rate * seen * (silent & (rows == 0) & (seen >= least))
        if due.sum() >= TOO_MANY_TO_MISS:
            for run in runs(silent, circular=True):
                # The rate is itself a count, so the test is of how the arrivals split between before and after.
                if due[run].sum() * (len(counts) / last - 1) * -np.log1p(-last / len(counts)) >= TOO_MANY_TO_MISS:
                    rows[run] = np.maximum(rows[run], last)
    return rows


def _as_listed(listed: Bools, busy: Bools, lull: int) -> Bools:
    """An export that lists its quiet intervals gives the hours itself, unless it lists the closed ones too."""
    hours = listed & busy.any()
    for run in runs(listed & ~busy, circular=True):
        hours[run] &= len(run) <= lull
    return hours

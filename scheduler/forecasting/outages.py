"""Stretches of the history that say nothing about ordinary demand: lost rows, outages and bursts."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from scheduler.arrays import Bools, Floats
from scheduler.model.units import HOUR

from .history import History, by_week, in_blocks, ratio, runs
from .hours import TOO_MANY_TO_MISS

_WEEKS_AROUND = 4
_FREAK_HOUR = 5.0  # standard deviations
_FREAK_FACTOR = 1.6  # and at least so many times too busy or too quiet


def blackouts(history: History) -> Bools:
    """Days in a week or more without a single arrival, as between two exports."""
    totals, lost = history.arrivals.sum(axis=1), np.zeros(history.days, bool)
    for run in runs(totals == 0):
        lost[run] = len(run) >= 7 and len(run) * totals.mean() >= TOO_MANY_TO_MISS
    return lost


def usual_rates(counts: Floats, exposure: Floats) -> Floats:
    """For each slot of each day, the mean of the same weekday in the weeks around, or failing that of all weeks."""
    counts = np.where(exposure > 0, counts, 0)
    near, seen = (_weeks_around(table, 0.0).sum(axis=-1) for table in (counts, exposure))
    overall = ratio(by_week(counts).sum(axis=0), by_week(exposure).sum(axis=0))
    return np.where(seen > 0, ratio(near, seen), np.tile(overall, (len(counts) // 7, 1)))


def outages(history: History, exposure: Floats) -> Bools:
    """Slots to learn nothing from. A day that is odd from end to end is left for the model of days to find."""
    counts = np.where(exposure > 0, history.arrivals, 0)
    odd = _silences(counts, usual_rates(counts, exposure) * exposure)
    odd |= _freak_hours(counts, np.where(odd, 0, exposure), history.slots_in(HOUR))
    return odd & (exposure > 0)


def _silences(counts: Floats, due: Floats) -> Bools:
    # What was due on a quiet day is less, or all its gaps would count.
    totals = counts.sum(axis=1)
    pace = np.where(totals > 0, np.minimum(ratio(totals, (due * (counts > 0)).sum(axis=1), 1), 1), 1)
    stretch = np.cumsum(counts.ravel() > 0).reshape(counts.shape) + np.arange(len(counts))[:, None]
    missed = np.bincount(stretch.ravel(), (due * pace[:, None] * (counts == 0)).ravel())
    return (counts == 0) & (missed[stretch] >= TOO_MANY_TO_MISS)


def _freak_hours(counts: Floats, exposure: Floats, hour: int) -> Bools:
    came, seen = in_blocks(counts * (exposure > 0), hour), in_blocks(exposure, hour)
    is_whole = (seen > 0) & (seen == np.tile(np.median(by_week(seen), axis=0), (len(seen) // 7, 1)))
    others = _weeks_around(np.where(is_whole, came, np.nan), np.nan)
    usual = np.where(is_whole & (np.isfinite(others).sum(axis=-1) >= 3), _median(others), np.nan)
    due = usual * _median(ratio(came + 0.5, np.where(usual > 0, usual + 0.5, 0), np.nan))[:, None]
    if not (due > 0).any():
        return np.zeros(counts.shape, bool)
    surprise = 2 * (np.sqrt(came + 0.375) - np.sqrt(due + 0.375))  # of unit variance, were counts Poisson
    spread = max(1.4826 * float(np.median(np.abs(surprise[due > 0]))), 1.0)
    is_far = (came > _FREAK_FACTOR * due) | (due > _FREAK_FACTOR * came)
    freak = is_far & (np.abs(surprise) > _FREAK_HOUR * spread)
    return np.repeat(freak, hour, axis=1)[:, : counts.shape[1]]


def _weeks_around(table: Floats, beyond: float) -> Floats:
    """A new last axis, of the same weekday in the weeks before and after."""
    padded = np.pad(by_week(table), [(_WEEKS_AROUND,) * 2, (0, 0), (0, 0)], constant_values=beyond)
    windows = sliding_window_view(padded, 2 * _WEEKS_AROUND + 1, axis=0)
    return np.delete(windows, _WEEKS_AROUND, axis=-1).reshape(*table.shape, -1)


def _median(values: Floats) -> Floats:
    """Over the last axis, of those that are not NaN. Unlike numpy's, it is quick, and silent where there are none."""
    ordered, count = np.sort(values), np.isfinite(values).sum(axis=-1, keepdims=True)
    middle = np.concatenate([np.maximum(count - 1, 0) // 2, count // 2], axis=-1)
    return np.take_along_axis(ordered, middle, axis=-1).mean(axis=-1)

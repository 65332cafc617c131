"""Coming handle times: each day's mean, times its profile."""

from dataclasses import dataclass

import numpy as np

from scheduler.arrays import Floats, Ints

from .causes import Cause, causes
from .history import ratio
from .levels import fit_levels
from .profile import fit_profile
from .screening import Screened

_MEMORY = 26 * 7  # days; a handle time follows its recent level, and has no season to speak of
_CALMER = 0.4  # than arrivals, as a first guess of each cause's size


@dataclass(frozen=True, eq=False)
class HandleTimes:
    mean: Floats  # seconds, for each coming day and each slot
    error: float  # of a day's mean


def forecast_handle_times(screened: Screened, coming: Ints) -> HandleTimes | None:
    """None if the history has none to learn from."""
    given = screened.history.handle_time
    timed = np.where(given > 0, screened.counts, 0)
    past = np.flatnonzero(timed.any(axis=1))
    if not len(past):
        return None
    past = past[past > past[-1] - _MEMORY]
    timed[: past[0]] = 0
    known = given[timed > 0]
    if np.ptp(known) == 0:
        return HandleTimes(np.full((len(coming), given.shape[1]), known[0]), 0.0)
    # A line that was left open overnight is no handle time. The limit is far beyond what long calls give.
    usual = np.average(np.minimum(known, np.quantile(known, 0.99)), weights=timed[timed > 0])
    work = timed * np.minimum(np.nan_to_num(given), usual * (4 + ratio(16, np.sqrt(timed))))
    calls = timed.sum(axis=1)
    daily = ratio(work.sum(axis=1), calls)

    profile = fit_profile(ratio(work, daily[:, None]), timed)
    due = (timed * profile.factors[np.arange(len(timed)) % 7]).sum(axis=1)
    level = ratio(work.sum(axis=1), due)
    fitted = level[:, None] * profile.factors[np.arange(len(timed)) % 7]
    scatter = (timed * (ratio(work, timed * fitted, 1) - 1) ** 2).sum() / max((timed > 0).sum() - len(past), 1)
    noise, rows = scatter / calls[past], np.r_[past, coming]
    # The log of a mean of few calls is biased, so there the difference from the overall mean stands in for it.
    overall = work.sum() / due.sum()
    logs = np.where(noise > 0.05, np.log(overall) + level[past] / overall - 1, np.log(level[past]) + noise / 2)
    calm = [Cause(one.name, _CALMER * one.usual_size, one.covariance) for one in causes(screened.days, rows, len(past))]
    levels = fit_levels(logs, noise, rows, calm)
    return HandleTimes(levels.mean[:, None] * profile.factors[coming % 7], float(np.median(levels.error)))

"""Coming arrivals: each day's total, times its profile."""

from dataclasses import dataclass

import numpy as np

from scheduler.arrays import Bools, Floats, Ints
from scheduler.model.units import HOUR

from .causes import causes
from .history import ratio
from .hours import holiday_hours
from .levels import Levels, fit_levels
from .outages import usual_rates
from .profile import Profile, fit_profile, smoothed
from .screening import Screened

_FEW = 10  # arrivals in a day, below which their logarithm is biased
_HOLIDAY_DOUBT = 100.0  # arrivals that are taken to have come as on an ordinary day
_UNTESTED_SPLIT = 0.1**2


@dataclass(frozen=True, eq=False)
class Arrivals:
    mean: Floats  # for each coming day and each slot
    open: Bools
    levels: Levels
    profile: Profile
    past: Ints  # the days that the levels rest on


def forecast_arrivals(screened: Screened, coming: Ints) -> Arrivals:
    history, counts, exposure = screened.history, screened.counts, screened.exposure
    every_day = np.arange(history.days)
    rough = usual_rates(counts, exposure) + 1e-9
    rough_share = ratio((rough * exposure).sum(axis=1), (rough * screened.hours[every_day % 7]).sum(axis=1))
    totals = ratio(counts.sum(axis=1), rough_share)
    # A freak day would weigh on the profile by its size, so none counts for more than twice the usual.
    weight = np.minimum(ratio(2 * rough.sum(axis=1) + _FEW, totals), 1) * ~screened.is_holiday * (rough_share > 0.5)
    width = np.maximum(screened.hours.sum(axis=1), 1)[every_day % 7]
    profile = fit_profile(counts * weight[:, None], exposure * (weight * totals / width)[:, None])

    shares, is_open = _shares(screened, profile)
    seen = (shares[: history.days] * exposure).sum(axis=1)
    past = np.flatnonzero((seen > 0.3) | ((every_day == history.days - 1) & (seen > 0.01)))
    past = past if len(past) else np.flatnonzero(seen > 0)
    came, seen, usual = counts.sum(axis=1)[past], seen[past], rough.sum(axis=1)[past]
    overall = came.sum() / seen.sum()
    due = seen * (overall + (usual - overall) * overall / (overall + 2))  # with few arrivals, weekdays differ by chance
    due = np.maximum(due, 0.01)
    # With few arrivals, the logarithm gives way to its tangent at what was due, as in a Poisson regression.
    logs = np.where(due < _FEW, np.log(due) + came / due - 1, np.log(came + 0.5)) - np.log(seen)
    noise = 1 / np.where(due < _FEW, due, (due + came) / 2)

    rows = np.r_[past, coming]
    split = _split(profile, history.exposure[-1] > 0, rows, len(past), seen[-1], history.days - 1)
    levels = fit_levels(logs, noise, rows, causes(screened.days, rows, len(past)), np.outer(split, split))
    return Arrivals(levels.mean[:, None] * shares[coming], is_open[coming], levels, profile, past)


def _shares(screened: Screened, profile: Profile) -> tuple[Floats, Bools]:
    """For every day, past and coming: each slot's share of its arrivals, and whether it is open."""
    days, history = screened.days, screened.history
    weekdays = np.arange(len(days.open)) % 7
    is_open = screened.hours[weekdays] & days.open[:, None]
    factors = profile.factors[weekdays] * is_open
    holidays = np.flatnonzero(screened.is_holiday & screened.exposure.any(axis=1))
    if len(holidays):
        came, due = screened.counts[holidays], factors[holidays] * screened.exposure[holidays]
        due *= ratio(came.sum(axis=1), due.sum(axis=1))[:, None]
        came, due = came.sum(axis=0), due.sum(axis=0)
        is_open[days.is_holiday] = holiday_hours(is_open[days.is_holiday], came, due, history.slots_in(3 * HOUR))
        due *= holiday_hours(due > 0, came, due, history.slots_in(3 * HOUR))
        due *= ratio(came.sum(), due.sum())
        factors[days.is_holiday] *= (smoothed(came, HOUR) + _HOLIDAY_DOUBT) / (smoothed(due, HOUR) + _HOLIDAY_DOUBT)
    factors *= is_open
    return ratio(factors, factors.sum(axis=1, keepdims=True)), is_open


def _split(profile: Profile, so_far: Bools, rows: Ints, past: int, share: float, today: int) -> Floats:
    """Where the history ends within a day: how a busy start and a quiet rest, or the reverse, move each row.

    Its size is measured on earlier days, at the same time of day. It keeps a busy morning from being taken at its word.
    """
    moves = np.zeros(len(rows))
    if rows[past - 1] != today or share > 0.999:
        return moves
    came, due = (
        np.array([t[:, so_far].sum(axis=1), t[:, ~so_far].sum(axis=1)]) for t in (profile.came, profile.expected)
    )
    came, due = (table[:, (due > 0).all(axis=0)] for table in (came, due))
    counting = (1 / due).sum(axis=0)
    excess = (came[0] / due[0] - came[1] / due[1]) ** 2 - counting
    weights = (_UNTESTED_SPLIT / (_UNTESTED_SPLIT + counting)) ** 2
    variance = ((weights * excess).sum() + 2 * _UNTESTED_SPLIT) / (weights.sum() + 2)
    moves[rows == today] = -share
    moves[past - 1] = 1 - share
    return moves * np.sqrt(max(variance, 0))

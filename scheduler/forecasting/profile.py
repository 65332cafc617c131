"""How each weekday's arrivals, or its handle time, vary with the time of day.

The profile starts flat and is corrected in layers: from all days, from days that are alike, and from the weekday alone.
A layer multiplies it by what came over what it expected. How far back that looks, how widely it is smoothed and how
much it is trusted are chosen by forecasting each of the last weeks from those before.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from scheduler.arrays import Floats
from scheduler.model.units import DAY, HOUR, MINUTE

from .history import by_week, in_blocks, ratio

_BACKTEST_WEEKS = 16
_HALF_LIVES = (1.5, 4.0, 12.0, 52.0)  # weeks
_WIDTHS = (0, 8 * MINUTE, 20 * MINUTE, 45 * MINUTE, 2 * HOUR)  # standard deviations of the smoothing
_DOUBTS = (1.0, 30.0, 300.0, 3000.0)  # arrivals that are taken to have come just as expected
_AVERAGED = 4  # the mean of the best few settings does better than the best
_MEDIAN_SQUARE = 0.4549  # of a standard normal variable
_UNTESTED = ((52.0, 20 * MINUTE, 1.0), (52.0, 45 * MINUTE, 100.0), (52.0, 45 * MINUTE, 300.0))  # for a single week


@dataclass(frozen=True, eq=False)
class Profile:
    factors: Floats  # for each of the seven days and each slot
    came: Floats  # in each slot of the backtests' days
    expected: Floats  # there, from earlier weeks and the day's own total

    def error(self, slots: int) -> float | None:
        """The coefficient of variation of the true rate over so many slots, given the day's. None without backtests."""
        came, expected = in_blocks(self.came, slots), in_blocks(self.expected, slots)
        came, expected = came[expected > 0], expected[expected > 0]
        if not len(came):
            return None
        variance = 0.01
        for _ in range(8):
            spread = expected + variance * expected**2
            excess = np.minimum((came - expected) ** 2, 12 * spread) - expected
            variance = max(float(np.average(excess / expected**2, weights=(expected**2 / spread) ** 2)), 0.0)
        return float(np.sqrt(variance))

    def typical_error(self, slots: int) -> float | None:
        """The same, as the median arrival meets it. Thin hours and rare surges swell `error`, but delay few people."""
        if (most := self.error(slots)) is None:
            return None
        came, expected = in_blocks(self.came, slots), in_blocks(self.expected, slots)
        came, expected = came[expected > 0], expected[expected > 0]
        variances = ((came - expected) ** 2 / _MEDIAN_SQUARE - expected) / expected**2
        variance = np.quantile(variances, 0.5, weights=expected, method="inverted_cdf")
        return float(np.sqrt(np.clip(variance, 0, most**2)))


def fit_profile(values: Floats, exposure: Floats) -> Profile:
    """Factors such that `values` are near `exposure` times them. Both have a row for each day."""
    values, exposure = by_week(np.where(exposure > 0, values, 0)), by_week(exposure)
    weeks = np.flatnonzero(values.any(axis=(1, 2)))
    tested = weeks[1:][-_BACKTEST_WEEKS:]
    # Each tested week is forecast from those before it, and the coming one from all. Ages count from the last seen.
    latest = np.r_[weeks[np.searchsorted(weeks, tested) - 1], weeks[-1]]
    age = latest[:, None] - np.arange(len(values))
    past = {}
    for half_life in _HALF_LIVES:
        weights = np.where(age >= 0, 0.5 ** (np.abs(age) / half_life), 0)
        past[half_life] = np.tensordot(weights, values, 1), np.tensordot(weights, exposure, 1)
    came, exposed = values[tested], exposure[tested]
    totals = came.sum(axis=-1, keepdims=True)

    def loss(factors: Floats) -> float:
        """Minus the log-likelihood of the times of day, given each day's total."""
        scale = ratio(totals, (exposed * factors[:-1]).sum(axis=-1, keepdims=True), 1)
        return -float((came * np.log(factors[:-1] * scale + 1e-12)).sum())

    slots = values.shape[-1]
    widths = {width if width > DAY / slots / 3 else 0 for width in _WIDTHS}
    factors = np.ones((len(age), 7, slots))
    everyone, alike, alone = np.ones((7, 7)), _alike(*(table[-1] for table in past[_HALF_LIVES[-1]])), np.eye(7)
    if not len(tested):
        for pool, (half_life, width, doubt) in zip((everyone, alike, alone), _UNTESTED, strict=True):
            seen, due = pool @ past[half_life][0], pool @ (past[half_life][1] * factors)
            factors = factors * (smoothed(seen, width) + doubt) / (smoothed(due, width) + doubt)
    for pool in (everyone, everyone, alike, alone, everyone, alone) if len(tested) else ():
        best = [(loss(factors), factors)]
        for half_life, width in product(_HALF_LIVES, sorted(widths)):
            seen, due = (smoothed(pool @ table, width) for table in (past[half_life][0], past[half_life][1] * factors))
            tries = [factors * (seen + doubt) / (due + doubt) for doubt in _DOUBTS]
            best = sorted([*best, *((loss(one), one) for one in tries)], key=lambda pair: pair[0])[:_AVERAGED]
        factors = np.mean([one for _, one in best], axis=0)
    expected = exposed * factors[:-1]
    expected *= ratio(totals, expected.sum(axis=-1, keepdims=True))
    return Profile(factors[-1], came.reshape(-1, slots), expected.reshape(-1, slots))


def smoothed(table: Floats, width: float) -> Floats:
    """Sums over neighbouring slots, round the clock, with Gaussian weights that are 1 in the middle."""
    if not width:
        return table
    slots = table.shape[-1]
    apart = np.minimum(np.arange(slots), slots - np.arange(slots)) * DAY / slots
    kernel = np.fft.rfft(np.exp(-0.5 * (apart / width) ** 2))
    return np.maximum(np.fft.irfft(np.fft.rfft(table) * kernel, slots), 0)


def _alike(values: Floats, exposure: Floats) -> Floats:
    """Which weekdays share a profile: the split into two runs of days that fits best, as weekends differ by country."""
    hour = max(values.shape[-1] // 24, 1)
    values, exposure = in_blocks(values, hour), in_blocks(exposure, hour)
    splits = [(np.arange(7) - first) % 7 < length for first in range(7) for length in (1, 2, 3)]
    pools = [(split[:, None] == split).astype(float) for split in splits]
    return max(pools, key=lambda pool: (values * np.log(ratio(pool @ values, pool @ exposure) + 1e-12)).sum())

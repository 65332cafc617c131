"""The level of each coming day, and its error: a Gaussian process on the logarithms of past days.

The size of each cause is that under which every past day is best forecast from the days before it (the marginal
likelihood), so a cause that the history does not bear out fades away.
"""

from dataclasses import dataclass

import numpy as np
import scipy  # its parts load on first use

from scheduler.arrays import Floats, Ints

from .causes import Cause

_ROUNDS, _STEPS = 3, 4  # of looking for freak days and shifts, and of sizing the causes in between
_MANY_DAYS = 500  # with so many, the sizes settle in half the steps
_FREAK, _SHIFT = 3.5, 4.0  # standard deviations
_DAYS_TO_SHIFT = 4  # fewer odd days in a row are freaks
_FEWEST_TO_JUDGE = 10
_LARGE = 0.3
_ANY_SIZE = 1.0  # the variance of what is left wholly to the data
_BACKTEST_DAYS, _BACKTEST_HALF_LIFE, _BACKTEST_DOUBT = 182, 56, 10


@dataclass(frozen=True, eq=False)
class Levels:
    """Of the coming days unless it says otherwise, and in logarithms."""

    middle: Floats
    variance: Floats  # of the true level
    counting: float  # about as much of that as is due to the noise in past days
    effects: dict[str, Floats]  # of each cause, on past and coming days
    freaks: dict[int, float]  # past rows, and how far each was from the usual
    shifts: dict[int, float]  # past rows from which the level moved, and how far
    scatter: float  # of a day's count, chance included

    @property
    def mean(self) -> Floats:
        # Doubt that comes from few counts adds nothing: the middle is then already that of an unbiased rate.
        return np.exp(self.middle + np.maximum(self.variance - self.counting, 0) / 2)

    @property
    def error(self) -> Floats:
        return np.sqrt(np.expm1(self.variance))


def fit_levels(logs: Floats, noise: Floats, rows: Ints, causes: list[Cause], known: Floats | None = None) -> Levels:
    """`rows` are the days of `logs`, then the coming ones. `noise` is the variance with which each log was measured.

    `known` is a further covariance, whose size is not in doubt.
    """
    seen, sizes = len(logs), np.array([_LARGE if cause.may_be_large else cause.usual_size for cause in causes]) ** 2
    centre = np.full(len(rows), logs.mean()) + sum(cause.first_guess for cause in causes)
    logs = logs - centre[:seen]
    fixed = np.full((len(rows),) * 2, _ANY_SIZE) + (0 if known is None else known)
    fixed[np.diag_indices(len(rows))] += np.r_[noise, np.zeros(len(rows) - seen)] + 1e-7
    past = [np.ascontiguousarray(cause.covariance[:seen, :seen]) for cause in causes]
    freaks: list[int] = []
    shifts: list[int] = []

    def events() -> Floats:
        columns = [rows == rows[row] for row in freaks] + [rows >= rows[row] for row in shifts]
        return np.array(columns, float).reshape(-1, len(rows)).T

    for _ in range(_ROUNDS):
        if seen >= _FEWEST_TO_JUDGE:
            freaks, shifts = _odd_days(_inverse(_total(fixed[:seen, :seen], sizes, past)), logs)
        base = fixed[:seen, :seen] + _ANY_SIZE * events()[:seen] @ events()[:seen].T
        for _ in range(_STEPS // 2 if seen > _MANY_DAYS else _STEPS):
            sizes = _resized(sizes, causes, past, _inverse(_total(base, sizes, past)), logs)

    ordinary = _total(fixed, sizes, [cause.covariance for cause in causes])
    factor = scipy.linalg.cholesky(ordinary + _ANY_SIZE * events() @ events().T, lower=True, check_finite=False)
    surprises = scipy.linalg.solve_triangular(factor[:seen, :seen], logs, lower=True)
    weights = scipy.linalg.solve_triangular(factor[:seen, :seen], surprises, lower=True, trans="T")
    effects: dict[str, Floats] = {}
    for size, cause in zip(sizes, causes, strict=True):
        effects[cause.name] = (
            effects.get(cause.name, 0) + cause.first_guess + size * (cause.covariance[:, :seen] @ weights)
        )
    amounts = (_ANY_SIZE * weights @ events()[:seen]).tolist()
    scale = _backtest(factor[:seen, :seen], surprises, ordinary[:seen, :seen], noise, rows)
    return Levels(
        centre[seen:] + factor[seen:, :seen] @ surprises,
        scale * (factor[seen:, seen:] ** 2).sum(axis=1),
        float(np.median(noise) / np.sqrt(seen)),
        effects,
        dict(zip(freaks, amounts[: len(freaks)], strict=True)),
        dict(zip(shifts, amounts[len(freaks) :], strict=True)),
        float(np.median(np.diag(factor)[:seen])),
    )


def _total(base: Floats, sizes: Floats, covariances: list[Floats]) -> Floats:
    total = base.copy()
    for size, covariance in zip(sizes, covariances, strict=True):
        total += size * covariance
    return total


def _inverse(covariance: Floats) -> Floats:
    factor = scipy.linalg.cholesky(covariance, lower=True, check_finite=False)
    half = scipy.linalg.lapack.dpotri(factor, lower=True)[0]
    return np.ascontiguousarray(half + np.tril(half, -1).T)


def _resized(sizes: Floats, causes: list[Cause], past: list[Floats], precision: Floats, logs: Floats) -> Floats:
    """One step of MacKay's fixed point: the sum of squares that a cause explains, over its degrees of freedom."""
    weights = precision @ logs
    explained = sizes**2 * np.array([weights @ covariance @ weights for covariance in past])
    freedom = sizes * np.array([np.vdot(precision, covariance) for covariance in past])
    return (explained + np.array([cause.usual_size**2 for cause in causes])) / (freedom + 1)


def _odd_days(precision: Floats, logs: Floats) -> tuple[list[int], list[int]]:
    """Freak days and shifts of level, the plainest first (de Jong and Penzer, 1998)."""
    count = len(logs)
    found: list[tuple[int, bool, float]] = []  # a row, whether it is a shift, and by what factor it passes the test
    is_freak, is_shift_at = np.zeros((2, count), bool)
    onward = np.cumsum(precision[:, ::-1], axis=1)[:, ::-1]  # times a step at each day
    of_day, of_step = np.diag(precision).copy(), np.tril(onward).sum(axis=0)
    weights, removed = precision @ logs, np.empty((0, count))
    while True:
        alone = np.abs(weights) / np.sqrt(of_day)
        together = np.abs(np.cumsum(weights[::-1])[::-1]) / np.sqrt(np.maximum(of_step, 1e-9))
        together[:_DAYS_TO_SHIFT] = together[1 - _DAYS_TO_SHIFT :] = 0
        alone[is_freak] = together[is_shift_at] = 0
        is_shift = bool(together.max() > max(alone.max(), _SHIFT))
        scores = together / _SHIFT if is_shift else alone / _FREAK
        if scores.max() <= 1 or len(found) == count // 5:
            break
        row = int(scores.argmax())
        found.append((row, is_shift, scores[row]))
        (is_shift_at if is_shift else is_freak)[row] = True
        # The event joins the model, which takes one outer product from the precision (Sherman and Morrison).
        event = (np.arange(count) >= row if is_shift else np.arange(count) == row) * 1.0
        column = (onward if is_shift else precision)[:, row] - (removed @ event) @ removed
        column = column / np.sqrt(column @ event + 1 / _ANY_SIZE)
        weights, removed = weights - column * (column @ logs), np.vstack([removed, column])
        of_day, of_step = of_day - column**2, of_step - np.cumsum(column[::-1])[::-1] ** 2
    # Events hide one another by making all days look wild, so the usual spread is judged once they are out.
    spread = 1.4826 * float(np.median(np.where(is_freak, np.inf, alone)))
    while found and found[-1][2] <= spread:
        found.pop()
    return sorted(row for row, shift, _ in found if not shift), sorted(row for row, shift, _ in found if shift)


def _backtest(factor: Floats, surprises: Floats, ordinary: Floats, noise: Floats, rows: Ints) -> float:
    """By how much the model's own variance is to be scaled, by the misses of its own rolling forecasts.

    Each recent day is forecast from 1 to 7 days before it. The Cholesky factor holds all those forecasts at once: its
    first columns are the model of the first days alone. Freak days and shifts count, up to three standard deviations.
    """
    past = rows[: len(surprises)]
    tested = np.flatnonzero((past >= past[0] + 14) & (past > past[-1] - _BACKTEST_DAYS))
    if not len(tested):
        return 1.0
    cuts = np.searchsorted(past, past[tested, None] - np.arange(7))  # the rows that each forecast may not see

    def from_cut(table: Floats) -> Floats:
        return np.take_along_axis(np.cumsum(table[:, ::-1], axis=1)[:, ::-1], cuts, axis=1)

    misses = from_cut(factor[tested] * surprises)
    claimed = from_cut(scipy.linalg.cholesky(ordinary, lower=True, check_finite=False)[tested] ** 2)
    counting = noise[tested, None]
    of_level = np.maximum(claimed - counting, 1e-9)
    weights = 0.5 ** ((past[-1] - past[tested, None]) / _BACKTEST_HALF_LIFE) * (of_level / claimed) ** 2 / 7
    found = (np.minimum(misses**2, 9 * claimed) - counting) / of_level
    return max(float(((weights * found).sum() + _BACKTEST_DOUBT) / (weights.sum() + _BACKTEST_DOUBT)), 0.1)

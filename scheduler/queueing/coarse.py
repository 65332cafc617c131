"""Lateness at many levels of demand at once, on a coarse grid of the number in system. It feeds no proof.

The exact queue slows down with the size of the centre, and much more under overload, where a forecast's error takes
it. Here the grid is finest where the staff are just all busy, and widens from there. Jumps between its points have the
queue's own mean and variance (Kushner and Dupuis, 2001), so it is the exact chain wherever the points are one apart.
"""

import math
from collections.abc import Iterator
from functools import cache

import numpy as np
from scipy.special import betainc, gammaincc

from scheduler.arrays import Floats, Ints
from scheduler.compiling import compiled
from scheduler.model import Model, Staffing
from scheduler.model.limits import MOST_ARRIVALS

_POINTS_PER_DEVIATION = 4  # of the number in service
_WIDENING = 0.08  # of the gap between points, for each customer further from the number on duty
_FEWEST_SLICES = 4  # of a period: lateness is taken at the middle of each
_FEWEST_JUMPS = 16  # in a slice
_NEGLIGIBLE = 1e-8


def late_shares(model: Model, staffing: Staffing, factors: Floats) -> Floats:
    """The share of arrivals who wait too long, by row of `factors` and period.

    Each row multiplies every period's arrivals. Handle times and patience are taken as exponential.
    """
    on_duty, leaving = staffing.on_duty, staffing.leaving * (model.operation.end_of_shift == "finish")
    edges = _slice_edges(model)
    middles, lengths = (edges[:-1] + edges[1:]) / 2, np.diff(edges)
    steps = (middles // model.step).astype(int)
    rates, speeds = model.demand.arrivals[:, steps] / model.step, 1 / model.demand.handle_time[:, steps]
    busiest = factors.max(axis=0) * model.demand.per_period
    shares = np.zeros(factors.shape)
    for order in _orders(model):
        points, mass = np.zeros(1), np.ones((1, len(factors)))
        for period in order:
            servers, before = int(on_duty[period]), max(int(on_duty[period - 1]), 1)
            left = points - leaving[period] * np.minimum(points / before, 1)
            longest = points[np.flatnonzero(mass.max(axis=1) > _NEGLIGIBLE)[-1]] + 2 * busiest[period] + 50
            points = _grid(servers, longest)
            mass = _regridded(mass, left, points)
            late = _chance_late(model, on_duty, leaving, period, middles, points)
            spent = _time_spent(
                mass, points, np.outer(rates[period], factors[:, period]), np.ascontiguousarray(speeds[period]),
                lengths, float(servers), float(model.patience_rate),
            )  # fmt: skip
            if (arrivals := rates[period] @ lengths) > 0:
                shares[:, period] = np.tensordot(rates[period, :, None] * late, spent) / arrivals
    return np.clip(shares, 0, 1)


def _orders(model: Model) -> Iterator[list[int]]:
    """The periods of each opening. An endless one begins with its last day, to have a queue to inherit."""
    lead = model.timeline.periods // model.timeline.days if model.never_closes else 0
    for opening in model.openings:
        yield [*opening[len(opening) - lead :].tolist(), *opening.tolist()]


def _within(model: Model) -> float:
    return float(model.target.within or 0.0) if model.settings.target else 0.0


def _slice_edges(model: Model) -> Floats:
    """Seconds into a period. In a slice demand is constant, and every wait reaches into the same later period."""
    period, steps = model.timeline.period, model.demand.arrivals.shape[1]
    even = np.linspace(0, period, steps * math.ceil(_FEWEST_SLICES / steps) + 1)
    return np.unique(np.r_[even, -_within(model) % period].round(6))


def _grid(servers: int, longest: float) -> Floats:
    """Numbers in system from 0 up. The line between waiting and not waiting falls midway between two of them."""
    points = servers - 0.5 + _offsets(max(round(math.sqrt(servers) / _POINTS_PER_DEVIATION), 1))
    return np.concatenate([[0.0], points[(points >= 1) & (points <= servers + longest)]])


@cache
def _offsets(finest: int) -> Floats:
    away = [finest / 2]
    while away[-1] < MOST_ARRIVALS:
        away.append(away[-1] + max(finest, int(finest / 2 + _WIDENING * away[-1])))
    return np.r_[-np.array(away[::-1]), away]


def _regridded(mass: Floats, old: Floats, new: Floats) -> Floats:
    """Each old point's mass is split between the two new ones beside it, which keeps the mean."""
    place = np.interp(old, new, np.arange(len(new)))
    below, each = np.minimum(place.astype(int), len(new) - 2), np.arange(len(old))
    split = np.zeros((len(new), len(old)))
    split[below, each], split[below + 1, each] = 1 + below - place, place - below
    return split @ mass


def _chance_late(model: Model, on_duty: Ints, leaving: Ints, period: int, offsets: Floats, ahead: Floats) -> Floats:
    """By the second of arrival within the period, and the number found in the system.

    A late customer still waits at every change of staff, and as their time runs out. The least likely of those counts.
    """
    late, waited, capacity = np.ones((len(offsets), len(ahead))), np.zeros(len(offsets)), np.zeros(len(offsets))
    room, waiting = model.timeline.period - offsets, np.ones(len(offsets), bool)
    while waiting.any():
        following = model.following[period]
        stay = np.minimum(_within(model) - waited, room if following >= 0 else np.inf)
        waited, capacity = waited + stay, capacity + stay * on_duty[period] / model.demand.handle_time[period].mean()
        chance = _still_waiting(ahead - on_duty[period], capacity[waiting], waited[waiting], model.patience_rate)
        late[waiting] = np.minimum(late[waiting], chance)
        waiting &= waited < _within(model) - 1e-6
        period, room, ahead = following, np.full(len(offsets), model.timeline.period), ahead - leaving[following]
    return late


def _still_waiting(queued: Floats, capacity: Floats, seconds: Floats, patience_rate: float) -> Floats:
    """The chance that no more than `queued` leave, by `capacity` (the services expected in `seconds`) and `queued`.

    Their number is Poisson, or negative binomial if those ahead may also give up.
    """
    chance, is_queued = np.zeros((len(capacity), len(queued))), queued > -1
    patiences = np.maximum(patience_rate * seconds[:, None], 1e-9)
    if patience_rate:
        size = np.maximum(capacity[:, None] / patiences, 1e-9)
        chance[:, is_queued] = betainc(size, queued[is_queued] + 1, np.exp(-patiences))
    else:
        chance[:, is_queued] = gammaincc(queued[is_queued] + 1, capacity[:, None])
    return chance


@compiled(fastmath=True, error_model="numpy")
def _time_spent(
    mass: Floats, points: Floats, rates: Floats, speeds: Floats, lengths: Floats, servers: float, patience_rate: float
) -> Floats:
    """Move `mass` (by point and level of demand) on to the period's end. Return the seconds at each point, by slice."""
    size, levels = mass.shape
    cells = size * levels
    spent, work = np.zeros((len(lengths), size, levels)), np.zeros((4, cells + 2 * levels))
    # Flat, with an empty point at either end, so that a jump is one loop that can be vectorised.
    now, then, up, down = work[0], work[1], work[2], work[3]
    first, last, stride, flat = np.uint64(levels), np.uint64(cells + levels), np.uint64(levels), mass.reshape(cells)
    for i in range(first, last):
        now[i] = flat[i - stride]
    for part in range(len(lengths)):
        fastest = 0.0
        for j in range(size):
            above = points[j + 1] - points[j] if j + 1 < size else points[j] - points[j - 1]
            below = points[j] - points[j - 1] if j else above
            deaths = min(points[j], servers) * speeds[part] + max(points[j] - servers, 0.0) * patience_rate
            for k in range(levels):
                drift = rates[part, k] - deaths
                # Where the drift is too strong for the gaps, the mean is kept and the variance comes out too high.
                variance = max(rates[part, k] + deaths, max(drift * above, -drift * below))
                i = (j + 1) * levels + k
                up[i] = (variance + drift * below) / (above * (above + below)) if j + 1 < size else 0.0
                down[i] = (variance - drift * above) / (below * (above + below)) if j else 0.0
                fastest = max(fastest, up[i] + down[i])
        jumps = int(1.1 * fastest * lengths[part]) + _FEWEST_JUMPS
        tick, seconds = lengths[part] / jumps, spent[part].reshape(cells)
        for _ in range(jumps):
            for i in range(first, last):
                net = up[i - stride] * now[i - stride] + down[i + stride] * now[i + stride] - (up[i] + down[i]) * now[i]
                then[i] = now[i] + tick * net + 1e-30  # which keeps slow denormal numbers out
                seconds[i - stride] += tick * (now[i] + 0.5 * tick * net)
            now, then = then, now
    for i in range(first, last):
        flat[i - stride] = now[i]
    return spent

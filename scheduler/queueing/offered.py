"""The offered load: how many would be busy at each moment if there were servers for everyone."""

import math

import numpy as np

from scheduler.arrays import Floats
from scheduler.compiling import compiled
from scheduler.model import Model

from .laws import EXPONENTIAL, Law, law_of

_MOST_POINTS_PER_STEP = 8
_TAIL = 1e-6  # the share of the load that may be left out as too old


def offered_load(model: Model, delay: float = 0.0) -> Floats:
    """The mean m(t − delay) of the infinite-server queue (Eick, Massey and Whitt, 1993).

    There is a row for each period, with evenly spaced instants from its start to its end, both included.
    """
    return busy_servers(model, model.demand.handle_time, law_of(model.settings.demand.handle_time), delay)


def busy_servers(model: Model, stays: Floats, law: Law, delay: float = 0.0) -> Floats:
    """As `offered_load`, for customers whose stay has this law, and this mean in each step."""
    steps, step = stays.shape[1], model.step
    points = min(math.ceil(4 * step / stays.min()), _MOST_POINTS_PER_STEP)
    loads = np.zeros((model.timeline.periods, steps * points + 1))
    memory = _memory(law) * stays.max() + delay
    for opening in model.openings:
        rates, means = model.demand.arrivals[opening].ravel() / step, stays[opening].ravel()
        # An endless queue has a past. Any other starts empty.
        past = math.ceil((min(memory, 50 * model.timeline.length) if model.never_closes else delay) / step) + 1
        rates = np.pad(rates, (past, 1), "wrap" if model.never_closes else "constant")
        means = np.pad(means, (past, 1), "wrap")
        inside = np.empty((len(opening) * steps + 1, points))
        for point in range(points):
            back, offset = divmod(point * step / points - delay, step)
            first = past + int(back)
            inside[:, point] = _into_each_step(rates, means, law, step, offset, memory)[first : first + len(inside)]
        instants = np.arange(len(opening))[:, None] * steps * points + np.arange(loads.shape[1])
        loads[opening] = inside.ravel()[instants]
    return loads


def at_instants(by_step: Floats, instants: int) -> Floats:
    """Values by period and step, at that many evenly spaced instants. A period's end counts as in its last step."""
    steps = by_step.shape[1]
    return by_step[:, np.minimum(np.arange(instants) * steps // (instants - 1), steps - 1)]


def _memory(law: Law) -> float:
    """After this many mean stays, arrivals no longer add to the load."""
    age = 1.0
    while 1 - law.capped_mean(age) > _TAIL:
        age *= 1.25
    return age


def _into_each_step(rates: Floats, means: Floats, law: Law, step: float, offset: float, memory: float) -> Floats:
    if law == EXPONENTIAL:
        return _relaxed(rates * means, means, step, offset)
    # A stay keeps the mean of the step in which it began.
    distinct, which = np.unique(means, return_inverse=True)
    ages = offset + step * np.arange(min(math.ceil(memory / step) + 1, len(rates)))
    if len(distinct) == 1:
        from scipy.signal import convolve

        shares = np.diff(law.capped_mean(ages / distinct[0]), prepend=0)
        return np.maximum(convolve(rates * means, shares)[: len(rates)], 0)
    load, younger = np.zeros(len(rates)), np.zeros(len(distinct))
    for lag, age in enumerate(ages):
        so_far = law.capped_mean(age / distinct)
        load[lag:] += (rates * means * (so_far - younger)[which])[: len(rates) - lag]
        younger = so_far
    return load


@compiled()
def _relaxed(steady: Floats, means: Floats, step: float, offset: float) -> Floats:
    """Solve m' = λ − μm, in which m closes in on each step's steady load."""
    load, now = np.empty(len(steady)), 0.0
    for i in range(len(steady)):
        load[i] = steady[i] + (now - steady[i]) * math.exp(-offset / means[i])
        now = steady[i] + (now - steady[i]) * math.exp(-step / means[i])
    return load

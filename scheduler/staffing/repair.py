"""The bound, raised until the exact queue meets the target, then trimmed of whoever can be spared."""

import heapq
from collections import Counter
from collections.abc import Callable
from copy import copy
from dataclasses import replace
from functools import partial

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.bounds.best_case import fewest_passing
from scheduler.model import Model, Staffing
from scheduler.queueing import Trajectory
from scheduler.queueing.chain import chain_of
from scheduler.queueing.kernel import advance, keep_waiting
from scheduler.queueing.period import REACH, run_period
from scheduler.queueing.targets import MARGIN, Targets
from scheduler.queueing.trajectory import EMPTY

from .bound import after_change, laps_of
from .stationary import period_loads

_PASSING = 1 - 2 * MARGIN  # of a ceiling: a little inside what the final evaluation asks for
_TRIAL_LAPS = 30  # a cyclic queue that needs more to settle is too close to overload
_MOST_AHEAD = 4  # periods after a failing one in which more staff are tried

# (period, the number in system as it begins, servers) to the number in system at its end, and its usage
Run = Callable[[int, Floats, int], tuple[Floats, float]]


def repair_staffing(model: Model, least: Ints) -> Ints:
    """A staffing from `least` up that meets the target. It is not proven to be the cheapest."""
    if not Targets(model).limits:
        return least
    strict = _by_period(model) if model.target.is_averaged else model
    queue = Trajectory(strict)
    queue.update(Staffing.of_on_duty(model, _walk(strict, least, _exact_run(strict))), _TRIAL_LAPS)
    _raise_until_met(queue)
    if strict is not model:
        on_duty, queue = queue.on_duty, Trajectory(model)
        queue.update(Staffing.of_on_duty(model, on_duty))
    # Leavers and impatience can make one drop allow another that had failed.
    may_allow_more = model.operation.end_of_shift == "finish" or model.patience_rate > 0
    while (trimmed := _trimmed(queue, least)) is not queue and may_allow_more:
        queue = trimmed
    return trimmed.on_duty


def walked_staffing(model: Model) -> Ints:
    """A quick staffing that about passes with little to spare: the first step of repair, done loosely."""
    least = np.where(model.demand.open, model.operation.min_staff, 0)
    if not Targets(model).limits:
        return least
    strict = _by_period(model) if model.target.is_averaged else model
    return _walk(strict, least, _exact_run(strict), near=0.8)


def paper_grid_staffing(model: Model) -> Ints:
    """Repair as Campello and Ingolfsson seem to have done it: the service level counts only as each step ends."""
    chain, allowed = chain_of(model), 1 - (model.target.service_level or 0.0)

    def run(period: int, state: Floats, servers: int) -> tuple[Floats, float]:
        late = 0.0
        for arrival_rate, service_rate in zip(chain.arrival_rate[period], chain.service_rate[period], strict=True):
            state, _ = advance(state, arrival_rate, service_rate, chain.patience_rate, servers, chain.step)
            late = max(
                late, keep_waiting(state, service_rate, chain.patience_rate, 0.0, servers, chain.within)[0].sum()
            )
        return state, late / allowed

    return _walk(model, np.where(model.demand.open, model.operation.min_staff, 0), run)


def _walk(model: Model, least: Ints, run: Run, near: float = 1.0) -> Ints:
    """Go forward in time, and give each period the fewest who pass with the queue that it inherits."""
    on_duty, loads, finish = least.copy(), period_loads(model)[0], model.operation.end_of_shift == "finish"

    def usage(period: int, state: Floats, before: int, ends: dict[int, Floats], servers: int) -> float:
        ends[servers], used = run(period, after_change(state, before, servers) if finish else state, servers)
        return min(used, 1e6) if loads[period] > 0 else 0.0

    for lap in laps_of(model):
        state, before, load_before = EMPTY, 0, 0.0
        for period in lap:
            ends: dict[int, Floats] = {}
            guess = round(before + loads[period] - load_before)
            fewest = fewest_passing(
                partial(usage, period, state, before, ends), int(least[period]), guess, loads[period], near
            )
            on_duty[period], state, before, load_before = fewest, ends[fewest], fewest, loads[period]
    return on_duty


def _exact_run(model: Model) -> Run:
    """Waits that outlast the period are taken to meet the same staff after it."""
    chain, targets = chain_of(model), Targets(model)
    chain = chain._replace(following=np.full_like(chain.following, -1))
    on_duty, leaving = np.zeros((2, model.timeline.periods), np.int64)

    def run(period: int, state: Floats, servers: int) -> tuple[Floats, float]:
        on_duty[period] = servers
        end, measures = run_period(
            chain, on_duty, leaving, period, state, (servers, servers), targets.detail, targets.long_enough
        )
        return end, float((measures[targets.columns] / targets.ceilings).max()) / _PASSING

    return run


def _raise_until_met(queue: Trajectory) -> None:
    """Add staff where they help most: in a failing period, or in those that its waits reach."""
    model, tries = queue.model, Counter[int]()
    while not queue.settled or _excess(queue).any():
        on_duty = queue.on_duty.copy()
        if not queue.settled:
            on_duty += model.demand.open
        else:
            failing = _excess(queue) > 0
            # Of a run of failing periods only the first is raised, as the others may follow.
            firsts = failing & ~(np.roll(failing, 1) & model.continues)
            for period in np.flatnonzero(firsts if firsts.any() else failing).tolist():
                tries[period] += 1
                more = 2 ** (tries[period] // 4)
                on_duty[_most_helpful(queue, period, more)] += more
        queue.update(Staffing.of_on_duty(model, on_duty), _TRIAL_LAPS)


def _most_helpful(queue: Trajectory, failing: int, more: int) -> int:
    places = [failing]
    while len(places) <= min(queue.measures[failing, REACH], _MOST_AHEAD) and queue.model.following[places[-1]] >= 0:
        places.append(int(queue.model.following[places[-1]]))
    return min(places, key=lambda place: _excess(_changed(queue, place, more, follow=False))[failing])


def _trimmed(queue: Trajectory, least: Ints) -> Trajectory:
    """Drop people one by one while the target holds, over a day or a week first those whose loss harms it least."""
    pending = [(-np.inf, period) for period in np.flatnonzero(queue.on_duty > least).tolist()]
    # The periods of a span each show its usage, so each counts for its share.
    shares = (1 / queue.targets.allowances())[: len(queue.targets.averaged) or None]
    while pending:
        _, period = heapq.heappop(pending)
        glance = _changed(queue, period, -1, follow=False)
        if _excess(glance).any() or not glance.settled:
            continue
        harm = float(((glance.usage() - queue.usage())[: len(shares)] * shares).sum())
        if queue.targets.averaged and pending and harm > pending[0][0]:
            heapq.heappush(pending, (harm, period))
            continue
        # Most drops that fail do so in the next period, long before the queue has forgotten them.
        if queue.targets.usage(glance.probe(period, 0, 0, 0.0, 1), glance.on_duty).max() > _PASSING:
            continue
        trial = _changed(queue, period, -1, follow=True)
        if trial.settled and not _excess(trial).any():
            queue = trial
            if queue.on_duty[period] > least[period]:
                heapq.heappush(pending, (harm, period))
    return queue


def _changed(queue: Trajectory, period: int, more: int, follow: bool) -> Trajectory:
    """A copy with `more` on duty in one period. Without `follow`, the queue that it hands on stays as it was."""
    on_duty, trial = queue.on_duty.copy(), copy(queue)
    on_duty[period] += more
    trial.measures, trial.starts = queue.measures.copy(), list(queue.starts)
    leaving = np.where(queue.model.continues, np.maximum(np.roll(on_duty, 1) - on_duty, 0), 0)
    trial.update(Staffing(on_duty, on_duty, leaving), _TRIAL_LAPS, 1e-9 if follow else np.inf)
    return trial


def _excess(queue: Trajectory) -> Floats:
    """How far each period's span is beyond its ceilings."""
    return np.clip(queue.usage() - _PASSING, 0, 1e6).sum(axis=0)


def _by_period(model: Model) -> Model:
    target = model.target.model_copy(update={"over": "period"})
    return replace(model, settings=model.settings.model_copy(update={"target": target}))

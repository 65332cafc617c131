"""The iterative staffing algorithm of Feldman, Mandelbaum, Massey and Whitt (2008)."""

from functools import partial
from itertools import islice

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.bounds.best_case import fewest_passing
from scheduler.model import Model, Staffing
from scheduler.queueing.chain import chain_of
from scheduler.queueing.erlang import SteadyState
from scheduler.queueing.events import IN_SYSTEM
from scheduler.queueing.offered import at_instants, offered_load
from scheduler.queueing.simulation import replications_for, runs_of
from scheduler.queueing.waiting import still_waiting, time_to_wait

from .stationary import usage_of

_MOST_ROUNDS = 12
_CUSTOMERS_A_ROUND = 1e7


def isa_staffing(model: Model, seed: int = 0) -> Ints:
    """Simulate, staff for the numbers in system that were seen, and repeat until no period moves by more than one."""
    loads, replications = offered_load(model).max(axis=1), replications_for(model, _CUSTOMERS_A_ROUND, 30, 5000)
    on_duty = np.ceil(loads + 8 * np.sqrt(loads) + 8).astype(np.int64) * model.demand.open  # as good as unlimited
    share = np.ones(len(on_duty))  # of the way that each period moves: without patience, rounds overshoot in turn
    moves = np.zeros_like(on_duty)
    for _ in range(_MOST_ROUNDS):
        runs = islice(runs_of(model, Staffing.of_on_duty(model, on_duty), seed, census=True), replications)
        seen = np.stack([tally[:, 1:, IN_SYSTEM].astype(np.int64) for tally in runs], axis=-1)
        wanted = _enough_for(model, seen, on_duty) - on_duty
        if np.abs(wanted).max() <= 1:
            return on_duty + np.maximum(wanted, 0)
        share[wanted * moves < 0] /= 2
        # A queue that has built up calls for a crowd who, once there, would never let it build up.
        wanted = np.minimum(wanted, np.ceil(np.sqrt(loads)))
        moves = (np.sign(wanted) * np.ceil(np.abs(wanted) * share)).astype(np.int64)
        on_duty = on_duty + moves
    return on_duty - np.minimum(moves, 0)


def _enough_for(model: Model, seen: Ints, guesses: Ints) -> Ints:
    """The fewest who meet the target against these numbers in system, by period, probe and run.

    With `within` at 0 this is the paper's rule. Waits from a given number in system are taken as exponential.
    """
    chain = chain_of(model)
    chain = chain._replace(following=np.full_like(chain.following, -1))
    on_duty, nobody = np.zeros((2, len(seen)), np.int64)
    weights = at_instants(model.demand.arrivals, seen.shape[1]) * np.r_[0.5, np.ones(seen.shape[1] - 2), 0.5]

    def usage(period: int, step: int, state: Floats, servers: int) -> float:
        on_duty[period] = servers
        late = still_waiting(chain, on_duty, nobody, period, step, 0.0, 0, state)
        wait, _ = time_to_wait(chain, on_duty, nobody, period, chain.arrival_rate.shape[1] - 1, 0.0, state, np.inf)
        busy = float(state @ np.minimum(np.arange(len(state)), servers)) / servers
        return usage_of(model.target, SteadyState(np.nan, 1 - late, wait, wait * chain.patience_rate, busy))

    needed, replications = np.where(model.demand.open, model.operation.min_staff, 0), seen.shape[2]
    for period in np.flatnonzero(model.demand.per_period > 0).tolist():
        states = [np.bincount(counts) / replications for counts in seen[period]]
        if model.target.over != "instant":
            shares = weights[period] / weights[period].sum() / replications
            states = [np.bincount(seen[period].ravel(), shares.repeat(replications))]
        slowest, guess = int(model.demand.handle_time[period].argmax()), int(guesses[period])
        for state in states:
            needed[period] = fewest_passing(
                partial(usage, period, slowest, state), max(needed[period], 1), guess, guess
            )
    return needed

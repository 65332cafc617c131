"""Arrivals that were counted, dealt at random to the steps of a simulation."""

import numpy as np

from scheduler.arrays import Floats
from scheduler.model.demand import Counted


def draw_counts(demand: Counted, steps: int, random: np.random.Generator) -> Floats:
    """Whole numbers by period and each of its `steps`, a multiple of the demand's own. Each count keeps its total."""
    cuts = steps // demand.arrivals.shape[1]
    means, count_of = demand.arrivals.ravel().repeat(cuts) / cuts, demand.count_of.ravel().repeat(cuts)
    firsts = np.flatnonzero(np.diff(count_of, prepend=-1))
    sizes, unspent = np.diff(firsts, append=len(means)), np.add.reduceat(means, firsts)
    # A count that is not whole is rounded up or down at random, which keeps its mean.
    left = np.floor(unspent.round(6) + random.random(len(firsts))).astype(np.int64)
    counts = np.zeros(len(means))
    for place in range(sizes[left > 0].max(initial=0)):
        live = np.flatnonzero((sizes > place) & (left > 0))
        step = firsts[live] + place
        share = np.where(unspent[live] - means[step] > 1e-9, means[step] / np.maximum(unspent[live], 1e-9), 1.0)
        counts[step] = dealt = random.binomial(left[live], share)
        left[live] -= dealt
        unspent[live] -= means[step]
    return counts.reshape(-1, steps)

"""The Chebyshev series, against dense matrix exponentials."""

import numpy as np
import pytest
from numba import njit
from scipy.linalg import expm
from scipy.stats import poisson

from scheduler.queueing import chebyshev
from scheduler.queueing.chain import UNLIMITED
from scheduler.queueing.kernel import advance

STATES = 320


def dense(start, arrivals, patience, servers, seconds):
    """The distribution at the end and the time spent in each state, with a service rate of 1."""
    n = np.arange(STATES)
    deaths = np.minimum(n, servers) + np.maximum(n - servers, 0) * patience
    generator = np.diag(np.full(STATES - 1, arrivals), -1) + np.diag(deaths[1:], 1)
    augmented = np.zeros((STATES + 1, STATES + 1))
    augmented[:-1, :-1], augmented[: len(start), -1] = generator - np.diag(generator.sum(axis=0)), start
    result = expm(augmented * seconds)
    return result[:-1, : len(start)] @ start, result[:-1, -1]


@pytest.mark.parametrize("mean", [0, 20, 60, 110])
@pytest.mark.parametrize(("patience", "servers"), [(0.0, 64), (0.0, UNLIMITED), (0.5, 45), (3.0, 55)])
def test_advance_is_exact_however_far_the_queue_drifts(mean, patience, servers):
    start = np.trim_zeros(poisson.pmf(np.arange(200), mean).round(14), "b")
    for found, exact in zip(
        advance(start, 60.0, 1.0, patience, servers, 2.0), dense(start, 60.0, patience, servers, 2.0), strict=True
    ):
        assert np.abs(np.pad(found, (0, STATES))[:STATES] - exact).sum() < 1e-9


@njit  # Python may not call an inner function
def expand(start, arrival_rate, service_rate, patience_rate, servers, seconds, top):
    return chebyshev.expand(start, arrival_rate, service_rate, patience_rate, servers, seconds, top)


def test_the_series_is_refused_where_it_would_be_wrong():
    start = np.trim_zeros(poisson.pmf(np.arange(200), 60).round(14), "b")
    assert expand(start, 60.0, 1.0, 0.0, 64, 2.0, 300)[2]
    assert not expand(start, 60.0, 1.0, 0.0, 40, 2.0, 140)[2]  # the queue outgrows the window
    assert not expand(start, 200.0, 1.0, 0.0, UNLIMITED, 3.0, 500)[2]  # the terms cancel

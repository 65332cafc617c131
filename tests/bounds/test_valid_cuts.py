"""No bound may rule out a staffing that meets the target. Each is held against all the staffings in a box."""

import itertools

import numpy as np
import pytest
from builders import build_model, padded
from enumeration import passes, random_queue
from scipy.optimize import linprog
from scipy.stats import poisson

from scheduler.bounds import diagram
from scheduler.bounds.best_case import BestCase
from scheduler.bounds.escape import escapes
from scheduler.bounds.floors import floors
from scheduler.bounds.layers import budgets
from scheduler.bounds.windows import Windows
from scheduler.model import Staffing
from scheduler.queueing import Trajectory


def boxed(seed):
    """A model, and the columns of each staffing in the box, with whether it passes."""
    random = np.random.default_rng(seed)
    queue, is_cyclic = random_queue(random), seed % 5 == 0
    queue["operation"]["cyclic"] = is_cyclic
    arrivals = random.uniform(1, 6, 4) * (5 if is_cyclic else 1)
    model = build_model(arrivals, period="6 h" if is_cyclic else "1 h", **queue)
    trajectory, columns, verdicts = Trajectory(model), [], []
    flat = (Staffing.of_scheduled(model, padded(model, count), padded(model, 0)) for count in itertools.count(2))
    most = max(next(staffing.scheduled.max() for staffing in flat if passes(trajectory, staffing)) + 1, 6)
    for counts in itertools.product(range(most - 5 + is_cyclic, most + 1), repeat=4):
        scheduled = padded(model, counts)
        before = np.roll(scheduled, 1) * model.continues
        going_off = np.minimum(np.maximum(before - scheduled, 0) + random.integers(0, 2, len(before)), before)
        columns.append(np.concatenate([scheduled, going_off]))
        verdicts.append(passes(trajectory, Staffing.of_scheduled(model, scheduled, going_off)))
    return model, np.array(columns), np.array(verdicts)


def ranged_layers(case, fineness):
    likely, opening = np.r_[case.load, 0 * case.load], case.model.openings[0].tolist()
    return diagram.layers(case, floors(case.model), opening, np.full(len(case.load), fineness), likely)


def satisfies(cuts, columns):
    """Whether some values of the spare columns satisfy all the cuts."""
    weights = np.zeros((len(cuts), 3 * len(columns)))
    for row, cut in zip(weights, cuts, strict=True):
        row[cut.columns] = cut.weights
    needed = np.array([cut.least for cut in cuts]) - weights[:, : len(columns)] @ columns
    spare = weights[:, len(columns) :]
    if not spare.any():
        return (needed <= 1e-9).all()
    return linprog(np.zeros(spare.shape[1]), A_ub=-spare, b_ub=-needed).status == 0


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(30))
def test_floors_windows_and_escapes_keep_every_staffing_that_passes(seed):
    model, columns, passing = boxed(seed)
    random, good, periods = np.random.default_rng(seed), columns[passing], model.timeline.periods
    assert len(good)
    on_duty = np.array([Staffing.of_scheduled(model, *np.split(row, 2)).on_duty for row in good])
    for kind in ("empty", "infinite-server", "best"):
        assert (on_duty >= floors(model, kind)).all()

    case = BestCase(model)
    windows = Windows(ranged_layers(case, 6))
    cuts = budgets(case)
    for row in random.permutation(columns)[:12]:
        point = np.concatenate([row * random.uniform(0.3, 1), random.uniform(0, 0.3, 4 * periods)])
        cuts += windows.violated(point, int(random.integers(1, 8)))
    assert cuts
    cheapest = good[np.argsort(good.sum(axis=1), kind="stable")[:60]]
    assert all(satisfies(cuts, row) for row in (cheapest if model.target.is_averaged else good))

    for row in random.permutation(columns[~passing])[:5]:
        ways_out = escapes(model, row)
        if ways_out is not None:
            more = good[:, list(ways_out.at_least)] >= list(ways_out.at_least.values())
            fewer = good[:, list(ways_out.at_most)] <= list(ways_out.at_most.values())
            assert (more.any(axis=1) | fewer.any(axis=1)).all()
            assert all(row[column] < value for column, value in ways_out.at_least.items())


def test_the_infinite_server_floor_is_a_poisson_quantile():
    model = build_model([60] * 12, handle_time=1800, target={"service_level": 0.8, "within": "0 s", "over": "instant"})
    mean_at_ends = 30 * (1 - np.exp(-2 * np.arange(1, 13)))
    assert floors(model, "infinite-server")[:12].tolist() == (poisson.ppf(0.8, mean_at_ends) + 1).tolist()


def test_the_best_floor_is_the_highest_of_the_three():
    model = build_model([150, 250, 300, 200], period="15 min", handle_time=240)
    empty, infinite_server, best = (floors(model, kind) for kind in ("empty", "infinite-server", "best"))
    assert (best >= np.maximum(empty, infinite_server)).all()
    assert best.sum() > infinite_server.sum() > empty.sum()


def test_windows_cut_off_floors_that_fail_together():
    model = build_model([250] * 6, period="15 min", handle_time=240)
    least, case = floors(model), BestCase(model)
    assert not passes(Trajectory(model), Staffing.of_on_duty(model, least))
    windows = Windows(ranged_layers(case, 6))
    assert windows.violated(np.concatenate([least, 0 * least]).astype(float), 3)

"""Every passing staffing has a path priced no higher than itself, in the cases that each diagram is for."""

import itertools

import numpy as np
import pytest
from builders import build_model, padded
from enumeration import passes

from scheduler.bounds import diagram, small_teams
from scheduler.bounds.batch import Batch
from scheduler.bounds.best_case import BestCase
from scheduler.bounds.floors import floors
from scheduler.bounds.layers import lateness_weights
from scheduler.bounds.pooling import chances_of, tails_of
from scheduler.model import Staffing
from scheduler.queueing import Trajectory


def seeds(quick, all_told):
    return [pytest.param(seed, marks=[pytest.mark.slow] * (seed >= quick)) for seed in range(all_told)]


def has_path(layers, columns):
    reached = np.ones(1, bool)
    for layer in layers:
        held = np.array([columns[terms].sum() for terms in layer.sums])
        usable = reached[layer.tail] & (layer.amounts <= held * (1 + 1e-9)).all(axis=1)
        reached = np.bincount(layer.head, usable) > 0
    return reached.any()


def judged(case, layers, staffings, random):
    """For each staffing, whether it passes and whether it has a path. The spare columns hold its true lateness."""
    model, targets, trajectory, verdicts = case.model, case.targets, Trajectory(case.model), []
    for counts in staffings:
        scheduled = padded(model, counts)
        before = np.roll(scheduled, 1) * model.continues
        going_off = np.minimum(np.maximum(before - scheduled, 0) + random.choice([0, 0, 1, 4], len(before)), before)
        does_pass = passes(trajectory, Staffing.of_scheduled(model, scheduled, going_off))
        usage = trajectory.measures[:, targets.columns] / targets.ceilings
        spares = np.nan_to_num(usage.T * lateness_weights(case)).ravel()
        verdicts.append((does_pass, has_path(layers, np.concatenate([scheduled, going_off, spares]))))
    return np.array(verdicts).T


def small_team(seed):
    random = np.random.default_rng(seed)
    over, is_cyclic = ["period", "instant", "day"][seed % 3], seed % 7 == 3
    within = [21600, 10800, 43200, 28000, 6000, 64800, 50000][seed % 7 if seed < 7 else random.integers(7)]
    scale = 1 if is_cyclic else 12  # four periods make a day, or else two hours
    target = {"service_level": 0.8, "within": f"{within // scale} s", "over": over}
    operation = {
        "cyclic": is_cyclic,
        "end_of_shift": "finish" if seed % 4 == 1 else "hand-over",
        "shrinkage": 0.2 * (seed % 5 == 4),
    }
    shape = (4, random.choice([1, 1, 3]))
    arrivals = random.uniform(1, 7, shape) / shape[1] * (random.random((4, 1)) > 0.1)
    handle_time = random.uniform(14000, 22000, shape if seed % 2 else ()) / scale
    return build_model(
        arrivals,
        period=f"{360 // scale} min",
        handle_time=handle_time,
        patience=[None, None, f"{9000 // scale} s", f"{60000 // scale} s"][random.integers(4)],
        target=target | ({"worst_period": 0.6} if seed % 6 == 2 else {}),
        operation=operation,
    )


@pytest.mark.parametrize("seed", seeds(2, 28))
def test_a_small_teams_diagram_keeps_every_staffing_that_passes(seed):
    model, random = small_team(seed), np.random.default_rng(seed)
    case = BestCase(model)
    assert small_teams.suits(case)
    team = small_teams.SmallTeam(case, floors(model))
    layers = list(team.layers(model.openings[0].tolist(), itertools.cycle([(10, 4), (3000,)][seed // 2 % 2])))
    counts = [1, 2, 4, 6, 16] if not model.operation.cyclic else [4, 6, 16]
    passing, kept = judged(case, layers, itertools.product(counts, repeat=4), random)
    assert passing.any()
    assert kept[passing].all()


@pytest.mark.slow
@pytest.mark.parametrize(("over", "within"), [("instant", "1 h"), ("period", "30 min")])
def test_without_pooling_a_small_teams_diagram_has_next_to_no_other_paths(over, within):
    """A path's prices are lower bounds, so more staff than a path has are never ruled out. Nor do they fail here."""
    target = {"service_level": 0.8, "within": within, "over": over}
    model = build_model([4, 5, 3, 2], period="30 min", handle_time=1800, target=target)
    case = BestCase(model)
    team = small_teams.SmallTeam(case, floors(model))
    layers = list(team.layers(model.openings[0].tolist(), itertools.repeat(10_000)))
    passing, kept = judged(case, layers, itertools.product(range(2, 7), repeat=4), np.random.default_rng(0))
    assert 0.1 < passing.mean() < 0.9
    assert kept[passing].all()
    assert kept[~passing].mean() < 0.05


@pytest.mark.parametrize("seed", seeds(1, 6))
def test_a_busy_queues_diagram_keeps_every_staffing_that_passes(seed):
    random = np.random.default_rng(seed)
    target = {"service_level": 0.8, "within": "5 min" if seed % 6 == 5 else "20 s"}
    target |= [{"over": "day", "worst_period": 0.5}, {}, {"over": "week"}][seed % 3]
    patience = "6 min" if seed % 4 == 1 else None
    model = build_model(
        random.uniform(50, 90, 3),
        period="15 min",
        handle_time=240,
        patience=patience,
        target=target | ({"max_abandon": 0.04} if patience else {}),
        operation={"end_of_shift": "finish" if seed % 2 else "hand-over"},
    )
    case = BestCase(model)
    likely = np.r_[case.load, 0 * case.load]
    layers = list(diagram.layers(case, floors(model), model.openings[0].tolist(), np.full(len(case.load), 14), likely))
    box = [round(load) + np.array([-3, 1, 2, 3, 4, 6, 30]) for load in case.load[model.demand.open]]
    passing, kept = judged(case, layers, itertools.product(*box), random)
    assert passing.any()
    assert kept[passing].all()
    assert not kept.all() or target.get("over") == "week"


@pytest.mark.parametrize("staff", [24, 30, 40])
def test_a_batch_is_just_below_each_of_its_runs_for_the_work_of_a_few(staff):
    target = {"service_level": 0.8, "within": "20 s", "max_mean_wait": "30 s", "max_occupancy": 0.9}
    case = BestCase(build_model([100, 110, 100], period="15 min", handle_time=240, target=target))
    starts = [case.drain([1], case.drain([0], np.ones(1), 0, a), 0, b) for a in range(22, 34) for b in range(27, 37)]
    tails = tails_of(np.array([np.pad(start, (0, 300 - len(start))) for start in starts]))

    def run(start):
        return case.serve([2], start, staff, staff, ([], 0))

    runs = case.runs
    ends, usage = Batch(tails, np.ones(len(tails)), is_linear=True).run(run, np.arange(len(tails)))
    assert case.runs - runs < len(starts) / 8
    for end, least, start in zip(ends, usage, chances_of(tails), strict=True):
        exact_end, exact = run(np.trim_zeros(start, "b"))
        below = np.pad(tails_of(exact_end), (0, len(end)))[: len(end)] - end
        assert -1e-9 < below.min() <= below.max() < 2e-3
        assert (least <= exact).all()
        assert least == pytest.approx(exact, abs=0.1)

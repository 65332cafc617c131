import ciw
import numpy as np
import pytest
from builders import build_model, padded
from shapes import REFERENCE, SHAPES, with_handle_times

from benchmarks.simulation import ciw_waits
from scheduler.model import Staffing
from scheduler.queueing import measure
from scheduler.queueing.erlang import steady_state
from scheduler.queueing.laws import law_of
from scheduler.queueing.simulation import simulate_service

MEASURES = ("service_level", "mean_wait", "abandon", "occupancy")
CYCLIC = {"cyclic": True}


def staffed(model, on_duty, leaving=0):
    return Staffing.of_on_duty(model, padded(model, on_duty), padded(model, leaving))


def assert_near(estimate, truth, where=...):
    """Within twice the 95% interval, which is about 4 standard errors."""
    value, low, high, truth = (np.asarray(part)[where] for part in (estimate.value, estimate.low, estimate.high, truth))
    assert (2 * low - value - 1e-6 <= truth).all(), (value, truth)
    assert (truth <= 2 * high - value + 1e-6).all(), (value, truth)


@pytest.mark.parametrize("within", ["0 s", "4 min", "70 min"])
@pytest.mark.parametrize("patience", [None, "25 min"])
@pytest.mark.parametrize("end_of_shift", ["hand-over", "finish"])
def test_each_period_agrees_with_the_exact_queue(end_of_shift, patience, within):
    model = build_model(
        [[5, 12], [20, 9], [3, 3], [0, 0], [8, 14], [np.nan] * 2, [9, 6]],
        handle_time=[[900, 700], [1200, 1200], [600, 1500], [900, 900], [800, 500], [900, 900], [1000, 1300]],
        patience=patience,
        target={"service_level": 0.8, "within": within},
        operation={"end_of_shift": end_of_shift},
    )
    staffing = staffed(model, [4, 8, 0, 2, 3, 2], leaving=[0, 3, 0, 0, 1, 0])
    simulated, exact = simulate_service(model, staffing, 4000, seed=1), measure(model, staffing)
    for name in MEASURES:
        assert_near(simulated.by_period[name], getattr(exact, name), model.demand.open)


def test_the_worst_instant_of_a_cyclic_day_agrees_with_the_exact_queue():
    target = {"service_level": 0.8, "within": "0 s", "over": "instant"}
    model = build_model([10, 30, 60], period="8 h", handle_time=7200, operation=CYCLIC, target=target)
    staffing = staffed(model, [9, 10, 17])
    simulated, exact = simulate_service(model, staffing, 4000, seed=1), measure(model, staffing)
    assert_near(simulated.by_period["min_service_level"], exact.min_service_level)
    assert_near(simulated.by_period["mean_wait"], exact.mean_wait)


@pytest.mark.parametrize("family", SHAPES)
def test_one_server_follows_pollaczek_and_khinchine(family):
    model = with_handle_times(build_model([1440], period="24 h", handle_time=30, operation=CYCLIC), family)
    overall = simulate_service(model, staffed(model, 1), 400, seed=1).overall
    assert_near(overall["mean_wait"], 30 * (1 + REFERENCE[family][1]) / 2)
    assert_near(overall["occupancy"], 0.5)


@pytest.mark.parametrize("family", SHAPES)
def test_any_patience_follows_the_steady_state_formula(family):
    patience = SHAPES[family] | {"mean": "90 s"}
    model = build_model([2400], period="24 h", handle_time=180, patience=patience, operation=CYCLIC)
    overall = simulate_service(model, staffed(model, 4), 200, seed=1).overall
    theory = steady_state(4, 5, 180, 20, 90, law_of(model.settings.demand.patience))
    for name in MEASURES:
        assert_near(overall[name], getattr(theory, name))


@pytest.mark.slow
def test_changing_staff_with_erlang_handle_times_agrees_with_ciw():
    model = with_handle_times(build_model([20, 40, 15], handle_time=600), "erlang")
    staffing = staffed(model, [4, 7, 3])
    runs = [ciw_waits(model, staffing, ciw.dists.Erlang(3 / 600, 3), seed) for seed in range(400)]
    ours, counts = simulate_service(model, staffing, 10_000, seed=1).overall, np.array([len(run) for run in runs])
    for name, totals in [("mean_wait", [w.sum() for w in runs]), ("service_level", [(w <= 20).sum() for w in runs])]:
        theirs = np.sum(totals) / counts.sum()
        error = np.std(totals - theirs * counts) / counts.mean() / np.sqrt(len(runs))
        assert ours[name].value == pytest.approx(theirs, abs=4 * error)


@pytest.mark.slow
def test_intervals_cover_the_truth_95_times_in_100():
    model = build_model([40, 60], handle_time=600)
    staffing = staffed(model, [8, 12])
    truth = measure(model, staffing).service_level[1]
    estimates = [simulate_service(model, staffing, 60, seed).by_period["service_level"] for seed in range(400)]
    assert 0.91 < np.mean([one.low[1] <= truth <= one.high[1] for one in estimates]) < 0.98


def test_a_seed_repeats_its_run():
    model = build_model([40, 60], handle_time=600, patience="5 min")
    first, again, other = (simulate_service(model, staffed(model, 8), 20, seed).service.mean_wait for seed in (1, 1, 2))
    assert first.tolist() == again.tolist() != other.tolist()


@pytest.mark.parametrize("over", ["instant", "period", "day"])
def test_only_misses_beyond_chance_count(over):
    model = build_model([60] * 20, handle_time=300, target={"service_level": 0.8, "within": "20 s", "over": over})
    level = measure(model, staffed(model, 7)).service_level[10]
    assert simulate_service(model, staffed(model, 6), 500, seed=1).service.short[10]
    ample = simulate_service(model, staffed(model, 10), 500, seed=1)
    assert ample.service.meets_target
    assert not ample.unclear.any()

    model = build_model([60] * 20, handle_time=300, target={"service_level": level, "within": "20 s", "over": over})
    on_the_edge = simulate_service(model, staffed(model, 7), 50, seed=1)
    assert on_the_edge.service.meets_target
    assert on_the_edge.unclear.any()


@pytest.mark.parametrize(
    ("patience", "wait"), [(None, np.inf), ({"distribution": "deterministic", "mean": "1 min"}, 60)]
)
def test_with_nobody_on_duty_nobody_is_served(patience, wait):
    model = build_model([10, 10], patience=patience)
    service = simulate_service(model, staffed(model, 0), 20, seed=1).service
    assert (service.service_level[0], service.mean_wait[0]) == (0, wait)

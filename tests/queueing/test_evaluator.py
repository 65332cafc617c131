import math

import ciw
import numpy as np
import pytest
from builders import build_model, padded
from dense_queue import STATES, dense_service, generator
from scipy.linalg import expm

from scheduler.model import Staffing
from scheduler.queueing import Trajectory, measure
from scheduler.queueing.kernel import advance
from scheduler.queueing.service import unstaffed


def service_of(model, on_duty, leaving=0):
    return measure(model, Staffing.of_on_duty(model, padded(model, on_duty), padded(model, leaving)))


def stationary(arrival_rate, service_rate, patience_rate, servers):
    deaths = [min(n, servers) * service_rate + max(n - servers, 0) * patience_rate for n in range(1, 3000)]
    weights = np.cumprod([1.0, *(arrival_rate / np.array(deaths))])
    return weights / weights.sum()


@pytest.mark.parametrize(("arrivals", "servers"), [(20, 3), (200, 14), (2860, 150)])
def test_a_constant_cyclic_day_is_erlang_c(arrivals, servers):
    model = build_model([arrivals] * 24, handle_time=180, operation={"cyclic": True})
    service = service_of(model, servers)
    delayed, spare = stationary(arrivals / 3600, 1 / 180, 0, servers)[servers:].sum(), servers / 180 - arrivals / 3600
    assert service.service_level == pytest.approx(1 - delayed * math.exp(-spare * 20), abs=1e-6)
    assert service.mean_wait == pytest.approx(delayed / spare, rel=1e-5)
    assert service.occupancy == pytest.approx(arrivals / 20 / servers, abs=1e-6)


@pytest.mark.parametrize("patience", [60, 600])
def test_with_patience_it_is_erlang_a(patience):
    target = {"service_level": 0.5, "within": "0 s"}
    model = build_model(
        [220] * 24, handle_time=180, patience=f"{patience} s", operation={"cyclic": True}, target=target
    )
    service, state = service_of(model, 10), stationary(220 / 3600, 1 / 180, 1 / patience, 10)
    queue = state @ np.maximum(np.arange(len(state)) - 10, 0)
    assert service.service_level == pytest.approx(state[:10].sum(), abs=1e-7)
    assert service.abandon == pytest.approx(queue / patience / (220 / 3600), abs=1e-7)


def test_the_kernel_is_the_matrix_exponential_and_knows_what_it_lost():
    start = np.eye(STATES)[12]
    end, spent = advance(start, 0.05, 0.01, 0.004, 6, 700.0)
    exact = start @ expm(generator(0.05, 0.01, 0.004, 6) * 700)
    assert np.abs(exact[: len(end)] - end[:STATES]).sum() < 1e-9
    assert 0 <= 1 - end.sum() < 1e-9
    assert spent.sum() == pytest.approx(700)


@pytest.mark.parametrize("end_of_shift", ["hand-over", "finish"])
@pytest.mark.parametrize(("within", "patience"), [(0, None), (45, 300), (900, None), (1300, 2000)])
def test_changing_staff_and_rates_match_dense_matrices(end_of_shift, within, patience):
    arrivals, handle_times, on_duty, leaving = [6, 9, 4, 5], [500, 420, 600, 450], [4, 2, 5, 3], [0, 3, 1, 2]
    model = build_model(
        arrivals,
        period="15 min",
        handle_time=handle_times,
        patience=patience and f"{patience} s",
        target={"service_level": 0.8, "within": f"{within} s"},
        operation={"end_of_shift": end_of_shift},
    )
    service = service_of(model, on_duty, leaving)
    gone = leaving if end_of_shift == "finish" else [0] * 4
    level, least, wait, occupancy = dense_service(
        arrivals, handle_times, on_duty, gone, 900, within, 1 / patience if patience else 0, nodes=12
    )
    assert service.service_level[:4] == pytest.approx(level, abs=1e-6)
    assert service.min_service_level[:4] == pytest.approx(least, abs=1e-3)
    assert service.mean_wait[:4] == pytest.approx(wait, rel=1e-6)
    assert service.occupancy[:4] == pytest.approx(occupancy, abs=1e-6)


def test_the_worst_instant_is_found_inside_a_period():
    """The queue grows, but later arrivals are ever nearer to the staff who come on next."""
    target = {"service_level": 0.5, "within": "50 min", "over": "instant"}
    model = build_model([9, 9, 1], handle_time=1800, target=target)
    least = dense_service([9, 9, 1], [1800] * 3, [3, 4, 4], [0] * 3, 3600, 3000, 0, nodes=60)[1]
    found = service_of(model, [3, 4, 4]).min_service_level[:3]
    assert found == pytest.approx(least, abs=2e-5)
    assert (found <= least + 1e-7).all()


@pytest.mark.slow
def test_ciw_agrees_when_staff_rise():
    arrivals, on_duty = [30, 50, 20], [5, 8, 9]
    service = service_of(build_model(arrivals, target={"service_level": 0.8, "within": "5 min"}), on_duty)
    in_time = []
    for seed in range(400):
        ciw.seed(seed)
        network = ciw.create_network(
            arrival_distributions=[
                ciw.dists.PoissonIntervals([count / 3600 for count in arrivals], [3600, 7200, 10800], 10800)
            ],
            service_distributions=[ciw.dists.Exponential(1 / 600)],
            number_of_servers=[ciw.Schedule(on_duty, [3600, 7200, 10**6], preemption="resume")],
        )
        simulation = ciw.Simulation(network)
        simulation.simulate_until_max_time(30000)
        first_visits = {}
        for record in sorted(simulation.get_all_records(), key=lambda record: record.service_start_date):
            first_visits.setdefault(record.id_number, record)
        waits = [(int(r.arrival_date // 3600), r.service_start_date - r.arrival_date) for r in first_visits.values()]
        in_time.append([sum(wait > 300 for hour, wait in waits if hour == k) / arrivals[k] for k in range(3)])
    error = np.std(in_time, axis=0) / math.sqrt(len(in_time))
    assert (np.abs(1 - np.mean(in_time, axis=0) - service.service_level[:3]) < 3.5 * error).all()
    assert error.max() < 0.025


@pytest.mark.parametrize("operation", [{}, {"cyclic": True}, {"cyclic": True, "end_of_shift": "finish"}])
def test_updating_gives_what_a_fresh_run_does(operation):
    random = np.random.default_rng(1)
    target = {"service_level": 0.8, "within": "70 min", "max_mean_wait": "30 min"}
    model = build_model(random.uniform(3, 9, 48), handle_time=1500, target=target, operation=operation)
    kept, on_duty = Trajectory(model), np.full(48, 4)
    for period in [0, 47, 20, 21, 0]:
        on_duty[period] = random.integers(1, 8)
        staffing, fresh = Staffing.of_on_duty(model, on_duty), Trajectory(model)
        kept.update(staffing)
        fresh.update(staffing)
        assert kept.usage() == pytest.approx(fresh.usage(), abs=1e-7)


def test_an_update_stops_once_the_queue_has_forgotten_the_change():
    model = build_model([30] * 96, handle_time=120)
    trajectory, on_duty = Trajectory(model), np.full(96, 3)
    trajectory.update(Staffing.of_on_duty(model, on_duty))
    on_duty[40] = 2
    trajectory.update(Staffing.of_on_duty(model, on_duty))
    assert 96 < trajectory.runs <= 96 + 5


def test_each_opening_starts_empty_and_one_may_run_round_a_cyclic_horizon():
    night = [40] * 3 + [np.nan] * 18 + [40] * 3
    apart, joined = (service_of(build_model(night, operation={"cyclic": c}), 7).service_level for c in (False, True))
    straight = service_of(build_model([40] * 6), 7).service_level
    assert apart[:3] == pytest.approx(apart[21:])
    assert np.append(joined[21:], joined[:3]) == pytest.approx(straight[:6])


def test_an_overloaded_cycle_has_no_periodic_state():
    service = service_of(build_model([30] * 24, operation={"cyclic": True}), 5)
    assert service.overloaded and not service.meets_target and service.service_level.max() == 0


def test_a_day_may_meet_a_target_that_one_of_its_periods_misses():
    def service(over):
        target = {"service_level": 0.8, "within": "20 s", "over": over}
        return service_of(build_model([30, 12, 30], target=target), [10, 2, 12])

    by_period = service("period")
    assert np.flatnonzero(by_period.short).tolist() == [1]
    assert np.average(by_period.service_level[:3], weights=[30, 12, 30]) > 0.8
    assert service("day").meets_target


def test_nobody_on_duty_needs_no_evaluation():
    model = build_model([5, 0, 5], patience="2 min")
    exact, known = service_of(model, 0), unstaffed(model)
    for name in ("service_level", "mean_wait", "abandon", "short"):
        assert getattr(known, name) == pytest.approx(getattr(exact, name), rel=1e-9, abs=1e-9)

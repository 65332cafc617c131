"""Expected service against the exact queue, and its range against simulation."""

from dataclasses import replace

import numpy as np
import pytest
from builders import build_model, padded
from scipy.integrate import quad
from scipy.stats import lognorm

from scheduler.model import Forecast, Staffing
from scheduler.queueing import measure
from scheduler.queueing.coarse import late_shares
from scheduler.queueing.erlang import steady_state
from scheduler.queueing.events import COUNT, LATE
from scheduler.queueing.expected import expected_late, expected_service
from scheduler.queueing.simulation import runs_of
from scheduler.staffing.methods import staff_by
from scheduler.staffing.stationary import erlang_staffing

HUMP = np.array([0.5, 0.8, 1, 0.9, 0.6, 0.3])


def uncertain(model, error, confidence=0.8, **errors):
    forecast = Forecast(model.demand.arrivals, np.full(model.timeline.periods, error), **errors)
    return replace(model, forecast=forecast).at_confidence(confidence)


def scaled(model, factor):
    return replace(model, demand=replace(model.demand, arrivals=model.demand.arrivals * factor))


def by_erlang(model):
    return Staffing.of_on_duty(model, erlang_staffing(model))


@pytest.mark.parametrize(
    ("peak", "keys"),
    [
        (6, {}),
        (500, {}),
        (500, {"patience": "3 min", "operation": {"end_of_shift": "finish"}}),
        (60, {"target": {"service_level": 0.5, "within": "0 s"}}),
        (4, {"target": {"service_level": 0.8, "within": "20 min"}, "handle_time": 900}),
        (30, {"handle_time": 240 * HUMP[::-1] + 120}),
    ],
)
def test_the_coarse_grid_follows_the_exact_queue_into_overload(peak, keys):
    model = build_model(peak * HUMP, **{"period": "15 min", "handle_time": 240, "opens": 32, **keys})
    staffing, factors, busy = by_erlang(model), np.array([0.85, 1, 1.1, 1.3]), model.demand.open
    shares = late_shares(model, staffing, np.outer(factors, busy))
    for factor, late in zip(factors, shares, strict=True):
        exact = measure(scaled(model, factor), staffing).service_level
        assert 1 - late[busy] == pytest.approx(exact[busy], abs=0.02)
        assert np.average(1 - late - exact, weights=model.demand.per_period) == pytest.approx(0, abs=0.006)


@pytest.mark.parametrize(("load", "servers", "error"), [(2, 4, 0.3), (40, 46, 0.08), (400, 425, 0.06)])
def test_a_steady_day_gets_erlang_a_averaged_over_the_error(load, servers, error):
    model = build_model([load * 12.0] * 24, handle_time=300, patience="4 min", operation={"cyclic": True})
    law = lognorm(np.sqrt(np.log1p(error**2)), scale=(1 + error**2) ** -0.5)

    def served(factor):
        return law.pdf(factor) * factor * steady_state(servers, load * factor, 300, 20, 240).service_level

    expected = expected_service(uncertain(model, error), Staffing.of_on_duty(model, [servers] * 24))
    assert expected.service_level == pytest.approx(quad(served, *law.interval(1 - 1e-7))[0], abs=0.003)


def test_errors_of_shape_and_handle_time_lower_the_promise_and_a_tiny_error_does_not():
    model = build_model(800 * HUMP, handle_time=240)
    staffing = Staffing.of_on_duty(model, erlang_staffing(scaled(model, 1.05)))
    exact = np.average(measure(model, staffing).service_level, weights=model.demand.per_period)
    none, day, shape, handle = (
        expected_service(uncertain(model, error, **more), staffing).overall.service_level
        for error, more in [(1e-9, {}), (0.05, {}), (0.05, {"shape_error": 0.05}), (0.05, {"handle_time_error": 0.05})]
    )
    assert none == pytest.approx(exact, abs=0.003)
    assert max(shape, handle) + 0.01 < day < none - 0.01


def test_more_staff_leave_fewer_late():
    model = uncertain(build_model(100 * HUMP, handle_time=240), 0.1)
    staffing = by_erlang(model)
    late = expected_late(model, staffing, [-1, 0, 1])
    assert (np.diff(late[:, model.demand.open], axis=0) < 0).all()
    level = 1 - late[1].sum() / model.forecast.mean.sum()
    assert level == pytest.approx(expected_service(model, staffing).overall.service_level)


def test_an_hour_with_nobody_on_duty_serves_only_those_who_come_at_its_very_end():
    model = uncertain(build_model([10.0, 10.0], handle_time=60), 0.1)
    level = expected_service(model, Staffing.of_on_duty(model, padded(model, [0, 100]))).service_level
    assert level[:2] == pytest.approx([20 / 3600, 1], abs=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize(("peak", "error"), [(8, 0.1), (60, 0.02), (60, 0.1), (1000, 0.05)])
def test_four_simulated_days_in_five_fall_in_the_range(peak, error):
    model = uncertain(build_model(peak * HUMP.repeat(2), handle_time=240), error)
    staffing, random = by_erlang(model), np.random.default_rng(1)
    promise, levels = expected_service(model, staffing).overall, []
    for seed, z in enumerate(random.standard_normal(600)):
        day = replace(model, demand=replace(model.demand, arrivals=model.forecast.arrivals(z)))
        tally = next(runs_of(day, staffing, seed))[:, 0].sum(axis=0)
        levels.append(1 - tally[LATE] / tally[COUNT])
    below, above = np.mean(np.less(levels, promise.low)), np.mean(np.greater(levels, promise.high))
    assert (below, above) == pytest.approx((0.1, 0.1), abs=0.05)


@pytest.mark.parametrize("peak", [pytest.param(40, marks=pytest.mark.slow), 600])
def test_the_price_of_a_confidence_is_close_to_planning_for_it(peak):
    model = uncertain(
        build_model(peak * np.tile(HUMP, 4) * np.linspace(0.7, 1.3, 24), handle_time=240), 0.1, confidence=0.85
    )
    own = staff_by(model)
    prices = {price.confidence: price for price in own.coverage.prices}
    assert list(prices) == [0.5, 0.8, 0.85, 0.9, 0.95]
    assert prices[0.85].on_duty_hours == own.on_duty_hours
    assert prices[0.85].expected_service_level == pytest.approx(own.coverage.expected.overall.service_level)
    for confidence in (0.5, 0.95):
        planned = staff_by(model.at_confidence(confidence))
        assert prices[confidence].on_duty_hours == pytest.approx(planned.on_duty_hours, rel=0.02)
        truly = planned.coverage.expected.overall.service_level
        assert prices[confidence].expected_service_level == pytest.approx(truly, abs=0.02)

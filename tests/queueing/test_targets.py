"""Targets over a day or a week, and the floor under each period."""

import numpy as np
import pytest
from builders import build_model, padded

from scheduler.bounds.floors import floors
from scheduler.model import Staffing
from scheduler.model.consistency import conflicts
from scheduler.queueing import measure
from scheduler.queueing.simulation import simulate_service
from scheduler.reporting.answers import neglect_warning, service_figures, short_lines
from scheduler.reporting.summary import service_fields
from scheduler.staffing.coverage import Coverage
from scheduler.staffing.methods import staff_by

GOAL = {"service_level": 0.8, "within": "20 s"}


def mornings(days, **target):
    """Open for three hours a day, the last of them quiet."""
    return build_model(np.tile([60, 60, 12, *[np.nan] * 21], days), target=GOAL | target)


def covered(model, on_duty):
    staffing = Staffing.of_on_duty(model, padded(model, on_duty))
    return Coverage(model, staffing, measure(model, staffing))


def test_a_good_day_makes_up_for_a_bad_one_only_within_its_week():
    good, bad = [18, 18, 6], [9, 9, 3]
    on_duty = [*bad, *good * 6, *bad]
    by_day, by_week = (covered(mornings(8, over=over), on_duty) for over in ("day", "week"))
    days, arrivals = by_day.model.timeline.day_of_period, by_day.model.demand.per_period
    assert np.average(by_week.service.service_level[days < 7], weights=arrivals[days < 7]) > 0.8
    assert set(days[by_day.service.short]) == {0, 7}
    assert set(days[by_week.service.short]) == {7}
    simulated = simulate_service(by_week.model, by_week.staffing, 200, seed=1)
    assert (simulated.service.short == by_week.service.short).all()


@pytest.mark.parametrize("over", ["day", "week"])
def test_worst_period_marks_only_the_periods_below_it(over):
    coverage = covered(mornings(1, over=over, worst_period=0.5), [18, 18, 1])
    assert not coverage.service.misses["service_level"].any()
    assert np.flatnonzero(coverage.service.misses["worst_period"]).tolist() == [2]
    assert "worst_period missed" in short_lines(coverage)[0]
    assert [figure.tone for figure in service_figures(coverage)] == ["", "bad"]
    simulated = simulate_service(coverage.model, coverage.staffing, 200, seed=1)
    assert np.flatnonzero(simulated.service.short).tolist() == [2]


def test_a_neglected_period_is_warned_of_unless_a_floor_was_chosen():
    neglecting = covered(mornings(1, over="day"), [18, 18, 1])
    (warning,) = neglect_warning(neglecting)
    assert "02:00" in warning
    assert "worst_period = 0.5" in warning
    assert service_fields(neglecting)["periods_neglected"] == 1
    assert not neglect_warning(covered(mornings(1, over="day"), [18, 18, 6]))
    assert not neglect_warning(covered(mornings(1, over="day", worst_period=0), [18, 18, 1]))


def test_repair_and_the_floors_keep_to_worst_period():
    free, floored = mornings(2, over="week"), mornings(2, over="week", worst_period=0.7)
    by_period = mornings(2, service_level=0.7)
    assert (floors(floored) == np.maximum(floors(free), floors(by_period))).all()
    service = staff_by(floored).coverage.service
    assert service.meets_target
    assert service.service_level.min() >= 0.7 > staff_by(free).coverage.service.service_level.min()


@pytest.mark.parametrize("target", [GOAL, GOAL | {"over": "instant"}, {"over": "day", "max_mean_wait": "1 min"}])
def test_worst_period_needs_an_averaged_service_level(target):
    settings = build_model([5], target=target | {"worst_period": 0.5}).settings
    assert ("target", "worst_period") in [conflict.key for conflict in conflicts(settings)]

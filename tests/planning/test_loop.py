"""The loop with its streams in processes of their own."""

from dataclasses import replace
from datetime import date
from itertools import repeat

import numpy as np
import pytest
from builders import build_model

from scheduler import InputError
from scheduler.planning.control.budget import TimeBudget
from scheduler.planning.control.run import Run
from scheduler.planning.control.stopping import Feed, in_turn
from scheduler.planning.control.updates import Effort, Update
from scheduler.planning.loop import improve_incumbent, solve
from scheduler.processes.clock import Clock
from scheduler.processes.streams import LocalStream
from scheduler.rostering.audit import broken_rules


def office(days=5, **keys):
    arrivals = np.full((days, 24), np.nan)
    arrivals[:, 8:20] = np.random.default_rng(0).uniform(40, 120, (days, 12))
    lunch = {"length": "1 h", "earliest": "3 h", "latest": "5 h"}
    shifts = [
        {"name": "full", "length": "9 h", "earliest_start": "08:00", "latest_start": "11:00", "breaks": [lunch]},
        {"name": "half", "length": "4 h", "earliest_start": "08:00", "latest_start": "16:00"},
    ]
    contracts = [
        {"name": "full-time", "shifts": ["full"], "days": 5, "hourly_cost": 20, "start_spread": "1 h"},
        {"name": "part-time", "shifts": ["half"], "days": 3, "hourly_cost": 23},
    ]
    return build_model(arrivals.ravel(), **{"shift": shifts, "contract": contracts, **keys})


@pytest.mark.slow
def test_the_same_input_gives_the_same_roster():
    one, other = (solve(office(), 300, gap=0.02, with_baseline=True) for _ in range(2))
    assert one.stopped_by in ("gap", "proof") and one.gap <= 0.02
    assert (one.roster, one.lower_bound, one.baseline) == (other.roster, other.lower_bound, other.baseline)
    assert one.coverage.service.meets_target and broken_rules(office(), one.roster) == []
    assert (one.coverage.staffing.on_duty >= one.coverage.lower_bound).all()


@pytest.mark.slow
def test_ctrl_c_returns_the_best_roster_so_far():
    seen = []

    def interrupt_once(progress):
        if progress.cost is not None and not seen:
            seen.append(progress.cost)
            raise KeyboardInterrupt

    plan = solve(office(), 300, on_progress=interrupt_once)
    assert (plan.stopped_by, plan.cost) == ("interrupt", seen[0])
    assert plan.coverage.service.meets_target


def test_with_no_time_at_all_the_clock_is_to_blame():
    plan = solve(office(), 0.01)
    assert (plan.status, plan.roster, plan.stopped_by) == ("short", (), "time limit")
    assert [obstacle.key for obstacle in plan.obstacles] == ["--time-limit"]


def test_hours_that_no_shift_reaches_name_the_key():
    model = office(
        days=1,
        shift=[{"name": "full", "length": "9 h", "earliest_start": "08:00", "latest_start": "10:00"}],
        contract=[{"name": "all", "shifts": ["full"], "days": 1}],
    )
    plan = solve(model, 120)
    assert (plan.status, plan.stopped_by) == ("short", "proof")
    assert np.flatnonzero(plan.coverage.service.misses["min_staff"]).tolist() == [19]
    assert [obstacle.key for obstacle in plan.obstacles] == ["latest_start"]
    assert plan.cures == ("a later `latest_start` on `full`",)


@pytest.mark.slow
def test_two_weeks_keep_the_same_people():
    model = office(days=14)
    plan = solve(model, 300, gap=0.1)
    assert plan.coverage.service.meets_target and broken_rules(model, plan.roster) == []


@pytest.mark.slow
@pytest.mark.parametrize(("start", "hours"), [(date(2026, 3, 28), 47), (date(2026, 10, 24), 49)])
def test_a_weekend_on_which_the_clocks_change(start, hours):
    model = build_model(
        [0.01] * hours,
        start=start,
        operation={"timezone": "Europe/Berlin"},
        shift=[{"name": "eight", "length": "8 h"}],
        contract=[{"name": "all", "shifts": ["eight"], "days": 1}],
    )
    plan = solve(model, 120)
    assert (plan.status, plan.paid_hours) == ("optimal", 48 if hours == 47 else 56)
    assert broken_rules(model, plan.roster) == []


def test_a_model_without_shifts_is_refused():
    with pytest.raises(InputError, match="scheduler staff"):
        solve(build_model([5, 5]))


def test_updates_wait_their_turn():
    def scripted(*works):
        return Feed(LocalStream(lambda: (Update(Effort(work)) for work in works), Clock(0)))

    quick, slow = scripted(1, 2, 5), scripted(3, 4)
    for _ in range(4):
        quick.receive(1)
    assert list(in_turn([quick, slow])) == []
    slow.receive(1)
    assert [update.effort.work for update in in_turn([quick, slow])] == [1, 2, 3]


@pytest.mark.parametrize(("saving", "status"), [(0, "feasible"), (1, "optimal")])
def test_the_bound_goes_on_rising_after_the_search_has_had_its_time(saving, status):
    model = office(days=1)
    first = next(update.candidate for update in improve_incumbent(model, "best") if update.candidate)
    late = replace(first, cost=first.cost - saving, rank=(0, 0, first.cost - saving, -1))
    budget, is_over = TimeBudget(model, 1000, None, lambda shifts: 0), []
    budget.left_to_search = lambda shifts: 0 if shifts else 1

    def prove():
        while not is_over:
            yield Update(Effort(), bound=1.0)
        yield Update(Effort(), late, first.cost - 1)

    with Run(model, budget, None, None) as run:
        run.search([lambda: repeat(Update(Effort(), first)), prove], gap=0)
        is_over.append(True)
        run.wind_up()
    assert run.known.incumbent is (late if saving else first)
    assert (run.known.bound, run.plan().status) == (first.cost - 1, status)

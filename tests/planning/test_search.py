"""The parts of the search for rosters, each against the exact queue and the audit."""

from dataclasses import replace

import numpy as np
import pytest
from builders import build_model

from scheduler.model import Absence, Person, Staffing
from scheduler.planning.loop import improve_incumbent, solve
from scheduler.planning.searching.coarse_grid import coarser
from scheduler.planning.searching.incumbent import IncumbentSearch
from scheduler.planning.searching.polish import polish
from scheduler.planning.searching.small_teams.search import SmallTeamSearch
from scheduler.planning.searching.steps import finish
from scheduler.planning.searching.top_up import top_up
from scheduler.queueing import measure
from scheduler.rostering.audit import broken_rules

HOURLY = np.tile(5 + 3 * np.sin(np.arange(24) * np.pi / 12), 3)


def clinic(parts=1, over="instant", people=None, shift=None, **contract):
    return build_model(
        np.repeat(HOURLY / parts, parts),
        period=f"{60 // parts} min",
        handle_time=1800,
        people=people,
        target={"service_level": 0.8, "within": "1 h", "over": over},
        operation={"cyclic": True},
        shift=[{"name": "eight", "length": "8 h", **(shift or {})}],
        contract=[{"name": "doctors", "shifts": ["eight"], "days": 2, **contract}],
    )


def incumbents(model, work, enough=0):
    found = []
    for update in improve_incumbent(model, "best"):
        found += [update.candidate] if update.candidate else []
        if update.effort.work > work or (found and found[-1].cost <= enough):
            break
    return found


def test_the_coarser_grid_is_the_model_that_the_hours_would_give():
    coarse, hourly = coarser(clinic(parts=4)), clinic()
    assert coarse.timeline == hourly.timeline
    assert coarse.demand.arrivals == pytest.approx(hourly.demand.arrivals)
    assert coarse.shifts["eight"].start_clocks(3600) == hourly.shifts["eight"].start_clocks(3600)


@pytest.mark.parametrize(
    ("model", "period"),
    [
        (clinic(parts=4, shift={"earliest_start": "00:30"}), 1800),
        (clinic(parts=4, shift={"breaks": [{"length": "15 min", "earliest": "3 h", "latest": "5 h"}]}), None),
        (clinic(parts=4, over="period"), None),
        (clinic(), None),
    ],
)
def test_the_grid_is_no_coarser_than_the_shifts_and_the_target_allow(model, period):
    coarse = coarser(model)
    assert (coarse and coarse.timeline.period) == period


@pytest.mark.slow
@pytest.mark.parametrize("is_named", [False, True])
def test_a_finer_grid_is_no_dearer(is_named):
    away = [(Absence("Mon", 0, 900 * n, 900 * n + 7200),) for n in range(20)]
    people = [Person(f"Doctor {n}", "doctors", away[n]) for n in range(20)] if is_named else None
    hourly = incumbents(clinic(people=people), 1)
    fine = incumbents(clinic(parts=4, people=people), 10, enough=hourly[-1].cost)
    assert fine[-1].service.meets_target and fine[-1].cost <= hourly[-1].cost < fine[0].cost


@pytest.mark.slow
@pytest.mark.parametrize("over", ["instant", "period", "day"])
def test_annealing_mends_a_scrambled_roster_and_keeps_the_rules(over):
    lunch = {"length": "1 h", "earliest": "3 h", "latest": "5 h"}
    model = clinic(over=over, shift={"breaks": [lunch]}, start_spread="3 h", min_rest="14 h")
    search = IncumbentSearch(model, "best")
    draft, rules = finish(search.first_roster()), search.rules
    annealing = SmallTeamSearch.of(rules, search.requirement, draft.staffing(rules).on_duty)
    draft.duty[:], draft.breaks[:] = draft.duty[0], draft.breaks[0]
    assert not measure(model, draft.staffing(rules)).meets_target
    assert annealing.run(draft, draft.cost(rules), rounds=30)
    assert measure(model, draft.staffing(rules)).meets_target and broken_rules(model, draft.roster(rules)) == []


@pytest.mark.slow
@pytest.mark.parametrize("scale", [1, 11])
def test_spare_hours_serve_more_customers_in_time_at_the_same_cost(scale):
    model = clinic(over="period")
    target = model.target.model_copy(update={"within": 120})
    model = replace(
        model,
        settings=model.settings.model_copy(update={"target": target}),
        demand=replace(model.demand, arrivals=scale * model.demand.arrivals),
    )
    [first, *_] = incumbents(model, 0.2)
    last = [update.candidate for update in polish(model, first, None) if update.candidate][-1]

    def served(candidate):
        levels = measure(model, Staffing.of_roster(model, candidate.roster)).service_level
        return np.average(levels, weights=model.demand.per_period)

    assert last.cost <= first.cost and last.service.meets_target and broken_rules(model, last.roster) == []
    assert served(last) > served(first) + 0.001


@pytest.mark.slow
def test_wishes_that_time_left_undone_are_named(monkeypatch):
    model = clinic(people=[Person(f"Doctor {n}", "doctors", preferred_days_off=(0,)) for n in range(25)])
    assert solve(model, 300, gap=0.5).warnings == ()
    monkeypatch.setattr("scheduler.planning.control.budget.TimeBudget.has_time_to_start", lambda *_: False)
    plan = solve(model, 300, gap=0.5)
    assert "Time ran out before wishes" in plan.warnings[0] and plan.warnings[0] in plan.coverage.model.warnings


def test_a_large_team_that_is_two_people_short_is_topped_up():
    arrivals = np.r_[np.full(8, np.nan), np.full(8, 1500.0), np.full(8, np.nan)]
    shift = {"name": "day", "length": "8 h", "earliest_start": "08:00", "latest_start": "08:00"}
    model = build_model(
        arrivals, handle_time=300, shift=[shift], contract=[{"name": "agents", "shifts": ["day"], "days": 1}]
    )
    fewest = next(
        n for n in range(125, 160) if measure(model, Staffing.of_on_duty(model, n * model.demand.open)).meets_target
    )
    search = IncumbentSearch(model, "best")
    first = finish(search.first_roster())
    found, has_passed = finish(top_up(search.heuristic.repair, first.rows(slice(fewest - 2)), np.inf))
    assert has_passed and len(found.group) == fewest

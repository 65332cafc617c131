"""Whole plans under the work rules: with a queue, with covers alone, and again after an illness."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from builders import build_model
from work_models import ward

from scheduler.errors import InputError
from scheduler.model import Absence, Assignment, Person
from scheduler.planning.loop import solve
from scheduler.planning.replanning.changes import with_past
from scheduler.planning.searching.candidates import candidate_of
from scheduler.planning.searching.horizons.search import HorizonSearch
from scheduler.planning.searching.incumbent import IncumbentSearch
from scheduler.planning.searching.steps import finish
from scheduler.rostering.audit import broken_rules
from scheduler.rostering.draft import Draft
from scheduler.rostering.rules import Rules

HOUR, DAY = 3600, 86400
TWO_DAYS = ("days = 14", "days = 2")


def office(unit=1.0, **keys):
    """Open from 09:00 to 17:00 on one day. Shifts may start at any hour."""
    shifts = [{"name": "long", "length": "6 h"}, {"name": "short", "length": "3 h"}]
    contracts = [
        {"name": name, "shifts": [name], "days": 1, "hourly_cost": float(f"{cost * unit:.6g}")}
        for name, cost in [("long", 20), ("short", 23)]
    ]
    return build_model([4, 9, 14, 11, 6, 12, 8, 3], opens=9, shift=shifts, contract=contracts, **keys)


def test_the_unit_of_cost_changes_nothing():
    usual, tiny, huge = (solve(office(unit)) for unit in (1, 1e-8, 1e6))
    assert usual.status == tiny.status == huge.status == "optimal"
    assert usual.roster == tiny.roster == huge.roster
    assert (tiny.cost, huge.cost) == pytest.approx((usual.cost * 1e-8, usual.cost * 1e6), rel=1e-12, abs=0)


def test_at_equal_cost_nobody_works_while_the_place_is_closed():
    rules = Rules(office(target={"service_level": 0.01, "within": "1 h"}, handle_time=60))
    draft = Draft.idle(rules, np.array([0, 0]))
    draft.duty[:, 0] = [np.flatnonzero((rules.duties.shift == 0) & (rules.duties.first == k))[0] for k in (7, 13)]
    candidate = candidate_of(rules, draft)
    assert candidate.cost == 240 and candidate.service.meets_target
    assert all(shift.start >= 9 * HOUR and shift.end <= 17 * HOUR for shift in candidate.roster)


def test_last_night_is_on_duty_this_morning():
    shift = {"name": "day", "length": "18 h", "earliest_start": "06:00", "latest_start": "06:00"}
    model = build_model([0.1] * 24, shift=[shift], contract=[{"name": "all", "shifts": ["day"], "days": 1}])
    plan = solve(replace(model, previous=(Assignment("all 01", "all", "night", -2 * HOUR, 6 * HOUR),)))
    assert (plan.status, plan.cost, [shift.person for shift in plan.roster]) == ("optimal", 18, ["all 02"])


def test_covers_alone_are_met_at_the_least_cost(tmp_path):
    premium = '[[cover]]\nshift = "night"\nmin = 2\n[[premium]]\nwhen = "00:00-06:00"\nfactor = 1.5'
    plan = solve(ward(tmp_path, TWO_DAYS, more=premium))
    assert (plan.status, plan.cost, plan.people) == ("optimal", 2 * 80 + 4 * 110, 3)


def test_covers_are_short_if_no_roster_is_found_in_time(tmp_path):
    plan = solve(ward(tmp_path), time_limit=1e-3)
    assert (plan.status, plan.found_roster) == ("short", False)


@pytest.mark.slow
def test_a_shortage_leaves_the_fewest_missing_and_names_its_cures(tmp_path):
    rule = ("days = 5", "days = 7\nmax_weekends = 1")
    plan = solve(ward(tmp_path, rule, people="name,contract\nAda,nurse\n"))
    assert (plan.status, len(plan.roster), plan.lower_bound) == ("short", 12, None)
    assert {"cover", "people.file", "max_weekends"} == {obstacle.key for obstacle in plan.obstacles}
    assert plan.cures == ("one more on `nurse`", "`max_weekends` = 2 on `nurse`")


@pytest.mark.slow
def test_someone_whose_rules_cannot_be_met_stops_the_plan(tmp_path):
    people = "name,contract,unavailable\nAda,nurse,\nBo,nurse,Mon-Fri\n"
    with pytest.raises(InputError, match=r"Bo .* `min_hours`"):
        solve(ward(tmp_path, ("days = 5", 'days = 5\nmin_hours = "24 h"'), people=people))


@pytest.mark.slow
def test_replanning_keeps_the_rules_and_the_covers(tmp_path):
    rules = (
        "days = 5",
        'days = 5\nmax_consecutive_days = 3\nmin_consecutive_days = 2\nrest_after = { night = "46 h" }',
    )
    people = "name,contract\n" + "".join(f"Nurse {n},nurse\n" for n in range(6))
    model = ward(tmp_path, rules, more='[[cover]]\nshift = "night"\nmin = 1', people=people)
    published = solve(model).roster
    ill = next(shift.person for shift in published if shift.start // DAY == 7)
    away = (Absence("2026-01-12", date(2026, 1, 12)),)
    model = replace(model, people=tuple(replace(p, unavailable=away) if p.name == ill else p for p in model.people))
    model = with_past(model, published, 5 * DAY)
    plan = solve(model)
    assert plan.status == "feasible" and broken_rules(model, plan.roster) == []
    assert set(model.kept) <= set(plan.roster) and 2 <= len(plan.changes) <= 8


@pytest.mark.slow
def test_annealing_a_small_team_keeps_every_rule_and_saves_money():
    shifts = [
        {"name": name, "length": "8 h", "earliest_start": start, "latest_start": start}
        for name, start in [("early", "06:00"), ("middle", "10:00"), ("late", "14:00"), ("night", "22:00")]
    ]
    contract = {"name": "all", "shifts": [shift["name"] for shift in shifts], "days": 5, "min_consecutive_days": 2}
    contract |= {"max_shifts": {"night": 3}, "overtime": {"after": "24 h", "factor": 1.5}}
    model = build_model(
        5 + 3 * np.sin((np.arange(240) - 8) * np.pi / 12), handle_time=1200, shift=shifts, contract=[contract],
        people=[Person(f"p{n}", "all", skills=("senior",) * (n < 8)) for n in range(24)],
        cover=[{"skill": "senior", "min": 1, "when": "06:00-22:00"}],
        target={"service_level": 0.8, "within": "20 min"}, operation={"cyclic": True},
    )  # fmt: skip
    search = IncumbentSearch(model, "best")
    draft = finish(search.first_roster())
    first = draft.cost(search.rules)
    assert finish(HorizonSearch.of(search.rules, search.requirement, np.full(240, 5)).cool(draft, 0))
    candidate = candidate_of(search.rules, draft)
    assert candidate.service.meets_target and candidate.cost == pytest.approx(draft.cost(search.rules))
    assert candidate.cost < first

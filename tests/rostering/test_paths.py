"""Graphs against the audit, shortest paths against enumeration, and column generation against listing every path."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from builders import build_model

from scheduler.errors import InputError
from scheduler.model import Assignment, Person
from scheduler.rostering.audit import broken_rules
from scheduler.rostering.draft import OFF, Draft
from scheduler.rostering.program import Program, by_paths
from scheduler.rostering.rules import Rules
from scheduler.rostering.rules.graphs import all_paths
from scheduler.rostering.rules.shortest_path import cheapest_path

HOUR, DAY = 3600, 86400
SHIFTS = [("day", 6, 12), ("night", 18, 6)]
RULES = [
    {"min_hours": "18 h"},
    {"max_hours": "42 h"},
    {"min_hours": "24 h", "max_hours": "30 h", "hours_over": "horizon"},
    {"min_consecutive_days": 2},
    {"max_consecutive_days": 3},
    {"min_consecutive_days_off": 2},
    {"consecutive_days_off": 2},
    {"max_consecutive": {"night": 2}},
    {"max_shifts": {"night": 2, "day": 3}},
    {"max_weekends": 0},
    {"rest_after": {"night": "40 h"}},
    {"start_spread": "6 h"},
    {"overtime": {"after": "20 h", "factor": 2}},
]


def random_model(seed, people=1, days=8):
    random = np.random.default_rng(seed)
    shifts = [
        {"name": name, "length": f"{length} h", "earliest_start": f"{hour}:00", "latest_start": f"{hour}:00"}
        for name, hour, length in SHIFTS
    ]
    shifts[0]["not_followed_by"] = ["night"] * (random.random() < 0.3)
    contract = {"name": "all", "shifts": ["day", "night"], "days": 5, "max_shifts": {"night": 4}}
    for index in random.choice(len(RULES), 4, replace=False):
        contract |= RULES[index]
    edge = random.choice(["unknown", "previous", "cyclic"])
    model = build_model(
        [1] * 4 * days, period="6 h", shift=shifts, contract=[contract], operation={"cyclic": bool(edge == "cyclic")},
        people=people and [Person(f"p{n}", "all") for n in range(people)],
    )  # fmt: skip
    night = Assignment("p0", "all", "night", -6 * HOUR, 0)
    return replace(model, previous=(night,)) if edge == "previous" else model


def rules_or_none(model):
    try:
        return Rules(model)
    except InputError:
        return None


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_the_paths_are_the_rosters_that_pass_the_audit(seed):
    model = random_model(seed)
    options = [
        [None, *(Assignment("p0", "all", s, day * DAY + h * HOUR, day * DAY + (h + n) * HOUR) for s, h, n in SHIFTS)]
        for day in range(model.timeline.days)
    ]
    rosters = (tuple(filter(None, choice)) for choice in itertools.product(*options))
    lawful = {roster for roster in rosters if not broken_rules(model, roster)}
    rules = rules_or_none(model)
    if rules is None:
        assert not lawful
        return
    paths = all_paths(rules.graphs, 0, rules.groups[0].regime.ruled_out == 0, 10**4)
    idle = Draft.of_named(rules)
    drafts = (replace(idle, duty=np.where(path < len(rules.duties.day), path, OFF)[None]) for path in paths)
    assert {draft.roster(rules) for draft in drafts} == lawful


@pytest.mark.parametrize("seed", range(12))
def test_the_cheapest_path_lies_between_its_bound_and_what_is_found(seed):
    rules = rules_or_none(random_model(seed, days=10)) or Rules(random_model(0, days=10))
    ruled_out, path = rules.groups[0].regime.ruled_out, np.zeros(10, np.int64)
    paths = all_paths(rules.graphs, 0, ruled_out == 0, 10**5)
    for price in np.random.default_rng(seed).normal(-1, 1, (5, len(ruled_out))) + ruled_out:
        least = price[paths].sum(axis=1).min()
        value, bound = cheapest_path(rules.graphs, 0, price, 0.0, 1, 1, path)
        assert bound - 1e-9 <= least <= value + 1e-9
        assert value == pytest.approx(price[path].sum()) and (paths == path).all(axis=1).any()
        assert cheapest_path(rules.graphs, 0, price, 0.0, 4, 400, path) == pytest.approx((least, least))


@pytest.mark.parametrize("people", [4, None])
@pytest.mark.parametrize("seed", range(6))
def test_generating_columns_gives_the_bound_that_listing_them_all_does(seed, people, monkeypatch):
    rules = rules_or_none(random_model(seed, people)) or Rules(random_model(0, people))
    needed = (np.random.default_rng(seed).random(32) < 0.4) * (np.arange(32) % 4 > 0)
    solutions = []
    for most_listed in (10**5, 0):
        monkeypatch.setattr(by_paths, "MOST_LISTED", most_listed)
        program = Program(rules)
        program.require(needed)
        solutions.append(program.solve(whole=False))
    listed, generated = solutions
    assert listed.outcome == generated.outcome
    if listed.outcome == "optimal":
        assert listed.bound * (1 - 1e-3) <= generated.bound <= listed.bound * (1 + 1e-7)

"""Rosters from random rules obey them, and the families of tours are exactly the lawful tours."""

import itertools
from collections import Counter

import numpy as np
import pytest
from builders import build_model
from enumeration import all_tours
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from scheduler.model import Staffing
from scheduler.planning.searching.heuristic import PrimalHeuristic
from scheduler.planning.searching.requirements import CoverRequirement
from scheduler.planning.searching.steps import finish
from scheduler.rostering.audit import broken_rules
from scheduler.rostering.program import Program
from scheduler.rostering.rules import Rules
from scheduler.rostering.rules.tours import Tours

HOUR, DAY = 3600, 86400
QUICK = settings(
    max_examples=40, deadline=None, derandomize=True, database=None, suppress_health_check=list(HealthCheck)
)


@st.composite
def random_rules(draw, days=(1, 3, 7, 10, 14), hours=2, most_shifts=3, with_breaks=True):
    """A round-the-clock model whose periods last `hours`, with one contract."""
    shifts = []
    for index in range(draw(st.integers(1, most_shifts))):
        length = draw(st.integers(1, 12 // hours + 1))
        shift = {"name": f"shift {index}", "length": f"{length * hours} h"}
        if index:
            shift["earliest_start"], shift["latest_start"] = (
                f"{draw(st.sampled_from(range(0, 24, hours)))}:00" for _ in "ab"
            )
        window = {"length": f"{hours} h", "earliest": f"{hours} h", "latest": f"{(length - 2) * hours} h"}
        if with_breaks and length >= 4:
            shift["breaks"] = [window | {"paid": paid} for paid in draw(st.lists(st.booleans(), max_size=2))]
        shifts.append(shift)
    worked = draw(st.integers(1, 7))
    contract = {
        "name": "all",
        "shifts": [shift["name"] for shift in shifts],
        "days": worked,
        "consecutive_days_off": draw(st.integers(0, min(7 - worked, 3))),
        "min_rest": f"{draw(st.sampled_from([0, 8, 11, 14, 20, 36]))} h",
        "start_spread": draw(st.sampled_from([None, "0 h", "4 h", "9 h", "13 h"])),
    }
    periods = draw(st.sampled_from(days)) * 24 // hours
    operation = {"cyclic": draw(st.booleans()), "shrinkage": draw(st.sampled_from([0, 0.3]))}
    return build_model([1] * periods, period=f"{hours} h", shift=shifts, contract=[contract], operation=operation)


def assert_lawful(model, roster):
    """The work rules once more, apart from the project's own audit."""
    contract, horizon = model.settings.contract[0], model.timeline.days * DAY
    for _, shifts in itertools.groupby(roster, lambda worked: worked.person):
        shifts = list(shifts)
        for worked in shifts:
            rule = model.shifts[worked.shift]
            assert worked.end - worked.start == rule.length
            latest = DAY - 1 if rule.latest_start is None else rule.latest_start
            assert (worked.start - rule.earliest_start) % DAY <= (latest - rule.earliest_start) % DAY
            for (begin, end), window in zip(worked.breaks, rule.breaks, strict=True):
                assert window.earliest <= begin - worked.start <= window.latest and end - begin == window.length
            assert len(set(worked.breaks)) == len(worked.breaks)
        starts = [worked.start for worked in shifts[1:]] + [shifts[0].start + horizon] * model.operation.cyclic
        assert all(start - worked.end >= contract.min_rest for worked, start in zip(shifts, starts, strict=False))
        for first in range(0, model.timeline.days, 7):
            week = [worked.start for worked in shifts if first <= worked.start // DAY < first + 7]
            days = {start // DAY - first for start in week}
            assert len(week) == len(days) == min(contract.days, model.timeline.days - first)
            assert "-" * contract.consecutive_days_off in "".join("w" if day % 7 in days else "-" for day in range(14))
            if contract.start_spread is not None:
                assert min(max((start - other) % DAY for start in week) for other in week) <= contract.start_spread


@pytest.mark.slow
@QUICK
@given(random_rules(), st.integers(0, 100))
def test_every_roster_from_random_rules_obeys_them(model, seed):
    rules = Rules(model)
    needed = np.random.default_rng(seed).integers(0, 4, model.timeline.periods)
    heuristic = PrimalHeuristic(Program(rules), CoverRequirement(model, needed), needed)
    first = finish(heuristic.first_roster(rounds=1))
    if first is None:
        return
    for draft in [first, *filter(None, itertools.islice(heuristic.cheaper_rosters(first), 12))]:
        roster = draft.roster(rules)
        assert_lawful(model, roster)
        assert broken_rules(model, roster) == []
        assert (Staffing.of_roster(model, roster).on_duty >= needed).all()


@QUICK
@given(random_rules(days=(1, 2, 4), hours=6, most_shifts=2, with_breaks=False))
def test_the_families_hold_each_lawful_tour_and_no_other(model):
    rules = Rules(model)
    tours, duties = Tours(model, rules.duties), rules.duties

    def paths(index, earliest=0):
        layer = tours.layers[index]
        for i in range(earliest, len(layer.duties)):
            for rest in paths(layer.following, layer.then[i]) if layer.following >= 0 else [()]:
                yield (layer.duties[i], *rest)

    held = {
        frozenset((f"shift {duties.shift[duty]}", duties.first[duty] * 6 * HOUR) for run in runs for duty in run)
        for family in tours.families(rules.groups[0])
        for runs in itertools.product(*(paths(run) for run in family.runs))
    }
    lawful = all_tours(model, model.settings.contract[0])
    assert held == {frozenset((worked.shift, worked.start) for worked in tour) for tour in lawful}


@settings(QUICK, max_examples=15)
@given(random_rules(days=(1, 3), hours=3), st.integers(0, 100))
def test_a_whole_solution_is_dealt_out_exactly(model, seed):
    program, periods = Program(Rules(model)), model.timeline.periods
    program.require(np.random.default_rng(seed).integers(0, 4, periods))
    program.minimise_cost(budget=5000)
    solution = program.solve(whole=True, nodes=50)
    if solution.counts is not None:
        draft = program.draft(solution)
        assert_lawful(model, draft.roster(program.rules))
        assert draft.columns(program.rules)[:periods] == pytest.approx(solution.columns[:periods], abs=1e-5)
        assert draft.cost(program.rules) == pytest.approx(solution.cost)


def cheapest_cover(needed, shifts, **contract):
    """The cheapest roster for hourly needs, and its model."""
    operation = {key: contract.pop(key) for key in ("cyclic",) if key in contract}
    contract = {"name": "all", "shifts": [shift["name"] for shift in shifts], **contract}
    model = build_model([1] * len(needed), shift=shifts, contract=[contract], operation=operation)
    program = Program(Rules(model))
    program.require(np.array(needed))
    program.minimise_cost(budget=200)
    solution = program.solve(whole=True)
    return solution.counts and program.draft(solution).roster(program.rules)


def headcount(roster):
    return len(Counter(worked.person for worked in roster))


EIGHT = [{"name": "eight", "length": "8 h"}]


def hours(*spells, days):
    return [int(any(begin <= hour < end for begin, end in spells)) for hour in range(24 * days)]


@pytest.mark.parametrize(
    ("rule", "people"),
    [({"min_rest": "8 h"}, 1), ({"min_rest": "9 h"}, 2), ({"min_rest": "8 h", "start_spread": "7 h"}, 2)],
)
def test_a_late_shift_then_an_early_one(rule, people):
    assert headcount(cheapest_cover(hours((14, 22), (30, 38), days=2), EIGHT, days=2, **rule)) == people


@pytest.mark.parametrize(("cyclic", "people"), [(False, 1), (True, 2)])
def test_rest_wraps_round_a_cyclic_horizon(cyclic, people):
    assert headcount(cheapest_cover(hours((2, 10), (40, 48), days=2), EIGHT, days=2, cyclic=cyclic)) == people


@pytest.mark.parametrize(("free_days", "people"), [((5, 6), 1), ((0, 6), 1), ((2, 5), 2)])
def test_days_off_are_in_a_row_and_sunday_is_next_to_monday(free_days, people):
    spells = [(24 * day + 8, 24 * day + 16) for day in range(7) if day not in free_days]
    assert headcount(cheapest_cover(hours(*spells, days=7), EIGHT, days=5, consecutive_days_off=2)) == people


def test_two_people_take_their_breaks_in_turn_and_max_people_is_kept():
    shift = EIGHT[0] | {"breaks": [{"length": "1 h", "earliest": "3 h", "latest": "4 h"}]}
    shift |= {"earliest_start": "08:00", "latest_start": "08:00"}
    roster = cheapest_cover(hours((8, 16), days=1), [shift], days=1)
    assert sorted(worked.breaks[0][0] // HOUR for worked in roster) == [11, 12]
    assert cheapest_cover(hours((8, 16), days=1), [shift], days=1, max_people=1) is None

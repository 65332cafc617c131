from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from builders import build_model

from scheduler.model import Absence, Assignment, Person, Pin
from scheduler.planning.loop import solve
from scheduler.planning.replanning.changes import with_past
from scheduler.rostering.audit import broken_rules
from scheduler.rostering.program import by_tours as program

HOUR, DAY = 3600, 86400


def ward(people, days=4, arrivals=0.01, operation=None, **contract):
    """A day shift from 06:00 and a night shift from 18:00. Both are needed, from the first morning on."""
    shifts = [
        {"name": name, "length": "12 h", "earliest_start": start, "latest_start": start}
        for name, start in [("day", "06:00"), ("night", "18:00")]
    ]
    return build_model(
        np.broadcast_to(arrivals, 4 * days),
        period="6 h",
        shift=shifts,
        contract=[{"name": "ward", "shifts": ["day", "night"], "days": days, "min_rest": "0 h", **contract}],
        people=people and [person if isinstance(person, Person) else Person(person, "ward") for person in people],
        operation={"cyclic": True, **(operation or {})},
    )


def planned(model):
    plan = solve(model, 120)
    assert plan.stopped_by != "time limit"
    return plan


def worked(plan, name):
    return {(shift.start // DAY, shift.shift) for shift in plan.roster if shift.person == name}


def test_two_people_with_no_wishes_share_the_nights():
    plan = planned(ward(["Ada", "Bo"]))
    assert [(load.nights, load.paid_hours) for load in plan.workloads] == [(2, 48), (2, 48)]


def test_hours_are_shared_evenly():
    assert [load.paid_hours for load in planned(ward(list("ABCD"), min_rest="11 h")).workloads] == [24] * 4


def test_wishes_come_before_an_even_share():
    plan = planned(ward([Person("Ada", "ward", preferred_shifts=("night",)), "Bo"]))
    assert [(load.nights, load.wishes_met) for load in plan.workloads] == [(4, 1), (0, 0)]


def test_cost_comes_before_wishes():
    model = ward([Person("Ada", "ward", preferred_days_off=(1,)), "Bo", Person("Cy", "locum")])
    locum = model.settings.contract[0].model_copy(update={"name": "locum", "hourly_cost": 1.1})
    plan = planned(
        replace(model, settings=model.settings.model_copy(update={"contract": (*model.settings.contract, locum)}))
    )
    assert (plan.cost, worked(plan, "Cy"), plan.workloads[0].wishes_met) == (96, set(), 0)


@pytest.mark.parametrize("most_families", [program.MOST_FAMILIES, 0], ids=["apart", "pooled"])
def test_absences_pins_and_last_week_are_respected(monkeypatch, most_families):
    monkeypatch.setattr(program, "MOST_FAMILIES", most_families)
    people = [
        Person("Ada", "ward", (Absence("2026-01-06", date(2026, 1, 6)),)),
        Person("Bo", "ward", pins=(Pin("Wed night", 2, "night"),)),
        Person("Cy", "ward", (Absence("Thu 05:00-07:00", 3, 5 * HOUR, 7 * HOUR),)),
        "Di",
    ]
    model = replace(ward(people, min_rest="13 h"), previous=(Assignment("Di", "ward", "night", -6 * HOUR, 6 * HOUR),))
    plan = planned(model)
    assert plan.status == "optimal" and broken_rules(model, plan.roster) == []
    assert not worked(plan, "Ada") & {(0, "night"), (1, "day"), (1, "night")}
    assert (2, "night") in worked(plan, "Bo") and all(day != 1 for day, shift in worked(plan, "Bo") if shift == "night")
    assert not worked(plan, "Cy") & {(2, "night"), (3, "day")}
    assert all(day > 0 for day, _ in worked(plan, "Di"))


def test_forced_hours_go_where_service_is_worst():
    arrivals = np.tile([1.0, 2, 2, 1], 2)
    arrivals[5:7] = 6
    plan = planned(ward(list("ABCDE"), days=2, arrivals=arrivals, min_days=1))
    assert plan.coverage.staffing.on_duty.tolist() == [1, 1, 1, 1, 1, 2, 2, 1]


def test_too_few_people_get_the_closest_roster_the_rule_and_a_cure():
    model = ward(
        [
            Person("Ada", "ward", (Absence("Tue 08:00-12:00", 1, 8 * HOUR, 12 * HOUR),)),
            Person("Bo", "ward", (Absence("Tue 09:00-10:00", 1, 9 * HOUR, 10 * HOUR),)),
        ]
    )
    plan = planned(model)
    assert (plan.status, plan.lower_bound, plan.gap) == ("short", None, None)
    assert np.flatnonzero(plan.coverage.service.misses["min_staff"]).tolist() == [5, 6]
    assert broken_rules(model, plan.roster) == []
    assert {obstacle.key for obstacle in plan.obstacles} >= {"people.file", "unavailable"}
    assert plan.cures[0] == "one more on `ward`"
    assert "lift the `unavailable` of Ada (Tue 08:00-12:00)" in plan.cures


def test_max_people_is_named_with_the_number_that_would_do():
    plan = planned(ward(None, operation={"min_staff": 3}, max_people=4))
    assert (plan.status, plan.people, plan.obstacles[0].key) == ("short", 4, "max_people")
    assert plan.cures[0] == "2 more on `ward` (`max_people` = 6)"
    assert plan.coverage.staffing.on_duty.min() == 2


def test_replanning_keeps_the_past_and_moves_only_what_it_must():
    published = planned(ward(list("ABCD"))).roster
    ill = published[-1].person
    away = tuple(Absence(f"2026-01-0{day}", date(2026, 1, day)) for day in (7, 8))
    model = ward([Person(name, "ward", away if name == ill else ()) for name in "ABCD"])
    plan = planned(with_past(model, published, 2 * DAY))
    lost = [shift for shift in published if shift.person == ill and shift.start >= 2 * DAY]
    assert lost and plan.status == "feasible"
    assert set(published) - set(plan.roster) == set(lost)
    assert len(plan.changes) == 2 * len(lost)


def test_replanning_an_unchanged_week_changes_nothing():
    model = ward(None)
    published = planned(model).roster
    plan = planned(with_past(model, published, DAY))
    assert (plan.roster, plan.changes) == (published, ())


def test_a_new_forecast_adds_people_and_leaves_the_others_alone():
    published = planned(ward(None)).roster
    plan = planned(with_past(ward(None, arrivals=[0.01] * 13 + [20, 20, 0.01]), published, 3 * DAY))
    assert plan.status == "feasible" and set(published) < set(plan.roster)
    assert [(change.before, change.after.start) for change in plan.changes] == [(None, 3 * DAY + 6 * HOUR)]

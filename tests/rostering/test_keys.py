"""Each rule on a case that can be worked out on paper: how much of a fortnight's cover can Ada give alone?"""

from dataclasses import replace

import pytest
from work_models import ward

from scheduler.errors import InputError
from scheduler.rostering.audit import broken_rules
from scheduler.rostering.pay import cost_of
from scheduler.rostering.program import Program
from scheduler.rostering.rules import Rules

ADA = "name,contract\nAda,nurse\n"
NIGHTS = ('shift = "early"', 'shift = "night"')
CYCLIC = ('period = "1 h"', 'period = "1 h"\ncyclic = true')


def fortnight(folder, rule, *changes, shifts='["early"]', people=ADA, **more):
    """From Monday 5 January, with an early shift wanted each day."""
    folder.mkdir(exist_ok=True)
    days = "" if "days =" in rule.split("\n")[0][:6] or "pattern" in rule else "days = 7\n"
    own = ('["early", "late", "night"]\ndays = 5', f"{shifts}\n{days}{rule}")
    return ward(folder, own, *changes, people=people, **more)


def nearest(model):
    """The roster that leaves the fewest missing, at the least cost."""
    program = Program(Rules(model))
    program.minimise_cost(missing_price=program.rules.missing_price)
    solution = program.solve(whole=True)
    roster = program.draft(solution).roster(program.rules)
    assert broken_rules(model, roster) == []
    assert solution.cost == pytest.approx(cost_of(model, roster))
    return roster


def last_week(*days, shift="early", hour="06"):
    return "person,contract,shift,start\n" + "".join(f"Ada,nurse,{shift},2026-01-0{day} {hour}:00\n" for day in days)


@pytest.mark.parametrize(
    ("rule", "changes", "shifts"),
    [
        ('max_hours = "30 h"', [], 6),
        ('max_hours = "30 h"\nhours_over = "horizon"', [], 7),
        ("max_consecutive_days = 4", [], 12),  # 4, 4 and 4
        ("max_consecutive_days = 4", [CYCLIC], 11),  # three days off part the ring
        ("max_consecutive = { early = 2 }", [], 10),
        ("min_consecutive_days_off = 3\nmax_consecutive_days = 5", [], 10),  # 5, 5, and a last day off
        ("max_shifts = { early = 9 }", [], 9),
        ("max_weekends = 1", [], 12),
        ('pattern = ["early", "early", "off"]', [], 10),
    ],
)
def test_a_rule_limits_the_shifts_and_the_audit_names_it(tmp_path, rule, changes, shifts):
    model = fortnight(tmp_path / "with", rule, *changes)
    assert len(nearest(model)) == shifts
    every_day = nearest(fortnight(tmp_path / "without", "", *changes))
    assert len(every_day) == 14
    key = "max_consecutive_days" if "days_off" in rule else rule.split()[0]
    assert f"`{key}`" in broken_rules(model, every_day)[0]


@pytest.mark.parametrize(
    ("rule", "cost"),
    [
        ("", 80),
        ("min_consecutive_days = 3", 240),
        ('min_hours = "20 h"', 480),
        ('min_hours = "20 h"\nhours_over = "horizon"', 400),
        ('overtime = { after = "6 h", factor = 1.5 }', 90),
    ],
)
def test_what_one_thursday_costs(tmp_path, rule, cost):
    model = fortnight(tmp_path, rule, ("min = 1", 'min = 1\nwhen = "2026-01-08"'))
    assert cost_of(model, nearest(model)) == pytest.approx(cost)


@pytest.mark.parametrize(
    ("rule", "change", "shifts"),
    [
        ("", None, 3),
        ('rest_after = { night = "46 h" }', None, 2),  # Monday's night rules out Wednesday morning
        ("", ('name = "early"', 'name = "early"\nnot_followed_by = ["late"]'), 2),
    ],
)
def test_what_may_follow_what(tmp_path, rule, change, shifts):
    wanted = "".join(
        f'[[cover]]\nshift = "{s}"\nwhen = "2026-01-0{d}"\nmin = 1\n' for s, d in [("night", 5), ("late", 8)]
    )
    changes = [("min = 1", 'min = 1\nwhen = "2026-01-07"'), ("days = 14", "days = 5"), *filter(None, [change])]
    assert len(nearest(fortnight(tmp_path, rule, *changes, shifts='["early", "late", "night"]', more=wanted))) == shifts


@pytest.mark.parametrize(
    ("rule", "previous", "first_days"),
    [
        ("max_consecutive_days = 4", last_week(1, 2, 3, 4), [1, 2, 3]),
        ('pattern = ["early", "early", "off"]', last_week(1, 3, 4), [1, 2]),
        ("min_consecutive_days_off = 3", last_week(3), [2, 3]),
    ],
)
def test_rules_run_on_from_the_previous_roster(tmp_path, rule, previous, first_days):
    model = fortnight(tmp_path, rule, ("days = 14", "days = 4"), previous=previous)
    assert [shift.start // 86400 for shift in nearest(model)] == first_days


def test_last_sunday_night_covers_monday_morning(tmp_path):
    small_hours = ('shift = "early"', 'when = "2026-01-05 00:00-06:00"')
    model = fortnight(tmp_path, "", small_hours, previous=last_week(4, shift="night", hour="22"))
    program = Program(Rules(model))
    assert program.solve(whole=True).cost == 0
    assert Program(Rules(replace(model, previous=()))).solve(whole=True).outcome == "infeasible"


@pytest.mark.parametrize(
    ("when", "previous", "shifts"),
    [
        ("2026-01-06 to 2026-01-10", None, 5),  # nothing tells of the Sunday before, so it is like the one after
        ("2026-01-06 to 2026-01-10", last_week(4), 4),
        ("2026-01-13 to 2026-01-17", None, 5),  # the Sunday before is off
        ("2026-01-11; 2026-01-13 to 2026-01-17", None, 5),
    ],
)
def test_days_off_really_adjoin(tmp_path, when, previous, shifts):
    wanted, files = ("min = 1", f'min = 1\nwhen = "{when}"'), {"previous": previous} if previous else {}
    assert len(nearest(fortnight(tmp_path, "days = 5\nconsecutive_days_off = 2", wanted, **files))) == shifts


def test_a_shift_starts_only_on_its_days(tmp_path):
    mornings, weekends = ('shift = "early"', 'when = "06:00-14:00"'), ('"early"\n', '"early"\ndays = ["Sat-Sun"]\n')
    model = fortnight(tmp_path / "with", "", mornings, weekends)
    assert [shift.start // 86400 for shift in nearest(model)] == [5, 6, 12, 13]
    assert "its `days`" in broken_rules(model, nearest(fortnight(tmp_path / "without", "")))[0]


def test_paid_leave_counts_among_days_and_lowers_the_hours(tmp_path):
    people = "name,contract,paid_leave\nAda,nurse,2026-01-06 to 2026-01-07\n"
    assert len(nearest(fortnight(tmp_path / "days", "days = 5", people=people))) == 3 + 5
    assert len(nearest(fortnight(tmp_path / "hours", 'days = 4\nmax_hours = "16 h"', people=people))) == 1 + 2


def test_a_meeting_takes_a_senior_off_the_ward(tmp_path):
    people = (
        "name,contract,skills,busy\nAda,nurse,senior,Mon 09:00-10:00\nBo,nurse,senior,Mon 11:00-12:00\nCy,nurse,,\n"
    )
    senior = ('shift = "early"', 'skill = "senior"\nwhen = "2026-01-05 06:00-14:00"')
    assert [shift.person for shift in nearest(fortnight(tmp_path, "", senior, people=people))] == ["Ada", "Bo"]


def test_an_unpaid_break_goes_where_the_premium_is(tmp_path):
    lunch = (
        'latest_start = "06:00"',
        'latest_start = "06:00"\nbreaks = [{ length = "1 h", earliest = "2 h", latest = "5 h" }]',
    )
    model = fortnight(
        tmp_path, "", lunch, ("days = 14", "days = 1"), more='[[premium]]\nwhen = "10:00-11:00"\nfactor = 2'
    )
    (shift,) = nearest(model)
    assert (shift.breaks[0][0] // 3600, cost_of(model, (shift,))) == (10, 70)


def test_the_night_on_which_the_clocks_go_back_lasts_nine_hours(tmp_path):
    autumn = [("2026-01-05", "2026-10-24"), ("days = 14", "days = 2"), ('"1 h"', '"1 h"\ntimezone = "Europe/Berlin"')]
    roster = nearest(fortnight(tmp_path, "", NIGHTS, *autumn, shifts='["night"]'))
    assert [(shift.end - shift.start) / 3600 for shift in roster] == [9, 8]


def test_unnamed_staff_enter_a_rotation_where_they_are_needed(tmp_path):
    roster = nearest(fortnight(tmp_path, f"pattern = {['early'] * 4 + ['off'] * 4}", people=None))
    assert (len(roster), len({shift.person for shift in roster})) == (14, 2)


def test_whoever_cannot_keep_their_own_rules_is_named_with_them(tmp_path):
    people = "name,contract,unavailable\nAda,nurse,\nBo,nurse,Tue; Thu; Sat\nCy,nurse,Mon-Fri\n"
    model = fortnight(tmp_path, 'min_hours = "24 h"\nmin_consecutive_days = 2\nmax_consecutive_days = 6', people=people)
    with pytest.raises(InputError) as error:
        Rules(model)
    bo, cy = error.value.problems
    assert (
        "Bo has no roster that keeps `min_hours` and `min_consecutive_days` of `nurse`, given their `unavailable`" in bo
    )
    assert "Cy has no roster that keeps `min_hours` of" in cy

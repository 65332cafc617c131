from datetime import date

import numpy as np
import pytest
from work_models import ward

from scheduler.model import Settings, Timeline
from scheduler.model.cover import NO_LIMIT
from scheduler.model.when import parse_when
from scheduler.reading import read_roster

HOUR = 3600
COVER = 'shift = "early"\nmin = 1'
BERLIN = ("[operation]", '[operation]\ntimezone = "Europe/Berlin"')


def hours_of(when, days=7, cyclic=False):
    return np.flatnonzero(parse_when(when).periods(Timeline(date(2026, 1, 5), days, HOUR), cyclic)).tolist()


@pytest.mark.parametrize(
    ("when", "hours"),
    [
        ("Tue", range(24, 48)),
        ("sun-Monday", [*range(24), *range(144, 168)]),
        (date(2026, 1, 7), range(48, 72)),
        ("2026-01-10 to 2026-02-01", range(120, 168)),
        ("Sun 22:00-02:00", [0, 1, 166, 167]),
        ("Mon, Wed 8:30 - 09:30", [8, 9, 56, 57]),
        (["Mon 23:00-24:00", "2026-01-06 01:00-02:00"], [23, 25]),
    ],
)
def test_a_when_names_its_hours(when, hours):
    assert hours_of(when) == list(hours)


def test_a_cyclic_horizons_last_night_reaches_its_first_morning():
    assert hours_of("2026-01-07 23:00-01:00", days=3) == [71]
    assert hours_of("2026-01-07 23:00-01:00", days=3, cyclic=True) == [0, 71]


@pytest.mark.parametrize(("start", "hours"), [("2026-10-19", 9), ("2026-03-23", 7)])
def test_a_shift_with_an_end_follows_the_clocks(tmp_path, write, start, hours):
    model = ward(tmp_path, BERLIN, ("2026-01-05", start))
    rows = "".join(f"Ann,{model.timeline.date(day)},night\n" for day in (4, 5))
    friday, saturday = read_roster(model, write(f"person,date,shift\n{rows}"))
    assert (friday.end - friday.start, saturday.end - saturday.start) == (8 * HOUR, hours * HOUR)
    unnamed = f"person,start,end\nAnn,{model.timeline.text(saturday.start)},{model.timeline.text(saturday.end)}"
    assert read_roster(model, write(unnamed)) == (saturday,)


def test_covers_alone_make_a_model_that_is_always_open(tmp_path):
    model = ward(tmp_path, ('period = "1 h"', ""), ('"8 h"', '"7.5 h"'))
    assert model.demand.open.all() and not model.demand.arrivals.any()
    assert (model.timeline.period, model.operation.min_staff) == (1800, 0)


def test_covers_hold_only_while_the_place_is_open(tmp_path):
    hours = ("[operation]", '[operation]\nopen = "Mon-Fri 06:00-22:00"\nclosed = [2026-01-06]')
    by_day, by_period = ward(tmp_path, hours, more='[[cover]]\nwhen = "Mon-Tue 21:00-07:00"\nmax = 3').covers
    assert by_day.least.tolist() == [1, 0, 1, 1, 1, 0, 0, 1, 1, 1, 1, 1, 0, 0]
    assert np.flatnonzero(by_period.most < NO_LIMIT).tolist() == [21, 54, 189, 198, 213, 222]


def test_arrivals_outside_the_opening_hours_are_left_out_with_a_warning(read):
    rows = "".join(f"2026-01-05 {hour:02}:00,10\n" for hour in range(8, 12))
    model = read(f"start,arrivals\n{rows}", {"open": "09:00-13:00"}, handle_time="5 min")
    assert model.demand.per_period[model.demand.open].tolist() == [10, 10, 10, 0]
    assert model.demand.arrivals.sum() == 30 and "10 arrivals come while the place is closed" in model.warnings[0]


def test_the_higher_premium_applies_also_past_the_horizon(tmp_path):
    more = '[[premium]]\nwhen = "22:30-06:00"\nfactor = 1.5\n[[premium]]\nwhen = "Sun"\nfactor = 1.25'
    last_night = ward(tmp_path, more=more).pay_factors[14 * 24 - 3 : 14 * 24 + 7]
    assert last_night.tolist() == [1.25, 1.375, *[1.5] * 7, 1]


def test_people_have_skills_leave_and_meetings(tmp_path):
    people = 'name,Skills,Paid leave,busy\nAnn,"Senior; triage",2026-01-08 to 2026-01-09,Tue 13:00-14:30\nBo,,,'
    model = ward(tmp_path, ("days = 5", 'days = 5\nskills = "nurse"'), people=people)
    ann, bo = model.people
    assert [model.has_skill(skill, "nurse", "Ann") for skill in ("senior", "nurse", "chief")] == [True, True, False]
    assert not model.has_skill("senior", "nurse", "Bo") and not model.busy_periods(bo).any()
    assert model.leave_days(ann) == {3, 4}
    assert np.flatnonzero(model.busy_periods(ann)).tolist() == [37, 38, 205, 206]


def test_a_skill_that_is_nearly_a_covers_gets_a_warning(tmp_path):
    people = "name,skills\nAnn,SENIOR;triage\nBo,senoir"
    (warning,) = ward(tmp_path, (COVER, 'skill = "senior"\nmin = 1'), people=people).warnings
    assert warning == 'people.csv, row 3: no cover asks for "senoir"; did you mean "senior"?'


def test_unnamed_staff_may_have_a_previous_roster(tmp_path):
    previous = "person,date,shift\nnurse 1,2026-01-04,night"
    model = ward(tmp_path, more='[people]\nprevious_roster = "previous.csv"', previous=previous)
    assert model.people is None and [(s.start, s.end) for s in model.previous] == [(-2 * HOUR, 6 * HOUR)]


def test_settings_come_back_from_the_summarys_form(tmp_path):
    rules = 'rest_after = { night = "46 h" }\nmax_shifts = { night = 4 }\novertime = { after = "32 h", factor = 2 }'
    settings = ward(
        tmp_path, ("days = 5", f"days = 5\n{rules}"), ("min = 1", 'min = 1\nwhen = ["Mon", "Fri"]')
    ).settings
    again = Settings.model_validate(settings.model_dump(mode="json", exclude_none=True))
    assert again == settings and hash(again) == hash(settings)


@pytest.mark.parametrize(
    ("table", "least"),
    [
        ("start,min\n2026-01-05 08:00,2\n2026-01-05 09:00,3", {8: 2, 9: 3}),
        ("Date;Time;Calls;Agents required\n05.01.2026;08:00;70;2,2\n05.01.2026;08:30;90;3,1", {8: 4}),
        ("start,end,nurses\n2026-01-05 22:00,2026-01-06 01:00,2", {22: 2, 23: 2, 24: 2}),
        ("start,scheduled,on_duty\n2026-01-05 08:00,5,4\n2026-01-05 09:00,0,0", {8: 5}),
        ("time,Mon,Tue\n08:00,1,2\n09:00,0,0", {8: 1, 32: 2, 176: 1, 200: 2}),
        ("time,min\n08:00,1\n09:00,0", dict.fromkeys(range(8, 336, 24), 1)),
        ("date,min\n2026-01-06,2", dict.fromkeys(range(24, 48), 2)),
    ],
)
def test_a_table_of_minimums(tmp_path, table, least):
    (cover,) = ward(tmp_path, (COVER, 'file = "need.csv"'), need=table).covers
    assert {period: people for period, people in enumerate(cover.least.tolist()) if people} == least


def test_a_table_gives_a_shifts_minimums_and_the_horizon(tmp_path):
    changes = ("min = 1", 'file = "need.csv"'), ("start = 2026-01-05\ndays = 14", "")
    model = ward(tmp_path, *changes, need="day,needed\n2026-02-02,4\n2026-02-03,3\n2026-02-04,5\nTotal,12")
    assert model.timeline.start == date(2026, 2, 2) and model.covers[0].least.tolist() == [4, 3, 5]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("start,min\n2026-01-05 08:00,2\n2026-01-05 09:00,-1", 'row 3, column "min": "-1" is not a number of people'),
        ("start,min\n2026-01-05 08:00,2\n2026-01-05 08:00,3", "row 3: has the same time as row 2"),
        ("start,a,b\n2026-01-05 08:00,2,3", 'no one column of minimums among "a", "b"'),
        ("start,min\n2025-01-05 08:00,2", "outside the horizon"),
    ],
)
def test_a_faulty_table_of_minimums(tmp_path, refusal, table, message):
    assert message in refusal(ward, tmp_path, (COVER, 'file = "need.csv"'), need=table)


def rules(text):
    return "days = 5", text.replace("; ", "\n")


FAULTS = [
    ('end = "06:00"', "", 'shift "night", length: missing'),
    ('end = "06:00"', 'end = "06:00"\nlength = "8 h"', "end: takes the place of length"),
    ('latest_start = "22:00"', 'latest_start = "07:00"', "may start at 06:00, when it ends"),
    ('end = "06:00"', 'end = "06:30"', 'end: 06:30 is off the 1 h grid of operation.period; use "06:00"'),
    ('end = "06:00"', 'end = "06:00"\nnot_followed_by = ["erly"]', 'unknown shift "erly"; did you mean "early"?'),
    ('end = "06:00"', 'end = "06:00"\ndays = "Mon 08:00-09:00"', "takes whole days"),
    ('"8 h"', '"8 h"\ndays = "Mon-Fri"', 'cover 1, shift: needs "early" on 2026-01-10'),
    (*rules(""), 'contract "nurse", days: missing'),
    (*rules("days = 5; max_shifts = { nite = 2 }"), 'max_shifts: unknown shift "nite"'),
    (*rules("days = 5; max_shifts = 2"), "max_shifts: write a table by shift"),
    (*rules("days = 5; rest_after = { night = 46 }"), "rest_after.night: 46 is not a duration"),
    (*rules("days = 5; overtime = 1.5"), 'overtime: write it as { after = "40 h", factor = 1.5 }'),
    (*rules('days = 5; min_hours = "41 h"'), "min_hours: is more than the 40 h that days = 5 can give"),
    (*rules('min_hours = "48 h"; max_consecutive_days = 2'), "the 40 h that max_consecutive_days = 2 can give"),
    (*rules('days = 5; max_hours = "39 h"'), "max_hours: is less than the 40 h that days = 5 takes"),
    (*rules('min_hours = "37.5 h"; max_hours = "37.5 h"'), 'allow 40 h, or set hours_over = "horizon"'),
    (*rules('min_hours = "32 h"; max_hours = "24 h"'), 'min_hours: is more than max_hours = "24 h"'),
    (*rules("days = 5; min_consecutive_days = 4; max_consecutive_days = 3"), "is more than max_consecutive_days"),
    (*rules("days = 5; max_consecutive_days = 1"), "leaves no room in a week for days = 5"),
    (*rules('pattern = ["early", "off", "late"]'), 'at most 8 h between "late" and "early", and min_rest is "11 h"'),
    (*rules('pattern = ["night", "off", "early"]; rest_after = { night = "46 h" }'), "at most 24 h between"),
    (*rules('pattern = ["early"]; max_consecutive_days = 6'), "more than 6 working days in a row"),
    (*rules('pattern = ["early", "early", "off"]; min_consecutive_days_off = 2'), "days off that is 1 long"),
    (*rules('pattern = ["night", "off"]; max_shifts = { night = 6 }'), 'has 7 of "night" in the horizon'),
    (*rules('pattern = ["early", "off"]; max_hours = "24 h"'), "at least 32 h in some week"),
    (*rules('pattern = ["early", "of"]'), 'pattern: unknown shift "of"'),
    (*rules('pattern = ["off"]'), "has only days off"),
    (COVER, 'skill = "senior"\nmin = 1', 'cover 1, skill: nobody has the skill "senior"'),
    (COVER, 'shift = "erly"\nmin = 1', 'cover 1, shift: unknown shift "erly"'),
    (COVER, 'when = "Mon"', "cover 1: sets no limit"),
    (COVER, 'when = "Mondays at 9"\nmin = 1', 'cover 1, when: can\'t read "Mondays at 9"'),
    (COVER, 'min = 3\n[[cover]]\nwhen = "Tue"\nmax = 2', "more than max = 2 of cover 2 allows at 2026-01-06 00:00"),
    (COVER, f'{COVER}\n[[premium]]\nwhen = "Sun"\nfactor = 0.25', "premium 1, factor: must be at least 1"),
    ("[[cover]]", "[cover]", "under a line [[cover]]"),
    ("[operation]", '[operation]\nopen = "2025-01-01"', "operation.open: the place is never open"),
]


@pytest.mark.parametrize(("old", "new", "message"), FAULTS)
def test_one_fault_gives_one_message(tmp_path, refusal, old, new, message):
    (problem,) = refusal(ward, tmp_path, (old, new)).splitlines()
    assert problem.startswith("model.toml, ") and message in problem


@pytest.mark.parametrize("closed", ["[]", '"Sun"'])
def test_a_cyclic_horizon_must_hold_whole_rotations(tmp_path, refusal, closed):
    cyclic = ("[operation]", f"[operation]\ncyclic = true\nclosed = {closed}")
    assert "set demand.days = 15" in refusal(ward, tmp_path, cyclic, rules('pattern = ["early", "early", "off"]'))


@pytest.mark.parametrize(
    ("contract", "operation"),
    [
        ('min_hours = "36 h"; max_hours = "36 h"; hours_over = "horizon"', ""),
        ('pattern = ["early", "off"]; max_hours = "28 h"; hours_over = "horizon"', ""),
        ('pattern = ["night", "night", "off", "off"]; rest_after = { night = "64 h" }', ""),
        ('pattern = ["early"]; max_consecutive_days = 5', 'open = "Mon-Fri"'),
        ('days = 5; max_hours = "24 h"', 'open = "Mon-Wed"'),
        ('pattern = ["early", "off", "early", "off"]', "cyclic = true"),
    ],
)
def test_rules_that_only_just_fit_are_taken(tmp_path, contract, operation):
    assert ward(tmp_path, rules(contract), ("[operation]", f"[operation]\n{operation}")).contracts["nurse"]


def test_contradictions_come_together_with_other_faults(tmp_path, refusal):
    more = """
    [[contract]]
    name = "rota"
    pattern = ["late", "early", "off"]
    [[cover]]
    skill = "senoir"
    min = 1
    [[cover]]
    shift = "day"
    min = 1
    """
    people = "name,contract,skills\nAnn,nurse,senior"
    problems = refusal(ward, tmp_path, rules('days = 4; min_hours = "40 h"'), more=more, people=people).splitlines()
    places = ["cover 3, shift", 'contract "nurse", min_hours', 'contract "rota", pattern', "cover 2, skill"]
    assert [problem.removeprefix("model.toml, ").partition(":")[0] for problem in problems] == places
    assert 'did you mean "senior"?' in problems[-1]

"""A model file's faults: each is named once, with its place and cure, and all come in one run."""

import copy
import math
import tomllib

import pytest
from builders import PROJECT, SHARED, needs_shared
from hypothesis import given, settings
from hypothesis import strategies as st

from scheduler import InputError
from scheduler.reading import build_model, read_model

DEMAND = "start,calls\n" + "".join(f"2026-01-{day} {hour:02}:00,5\n" for day in range(12, 19) for hour in range(8, 20))
MODEL = """
[demand]
file = "demand.csv"
handle_time = "4 min"

[target]
service_level = 0.8
within = "20 s"

[operation]
period = "15 min"

[[shift]]
name = "full"
length = "8 h"
earliest_start = "08:00"
breaks = [
  { length = "30 min", earliest = "3 h", latest = "5 h" },
  { length = "15 min", earliest = "1 h", latest = "2 h" },
]

[[contract]]
name = "staff"
shifts = ["full"]
days = 5
"""


@pytest.fixture
def edited(write):
    def edited(*changes, demand=DEMAND):
        text = MODEL
        for old, new in changes:
            assert old in text
            text = text.replace(old, new, 1)
        write(demand, "demand.csv")
        return read_model(write(text, "model.toml"))

    return edited


TARGET = 'service_level = 0.8\nwithin = "20 s"'
FAULTS = [
    ("service_level", "servce_level", 'target.servce_level: unknown key; did you mean "service_level"?'),
    ("[target]", "[targets]", 'targets: unknown key; did you mean "target"?'),
    ("[[shift]]", "[[shifts]]", 'shifts: unknown key; did you mean "shift"?'),
    ("[[shift]]", "[shift]", "shift: write it as a table, under a line [[shift]]"),
    ('length = "8 h"', 'lenght = "8 h"', 'shift "full", lenght: unknown key; did you mean "length"?'),
    ("[operation]", "", 'target.period: unknown key; did you mean "period", under [operation]?'),
    ("file =", "flie =", 'demand.flie: unknown key; did you mean "file"?'),
    ('file = "demand.csv"', "", "demand.file: missing"),
    ("0.8", "1.0", "target.service_level: must be less than 1, not 1.0; with random arrivals"),
    ("0.8", "80", "for 80% write 0.8"),
    ("0.8", "nan", "target.service_level"),
    ('"20 s"', "20", "target.within: 20 is not a duration"),
    ('"4 min"', '"0 min"', 'demand.handle_time: must be more than 0 s, not "0 min"'),
    ('"4 min"', '"4000 h"', "demand.handle_time: the limit is 168 h"),
    ('file = "demand.csv"', "sinusoid = { mean = 5, amplitud = 1 }", 'did you mean "amplitude"?'),
    ('file = "demand.csv"', "sinusoid = { mean = 5, amplitude = 9 }", "demand.sinusoid: the rate would fall below 0"),
    ('file = "demand.csv"', "sinusoid = { amplitude = 9 }", "demand.sinusoid.mean: missing"),
    ('file = "demand.csv"', "sinusoid = { mean = -5 }", "demand.sinusoid.mean: must be more than 0, not -5"),
    ('file = "demand.csv"', 'days = 99\nsinusoid = { mean = 5, step = "1 s" }', "the limit is 1,000,000"),
    ('file = "demand.csv"\nhandle_time = "4 min"', "sinusoid = { mean = 5 }", "a sinusoid needs its mean"),
    ("[demand]", "[demand]\nsinusoid = { mean = 5 }", "remove one of them"),
    ("[demand]", '[demand]\npatience = { distribution = "erlang", phases = 2 }', "demand.patience: no mean"),
    ('"4 min"', '{ distribution = "lognormal", mean = "4 min", vc = 1 }', "demand.handle_time.vc: unknown key"),
    ('"4 min"', '{ distribution = "sample", values = ["1 min", 5] }', "value 2: 5 is not a duration"),
    ('within = "20 s"', "", "target.within: missing, and service_level needs it"),
    ("service_level = 0.8", "", "target.service_level: missing, and within needs it"),
    (TARGET, "", "target: no target"),
    (TARGET, "max_abandon = 0.05", "target.max_abandon: nobody leaves without demand.patience"),
    (TARGET, f'{TARGET}\nover = "month"', 'write "instant", "period", "day" or "week"'),
    ('"15 min"', '"7 min"', "operation.period: must divide a day"),
    ('"15 min"', '"1 s"', "operation.period: gives 604,800 periods, and the limit is 110,000"),
    ("[operation]", '[operation]\ntimezone = "Berlin"', 'such as "Europe/Berlin"'),
    ("[operation]", "[operation]\nmin_staff = true", "operation.min_staff: takes a value"),
    ("[demand]", "[demand]\ndays = 100000", "demand.days: must be at most 366"),
    ("[demand]", '[demand]\nstart = "next week"', "write a date, such as 2026-01-05"),
    ("[demand]", "[demand]\nstart = 9999-12-31", "demand.start"),
    ('"8 h"', '"8.1 h"', 'shift "full", length: 486 min is off the 15 min grid of operation.period; use "8 h"'),
    ('"8 h"', '"25 h"', 'shift "full", length: must be at most 24 h'),
    ('"08:00"', '"08:10"', 'earliest_start: 08:10 is off the 15 min grid of operation.period; use "08:15"'),
    ('"08:00"', '"8 am"', "is not a time of day"),
    ('"30 min"', '"20 min"', 'shift "full", break 1, length: 20 min is off'),
    ('"5 h"', '"8 h"', "break 1: may end after the shift's 8 h"),
    ('"5 h"', '"2 h"', "break 1: earliest is after latest"),
    (
        '"3 h", latest = "5 h"',
        '"1 h", latest = "1 h" }, { length = "1 h", earliest = "1 h", latest = "1.25 h"',
        "overlaps",
    ),
    (', latest = "5 h"', "", "break 1, latest: missing"),
    ('["full"]', '["ful"]', 'contract "staff", shifts: unknown shift "ful"; did you mean "full"?'),
    ('["full"]', "[]", "shifts: is empty"),
    ("days = 5", "days = 8", 'contract "staff", days: must be at most 7, not 8'),
    ("days = 5", "days = 4.5", "write a whole number"),
    ("days = 5", "days = 5\nmin_days = 6", "min_days: is more than days = 5"),
    ("days = 5", "days = 6\nconsecutive_days_off = 2", "2 days off and days = 6 don't fit in a week"),
    ("days = 5", 'days = 5\n[[shift]]\nname = "Full"\nlength = "4 h"', "another shift has this name"),
    ("days = 5", "days = 5\n[adaptive]\nserver_cost = 1\nmax_staff = 3", "adaptive.waiting_cost: missing"),
    ('"20 s"', "20 s", 'line 8: can\'t read "within = 20 s"'),
    ('"20 s"', "“20 s”", "use straight quotes"),
]


@pytest.mark.parametrize(("old", "new", "message"), FAULTS)
def test_one_fault_gives_one_message(edited, refusal, old, new, message):
    (problem,) = refusal(edited, (old, new)).splitlines()
    assert problem.startswith("model.toml, ") and message in problem


def test_faults_of_every_kind_come_at_once(edited, refusal, write):
    write("name,contract\nAnn,staff\nAnn,stuff\n", "people.csv")
    changes = [
        ("0.8", "1.0"),
        ("handle_time", "handle_tim"),
        ('"08:00"', '"08:10"'),
        ('["full"]', '["ful"]'),
        ("days = 5", 'days = 0\n[people]\nfile = "people.csv"'),
    ]
    problems = refusal(edited, *changes, demand=DEMAND + "2026-01-12 08:00,5\n2026-01-19 08:00,-1\n")
    wanted = [
        "service_level",
        "handle_tim:",
        "08:10",
        '"ful"',
        "days:",
        "duplicate",
        "negative",
        "also in row",
        "stuff",
    ]
    assert [sum(word in line for line in problems.splitlines()) for word in wanted] == [1] * len(wanted)
    assert len(problems.splitlines()) == len(wanted)


def test_what_is_allowed(edited):
    weekdays = "".join(line for line in DEMAND.splitlines(True) if line[8:10] not in ("17", "18"))
    assert edited(("days = 5", "days = 6\nconsecutive_days_off = 2"), demand=weekdays).contracts["staff"].days == 6
    adaptive = "[adaptive]\nserver_cost = 1\nwaiting_cost = 1\nmax_staff = 3"
    assert edited((f"[target]\n{TARGET}", adaptive)).settings.target is None
    assert edited(("0.8", '"80%"')).target.service_level == 0.8


def test_a_sinusoid_in_place_of_a_file(edited):
    model = edited(('file = "demand.csv"', 'scale = 2\nsinusoid = { mean = 10, amplitude = 5, open_for = "12 h" }'))
    assert (model.timeline.days, model.demand.open.sum()) == (1, 48)
    assert model.demand.per_period.sum() == pytest.approx(2 * (10 * 12 + 5 * 24 / math.pi))


def test_a_shape_takes_its_mean_from_the_file(edited):
    demand = "start,calls,aht\n2026-01-12 08:00,5,100\n2026-01-12 09:00,5,300\n"
    model = edited(('"4 min"', '{ distribution = "lognormal", cv = 1.2 }'), demand=demand)
    assert model.demand.handle_time[[32, 36], 0].tolist() == [100, 300]


@pytest.mark.parametrize("content", ["90\n210.0\n", "Talk time (min)\n1.5\n\n3.5\n", "1:30\n00:03:30", "90 s\n3.5 min"])
def test_a_sample_in_a_file(edited, write, content):
    write(content, "times.csv")
    model = edited(('"4 min"', '{ distribution = "sample", file = "times.csv" }'))
    assert model.settings.demand.handle_time.values == (90, 210)
    assert (model.demand.handle_time == 150).all()


@pytest.mark.parametrize(
    ("content", "message"), [("90\n-4", "row 2"), ("1,90\n2,80", "one column"), ("t", "no durations")]
)
def test_a_faulty_sample(edited, write, refusal, content, message):
    write(content, "times.csv")
    (problem,) = refusal(edited, ('"4 min"', '{ distribution = "sample", file = "times.csv" }')).splitlines()
    assert problem.startswith("times.csv") and message in problem


def test_shifts_are_checked_against_the_files_own_period(edited, refusal):
    assert "off the 1 h grid" in refusal(edited, ('period = "15 min"', ""))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_model_saved_on_windows(write, encoding):
    write(DEMAND, "demand.csv")
    text = f'name = "Café"{MODEL}'.replace("\n", "\r\n")
    assert read_model(write(text.encode(encoding), "model.toml")).settings.name == "Café"


def test_demand_on_the_command_line_is_relative_to_the_working_folder(write, tmp_path, monkeypatch):
    (tmp_path / "models").mkdir()
    write(MODEL, "models/model.toml")
    write(DEMAND, "other.csv")
    monkeypatch.chdir(tmp_path)
    model = read_model("models/model.toml", "other.csv")
    assert set(model.digests) == {"model.toml", "other.csv"}
    assert read_model(model) is model


def test_the_wrong_file_is_named_for_what_it_is(write, refusal, tmp_path):
    assert "scheduler init --demand" in refusal(read_model, write(DEMAND, "demand.csv"))
    assert "scheduler batch" in refusal(read_model, write('methods = ["mol"]', "suite.toml"))
    assert 'did you mean "suite.toml"' in refusal(read_model, tmp_path / "suit.toml")
    assert "is a folder" in refusal(read_model, tmp_path)


def paths_in(value, path=()):
    children = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    return [found for key, child in children for found in [(*path, key), *paths_in(child, (*path, key))]]


NURSES = tomllib.loads((PROJECT / "models" / "nurses.toml").read_text())
NURSES["shift"][0]["breaks"] = [{"length": "1 h", "earliest": "3 h", "latest": "4 h"}]
ODD_VALUES = [
    0,
    -1,
    1e300,
    10**30,
    True,
    "",
    "x",
    "\0",
    "0 s",
    "1 s",
    "9" * 12 + " h",
    [],
    [1],
    [{}],
    [[]],
    {},
    {"a": 1},
]


@pytest.mark.slow
@settings(max_examples=200, deadline=None, derandomize=True, database=None)
@given(st.lists(st.tuples(st.sampled_from(paths_in(NURSES)), st.sampled_from(ODD_VALUES)), min_size=1, max_size=3))
def test_any_value_anywhere_gives_a_model_or_a_message(changes):
    table = copy.deepcopy(NURSES)
    for (*parents, key), value in sorted(changes, key=lambda change: -len(change[0])):
        holder = table
        for parent in parents:
            holder = holder[parent]
        holder[key] = copy.deepcopy(value)
    try:
        assert build_model(table, PROJECT / "models", "model.toml").demand.open.any()
    except InputError as error:
        assert error.problems and all(": " in problem for problem in error.problems)


@needs_shared
def test_the_bank_at_ten_times_its_calls_for_six_weeks_is_within_the_limits():
    table = tomllib.loads((SHARED / "models" / "bank.toml").read_text())
    table["demand"] |= {"scale": 10, "days": 42}
    table["operation"]["period"] = "5 min"
    assert build_model(table, SHARED / "models", "bank.toml").timeline.periods == 42 * 288

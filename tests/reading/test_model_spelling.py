"""A model as people type it: in any letter case, from Word, with Windows paths, and with their own words for keys."""

import pytest

from scheduler.reading import read_model

MODEL = """[demand]
file = "demand.csv"
handle_time = "4 min"
[target]
service_level = 0.8
within = "20 s"
[operation]
[[shift]]
name = "Late shift"
length = "8 h"
[[contract]]
name = "staff"
shifts = ["Late shift"]
days = 5
"""


@pytest.fixture
def edited(write):
    def edited(old, new):
        assert old in MODEL
        write("start,calls\n2026-01-12 08:00,5\n2026-01-12 09:00,7\n", "demand.csv")
        return read_model(write(MODEL.replace(old, new, 1), "model.toml"))

    return edited


@pytest.mark.parametrize(
    ("old", "typed", "proper"),
    [
        ("[target]", '[target]\nover = "INSTANT"', '[target]\nover = "instant"'),
        ("[operation]", '[operation]\nend_of_shift = "Hand over"', '[operation]\nend_of_shift = "hand-over"'),
        ("[operation]", '[operation]\ntimezone = "europe/OSLO"', '[operation]\ntimezone = "Europe/Oslo"'),
        ("[demand]", '[demand]\ndate_order = "DMY"', '[demand]\ndate_order = "dmy"'),
        (
            '"4 min"',
            '{ distribution = "LogNormal", Mean = "4 MIN", cv = 1 }',
            '{ distribution = "lognormal", mean = "4 min", cv = 1 }',
        ),
        ("[target]\nservice_level", "[Target]\nService-Level", "[target]\nservice_level"),
        (
            '["Late shift"]',
            '["late SHIFT"]\nmax_shifts = { "LATE shift" = 2 }',
            '["Late shift"]\nmax_shifts = { "Late shift" = 2 }',
        ),
    ],
)
def test_letter_case_changes_nothing(edited, old, typed, proper):
    assert edited(old, typed).settings == edited(old, proper).settings


@pytest.mark.parametrize(
    ("typed", "cause", "cure"),
    [
        ("“demand.csv”", "curly", '"demand.csv"'),
        ("‘Kim’s.csv’", "curly", '"Kim’s.csv"'),
        ('"demand.csv” # ours', "curly", '"demand.csv"'),
        (r'"C:\Users\Kim\demand.csv"', "use /", '"C:/Users/Kim/demand.csv"'),
        (r'"\\server\plans\demand.csv"', "use /", '"//server/plans/demand.csv"'),
        (r"“C:\Users\demand.csv”", "use /", '"C:/Users/demand.csv"'),
    ],
)
def test_the_message_gives_the_line_to_write(edited, refusal, typed, cause, cure):
    message = refusal(edited, '"demand.csv"', typed)
    assert message.startswith("model.toml, line 2: ") and cause in message and message.endswith(f"file = {cure}")


def test_a_backslash_that_happens_to_be_an_escape_still_parts_folders(edited, write, tmp_path):
    (tmp_path / "data" / "team").mkdir(parents=True)
    write("start,calls\n2026-01-12 08:00,1\n2026-01-12 09:00,2\n", "data/team/new.csv")
    assert edited('"demand.csv"', r'"data\team\new.csv"').demand.per_period.sum() == 3


@pytest.mark.parametrize(
    ("table", "key", "hint"),
    [
        ("[operation]", "max_staff", '"max", under [[cover]]'),
        ("[[contract]]", "max_staff", '"max_people"'),
        ("[[contract]]", "max_days", '"days"'),
        ("[[contract]]", "max_consecutiv_days", '"max_consecutive_days"'),
        ("[[contract]]", "maximum_days_in_a_row", '"max_consecutive_days"'),
        ("[[contract]]", "rest_min", '"min_rest"'),
        ("[operation]", "max_consecutive_days", '"max_consecutive_days", under [[contract]]'),
        ("[target]", "within_seconds", '"within"'),
        ("[demand]", "aht", '"handle_time"'),
        ("[[contract]]", "max_consecutive_days_off", None),
        ("[[contract]]", "max_rest", None),
        ("[[contract]]", "min_people", None),
        ("[[contract]]", "min_weekends", None),
        ("[target]", "max_wait", None),
        ("[target]", "min_occupancy", None),
        ("[[shift]]", "latest_end", None),
        ("[operation]", "days", None),
    ],
)
def test_a_key_is_suggested_only_if_it_means_what_was_typed(edited, refusal, table, key, hint):
    message = refusal(edited, table, f"{table}\n{key} = 3")
    assert (f"did you mean {hint}?" if hint else "unknown key; use one of") in message

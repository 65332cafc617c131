"""A small ward, as the text of its files, for tests of the work rules."""

import tomllib

from scheduler.reading import build_model

WARD = """
[demand]
start = 2026-01-05
days = 14
[operation]
period = "1 h"
[[shift]]
name = "early"
length = "8 h"
earliest_start = "06:00"
latest_start = "06:00"
[[shift]]
name = "late"
length = "8 h"
earliest_start = "14:00"
latest_start = "14:00"
[[shift]]
name = "night"
end = "06:00"
earliest_start = "22:00"
latest_start = "22:00"
[[contract]]
name = "nurse"
shifts = ["early", "late", "night"]
days = 5
hourly_cost = 10
[[cover]]
shift = "early"
min = 1
"""


def ward(folder, *changes, more="", people=None, **files):
    """`changes` are pairs of old and new text. `files` are written as CSV files of those names."""
    text = WARD
    for old, new in changes:
        assert old in text
        text = text.replace(old, new, 1)
    if people is not None:
        files["people"], more = (
            people,
            f'{more}\n[people]\nfile = "people.csv"\n' + 'previous_roster = "previous.csv"' * ("previous" in files),
        )
    for name, content in files.items():
        (folder / f"{name}.csv").write_text(content)
    (folder / "model.toml").write_text(f"{text}\n{more}")
    return build_model(tomllib.loads(f"{text}\n{more}"), folder, "model.toml")

"""Taking an export in."""

from datetime import date, timedelta

import pytest
from help_desk import MODEL, write_desk

from scheduler.commands.workspace import Workspace

AMBIGUOUS = "start,calls\n" + "".join(f"02/03/2026 {hour:02}:00,12\n" for hour in range(8, 16))


@pytest.mark.parametrize("has_model", [False, True])
def test_nothing_is_written_until_a_reading_is_chosen(tmp_path, has_model):
    workspace = Workspace(write_desk(tmp_path, named=False) if has_model else tmp_path)
    (tmp_path / "new.csv").write_text(AMBIGUOUS)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    [question] = workspace.take_export("new.csv", "forecast", {}).questions
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
    assert {"dmy", "mdy"} <= {reading["value"] for reading in question.readings}
    assert workspace.take_export("new.csv", "forecast", {question.key: "mdy"}).answer.verdict.startswith("96 arrivals")
    assert workspace.folder.model().timeline.start == date(2026, 2, 3)


def test_a_history_takes_the_place_of_a_forecast_and_the_rules_stay(tmp_path):
    workspace = Workspace(write_desk(tmp_path, named=False))
    days = [date(2026, 3, 2) + timedelta(7 * week + day) for week in range(4) for day in range(3)]
    rows = (f"{day} {hour:02}:00,12\n" for day in days for hour in range(8, 16))
    (tmp_path / "past.csv").write_text("start,calls\n" + "".join(rows))
    view = workspace.take_export("past.csv", "history", {})
    assert "Arrivals per day" in view.charts
    model, text = workspace.folder.model(), (tmp_path / "model.toml").read_text()
    assert (model.settings.demand.history, model.timeline.start) == (("past.csv",), date(2026, 3, 30))
    assert text.endswith(MODEL[MODEL.index("[target]") :])
    assert '"5 min"  # measured in May' in text

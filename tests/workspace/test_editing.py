"""A roster edited by hand has the score that `evaluate` gives its file, and no edit is lost."""

import io
import random
import zipfile
from contextlib import suppress
from typing import get_args, get_type_hints

import pytest
from help_desk import NAMES, write_desk, write_roster

import scheduler
from scheduler.commands.workspace import ChangedOnDisk, Workspace
from scheduler.commands.workspace.roster_edits import RosterEdit
from scheduler.reading import read_roster
from scheduler.reporting.answers import evaluation_answer

HOUR, DAY = 3600, 86400


@pytest.fixture
def workspace(tmp_path):
    return Workspace(write_roster(write_desk(tmp_path)))


def edit(workspace, action, **fields):
    change = action if action in ("undo", "redo", "reset") else {"action": action, **fields}
    return workspace.edit_roster("out", workspace.show_roster("out")["version"], change)


def slot(board, index):
    return tuple(board["shifts"][index][field] for field in ("person", "day", "start", "pinned"))


def test_after_any_edits_the_figures_are_those_of_evaluate(workspace, tmp_path):
    draw, board, made = random.Random(1), workspace.show_roster("out"), set()
    actions = get_args(get_type_hints(RosterEdit)["action"])
    for action in actions * 4:
        index = draw.randrange(len(board["shifts"]))
        start = board["shifts"][index]["start"] + draw.randint(-2, 6) * HOUR // 2
        where = {"person": draw.choice(NAMES), "day": draw.randrange(3), "kind": draw.choice(board["kinds"])}
        with suppress(scheduler.InputError):
            board = edit(workspace, action, shifts=[index], start=start, **where)
            made.add(action)
        if action == actions[-1]:
            scored = scheduler.evaluate(tmp_path / "model.toml", tmp_path / "out" / "edited.csv")
            assert board["answer"].figures == evaluation_answer(scored).figures
            assert board["onDuty"] == scored.coverage.staffing.on_duty.tolist()
            assert board["levels"] == pytest.approx(scored.coverage.service.service_level - 0.0005, abs=0.000501)
            assert all(rule.endswith(it["text"]) for rule, it in zip(scored.broken_rules, board["broken"], strict=True))
    assert made == set(actions)
    assert board["broken"]


def test_a_swap_exchanges_two_slots_and_the_pin_goes_along(workspace):
    edit(workspace, "pin", shifts=[0])
    board = edit(workspace, "give", shifts=[0], person="Agent E", day=1)
    assert slot(board, 0) == ("Agent E", 1, DAY + 8 * HOUR, True)
    assert slot(board, 13) == ("Agent A", 0, 11.5 * HOUR, False)


def test_a_broken_rule_points_to_its_shift(workspace):
    [fault] = edit(workspace, "move", shifts=[4], start=DAY + 7 * HOUR)["broken"]
    assert (fault["shift"], "earliest_start" in fault["text"]) == (4, True)


def test_undo_redo_and_a_restart(workspace, tmp_path):
    planned, before = workspace.show_roster("out")["shifts"], (tmp_path / "out" / "roster.csv").read_bytes()
    edit(workspace, "pin", shifts=[5])
    dropped = edit(workspace, "drop", shifts=[0])
    assert dropped["costChange"] == "80 less than planned"
    assert Workspace(tmp_path).show_roster("out")["shifts"] == dropped["shifts"]
    assert not edit(workspace, "reset")["isEdited"]
    assert edit(workspace, "undo")["shifts"] == dropped["shifts"]
    assert [edit(workspace, "undo") for _ in range(2)][-1]["shifts"] == planned
    assert edit(workspace, "redo")["shifts"][5]["pinned"]
    assert (tmp_path / "out" / "roster.csv").read_bytes() == before


@pytest.mark.slow
@pytest.mark.parametrize("changed", ["by another tab", "out/edited.csv", "model.toml", "people.csv"])
def test_an_edit_to_what_is_no_longer_there_is_refused(workspace, tmp_path, changed):
    seen = edit(workspace, "drop", shifts=[0])["version"]
    if changed == "by another tab":
        edit(workspace, "drop", shifts=[0])
    else:
        (tmp_path / changed).write_text((tmp_path / changed).read_text() + "\n")
    theirs = (tmp_path / "out" / "edited.csv").read_text()
    with pytest.raises(ChangedOnDisk):
        workspace.edit_roster("out", seen, {"action": "drop", "shifts": [0]})
    assert (tmp_path / "out" / "edited.csv").read_text() == theirs


def test_edits_are_set_aside_when_the_command_line_plans_again(workspace, tmp_path):
    edit(workspace, "drop", shifts=[0])
    out = tmp_path / "out"
    mine = (out / "edited.csv").read_text()
    (out / "roster.csv").write_text((out / "roster.csv").read_text().replace("Agent A", "Reserve"))
    assert slot(workspace.show_roster("out"), 0)[0] == "Reserve"
    edit(workspace, "drop", shifts=[9])
    assert (out / "earlier-edited.csv").read_text() == mine


def test_downloads_hold_the_edits(workspace, tmp_path):
    edit(workspace, "give", shifts=[0], person="Reserve", day=0)
    (tmp_path / "wall.xlsx").write_bytes(workspace.download("out", "roster.xlsx"))
    model = workspace.folder.model()
    assert set(read_roster(model, tmp_path / "wall.xlsx")) == set(read_roster(model, tmp_path / "out" / "edited.csv"))
    calendars = zipfile.ZipFile(io.BytesIO(workspace.download("out", "calendars.zip")))
    assert b"STATUS:CANCELLED" in calendars.read("calendars/Agent A.ics")
    assert b"20260316T080000" in calendars.read("calendars/Reserve.ics")


def test_a_model_with_covers_and_no_queue_shows_the_day_that_is_short(workspace, tmp_path):
    file = tmp_path / "model.toml"
    rules = file.read_text().partition("[operation]")[2]
    file.write_text(f'[demand]\nstart = 2026-03-16\ndays = 3\n[[cover]]\nshift = "half"\nmin = 8\n[operation]{rules}')
    assert workspace.show_roster("out")["shortDays"] == []
    board = edit(workspace, "drop", shifts=[1])
    assert (board["shortDays"], board["levels"], board["answer"].tone) == ([1], None, "bad")
    assert "Cover" in workspace.show_charts("out")

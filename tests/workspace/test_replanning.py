"""Searches that start from a plan: pins, illness, cures and trials."""

import pytest
from help_desk import MODEL, searched, write_desk, write_roster

import scheduler
from scheduler.commands.workspace import Workspace, searches

pytestmark = pytest.mark.slow
HOUR, DAY = 3600, 86400
QUICK = {"seconds": 30, "gap": 0.2}


def worked(board, person):
    return {(it["kind"], it["start"], it["pinned"]) for it in board["shifts"] if it["person"] == person}


@pytest.mark.parametrize("named", [True, False])
def test_pins_stay_and_the_rest_is_planned_again(tmp_path, named):
    workspace = Workspace(write_roster(write_desk(tmp_path, named)))
    board = workspace.show_roster("out")
    for edit in ({"action": "move", "start": DAY + 9.5 * HOUR}, {"action": "pin"}):
        board = workspace.edit_roster("out", board["version"], {"shifts": [1], **edit})
    plan = searched(workspace, how="around pins", plan="out", **QUICK)
    after = workspace.show_roster(plan)
    assert ("half", DAY + 9.5 * HOUR, True) in worked(after, "Agent A")
    assert after["answer"].verdict == "This roster meets the target, and keeps every work rule."
    assert workspace.show_roster("out")["shifts"] == board["shifts"]


@pytest.mark.parametrize("named", [True, False])
def test_someone_ill_is_replaced_and_stays_away_in_the_next_revision(tmp_path, named):
    workspace = Workspace(write_roster(write_desk(tmp_path, named)))
    before, plan = workspace.show_roster("out"), "out"
    for person in ("Agent A", "Agent B"):
        plan = searched(workspace, how="fewest changes", plan=plan, illness={"person": person, "first": 1, "last": 1})
    after = workspace.show_roster(plan)
    assert not [it for it in after["shifts"] if it["person"] in ("Agent A", "Agent B") and it["day"] == 1]
    first_days = [sorted(str(it) for it in board["shifts"] if it["day"] == 0) for board in (before, after)]
    assert set(first_days[0]) <= set(first_days[1])
    assert after["shortDays"] == []
    assert workspace.show_outcome(plan)["answer"]["lists"]["Changes to the published roster"]
    assert not named or (tmp_path / "people.csv").read_text().count("2026-03-17") == 2


def test_too_few_people_are_cured_by_adding_some(tmp_path):
    workspace = Workspace(write_desk(tmp_path))
    (tmp_path / "people.csv").write_text("name\n" + "".join(f"Agent {number}\n" for number in range(5)))
    short = searched(workspace, **QUICK)
    outcome = workspace.show_outcome(short)
    assert outcome["answer"]["tone"] == "bad"
    cure = next(remedy["number"] for remedy in outcome["remedies"] if "more" in remedy["text"])
    assert workspace.show_outcome(searched(workspace, plan=short, cure=cure, **QUICK))["answer"]["tone"] == "good"
    assert "New staff 1" in (tmp_path / "people.csv").read_text()
    with pytest.raises(scheduler.InputError, match="has changed since"):
        workspace.start_search(plan=short, cure=cure)


def test_a_trial_is_compared_and_leaves_the_model_alone(tmp_path):
    workspace = Workspace(write_roster(write_desk(tmp_path, named=False)))
    trial = searched(workspace, what_if={"key": ["target", "service_level"], "text": "99.5%"}, **QUICK)
    comparison = workspace.compare("out", trial)
    assert comparison.settings == [("Target: Service level", "80%", "99.5%")]
    cost = scheduler.evaluate(tmp_path / "model.toml", tmp_path / trial / "roster.csv").cost
    assert comparison.figures[0] == ("Cost", "1,920", f"{cost:,.0f}", f"+{cost - 1920:,.0f}")
    assert (tmp_path / "model.toml").read_text() == MODEL


def test_a_search_that_nobody_watches_stops(tmp_path, monkeypatch):
    monkeypatch.setattr(searches, "UNWATCHED_SECONDS", 1.0)
    workspace = Workspace(scheduler.init("call-centre", out=tmp_path).model)
    workspace.start_search(seconds=3600)
    with pytest.raises(scheduler.InputError, match="running already"):
        workspace.start_search()
    state = workspace.watch_search(wait=120)
    assert (state["running"], state["stopping"]) == (False, True)

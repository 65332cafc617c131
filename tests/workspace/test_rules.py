"""The model's form: every key is in it, errors lie beside their keys, and saving keeps the rest of the file."""

import tomllib
from datetime import date

import pytest
from help_desk import MODEL, write_desk

from scheduler.commands.workspace import ChangedOnDisk, Workspace
from scheduler.commands.workspace.folder import PATH_KEYS
from scheduler.model import Settings


@pytest.fixture
def workspace(tmp_path):
    return Workspace(write_desk(tmp_path, named=False) / "model.toml")


def edits(*changes):
    return [{"key": key, "action" if text in ("add", "remove") else "text": text} for key, text in changes]


def inputs_of(groups):
    return [found for group in groups for found in (*group.inputs, *inputs_of(group.groups))]


def keys_in(schema, node, key=()):
    """From pydantic's own account of the settings, which the form does not use."""
    node = schema["$defs"][node["$ref"].rpartition("/")[2]] if "$ref" in node else node
    inner = [*node.get("anyOf", ()), *filter(None, [node.get("items")])]
    found = {path for part in inner for path in keys_in(schema, part, key)}
    found |= {path for name, part in node.get("properties", {}).items() for path in keys_in(schema, part, (*key, name))}
    return {path for path in found if path != key} or {key}


@pytest.mark.filterwarnings("ignore:Default value")
def test_every_key_has_a_field(workspace):
    form = workspace.edit_rules(edits((["cover", 0], "add"), (["premium", 0], "add"))).form
    shown = {tuple(part for part in found.key if isinstance(part, str)) for found in inputs_of(form)}
    shown |= {key[:-1] for key in shown if key[-1] == "half"}
    schema = Settings.model_json_schema(mode="serialization")
    assert len(wanted := keys_in(schema, schema)) > 90
    assert wanted - shown == set()
    assert {key[-1] for key in wanted if "file" in key[-1] or "roster" in key[-1]} <= set(PATH_KEYS)


@pytest.mark.parametrize(
    ("key", "text", "value"),
    [
        (("target", "service_level"), "90%", 0.9),
        (("demand", "start"), "2026-03-17", date(2026, 3, 17)),
        (("demand", "patience", "mean"), "3 min", "3 min"),
        (("operation", "cyclic"), "true", True),
        (("operation", "open"), "Mon 08:00-16:00; Tue", ["Mon 08:00-16:00", "Tue"]),
        (("contract", 0, "shifts"), "half", ["half"]),
        (("contract", 0, "hourly_cost"), "21.5", 21.5),
        (("contract", 0, "max_shifts", "brief"), "2", 2),
        (("contract", 0, "rest_after", "half"), "14 h", "14 h"),
        (("shift", 0, "breaks", 0, "paid"), "true", True),
        (("name",), '12 "#" [x]', '12 "#" [x]'),
    ],
)
def test_a_value_is_saved_with_its_type_and_shown_as_typed(workspace, key, text, value):
    view = workspace.edit_rules(edits((key, text)), save=True)
    assert (view.saved, view.problems) == (True, [])
    assert next(found.value for found in inputs_of(view.form) if found.key == key) == text
    saved = tomllib.loads(workspace.folder.model_file.read_text())
    for part in key[:2] if key[-1] == "mean" else key:
        saved = saved[part]
    assert (saved, type(saved)) == (value, type(value))


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_saving_changes_one_line_and_no_other(workspace, newline):
    file = workspace.folder.model_file
    file.write_bytes(MODEL.replace("\n", newline).encode())
    workspace.edit_rules(edits((["target", "service_level"], "85%")), save=True)
    assert file.read_bytes().decode() == MODEL.replace("0.80", "0.85").replace("\n", newline)


def test_entries_come_and_go_and_the_comments_stay(workspace):
    view = workspace.edit_rules(
        edits(
            (["shift", 1], "remove"), (["shift", 1], "add"), (["shift", 1, "name"], "long"),
            (["shift", 1, "breaks", 0], "add"), (["shift", 0, "breaks", 0], "remove"), (["cover", 0], "add"),
            (["contract", 0, "shifts"], "half;long"), (["demand", "handle_time", "distribution"], "deterministic"),
            (["contract", 0, "overtime", "after"], "9 h"), (["contract", 0, "overtime", "after"], ""),
        ),
        save=True,
    )  # fmt: skip
    assert (view.saved, view.problems) == (True, [])
    settings, text = workspace.folder.model().settings, workspace.folder.model_file.read_text()
    assert [(shift.name, len(shift.breaks)) for shift in settings.shift] == [("half", 0), ("long", 1)]
    assert (settings.demand.handle_time.mean, settings.cover[0].min) == (300, 1)
    assert all(line.partition("#")[2] in text for line in MODEL.splitlines())


def test_without_its_last_key_a_table_goes(workspace):
    cleared = edits((["cover", 0], "add"), (["target", "service_level"], ""), (["target", "within"], ""))
    assert workspace.edit_rules(cleared, save=True).saved
    assert workspace.folder.model().settings.is_cover_only


@pytest.mark.parametrize(
    ("key", "text", "words"),
    [
        (("target", "service_level"), "80", "for 80% write 0.8"),
        (("shift", 1, "length"), "soon", "not a duration"),
        (("shift", 0, "breaks", 0, "length"), "20 min", "30 min"),
        (("contract", 0, "days"), "nan", "nan"),
        (("contract", 0, "max_shifts", "half"), "-1", "at least 0"),
        (("demand", "arrivals_column"), "Offered", "Offered"),
    ],
)
def test_an_error_lies_beside_its_key_and_is_not_saved(workspace, key, text, words):
    view = workspace.edit_rules(edits((key, text)), save=True)
    assert [(problem.key, words in problem.text) for problem in view.problems] == [(key, True)]
    assert not view.saved
    assert workspace.folder.model_file.read_text() == MODEL


def test_a_faulty_model_can_be_put_right_a_key_at_a_time(workspace):
    workspace.folder.model_file.write_text(MODEL.replace("days = 3", "days = 9\ncolour = 1"))
    assert {problem.key[-1] for problem in workspace.edit_rules().problems} == {"days", "colour"}
    view = workspace.edit_rules(edits((["contract", 0, "colour"], "")), save=True)
    assert (view.saved, [problem.key for problem in view.problems]) == (True, [("contract", 0, "days")])


def test_a_model_changed_on_disk_is_not_overwritten(workspace):
    version, file = workspace.edit_rules().version, workspace.folder.model_file
    file.write_text(theirs := MODEL.replace("Help desk", "Theirs"))
    with pytest.raises(ChangedOnDisk):
        workspace.edit_rules(edits((["name"], "Mine")), version, save=True)
    assert file.read_text() == theirs

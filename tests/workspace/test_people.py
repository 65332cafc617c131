"""The people file as a table."""

import openpyxl
import pytest
from help_desk import NAMES, write_desk

from scheduler.commands.workspace import ChangedOnDisk, Workspace


@pytest.fixture
def workspace(tmp_path):
    return Workspace(write_desk(tmp_path))


def save(workspace, row, **cells):
    form = workspace.show_people()
    for field, text in cells.items():
        form.rows[row][[column.field for column in form.columns].index(field)] = text
    return workspace.save_people(form.rows, form.version)


def test_new_columns_are_offered_and_other_columns_are_kept(workspace, tmp_path):
    assert not save(workspace, 0, name="=1+1", skills="senior", paid_leave="2026-03-17").problems
    person = workspace.folder.model().people[0]
    assert (person.name, list(person.skills), len(person.paid_leave)) == ("=1+1", ["senior"], 1)
    heading, first, *_ = (tmp_path / "people.csv").read_text().splitlines()
    assert heading.startswith("Name,Contract,Phone,")
    assert first.startswith("'=1+1,staff,+44 1,")


def test_an_error_lies_beside_its_cell_under_a_title(workspace, tmp_path):
    file = tmp_path / "people.csv"
    file.write_text(f"Our staff\n\n{file.read_text().replace(',', ';')}")
    form = save(workspace, 2, unavailable="whenever")
    assert [(form.rows[it.row][0], form.columns[it.column].field) for it in form.problems] == [
        (NAMES[2], "unavailable")
    ]
    assert file.read_text().startswith("Our staff\n\nName;Contract;")


def test_a_workbook_is_left_as_it_is(workspace, tmp_path):
    book = openpyxl.Workbook()
    for row in (["name"], ["Zoë"]):
        book.active.append(row)
    book.save(tmp_path / "team.xlsx")
    before = (tmp_path / "team.xlsx").read_bytes()
    workspace.use_people("team.xlsx")
    assert save(workspace, 0, unavailable="Tue").file == "team.csv"
    assert [(person.name, len(person.unavailable)) for person in workspace.folder.model().people] == [("Zoë", 1)]
    assert (tmp_path / "team.xlsx").read_bytes() == before


def test_a_list_can_be_dropped_and_typed_in_afresh(workspace, tmp_path):
    before = (tmp_path / "people.csv").read_text()
    form = workspace.use_people(None)
    assert (form.rows, workspace.folder.model().people) == ([], None)
    assert workspace.save_people([["Agent Z", "staff"], [""]], form.version).file == "people-2.csv"
    assert [person.name for person in workspace.folder.model().people] == ["Agent Z"]
    assert (tmp_path / "people.csv").read_text() == before


def test_a_file_changed_on_disk_is_not_overwritten(workspace, tmp_path):
    form = workspace.show_people()
    (tmp_path / "people.csv").write_text(theirs := "name\nAgent Z\n")
    with pytest.raises(ChangedOnDisk):
        workspace.save_people(form.rows, form.version)
    assert (tmp_path / "people.csv").read_text() == theirs

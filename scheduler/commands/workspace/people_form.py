"""The people file as a form, with each problem put beside its cell."""

import re
from dataclasses import dataclass

from scheduler.errors import InputError
from scheduler.reading.tables.table import tidy

from .folder import ChangedOnDisk, Folder
from .forms import names_in, wording
from .model_text import ModelText, Setting
from .people import PeopleFile, Row
from .rules import problems_of


@dataclass(frozen=True)
class Column:
    field: str | None  # None: the reader has no use for it
    label: str
    help: str


@dataclass(frozen=True)
class CellProblem:
    text: str
    row: int | None = None  # among the form's rows, from 0
    column: int | None = None


@dataclass(frozen=True)
class PeopleForm:
    file: str | None
    version: str
    columns: list[Column]
    rows: list[Row]
    contracts: tuple[str, ...]
    problems: list[CellProblem]


def people_form(folder: Folder) -> PeopleForm:
    people = PeopleFile.read(folder)
    name = people.path.name if people.path else None
    problems = [problem.text for problem in problems_of(folder) if name and problem.text.startswith(name)]
    return PeopleForm(
        name,
        people.version,
        list(map(_column, people.headings, people.fields)),
        people.rows,
        names_in(folder.table(), "contract"),
        [_placed(problem, people) for problem in problems],
    )


def save_people(folder: Folder, rows: list[Row], version: str) -> PeopleForm:
    """Faulty entries are saved too, so that none has to be typed again."""
    people = PeopleFile.read(folder)
    if version != people.version:
        raise ChangedOnDisk("The people file")
    people.rows = [tidy(row, len(people.headings)) for row in rows if any(tidy(row))]
    if not people.rows:
        raise InputError("The list is empty; add someone, or plan without names.")
    people.save()
    return people_form(folder)


def use_people_file(folder: Folder, file: str | None) -> PeopleForm:
    """None lets the plan choose the headcount again. The file that was in use stays in the folder."""
    if file is not None:
        PeopleFile.at(folder, folder.named(file)[0])
    text = ModelText(folder)
    text.change([Setting(("people", "file"), file)])
    text.save()
    return people_form(folder)


def _column(heading: str, field: str | None) -> Column:
    if field is None:
        return Column(None, heading, "")
    words = wording(("person", field))
    return Column(field, words["label"] if heading == field else heading, words.get("help", ""))


def _placed(problem: str, people: PeopleFile) -> CellProblem:
    found = re.match(r'[^:]*, row (\d+)(?:, column "(\w+)")?: ', problem)
    if not found:
        return CellProblem(problem)
    text = problem[found.end() :]
    field = found[2] or ("pinned" if re.search(r"\bpins? ", text) else "contract" if "contract" in text else "name")
    column = people.fields.index(field if field in people.fields else "name")
    return CellProblem(text, int(found[1]) - len(people.titles) - 2, column)

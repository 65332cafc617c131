"""Checking and saving the model's form, with each problem put beside its key."""

import re
from dataclasses import dataclass
from typing import Any, Literal

from scheduler.errors import InputError
from scheduler.model import Model

from .fields import field_at, fields_of, value_of
from .folder import PATH_KEYS, Folder
from .forms import Group, form_of, new_entry
from .model_text import Key, ModelText, Setting


@dataclass(frozen=True)
class Edit:
    key: Key
    text: str = ""  # as typed; empty clears the key
    action: Literal["set", "add", "remove"] = "set"  # the last two are for an entry of a list


@dataclass(frozen=True)
class Problem:
    text: str
    key: Key | None = None


@dataclass(frozen=True)
class Rules:
    version: str  # of the file that further edits apply to
    form: list[Group]
    problems: list[Problem]
    saved: bool


def rules(folder: Folder, edits: tuple[Edit, ...] = (), version: str | None = None, save: bool = False) -> Rules:
    """The form with these edits made. They are not saved if they put a new fault into the model's own keys.

    A fault in another file is no bar: to rename a contract, the model and the people file must change one by one.
    """
    text = ModelText(folder, version)
    before = text.table
    text.change(map(_setting, edits))
    table = text.table
    problems = problems_of(folder, table if edits else None)
    faults = {problem for problem in problems if problem.key is not None}
    saved = save and not (faults and faults - set(problems_of(folder, before)))
    if saved and table != before:
        text.save()
        text = ModelText(folder)
    return Rules(text.version, form_of(table), problems, saved)


def model_with(folder: Folder, edits: tuple[Edit, ...]) -> Model:
    """The model as it would be. Nothing is saved."""
    text = ModelText(folder)
    text.change(map(_setting, edits))
    return folder.build(text.table)


def problems_of(folder: Folder, table: dict[str, Any] | None = None) -> list[Problem]:
    """Of these keys, or of the saved model."""
    try:
        folder.model() if table is None else folder.build(table)
    except InputError as error:
        try:
            table = folder.table() if table is None else table
        except InputError:
            table = {}
        return [_placed(problem, folder.model_file.name, table) for problem in error.problems]
    return []


def _setting(edit: Edit) -> Setting:
    if not edit.key:
        raise InputError("An edit must name a key.")
    if edit.action == "set":
        return Setting(edit.key, value_of(field_at(edit.key), edit.text))
    return Setting(edit.key, new_entry(edit.key) if edit.action == "add" else None)


def _placed(problem: str, source: str, table: dict[str, Any]) -> Problem:
    if problem.startswith(f"{source}, ") and (found := _key_and_rest(problem.removeprefix(f"{source}, "), table)):
        return Problem(found[1], found[0])
    for key, path in _paths(table):
        if problem.startswith(f'"{path}" is outside'):
            return Problem(problem, key)
    named = re.search(r"\b(demand|operation|target)\.(\w+)", problem)
    return Problem(problem, named.groups() if named and named[2] in fields_of()[named[1]].fields else None)


def _key_and_rest(text: str, table: dict[str, Any]) -> tuple[Key, str] | None:
    """Follows a place such as `shift "late", break 2, length: ` through the table."""
    key: Key = ()
    holder: Any = table
    while not text.startswith(": "):
        text = text.lstrip(" ,.")
        if isinstance(holder, list) and re.match(r'["\d]', text):
            names = [entry.get("name") if isinstance(entry, dict) else None for entry in holder]
            labels = [f'"{name}"' if isinstance(name, str) else str(index + 1) for index, name in enumerate(names)]
            fitting = [index for index, label in enumerate(labels) if re.match(rf"{re.escape(label)}[,:]", text)]
            if not fitting:
                return None
            key, holder, text = (*key, fitting[-1]), holder[fitting[-1]], text.removeprefix(labels[fitting[-1]])
        elif word := re.match(r"[\w-]+", text):
            keys = holder if isinstance(holder, dict) else {}
            name = f"{word[0]}s" if text[word.end() :].startswith(" ") and f"{word[0]}s" in keys else word[0]
            key, holder, text = (*key, name), keys.get(name), text[word.end() :]
        else:
            return None
    return key, text.removeprefix(": ")


def _paths(value: Any, key: Key = ()) -> list[tuple[Key, str]]:
    if isinstance(value, dict | list):
        parts = value.items() if isinstance(value, dict) else enumerate(value)
        return [found for part, inner in parts for found in _paths(inner, (*key, part))]
    return [(key, value)] if isinstance(value, str) and set(key) & set(PATH_KEYS) else []

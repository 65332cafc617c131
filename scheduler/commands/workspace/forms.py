"""A model's keys laid out as a form: every key is there, and the common ones come first."""

import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from importlib import resources
from typing import Any

from .fields import TEXT, Field, field_at, fields_of, text_of
from .model_text import Key

_TICKED_SHIFTS = ("contract.shifts", "shift.not_followed_by")


@dataclass(frozen=True)
class Input:
    key: Key
    label: str
    help: str
    example: str  # or what an empty field means
    kind: str
    value: str
    choices: tuple[str, ...]
    common: bool


@dataclass(frozen=True)
class Group:
    """A table with its inputs, or a list of tables with a group for each."""

    key: Key
    title: str
    help: str = ""
    inputs: tuple[Input, ...] = ()
    groups: tuple["Group", ...] = ()
    adds: str = ""  # of a list: what one entry is called


def form_of(table: dict[str, Any]) -> list[Group]:
    layout, fields = _Layout(table), fields_of()
    groups = [Group((), "Title", "", tuple(layout.inputs((), fields, table, with_tables=False)))]
    for name in _in_order((), fields):
        if fields[name].kind in ("table", "tables"):
            groups.append(layout.group((name,), fields[name], table.get(name)))
    return groups


def names_in(table: dict[str, Any], kind: str) -> tuple[str, ...]:
    names = (entry.get("name") for entry in _entries(table.get(kind)))
    return tuple(dict.fromkeys(name for name in names if isinstance(name, str)))


def new_entry(key: Key) -> dict[str, Any]:
    """What an entry of that list starts out as."""
    return dict(wording(key).get("new", {}))


def wording(key: Key) -> dict[str, Any]:
    """A key that wording.toml does not have yet is labelled by its name."""
    path = _path(key)
    shared = _wordings().get(f"*.{key[-1]}", {})
    label = path.rpartition(".")[2].replace("_", " ").capitalize().replace("{", "{{").replace("}", "}}")
    return {"label": label} | _wordings().get(path, shared)


def label_of(key: Key) -> str:
    shared = key[:-1] if field_at(key[:-1]).kind == "by shift" else key
    return str(wording(shared)["label"].format(shift=key[-1], of=wording(key[:-1])["label"] if key[1:] else ""))


class _Layout:
    def __init__(self, table: dict[str, Any]) -> None:
        self._shifts = names_in(table, "shift")

    def group(self, key: Key, field: Field, given: Any) -> Group:
        words = wording(key)
        if field.kind == "table":
            return self._table(key, words["label"], words.get("help", ""), field, _keys(given))
        one = words.get("one", "entry")
        entries = (
            self._table((*key, index), f"{one.capitalize()} {index + 1}", "", field, entry)
            for index, entry in enumerate(_entries(given))
        )
        return Group(key, words["label"], words.get("help", ""), groups=tuple(entries), adds=one)

    def inputs(
        self, key: Key, fields: Mapping[str, Field], given: dict[str, Any], with_tables: bool = True
    ) -> Iterator[Input]:
        for name in [*_in_order(key, fields), *(name for name in given if name not in fields)]:
            field, value, inner = fields.get(name, TEXT), given.get(name), (*key, name)
            if field.kind == "table" and with_tables:
                keys = {"mean": value} if "distribution" in field.fields and isinstance(value, str) else _keys(value)
                yield from self.inputs(inner, field.fields, keys)
            elif field.kind == "by shift":
                for shift in dict.fromkeys([*self._shifts, *_keys(value)]):
                    yield self._input((*inner, shift), wording(inner), TEXT, _keys(value).get(shift))
            elif field.kind not in ("table", "tables"):
                yield self._input(inner, wording(inner), field, value)

    def _table(self, key: Key, title: str, help: str, field: Field, given: dict[str, Any]) -> Group:
        lists = {name: inner for name, inner in field.fields.items() if inner.kind == "tables"}
        groups = tuple(self.group((*key, name), inner, given.get(name)) for name, inner in lists.items())
        return Group(key, title, help, tuple(self.inputs(key, field.fields, given)), groups)

    def _input(self, key: Key, words: dict[str, Any], field: Field, value: Any) -> Input:
        kind, choices, text = str(field.kind), field.choices, text_of(field, value)
        if _path(key) in _TICKED_SHIFTS:
            kind, choices = "ticks", tuple(dict.fromkeys([*self._shifts, *filter(None, text.split("; "))]))
        help, example, is_common = words.get("help", ""), words.get("example", ""), words.get("common", False)
        return Input(key, label_of(key), help, example, kind, text, choices, is_common)


@cache
def _wordings() -> dict[str, dict[str, Any]]:
    return tomllib.loads(resources.files(__package__).joinpath("wording.toml").read_text("utf-8"))


def _in_order(key: Key, fields: Mapping[str, Field]) -> list[str]:
    """As wording.toml has them, and then as the settings do."""
    ranks = {path: rank for rank, path in enumerate(_wordings())}
    return sorted(fields, key=lambda name: ranks.get(_path((*key, name)), len(ranks)))


def _path(key: Key) -> str:
    return ".".join(part for part in key if isinstance(part, str))


def _keys(given: Any) -> dict[str, Any]:
    return given if isinstance(given, dict) else {}


def _entries(given: Any) -> list[dict[str, Any]]:
    return [_keys(entry) for entry in given] if isinstance(given, list) else []

"""Changes to a model file's text that keep its comments and layout."""

import re
import tomllib
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import Table

from scheduler.errors import InputError
from scheduler.reading.findings import Findings
from scheduler.reading.tables.text import encoding_of

from .folder import ChangedOnDisk, Folder, version_of, write_over

Key = tuple[str | int, ...]
_DISTRIBUTIONS = (("demand", "handle_time"), ("demand", "patience"))  # a bare duration is their mean
_NEVER_DROPPED = (("demand",), ("operation",))  # an empty one means the same as none
_GONE = "this heading is removed"


@dataclass(frozen=True)
class Setting:
    """A new value for a key. None removes it, and an index just past a list's end adds an entry."""

    key: Key
    value: Any = None


class ModelText:
    def __init__(self, folder: Folder, version: str | None = None) -> None:
        """`version` is the one that the changes were made to."""
        self._folder, path = folder, folder.model_file
        folder.table()  # for its plain words on a file that is not TOML
        self.version = version_of(path)
        if version not in (None, self.version):
            raise ChangedOnDisk(path.name)
        data = path.read_bytes()
        text = data.decode(encoding_of(data, path.name, Findings()), "replace")
        self._newline = "\r\n" if "\r\n" in text else "\n"
        self.text = re.sub(r"\r\n?", "\n", text).removesuffix("\n") + "\n"
        try:
            tomllib.loads(self.text)
        except ValueError:  # the reader forgives the spaces that come with text copied from a page
            self.text = self.text.replace("\xa0", " ")

    @property
    def table(self) -> dict[str, Any]:
        return tomllib.loads(self.text)

    def change(self, settings: Iterable[Setting]) -> None:
        for setting in settings:
            try:
                self.text = changed(self.text, setting)
                tomllib.loads(self.text)
            except (LookupError, TypeError, AttributeError, ValueError, TOMLKitError):
                place = ".".join(map(str, setting.key))
                raise InputError(f"{place}: can't be set here; change it in {self._folder.model_file.name}") from None

    def save(self) -> None:
        self._folder.check_paths(self.table)
        write_over(self._folder.model_file, self.text.replace("\n", self._newline).encode(), self.version)


def changed(text: str, setting: Setting) -> str:
    document, key = tomlkit.parse(text), setting.key
    if key[:2] in _DISTRIBUTIONS and len(key) == 3:
        given = document.get("demand", {}).get(key[1])
        if not isinstance(given, dict) and key[2] == "mean":
            key = key[:2]
        elif not isinstance(given, dict | None):
            _set(document, key[:2], {"mean": given.unwrap()})
    if setting.value is None:
        _remove(document, key)
    else:
        _set(document, key, setting.value)
    return re.sub(rf"(?m)^.*{_GONE}\n+", "", tomlkit.dumps(document))


def _set(document: Any, key: Key, value: Any) -> None:
    holder = document
    for depth, (part, inner) in enumerate(pairwise(key)):
        if isinstance(part, str) and part not in holder:
            lists, tables = (tomlkit.aot, tomlkit.table) if depth == 0 else (tomlkit.array, tomlkit.inline_table)
            holder[part] = lists() if isinstance(inner, int) else tables()
        holder = holder[part]
    if isinstance(value, dict):
        table = tomlkit.table() if isinstance(holder, tomlkit.items.AoT) else tomlkit.inline_table()
        table.update(value)
        value = table.add(tomlkit.nl()) if isinstance(table, Table) and len(holder) else table
    if key[-1] == len(holder):
        holder.append(value)
    else:
        holder[key[-1]] = value


def _remove(document: Any, key: Key) -> None:
    holder = document
    for part in key[:-1]:
        if isinstance(part, str) and part not in holder:
            return
        holder = holder[part]
    if isinstance(key[-1], str) and key[-1] not in holder:
        return
    value = holder[key[-1]]
    is_last = len(holder) == 1 and len(key) > 1 and isinstance(key[-2], str) and key[:-1] not in _NEVER_DROPPED
    if isinstance(value, Table) and not value.is_super_table():
        # Comments at a table's foot speak of the next table, and would go with it.
        for name in list(value):
            del value[name]
        value.comment(_GONE)
    elif is_last:
        _remove(document, key[:-1])
    else:
        del holder[key[-1]]

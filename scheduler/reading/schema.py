"""The keys that a model file may have, and its words in the spelling that they want."""

import re
from collections.abc import Iterable
from typing import Any, Literal, get_args, get_origin
from zoneinfo import available_timezones

from pydantic import BaseModel

from scheduler.model import Settings
from scheduler.model.consistency import Key
from scheduler.model.names import fold

_NAMING_SHIFTS = ("shift", "shifts", "not_followed_by", "pattern", "max_consecutive", "max_shifts", "rest_after")


def fields_at(key: Key) -> list[str]:
    section = _section(key)
    return list(section.model_fields) if section else []


def heading_of(table: str) -> str:
    is_list = table in Settings.model_fields and get_origin(Settings.model_fields[table].annotation) is tuple
    return f"[[{table}]]" if is_list else f"[{table}]"


def respelt(table: dict[str, Any]) -> dict[str, Any]:
    """A copy in which keys, choices, the time zone and mentions of shifts no longer differ by letter case."""
    table = _respelt(table, Settings)
    entries = {name: value for name, value in table.items() if isinstance(value, list)}
    names = [it["name"] for it in entries.get("shift", []) if isinstance(it, dict) and isinstance(it.get("name"), str)]
    for entry in (entry for listed in entries.values() for entry in listed if isinstance(entry, dict)):
        entry |= {key: _as_shifts(entry[key], names) for key in _NAMING_SHIFTS if key in entry}
    return table


def _respelt(value: Any, section: type[BaseModel] | None) -> Any:
    if isinstance(value, list):
        return [_respelt(entry, section) for entry in value]
    if not isinstance(value, dict) or section is None:
        return value
    result = {}
    for written, given in value.items():
        key = _among(written, section.model_fields)
        key = written if key in value or key in result else key
        annotation = section.model_fields[key].annotation if key in section.model_fields else None
        choices = available_timezones() if key == "timezone" and _is_oddly_cased(given) else _choices(annotation)
        result[key] = _among(given, choices) if isinstance(given, str) else _respelt(given, _section_in(annotation))
    return result


def _is_oddly_cased(zone: object) -> bool:
    """Listing the zones takes a while."""
    return isinstance(zone, str) and zone != zone.title()


def _among(text: str, known: Iterable[str]) -> str:
    def gist(word: str) -> str:
        return re.sub(r"(?<=[a-z])[ _-](?=[a-z])", "", fold(word))

    options = [option for option in known if gist(option) == gist(text)]
    return options[0] if options and text not in options else text


def _as_shifts(value: Any, names: list[str]) -> Any:
    if isinstance(value, dict):
        return dict(zip(_as_shifts(list(value), names), value.values(), strict=True))
    if isinstance(value, list):
        return [_as_shifts(entry, names) for entry in value]
    if not isinstance(value, str) or value in names:
        return value
    return next((name for name in names if fold(name) == fold(value)), value)


def _choices(annotation: Any) -> list[str]:
    if get_origin(annotation) is Literal:
        return list(get_args(annotation))
    return [choice for inner in get_args(annotation) for choice in _choices(inner)]


def _section(key: Key) -> type[BaseModel] | None:
    section: type[BaseModel] | None = Settings
    for part in key:
        if section and isinstance(part, str):
            section = _section_in(section.model_fields[part].annotation) if part in section.model_fields else None
    return section


def _section_in(annotation: Any) -> type[BaseModel] | None:
    if inner := get_args(annotation):
        return next(filter(None, map(_section_in, inner)), None)
    return annotation if isinstance(annotation, type) and issubclass(annotation, BaseModel) else None

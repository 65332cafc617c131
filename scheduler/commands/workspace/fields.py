"""The keys of a model as the fields of a form, found from the settings' own types."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, time
from functools import cache
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel, PlainValidator
from pydantic.fields import FieldInfo

from scheduler.model import Settings
from scheduler.model.distributions import Shape
from scheduler.model.units import parse_share

from .model_text import Key

Kind = Literal["table", "tables", "by shift", "choice", "flag", "date", "share", "number", "list", "some", "text"]


@dataclass(frozen=True)
class Field:
    kind: Kind  # "some" is one value, or a list of them
    fields: Mapping[str, "Field"]  # of a table, or of each of several
    choices: tuple[str, ...] = ()


TEXT, NUMBER = Field("text", {}), Field("number", {})


@cache
def fields_of(section: type[BaseModel] = Settings) -> dict[str, Field]:
    fields = {name: _field(info) for name, info in section.model_fields.items()}
    return fields | {"file": TEXT} if issubclass(section, Shape) else fields  # the reader turns it into `values`


def field_at(key: Key) -> Field:
    """A key that the model does not know counts as text, so that it can be cleared."""
    field = Field("table", fields_of())
    for name in (part for part in key if isinstance(part, str)):
        field = NUMBER if field.kind == "by shift" else field.fields.get(name, TEXT)
    return field


def value_of(field: Field, text: str) -> Any:
    """What the file should hold, or None for nothing. Text that does not fit stays text, for the model to refuse."""
    text = text.strip()
    if field.kind in ("list", "some"):
        entries = [entry.strip() for entry in text.split(";") if entry.strip()]
        return entries[0] if field.kind == "some" and len(entries) == 1 else entries or None
    with suppress(ValueError):
        if field.kind == "flag":
            return text == "true" or None
        if field.kind == "date":
            return date.fromisoformat(text)
        if field.kind == "share" and text.endswith("%"):
            return parse_share(text)
        if field.kind in ("number", "share"):
            return int(text) if re.fullmatch(r"-?\d+", text) else float(text)
    return text or None


def text_of(field: Field, value: Any) -> str:
    if isinstance(value, list):
        return "; ".join(text_of(field, entry) for entry in value)
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, time):
        return value.isoformat("minutes")
    if field.kind == "share" and isinstance(value, int | float) and 0 <= value <= 1:
        return f"{100 * value:.12g}%"
    return "" if value is None else str(value)


def _field(info: FieldInfo) -> Field:
    parts = [*_parts(info.annotation), *info.metadata]
    origins, readers = [get_origin(part) for part in parts], [getattr(part, "func", None) for part in parts]
    if any(isinstance(part, PlainValidator) for part in parts):
        return Field("some", {})
    if section := next((part for part in parts if _is_section(part)), None):
        return Field("tables" if tuple in origins else "table", fields_of(section))
    if Literal in origins:
        return Field("choice", {}, get_args(parts[origins.index(Literal)]))
    kinds: dict[Kind, bool] = {
        "by shift": Mapping in origins or dict in origins,
        "list": tuple in origins,
        "flag": bool in parts,
        "date": date in parts,
        "share": parse_share in readers,
        "number": (int in parts or float in parts) and not any(readers),
    }
    return Field(next((kind for kind, fits in kinds.items() if fits), "text"), {})


def _is_section(part: Any) -> bool:
    return get_origin(part) is None and isinstance(part, type) and issubclass(part, BaseModel)


def _parts(annotation: Any) -> Iterator[Any]:
    yield annotation
    for inner in get_args(annotation):
        yield from _parts(inner)

"""A model file's keys to settings, with a plain message for each that is wrong."""

from collections.abc import Iterable
from copy import deepcopy
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from scheduler.model import Settings
from scheduler.model.consistency import Conflict, Key
from scheduler.model.units import duration_text

from .findings import Findings
from .hints import cure_for_unknown, meant_by
from .schema import heading_of, respelt

# With these in place of a faulty value, the rest of its shift or contract can still be checked.
_STAND_INS: dict[tuple[str, str], Any] = {
    ("shift", "name"): "?",
    ("shift", "length"): "24 h",
    ("contract", "name"): "?",
    ("contract", "shifts"): ["?"],
    ("contract", "days"): 7,
}
_SHARES = ("service_level", "worst_period", "max_abandon", "max_occupancy", "shrinkage", "confidence", "forecast_error")
_BOUNDS = {"gt": "more than", "ge": "at least", "lt": "less than", "le": "at most"}
_KINDS = {
    "int": "a whole number, such as 5",
    "float": "a number, such as 0.8",
    "finite": "a finite number",
    "bool": "true or false",
    "string": "text in quotes",
    "date": "a date, such as 2026-01-05",
}


class Keys:
    """`settings` holds what is sound. Faulty keys are reported and left out, so that checking can go on."""

    def __init__(self, table: dict[str, Any], source: str, findings: Findings) -> None:
        table = respelt(table)
        self._table, self._source, self._findings = table, source, findings
        self._faulty: set[Key] = set()
        self._conflicting: set[Key] = set()
        sound, first_pass = deepcopy(table), True
        while True:
            try:
                self.settings = Settings.model_validate(sound)
                return
            except ValidationError as failure:
                errors = _causes(failure.errors())
            if first_pass:
                self._describe(errors)
            for error in reversed(errors):
                self._faulty.add(_remove(sound, error["loc"]))
            first_pass = False

    def is_faulty(self, *key: str | int) -> bool:
        return any(key[:depth] in self._faulty for depth in range(1, len(key) + 1))

    def has_faults_in(self, *tables: str) -> bool:
        return any(key[0] in tables for key in self._faulty | self._conflicting if key)

    def report(self, conflicts: Iterable[Conflict]) -> bool:
        """Returns whether there were any."""
        found = list(conflicts)
        for conflict in found:
            self._conflicting.add(conflict.key)
            if not any(self.is_faulty(*key) for key in (conflict.key, *conflict.depends_on)):
                self._say(conflict.key, conflict.text)
        return bool(found)

    def _describe(self, errors: list[ErrorDetails]) -> None:
        unknown = {error["loc"] for error in errors if error["type"] == "extra_forbidden"}
        meant = {key: meant_by(key) for key in unknown}
        self._faulty |= {key for key in meant.values() if key}
        for error in errors:
            key = error["loc"]
            if key in unknown:
                self._say(key, f"unknown key; {cure_for_unknown(key, meant[key])}")
            elif error["type"] != "missing" or key not in meant.values():
                self._say(key, _complaint(error, self._as_written(key)))

    def _as_written(self, key: Key) -> Any:
        trail = _trail(self._table, key)
        return trail[-1][0][trail[-1][1]] if trail else None

    def _say(self, key: Key, text: str) -> None:
        self._findings.problems.append(f"{self._source}, {self._place(key)}: {text}")

    def _place(self, key: Key) -> str:
        """Such as `target.within`, or `shift "late", break 2, length`."""
        place = ""
        for depth, part in enumerate(key):
            if isinstance(part, int):
                entry = self._as_written(key[: depth + 1])
                name = entry.get("name") if isinstance(entry, dict) else None
                place = place.removesuffix("s") + (f' "{name}", ' if isinstance(name, str) else f" {part + 1}, ")
            elif part != "mean" or isinstance(self._as_written(key[:depth]), dict):  # a bare duration is a mean
                place += part if place.endswith(" ") or not place else f".{part}"
        return place.removesuffix(", ") or "top level"


def _causes(errors: list[ErrorDetails]) -> list[ErrorDetails]:
    """Leave out a list's "too short" where that only follows from faults in its entries."""
    parents = {error["loc"][:depth] for error in errors for depth in range(len(error["loc"]))}
    return [error for error in errors if error["type"] != "too_short" or error["loc"] not in parents]


def _trail(table: dict[str, Any], key: Key) -> list[tuple[Any, Any]]:
    """The tables and lists on the key's path, each with the step taken from it, as far as they exist."""
    holder: Any = table
    trail = []
    for part in key:
        if part not in (holder if isinstance(holder, dict) else range(len(holder)) if isinstance(holder, list) else ()):
            break
        trail.append((holder, part))
        holder = holder[part]
    return trail


def _remove(table: dict[str, Any], key: Key) -> Key:
    """Take out the innermost value on the key's path, or put in a stand-in. Returns what can't be trusted now."""
    trail = _trail(table, key)
    if len(key) >= 3 and len(trail) >= 2 and (stand_in := _STAND_INS.get((str(key[0]), str(key[2])))):
        table[str(key[0])][key[1]][key[2]] = deepcopy(stand_in)
        return key[:3]
    if not trail:
        table.clear()
        return key
    holder, part = trail[-1]
    del holder[part]
    return key[: len(trail) - isinstance(part, int)]


def _complaint(error: ErrorDetails, given: Any) -> str:
    kind, context, name = error["type"], error.get("ctx", {}), str((error["loc"] or [""])[-1])
    shown = f'"{given}"' if isinstance(given, str) else str(given)[:60]
    if kind == "missing":
        return "missing; add it"
    if kind == "value_error":
        return str(context["error"])
    if kind == "literal_error":
        return f"{shown} is not a choice; write {context['expected']}".replace("'", '"')
    if kind in ("too_short", "too_long"):
        return "is empty; name at least one" if kind == "too_short" else f"the limit is {context['max_length']}"
    if kind in ("dict_type", "mapping_type"):
        example = '"46 h"' if name == "rest_after" else "3"
        return f"write a table by shift, such as {{ night = {example} }}"
    if kind in ("model_type", "tuple_type"):
        if name == "overtime":
            return 'write it as { after = "40 h", factor = 1.5 }'
        if name == "breaks" or "breaks" in error["loc"]:
            return 'write a list such as [{ length = "30 min", earliest = "3 h", latest = "5 h" }]'
        return f"write it as a table, under a line {heading_of(str(error['loc'][0]))}"
    for bound in _BOUNDS.keys() & context.keys():
        if name == "start":
            return f"{shown} is too far off; write a date such as 2026-01-05"
        is_duration = name not in _SHARES and isinstance(given, str) and not given[-1:].isdigit()
        limit = duration_text(context[bound]) if is_duration else f"{context[bound]:,.12g}"
        return f"must be {_BOUNDS[bound]} {limit}, not {shown}{_hint(name, given)}"
    wanted = _KINDS.get(kind.partition("_")[0])
    return f"{shown} can't be used; write {wanted}" if wanted else error["msg"]


def _hint(name: str, given: Any) -> str:
    if name == "service_level" and given in (1, 100, "100%"):
        return "; with random arrivals no staffing serves everyone in time, so try 0.99"
    if name in _SHARES and isinstance(given, int | float) and 1 < given < 100:
        return f"; for {given:g}% write {given / 100:g}"
    return ""

"""A suite file to a model for each of its cases."""

import hashlib
import os
from collections.abc import Iterator, Sequence
from copy import deepcopy
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from scheduler.errors import InputError
from scheduler.model import Model
from scheduler.model.names import suggestion
from scheduler.reading import build_model, read_toml

from .formulas import fill, names_in
from .methods import METHODS
from .result import Parameters
from .suite_file import SuiteFile, check_suite

Table = dict[str, Any]
_PATH_KEYS = ("file", "history", "previous_roster")


@dataclass(frozen=True)
class Case:
    name: str
    parameters: Parameters
    model: Model | None  # None if it has `problems`
    problems: tuple[str, ...] = ()


@dataclass(frozen=True)
class Suite:
    name: str
    source: str
    methods: tuple[str, ...]
    time_limit: float
    cases: tuple[Case, ...]
    warnings: tuple[str, ...]
    digests: dict[str, str]


def read_suite(path: Path, methods: Sequence[str] | None = None) -> Suite:
    """`methods` replace the file's. A faulty case is kept, with its problems, unless every case is faulty."""
    file = check_suite(read_toml(path), path.name)
    chosen = _known_methods(methods or file.methods, "--method" if methods else f"{path.name}, methods")
    files, base = [path], {}
    if file.base is not None:
        files.append(path.parent / file.base)
        base = read_toml(files[1])
        _move_paths(base, os.path.dirname(file.base))

    cases = tuple(_case(name, parameters, base, file.model, path) for name, parameters in file.cases.items())
    models = [case.model for case in cases if case.model]
    if not models:
        raise InputError(*dict.fromkeys(problem for case in cases for problem in case.problems))
    warnings = [*_unused(file, path.name), *(warning for model in models for warning in model.warnings)]
    digests = {read.name: hashlib.sha256(read.read_bytes()).hexdigest() for read in files}
    digests |= {name: digest for model in models for name, digest in model.digests.items()}
    name = file.name or path.stem
    return Suite(name, path.name, chosen, file.time_limit, cases, tuple(dict.fromkeys(warnings)), digests)


def _known_methods(methods: Sequence[str], place: str) -> tuple[str, ...]:
    if not methods:
        raise InputError(f'{place}: missing; list some, such as methods = ["erlang", "repair"], above any [table]')
    if unknown := [method for method in methods if method not in METHODS]:
        raise InputError(*(f'{place}: "{name}" is not a method; {suggestion(name, METHODS)}' for name in unknown))
    return tuple(dict.fromkeys(methods))


def _case(name: str, parameters: Parameters, base: Table, changes: Table, suite: Path) -> Case:
    problems: list[str] = []
    table = _overlay(base, _filled(changes, parameters, f"{suite.name}, model", problems))
    for key, value in parameters.items():
        if "." in key:
            table = _overlay(table, _nested(key, value))
    if not problems:
        try:
            return Case(name, parameters, build_model(deepcopy(table), suite.parent, suite.name))
        except InputError as error:
            problems += error.problems
    return Case(name, parameters, None, tuple(problems))


def _filled(value: Any, parameters: Parameters, place: str, problems: list[str]) -> Any:
    if isinstance(value, dict):
        return {key: _filled(item, parameters, f"{place}.{key}", problems) for key, item in value.items()}
    if isinstance(value, list):
        return [_filled(item, parameters, place, problems) for item in value]
    try:
        return fill(value, parameters) if isinstance(value, str) else value
    except ValueError as error:
        problems.append(f"{place}: {error}")
        return value


def _nested(key: str, value: Any) -> Table:
    first, _, rest = key.partition(".")
    return {first: _nested(rest, value) if rest else value}


def _overlay(base: Any, changes: Any) -> Any:
    """Tables merge key by key, and lists of shifts or contracts name by name. Anything else is replaced."""
    if isinstance(base, dict) and isinstance(changes, dict):
        return base | {key: _overlay(base.get(key), value) for key, value in changes.items()}
    if (old := _by_name(base)) and (new := _by_name(changes)):
        return list(_overlay(old, new).values())
    return changes


def _by_name(entries: Any) -> Table:
    """Empty unless this is a list of tables, each with a name of its own."""
    if not isinstance(entries, list):
        return {}
    named = {str(entry["name"]): entry for entry in entries if isinstance(entry, dict) and "name" in entry}
    return named if len(named) == len(entries) else {}


def _move_paths(base: Table, folder: str) -> None:
    """Make the base model's paths relative to the suite."""
    for key, value in base.items():
        if isinstance(value, dict):
            _move_paths(value, folder)
        elif key in _PATH_KEYS and isinstance(value, str):
            base[key] = os.path.join(folder, os.path.expanduser(value))
        elif key in _PATH_KEYS and isinstance(value, list):
            base[key] = [os.path.join(folder, os.path.expanduser(str(path))) for path in value]


def _unused(file: SuiteFile, source: str) -> list[str]:
    used = {name for text in _texts(file.model) for name in names_in(text)}
    return [
        f'{source}: parameter {name} changes nothing; use it under [model], as in key = "{{{name}}}"'
        for name in next(iter(file.cases.values()))
        if name not in used and "." not in name
    ]


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _texts(item)

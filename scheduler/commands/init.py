"""Write a model to start from."""

import os
import re
import tomllib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from scheduler.errors import InputError

DEFAULT_EXAMPLE = "call-centre"
MODEL_FILE = "model.toml"


@dataclass(frozen=True)
class Start:
    model: Path  # the model or suite that was written
    command: str  # the one to run on it: "plan", "staff", "adapt" or "batch"
    files: tuple[Path, ...] = ()  # all that were written
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def init(
    example: str | None = None,
    *,
    out: str | Path = ".",
    demand: str | Path | None = None,
    history: str | Path | None = None,
    keys: Mapping[str, Any] | None = None,
) -> Start:
    """Write an example and its data to `out`, or a model fitted to a file. Nothing is overwritten.

    A `history` holds past arrivals, from which the next week is forecast; a `demand` file is taken as exact.
    `keys`, such as {"demand.date_order": "dmy"}, settle what the file leaves open.
    """
    folder, file = Path(out), demand if history is None else history
    sources = {"an example": example, "--demand": demand, "--history": history}
    if len(asked := [name for name, value in sources.items() if value is not None]) > 1:
        raise InputError(f"give either {asked[0]} or {asked[1]}, not both")
    if file is None and keys:
        raise InputError("--set goes with --demand or --history; for an example, edit the model once it is written")
    if file is None:
        start, contents = _example(example or DEFAULT_EXAMPLE, folder)
    else:
        start, contents = _fitted(Path(file), folder, keys or {}, is_history=history is not None)
    return replace(start, files=_write_new(folder, contents, start.model.name))


def examples(command: str | None = None) -> dict[str, str]:
    """The title of each, by name: of all, or of those that are meant for one command."""
    tables = {path.stem: tomllib.loads(path.read_text("utf-8")) for path in sorted((_home() / "models").glob("*.toml"))}
    return {name: table.get("name", "") for name, table in tables.items() if command in (None, _command_for(table))}


def _command_for(table: dict[str, Any]) -> str:
    return (
        "batch" if "methods" in table else "adapt" if "adaptive" in table else "plan" if "shift" in table else "staff"
    )


def _home() -> Path:
    """A wheel holds models/ and data/ inside the package, and a checkout beside it."""
    package = Path(__file__).parents[1]
    return package / "examples" if (package / "examples").is_dir() else package.parent


def _example(name: str, folder: Path) -> tuple[Start, dict[str, bytes]]:
    from scheduler.model.names import listing, nearest

    if name not in examples():
        close = nearest(name, examples())
        cure = f'did you mean "{close}"?' if close else f"use one of {listing(examples())}"
        cure = (
            f"to fit a model to that file, write --history {name} or --demand {name}" if os.path.isfile(name) else cure
        )
        raise InputError(f'no example "{name}"; {cure}')
    source = _home() / "models" / f"{name}.toml"
    command = _command_for(tomllib.loads(source.read_text("utf-8")))
    target = source.name if command == "batch" else MODEL_FILE
    return Start(folder / target, command), _with_its_files(source, target)


def _with_its_files(source: Path, target: str) -> dict[str, bytes]:
    """The model as `target`, and all that it names, for one flat folder."""
    text = source.read_text("utf-8")
    contents = {target: text.replace('"../data/', '"').replace(f" {source.name}", f" {target}").encode()}
    for name in re.findall(r'"\.\./data/([^"]+)"', text):
        contents[name] = (_home() / "data" / name).read_bytes()
    if base := tomllib.loads(text).get("base"):
        contents |= _with_its_files(source.with_name(base), base)
    return contents


def _fitted(demand: Path, folder: Path, keys: Mapping[str, Any], is_history: bool) -> tuple[Start, dict[str, bytes]]:
    from scheduler.reading import build_model
    from scheduler.reading.fitted import fitted_model

    given = {key.removeprefix("demand."): value for key, value in keys.items() if key != "operation.timezone"}
    if others := [key for key in given if "." in key or key in ("file", "history", "sinusoid")]:
        raise InputError(
            f"--set {others[0]}: it takes the keys that say how to read the file; set this one in the model"
        )
    whole, home = demand.absolute().parent.resolve() / demand.name, folder.resolve()
    is_near = (whole.is_relative_to(home.parent) and home.parent != Path(home.anchor)) or whole.is_relative_to(home)
    shown_as = Path(os.path.relpath(whole, home)) if is_near else whole
    try:
        fitted = fitted_model(demand, shown_as.as_posix(), given, keys.get("operation.timezone"), is_history)
    except InputError as error:
        named = re.search(r"\b(demand\.(?!csv|xls|t[sx]|file|history)\w+|operation\.timezone)", str(error))
        hint = [f"as there is no model yet, give such a key to init, as in --set {named[0]}=VALUE"] if named else []
        raise InputError(*error.problems, *hint) from None
    table = tomllib.loads(fitted.text)
    table["demand"]["history" if is_history else "file"] = str(whole)  # the folder may not exist yet
    model = build_model(table, folder, MODEL_FILE)
    start = Start(folder / MODEL_FILE, "plan", (), (*model.notes, *fitted.notes), (*model.warnings, *fitted.warnings))
    return start, {MODEL_FILE: fitted.text.encode()}


def _write_new(folder: Path, contents: dict[str, bytes], model: str) -> tuple[Path, ...]:
    """All the files or none. Data that is already there, unchanged, is shared."""
    written: list[Path] = []
    try:
        paths = {folder / name: data for name, data in contents.items()}
        new = {p: data for p, data in paths.items() if p.name == model or not p.is_file() or p.read_bytes() != data}
        if taken := [path for path in new if os.path.lexists(path)]:
            raise InputError(*(f"{path} already exists; move it away, or choose a folder with --out" for path in taken))
        folder.mkdir(parents=True, exist_ok=True)
        for path, data in new.items():
            with path.open("xb") as file:
                written.append(path)
                file.write(data)
    except OSError as error:
        for path in written:
            with suppress(OSError):
                path.unlink()
        raise InputError(f"{folder}: can't write there ({error.strerror}); choose another folder with --out") from None
    return tuple(written)

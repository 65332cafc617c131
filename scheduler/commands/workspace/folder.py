"""The folder of one model: what may be read and written there, and writing that loses nothing."""

import hashlib
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from scheduler.errors import InputError
from scheduler.model import Model
from scheduler.reading import build_model, read_model, read_toml

PATH_KEYS = ("file", "history", "previous_roster")  # in any table of a model


class ChangedOnDisk(InputError):
    """An edit was made to a version of a file that is no longer the one on disk."""

    def __init__(self, name: str) -> None:
        super().__init__(f"{name} was changed elsewhere since this page read it, so nothing was saved")


class Folder:
    """Nothing outside it is touched, but for the files that the model names when it is opened."""

    def __init__(self, model_file: Path) -> None:
        self.root = model_file.absolute().parent.resolve()
        self.model_file = self.root / model_file.name
        self._granted: set[Path] = set()
        self._read: tuple[object, Model] | None = None
        with suppress(InputError, ValueError):
            self._granted = {path for text in _paths_in(read_toml(self.model_file)) for path in self._meanings(text)}

    def inside(self, name: str | Path) -> Path:
        """The path of one of the folder's own files. A link that leads out of it is refused."""
        path = Path(os.path.realpath(self.root / name))
        if not path.is_relative_to(self.root):
            raise InputError(f"{name}: this leads outside {self.root}; put a copy in that folder")
        return path

    def named(self, text: str) -> list[Path]:
        """The files that a path in a model may stand for."""
        with suppress(ValueError, OSError):
            paths = self._meanings(text)
            if all(path.is_relative_to(self.root) or path in self._granted for path in paths):
                return paths
        raise InputError(
            f'"{text}" is outside the model\'s folder; upload the file, or name it in {self.model_file.name} '
            "and start the app again"
        )

    def check_paths(self, table: dict[str, Any]) -> list[Path]:
        return [path for text in _paths_in(table) for path in self.named(text)]

    def table(self) -> dict[str, Any]:
        if not self.model_file.exists():
            raise InputError("There is no model yet; start from an export or an example.")
        return read_toml(self.model_file)

    def model(self) -> Model:
        """The saved model. It is read again only once one of its files has changed."""
        stamps = self.stamps()
        if self._read is None or self._read[0] != stamps:
            self._read = stamps, read_model(self.model_file)
        return self._read[1]

    def stamps(self) -> list[object]:
        return [version_of(self.model_file), *map(_stamp, self.check_paths(self.table()))]

    def build(self, table: dict[str, Any]) -> Model:
        self.check_paths(table)
        return build_model(table, self.root, self.model_file.name)

    def free_name(self, name: str) -> Path:
        first = self.root / name
        others = (first.with_stem(f"{first.stem}-{number}") for number in range(2, 100_000))
        return first if not os.path.lexists(first) else next(path for path in others if not os.path.lexists(path))

    def _meanings(self, text: str) -> list[Path]:
        """The readers also try a path with its backslashes turned."""
        spellings = dict.fromkeys([text, text.replace("\\", "/")])
        return [Path(os.path.realpath(self.root / os.path.expanduser(spelling))) for spelling in spellings]


def version_of(path: Path) -> str:
    """Empty if there is no such file."""
    try:
        return hashlib.sha256(path.read_bytes()).hexdigest()
    except (FileNotFoundError, IsADirectoryError):
        return ""


def write_over(path: Path, data: bytes, version: str) -> None:
    """Replace that version of the file in one step, so that a killed program leaves the old one or the new."""
    path = path.resolve()
    if version_of(path) != version:
        raise ChangedOnDisk(path.name)
    staged = path.with_name(f".writing-{secrets.token_hex(6)}")
    try:
        if version and not os.access(path, os.W_OK):
            raise InputError(f"{path.name}: the file is read-only; allow changes to it, or work on a copy")
        with staged.open("xb") as file:
            file.write(data)
        if version:
            shutil.copymode(path, staged)
        os.replace(staged, path)
    except OSError as error:
        staged.unlink(missing_ok=True)
        raise InputError(
            f"{path.name}: can't be saved ({error.strerror}); free some space, or close the program that has it open"
        ) from None


def _paths_in(value: object, is_path: bool = False) -> Iterator[str]:
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from _paths_in(inner, key in PATH_KEYS)
    elif isinstance(value, list | tuple):
        for inner in value:
            yield from _paths_in(inner, is_path)
    elif is_path and isinstance(value, str):
        yield value


def _stamp(path: Path) -> object:
    with suppress(OSError):
        status = path.stat()
        return status.st_mtime_ns, status.st_size, status.st_ino
    return None

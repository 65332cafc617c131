"""Files that arrive in pieces."""

import filecmp
import os
import re
import secrets
from types import TracebackType
from typing import Self

from scheduler.errors import InputError
from scheduler.model.limits import MOST_FILE_BYTES

from .folder import Folder

TABLES = (".csv", ".tsv", ".tab", ".txt", ".dat", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_DEVICES = r"(?i)(con|prn|aux|nul|com\d|lpt\d)\b"  # names that Windows keeps for itself


class TooLarge(InputError):
    def __init__(self, name: str) -> None:
        super().__init__(
            f"{name}: larger than the limit of {MOST_FILE_BYTES // 2**20} MiB; keep only the part that you need"
        )


class Upload:
    """A table for the folder. It is refused as soon as it passes the readers' limit, and replaces no file."""

    def __init__(self, folder: Folder, name: str, announced: int = 0) -> None:
        self._folder, self._name, self._size = folder, _plain_name(name), 0
        if announced > MOST_FILE_BYTES:
            raise TooLarge(self._name)
        self._staged = folder.root / f".uploading-{secrets.token_hex(6)}"

    def __enter__(self) -> Self:
        self._file = self._staged.open("xb")
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: TracebackType | None) -> None:
        self._file.close()
        self._staged.unlink(missing_ok=True)

    def add(self, piece: bytes) -> None:
        self._size += len(piece)
        if self._size > MOST_FILE_BYTES:
            raise TooLarge(self._name)
        self._file.write(piece)

    def keep(self) -> str:
        """Its name in the folder: a new one, if another file has its own."""
        self._file.close()
        same_name = self._folder.root / self._name
        if same_name.is_file() and not same_name.is_symlink() and filecmp.cmp(same_name, self._staged, shallow=False):
            return self._name
        path = self._folder.free_name(self._name)
        os.replace(self._staged, path)
        return path.name


def _plain_name(name: str) -> str:
    stem, suffix = os.path.splitext(re.split(r"[/\\]", name)[-1])
    if suffix.lower() not in TABLES:
        raise InputError(f"{name[:100]}: this is not a table; save it as CSV or xlsx")
    stem = re.sub(r"[^\w .,()+&-]", "_", stem)[:60].strip(" .-") or "upload"
    return f"{'_' * bool(re.match(_DEVICES, stem))}{stem}{suffix}"

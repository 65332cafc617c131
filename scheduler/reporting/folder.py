"""The output folder: a run's files land whole or not at all, and nothing of the user's is lost.

A hidden record of names and digests tells our own files from those that the user has added or edited.
"""

import contextlib
import hashlib
import itertools
import json
import os
import shutil
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path, PurePosixPath

from scheduler.errors import InputError

from .moves import exists, is_open_elsewhere, make_folder, move_all, new_stage, remove_if_empty, uninterrupted

RECORD = ".scheduler.json"
KEPT = "kept"
ROSTERS = ("roster.csv", "roster.xlsx")
_WITH_THE_ROSTER = (*ROSTERS, "workloads.csv", "changes.csv", "calendars/")

Place = str | os.PathLike[str]


@dataclass(frozen=True)
class Record:
    """What the latest run did to a folder."""

    digests: dict[str, str] = field(default_factory=dict)  # of every file of ours that is there
    written: list[str] = field(default_factory=list)
    set_aside: dict[str, str] = field(default_factory=dict)  # from name to new name

    @classmethod
    def read(cls, out: Path) -> "Record":
        """If the record is missing or damaged, every file counts as the user's."""
        try:
            stored = json.loads((out / RECORD).read_bytes())
            digests = {name: digest for name, digest in stored["digests"].items() if _is_inside(name)}
            return cls(digests, list(stored["written"]), dict(stored["set_aside"]))
        except (OSError, ValueError, KeyError, TypeError, AttributeError):
            return cls()


def check_folder(out: Place) -> None:
    """Refuse a folder that can't be written to, before any work is done. Leaves no trace."""
    out = Path(out)
    try:
        nearest = next(place for place in (out, *out.absolute().parents) if exists(place))
        if not nearest.is_dir():
            what = "it" if nearest == out else nearest.name
            raise InputError(f"{out}: {what} is not a folder; give --out a folder, or a new name")
        new_stage(nearest).rmdir()
    except OSError as error:
        raise InputError(f"{out}: can't write there ({error.strerror}); give --out another folder") from error


def write_files(
    out: Place, files: Mapping[str, str | bytes], *, inputs: Iterable[Place | None] = (), digests: Iterable[str] = ()
) -> None:
    """Put `files`, by relative name, in place of the folder's earlier results.

    Files that the run read are safe: give their paths as `inputs`, or their SHA-256 `digests`.
    """
    out = Path(out)
    check_folder(out)
    contents = {name: data.encode() if isinstance(data, str) else data for name, data in files.items()}
    try:
        with contextlib.ExitStack() as undo:
            make_folder(out, undo)
            record, displaced = _sort_out(out, contents, _names_within(out, inputs), set(digests))
            contents[RECORD] = json.dumps(asdict(record), indent=1).encode()
            stage = new_stage(out)
            undo.callback(shutil.rmtree, stage, ignore_errors=True)
            for number, data in enumerate(contents.values()):
                (stage / f"new-{number}").write_bytes(data)
            moves = [
                *((out / name, out / place) for name, place in record.set_aside.items()),
                *((out / name, stage / f"old-{number}") for number, name in enumerate(displaced)),
                *((stage / f"new-{number}", out / name) for number, name in enumerate(contents)),
            ]
            with uninterrupted():
                move_all(moves)
                undo.pop_all()
                shutil.rmtree(stage, ignore_errors=True)
                for folder in {(out / name).parent for name in displaced} - {out}:
                    remove_if_empty(folder)
    except OSError as error:
        if is_open_elsewhere(error) and any(out.glob("*")):
            raise _written_beside(out, files, Path(error.filename or "a file").name) from error
        raise InputError(
            f"{out}: the results could not be written ({error.strerror}), and the folder is as it was; "
            "free some space, close any program that has one of its files open, or give --out another folder"
        ) from error


def _written_beside(out: Path, files: Mapping[str, str | bytes], locked: str) -> InputError:
    """A workbook left open in Excel can't be replaced, which must not cost the run its results."""
    names = (f"{out.resolve().name}-{number}" for number in itertools.count(2))
    beside = next(place for place in map(out.resolve().with_name, names) if not exists(place))
    write_files(beside, files)
    return InputError(
        f"{out}: {locked} is open in another program, such as Excel, so the folder is as it was and the new results "
        f"are in {beside}; close the file before the next run"
    )


def _names_within(out: Path, files: Iterable[Place | None]) -> set[str]:
    root, places = out.resolve(), [Path(file).resolve() for file in files if file is not None]
    return {place.relative_to(root).as_posix() for place in places if place.is_relative_to(root)}


def _sort_out(
    out: Path, contents: Mapping[str, bytes], read: set[str], read_digests: set[str]
) -> tuple[Record, list[str]]:
    """The folder's next record, and the files to delete."""
    earlier = Record.read(out).digests
    ours = {name: digest for name, digest in earlier.items() if _digest_of(out / name) == digest}
    digests = {name: hashlib.sha256(data).hexdigest() for name, data in contents.items()}
    read = read | {name for name, digest in ours.items() if digest in read_digests}
    same_roster = any(name in read and name in ours for name in ROSTERS) and not contents.keys() & set(ROSTERS)

    folders = {name.partition("/")[0] for name in contents if "/" in name}
    aside = [name for name in sorted(folders) if _is_in_the_way(out / name)]
    displaced = [RECORD] if exists(out / RECORD) else []
    for name in contents:
        if exists(out / name):
            is_precious = (name not in ours or name in read) and _digest_of(out / name) != digests[name]
            (aside if is_precious else displaced).append(name)
    for name in sorted(ours.keys() - contents.keys()):
        if name in read or (same_roster and name.startswith(_WITH_THE_ROSTER)):
            digests[name] = ours[name]
        else:
            (aside if name in ROSTERS else displaced).append(name)
    return Record(digests, list(contents), {name: _free_name(out, name) for name in aside}), displaced


def _free_name(out: Path, name: str) -> str:
    folder = next(place for place in _numbered(PurePosixPath(KEPT)) if not _is_in_the_way(out / place))
    return next(str(place) for place in _numbered(folder / name.replace("/", "-")) if not exists(out / place))


def _numbered(first: PurePosixPath) -> Iterator[PurePosixPath]:
    yield first
    yield from (first.with_stem(f"{first.stem}-{number}") for number in itertools.count(2))


def _digest_of(file: Path) -> str | None:
    try:
        return hashlib.sha256(file.read_bytes()).hexdigest() if file.is_file() else None
    except OSError:
        return None


def _is_in_the_way(folder: Path) -> bool:
    return exists(folder) and not folder.is_dir()


def _is_inside(name: str) -> bool:
    return not Path(name).anchor and ".." not in Path(name).parts

"""The people file as a table to edit. Its own headings, and columns that the reader has no use for, are kept."""

import csv
import io
import re
from dataclasses import dataclass, field
from pathlib import Path

from scheduler.errors import InputError
from scheduler.model.names import fold
from scheduler.reading.escaping import escape, unescape
from scheduler.reading.findings import Findings
from scheduler.reading.staff.people import VOCABULARY
from scheduler.reading.tables.files import open_sheets
from scheduler.reading.tables.table import tidy
from scheduler.reading.tables.text import path_from

from .folder import ChangedOnDisk, Folder, version_of, write_over
from .model_text import ModelText, Setting

Row = list[str]
_TEXT_FILES = (".csv", ".tsv", ".txt")


@dataclass
class PeopleFile:
    folder: Folder
    path: Path | None = None  # None: the model names no people yet
    version: str = ""
    headings: Row = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    titles: list[Row] = field(default_factory=list)  # above the headings
    separator: str = ","  # empty for a workbook
    width: int = 0  # the columns past this are written only once they hold something

    @classmethod
    def read(cls, folder: Folder) -> "PeopleFile":
        """With an empty column for each that the file could have and has not."""
        table = folder.table()
        folder.check_paths(table)
        name = table["people"].get("file") if isinstance(table.get("people"), dict) else None
        people = cls.at(folder, path_from(folder.root, name)) if isinstance(name, str) else cls(folder)
        people.headings += [name for name in VOCABULARY.patterns if name not in (*people.fields, "surname")]
        people.rows = [tidy(row, len(people.headings)) for row in people.rows]
        return people

    @classmethod
    def at(cls, folder: Folder, path: Path) -> "PeopleFile":
        version = version_of(path)
        sheets = [sheet for sheet in open_sheets(path, VOCABULARY.knows, Findings()) if not sheet.hidden]
        found = [records for sheet in sheets if (records := VOCABULARY.find(sheet, "name"))]
        if not found:
            raise InputError(f'{path.name}: no column "name"; head the columns name,contract,unavailable,prefers')
        table = max(found, key=lambda records: records.has("contract")).table
        rows = [[unescape(cell) for cell in row] for _, row in table.rows()]
        headings = tidy(list(table.names), max(map(len, rows), default=0))
        return cls(folder, path, version, headings, rows, table.titles, table.sheet.separator, len(headings))

    @property
    def fields(self) -> list[str | None]:
        return [VOCABULARY.field_of(heading) for heading in self.headings]

    def row_of(self, person: str) -> Row:
        parts = [self.fields.index(name) for name in ("name", "surname") if name in self.fields]
        for row in self.rows:
            if fold(" ".join(row[part] for part in parts if row[part])) == fold(person):
                return row
        raise InputError(f'The people file has nobody called "{person}".')

    def add(self, name: str, contract: str) -> None:
        self.rows.append(row := [""] * len(self.headings))
        row[self.fields.index("name")], row[self.fields.index("contract")] = name, contract

    def add_entry(self, person: str, column: str, entry: str) -> None:
        row, index = self.row_of(person), self.fields.index(column)
        row[index] = ";".join(dict.fromkeys([*_entries(row[index]), entry]))

    def drop_entry(self, person: str, column: str, entry: str) -> None:
        row = self.row_of(person)
        for index in (index for index, name in enumerate(self.fields) if name == column):
            entries = _entries(row[index])
            entries = entries if entry in entries else _entries(row[index].replace(",", ";"))
            if entry in entries:
                row[index] = ";".join(other for other in entries if other != entry)
                return
        raise InputError(f'{person} no longer has "{entry}" under {column}; plan again')

    def save(self) -> None:
        """A workbook is left as it is, and the model is pointed to a CSV file beside it."""
        if self.path and version_of(self.path) != self.version:
            raise ChangedOnDisk(self.path.name)
        if self.path and self.path.suffix.lower() in _TEXT_FILES and self.separator:
            write_over(self.path, self._bytes(self.path.read_bytes()), self.version)
            return
        text, path = ModelText(self.folder), self.folder.free_name(f"{self.path.stem if self.path else 'people'}.csv")
        text.change([Setting(("people", "file"), path.name)])
        write_over(path, self._bytes(b""), "")
        text.save()

    def _bytes(self, before: bytes) -> bytes:
        """What was typed can't run as a formula. What the file held already, such as +44 in a phone number, stays."""

        def as_text(cell: str) -> str:
            is_old = cell.encode() in before and escape(cell).encode() not in before
            return cell if is_old or cell == "-" else escape(cell)

        text = io.StringIO()
        separator = self.separator if self.separator in (",", ";", "\t", "|") else ","
        writer = csv.writer(text, delimiter=separator, lineterminator="\r\n" if b"\r\n" in before else "\n")
        used = [at for at in range(len(self.headings)) if at < self.width or any(row[at] for row in self.rows)]
        writer.writerows([*self.titles, [self.headings[at] for at in used]])
        writer.writerows([as_text(row[at]) for at in used] for row in self.rows)
        # Without the mark, a spreadsheet takes UTF-8 for its own code page.
        return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")


def _entries(cell: str) -> list[str]:
    return [entry.strip() for entry in re.split(r"[;；\r\n]", cell) if entry.strip()]

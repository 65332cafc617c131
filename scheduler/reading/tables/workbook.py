"""Workbooks: xlsx, xlsm, xlsb, xls and ods."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, time, timedelta
from functools import cache, partial

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from scheduler.errors import InputError
from scheduler.model.limits import MOST_CELLS, MOST_FILE_BYTES

from .table import Row, Sheet

_STRAY_CELLS = "delete the stray cells, or copy the table to a new workbook"
_FILLED_CELL = re.compile(rb"""[<:]c\s(?:[^<>]*\s)?r\s*=\s*["']([A-Za-z]+)(\d+)["'][^<>/]*>""")
_FAR_CELL = re.compile(rb"""r\s*=\s*["'][A-Za-z](?:[A-Za-z]+\d|\d{8}|[2-9]\d{6})""")


def workbook_sheets(data: bytes, file: str) -> list[Sheet]:
    with _opening(file):
        if zipfile.is_zipfile(io.BytesIO(data)):
            _check_size(zipfile.ZipFile(io.BytesIO(data)), file)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))

    @cache
    def cells(name: str) -> CalamineSheet:
        return book.get_sheet_by_name(name)

    def rows(name: str) -> Iterator[Row]:
        with _opening(file):
            for row in cells(name).iter_rows():
                yield [cell if isinstance(cell, str) else _text(cell) for cell in row]

    return [
        Sheet(f'{file}, sheet "{it.name}"', partial(rows, it.name), it.name, it.visible != SheetVisibleEnum.Visible)
        for it in book.sheets_metadata
        if it.typ == SheetTypeEnum.WorkSheet
    ]


@contextmanager
def _opening(file: str) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, GeneratorExit):
        raise
    except BaseException as error:  # calamine's panics are not Exceptions
        cause = "it is damaged" if isinstance(error, zipfile.BadZipFile | zlib.error) else str(error)[:100]
        if cause.startswith("Cell limit"):
            raise InputError(f"{file}: a sheet is past the limit of {MOST_CELLS:,} cells; {_STRAY_CELLS}") from None
        raise InputError(f"{file}: can't be opened ({cause}); save it again as xlsx or CSV, with no password") from None


def _check_size(archive: zipfile.ZipFile, file: str) -> None:
    """Calamine holds a sheet as a full rectangle, and its own limit of cells lets a small file take over 3 GB."""
    parts = archive.infolist()
    too_large = InputError(
        f"{file}: unpacks to more than the limit of {MOST_FILE_BYTES // 2**20} MiB; "
        "copy the table to a new workbook, or save it as CSV"
    )
    if sum(part.file_size for part in parts) > MOST_FILE_BYTES:
        raise too_large
    if not any(part.filename.lower().endswith(("workbook.xml", "workbook.bin", "content.xml")) for part in parts):
        raise InputError(f"{file}: not a workbook; unpack it if it is an archive, or save it as xlsx or CSV")
    shared = b"".join(_unpacked(archive, part) for part in parts if "sharedstrings" in part.filename.lower())
    lengths = [len(text) for text in shared.split(b"si>")[1::2]]
    for part in parts:
        xml = _unpacked(archive, part)
        if _FAR_CELL.search(xml):
            _check_extent(xml, file)
        if max(lengths, default=0) * xml.count(b'"s"') > 4 * MOST_FILE_BYTES:  # each use of a shared text is a copy
            uses = (int(use[1]) for use in re.finditer(rb'"s"[^<]*<(?:\w+:)?v>(\d{1,9})', xml))
            if sum(lengths[use] for use in uses if use < len(lengths)) > 4 * MOST_FILE_BYTES:
                raise too_large


def _unpacked(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> bytes:
    """Reading no more than the stated size makes the checksum fail where that size is false."""
    with archive.open(part) as stream:
        return stream.read(part.file_size + 1)


def _check_extent(xml: bytes, file: str) -> None:
    columns, last_row = {b"A"}, 0
    for cell in _FILLED_CELL.finditer(xml):
        columns.add(cell[1])
        last_row = max(last_row, int(cell[2][:12]))
    last = max(columns, key=lambda letters: (len(letters), letters.upper())).upper()[:6]
    width = sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(last)))
    if width * last_row > MOST_CELLS:
        raise InputError(
            f"{file}: a sheet reaches to column {last.decode()} and row {last_row:,}, past the limit of "
            f"{MOST_CELLS:,} cells; {_STRAY_CELLS}"
        )


def _text(cell: object) -> str:
    if isinstance(cell, float):
        text = str(int(cell)) if cell.is_integer() else repr(cell)
        return f"{text}0" if text[-4:-3] == "." else text  # 1.2340 can't be taken for a thousand
    if isinstance(cell, datetime):
        return cell.isoformat(" ")
    if isinstance(cell, time):
        return cell.isoformat()
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(cell.total_seconds(), 3), 60)
        return f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
    return str(cell)

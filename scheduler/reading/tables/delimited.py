"""CSV and its kin."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import islice

from scheduler.errors import InputError
from scheduler.model.limits import MOST_ROWS
from scheduler.reading.findings import Findings

from .aligned import aligned_splitter
from .table import Row, Sheet, too_large
from .text import encoding_of

_SEPARATORS = "\t;|,"  # a tie goes to the earlier, as commas also turn up inside values
_ALIGNED = "  "
_LONGEST_LINE = 2**20


def text_sheet(data: bytes, file: str, is_heading: Callable[[str], bool], findings: Findings) -> Sheet:
    encoding = encoding_of(data, file, findings)
    if max(data.count(b"\n"), data.count(b"\r")) > MOST_ROWS + 1000:
        raise too_large(file)

    def lines() -> Iterator[str]:
        stream = io.TextIOWrapper(io.BytesIO(data), encoding, errors="replace", newline="")
        while line := stream.readline(_LONGEST_LINE):
            if len(line) == _LONGEST_LINE:
                raise InputError(f"{file}: a line of over a million characters; save the table as CSV or xlsx")
            yield line

    head = list(islice(lines(), 100))
    if re.match(r"\s*(<[!?]?\w+[\s>]|\{\s*\"|\[\s*\{|%PDF)", "".join(head[:5])):
        raise InputError(f"{file}: this is a web page, XML, JSON or PDF; open it, and save the table as CSV or xlsx")
    separator = _separator(head, is_heading)
    is_padded = separator in (_ALIGNED, " ") or not any(separator in line for line in head[-3:])
    if is_padded and (split := aligned_splitter([line[:10_000] for line in head], is_heading)):
        return Sheet(file, lambda: map(split, lines()), separator=_ALIGNED, encoding=encoding)
    return Sheet(file, lambda: _rows(lines(), separator, file), separator=separator, encoding=encoding)


def _rows(lines: Iterable[str], separator: str, file: str) -> Iterator[Row]:
    if separator == _ALIGNED:
        yield from (re.split(r"\s{2,}", line.strip()) for line in lines)
        return
    if separator == " ":
        lines = (line.strip() for line in lines)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    line, width = 0, 2
    try:
        for row in reader:
            if reader.line_num > line + 1 and _swallows_rows(row, separator, width):
                raise csv.Error
            line, width = reader.line_num, len(row) or width
            yield row
    except csv.Error:
        raise InputError(f"{file}, line {line + 1}: a quotation mark is never closed; close or remove it") from None


def _swallows_rows(row: Row, separator: str, width: int) -> bool:
    """A cell may have several lines, but not ones that look like rows of the table."""
    return any(line.count(separator) >= max(width - 1, 1) for cell in row for line in cell.splitlines()[1:])


def _separator(head: list[str], is_heading: Callable[[str], bool]) -> str:
    if head and (declared := re.fullmatch(r'"?sep=([^"\r\n])"?\s*', head[0], re.IGNORECASE)):
        return declared[1]
    lines = [line[:10_000] for line in head if line.strip()]
    scores = {separator: _fit(lines, separator, is_heading) for separator in [*_SEPARATORS, _ALIGNED]}
    best = max(scores, key=scores.__getitem__)
    is_ragged = best == _ALIGNED and len(set(map(len, _rows(lines, best, "")))) > 1
    if scores[best] >= len(lines) and not is_ragged:
        return best
    widths = {len(row) for row in csv.reader((line.strip() for line in lines), delimiter=" ", skipinitialspace=True)}
    return " " if len(widths) == 1 and min(widths) > 2 - (":" not in lines[-1].split()[-1]) else best


def _fit(lines: list[str], separator: str, is_heading: Callable[[str], bool]) -> int:
    """How many lines it splits, and how evenly. Splitting a line into known headings counts double."""
    if separator == _ALIGNED:
        rows = list(_rows(lines, separator, ""))
    else:
        rows = [next(csv.reader([line.rstrip("\r\n")], delimiter=separator, skipinitialspace=True)) for line in lines]
    widths = Counter(len(row) for row in rows if len(row) > 1)
    has_header = any(
        sum(not re.search(r"[\t;|,]", cell) and is_heading(cell) for cell in row[:50]) > 1 for row in rows[:30]
    )
    return (widths.total() + max(widths.values(), default=0)) * (1 + has_header)

"""Finding a table of times and figures on a sheet, under whatever titles it has."""

import re
from collections import Counter
from collections.abc import Callable
from itertools import groupby

from scheduler.reading.cells.clocks import read_clock, read_span, split_stamp
from scheduler.reading.cells.dates import is_date, weekday_of
from scheduler.reading.cells.durations import unit_in, with_colons
from scheduler.reading.cells.numbers import is_number

from .across import unpivoted
from .table import Row, Sheet, Table, tidy

_CONVINCING_RUN = 6  # rows of figures; details of an export seldom run longer


def find_table(sheet: Sheet, is_heading: Callable[[str], bool], figure: str) -> Table | None:
    """The table on the sheet, with a row for each time. `figure` heads the values of a table with days across."""
    if table := unpivoted(sheet, figure, is_heading):
        return table
    filled = [(index, row) for index, row in enumerate(sheet.head) if any(row)]
    edge = _right_edge([row for _, row in filled])
    runs = [(figures, list(run)) for figures, run in groupby(filled, key=lambda pair: _has_figures(pair[1][:edge]))]
    options = []
    for place, (figures, body) in enumerate(runs):
        if figures:
            above = runs[place - 1][1] if place else []
            known = max((sum(map(is_heading, row)) for _, row in above), default=0)
            options.append(((min(known, 2), min(len(body), _CONVINCING_RUN), -place), above, body))
    if not options:
        return None
    _, above, body = max(options, key=lambda option: option[0])
    width = sorted(len(row) for _, row in body)[len(body) // 2]
    header = max(range(len(above)), key=lambda i: _header_rank(above[i][1], is_heading, i), default=None)
    if header is None or (width > 1 and sum(map(bool, above[header][1])) < 2 and len(above[header][1]) < width):
        return sheet.table([f"column {number + 1}" for number in range(width)], body[0][0], body[0][0])
    above = above[: header + 1] + [pair for pair in above[header + 1 : header + 2] if _continues_header(pair[1])]
    names = _names([row for _, row in above], header, is_heading)
    return sheet.table(names, above[-1][0] + 1, above[header][0])


def _right_edge(rows: list[Row]) -> int:
    """Past the last column that a fair share of the rows fill, there are only notes beside the table."""
    counts = Counter(index for row in rows for index, cell in enumerate(row[:100]) if cell)
    return 1 + max((index for index, count in counts.items() if 4 * count > len(rows)), default=100)


def _has_figures(row: Row) -> bool:
    return any(_is_figure(cell) for cell in row[:100] if re.search(r"\d", cell))


def _is_figure(cell: str) -> bool:
    day, time = split_stamp(cell)
    if is_number(cell) or with_colons(cell) or is_date(day):
        return True
    return bool(time and (not day or weekday_of(day) is not None) and (read_clock(time) or read_span(time)))


def _header_rank(row: Row, is_heading: Callable[[str], bool], place: int) -> tuple[int, ...]:
    is_units = all(_is_unit(cell) for cell in row if cell)
    return not is_units, sum(map(bool, row)) > 1, sum(map(is_heading, row)), sum(map(bool, row)), place


def _continues_header(row: Row) -> bool:
    """Rather than being a subtitle, or a first row that can't be read."""
    return any(row[1:]) and not any(cell[:1].isdigit() for cell in row)


def _is_unit(cell: str) -> bool:
    return bool(re.fullmatch(r"[(\[].*[)\]]|[-#%]", cell) or (unit_in(cell) and " " not in cell))


def _names(rows: list[Row], header: int, is_heading: Callable[[str], bool]) -> Row:
    """The headings, completed from a row of groups above and a row of units or more words below."""
    width = max(map(len, rows[header : header + 2]))
    own = tidy(rows[header], width)
    groups = tidy(rows[header - 1], width) if header and sum(map(bool, rows[header - 1])) > 1 else [""] * width
    below = tidy(rows[header + 1], width) if header + 1 < len(rows) else [""] * width
    names, group = [], ""
    for index, name in enumerate(own):
        group = groups[index] or group
        if not name:
            name = groups[index] or (own[index - 1] if index and below[index] else "")
        elif own.count(name) > 1 or (unit_in(groups[index]) and is_heading(groups[index])):
            name = f"{group} {name}"
        name = " ".join(f"{name} {below[index]}".split())
        names.append(re.sub(r"^#\s*\w+:\s*", "", name) or f"column {index + 1}")
    return names

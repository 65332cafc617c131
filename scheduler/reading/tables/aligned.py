"""Text whose columns are lined up with spaces."""

import re
from collections.abc import Callable
from itertools import pairwise

from .table import Row

_RULE = re.compile(r"[-=_+\s]*")


def aligned_splitter(head: list[str], is_heading: Callable[[str], bool]) -> Callable[[str], Row] | None:
    """Cuts a line where the first lines are all blank, so an empty cell keeps its place. None if they don't line up."""
    lines = [_spaced(line) for line in head if not _RULE.fullmatch(line)]
    known = [sum(map(is_heading, line.split())) * (not re.search(r"\d[:./-]\d", line)) for line in lines[:30]]
    if max(known, default=0) < 1:
        return None
    top = max(range(len(known)), key=lambda index: (min(known[index], 2), len(re.split(r" {2,}", lines[index]))))
    header, body = lines[top], [line for line in lines[top + 1 :] if re.search(r"\d[:.]\d\d|\d{4}", line)]
    filled = {place for line in (header, *body) for place, char in enumerate(line) if char != " "}
    outline = "".join("x" if place in filled else " " for place in range(max(filled) + 1))
    fields = [match.span() for match in re.finditer("x+", outline)]

    def is_whole(begin: int, end: int) -> bool:
        return bool(header[begin:end].strip()) and any(line[begin:end].strip() for line in body)

    # One space may be within a cell, as in a date and its time, or within a heading.
    cuts, begin = [], 0
    for (_, end), (following, its_end) in pairwise(fields):
        if following - end > 1 or (is_whole(begin, end) and is_whole(following, its_end) and _parts(header, body, end)):
            cuts.append((end + following) // 2)
            begin = following
    edges = [0, *cuts, len(outline)]
    if not body or not cuts or not all(header[left:right].strip() for left, right in pairwise(edges)):
        return None
    if any(re.search(r"\S {2,}\S", line[left:right]) for line in body for left, right in pairwise(edges)):
        return None
    return lambda line: _split(_spaced(line), cuts)


def _parts(header: str, body: list[str], place: int) -> bool:
    """Whether the single space at `place` is between two columns, and not in both "Call start" and its stamps."""
    is_in_stamp = any(
        re.search(r"\d[./-]\d+ $", line[: place + 1]) and re.match(r"\d+:", line[place + 1 :]) for line in body
    )
    return not is_in_stamp or header[place - 1 : place + 2].count(" ") > 1


def _spaced(line: str) -> str:
    return line.rstrip().replace("\xa0", " ")


def _split(line: str, cuts: list[int]) -> Row:
    if _RULE.fullmatch(line):
        return []
    edges = [0]
    for cut in cuts:
        if line[cut : cut + 1].strip():  # a value wider than those at the top: keep it whole, on its greater side
            before, after = line.rfind(" ", 0, cut), f"{line} ".find(" ", cut)
            cut = before if cut - before < after - cut else after
        edges.append(max(cut, edges[-1]))
    return [line[left:right].strip() for left, right in pairwise([*edges, len(line)])]

"""The files of a history to one series. Where they overlap they must agree."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import numpy as np

from scheduler.arrays import Bools, Floats, Ints
from scheduler.errors import InputError
from scheduler.model import Settings
from scheduler.reading.demand.file import no_handle_time, read_demand
from scheduler.reading.demand.series import Series
from scheduler.reading.findings import Findings
from scheduler.reading.tables.timed import wall_text

_COLUMNS = ("wall", "instant", "length", "arrivals", "handle_time")


@dataclass(frozen=True, eq=False)
class Exports:
    """All the rows of a history, also those that a forecast may not see."""

    paths: tuple[Path, ...]
    series: Series

    @property
    def next_monday(self) -> date:
        return self.series.last_day + timedelta(7 - self.series.last_day.weekday())


def read_history(paths: Sequence[Path], settings: Settings, with_handle_time: bool, findings: Findings) -> Exports:
    """Raises on any fault in the files, as a forecast can't be made from part of them."""
    parts, own = [], Findings(digests=findings.digests, notes=findings.notes, warnings=findings.warnings)
    for path in paths:
        with own.gathering():
            parts.append(read_demand(path, settings, with_handle_time, own))
    if any(part.mean_handle_time > 0 for part in parts):  # one file's handle times are enough
        own.problems = [text for text in own.problems if all(text != no_handle_time(part.file) for part in parts)]
    own.stop_on_problems()
    return Exports(tuple(path.absolute() for path in paths), parts[0] if len(parts) == 1 else _merged(parts))


def only(series: Series, rows: Bools | Ints) -> Series:
    return replace(series, **{column: getattr(series, column)[rows] for column in _COLUMNS})


def sums_between(series: Series, values: Floats | Ints, begins: Ints, ends: Ints) -> Floats:
    """What falls between those instants, if each row's value is spread evenly over the row."""
    before = np.r_[0, np.cumsum(values)]

    def until(instants: Ints) -> Floats:
        row = np.maximum(np.searchsorted(series.instant, instants, side="right") - 1, 0)
        return before[row] + values[row] * np.clip((instants - series.instant[row]) / series.length[row], 0, 1)

    return np.maximum(until(ends) - until(begins), 0)


def _merged(parts: list[Series]) -> Series:
    parts = [_between_calls(part) for part in parts]
    parts = [only(part, ~_cut_short(part, parts)) for part in parts]
    kept: list[Series] = []
    problems = []
    for part in sorted((p for p in parts if len(p.wall)), key=lambda p: (p.interval, not p.mean_handle_time > 0)):
        begins, ends, is_new = part.instant, part.instant + part.length, np.ones(len(part.wall), bool)
        for other in kept:
            shared, theirs = (sums_between(other, values, begins, ends) for values in (other.length, other.arrivals))
            differs = (shared == part.length) & ~np.isclose(theirs, part.arrivals, atol=1e-3)
            if len(rows := np.flatnonzero(differs)):
                more = f" (and at {len(rows) - 1:,} other times)" if len(rows) > 1 else ""
                problems.append(
                    f"{other.file} and {part.file} disagree: {theirs[rows[0]]:,.6g} arrivals against "
                    f"{part.arrivals[rows[0]]:,.6g} at {wall_text(int(part.wall[rows[0]]))}{more}; take the rows that "
                    "are out of date out of one, or if they are different queues, put them in one file with a "
                    "column for the queue"
                )
            is_new &= shared == 0
        kept += [only(part, is_new)] * bool(is_new.any())
    if problems:
        raise InputError(*problems)
    name = " and ".join(part.file for part in parts) if len(parts) == 2 else f"{parts[0].file} and the other files"
    whole = replace(kept[0], **_joined(kept))
    texts = dict.fromkeys(text for part in parts for text in part.doubts)
    doubts = {text: np.concatenate([part.doubts[text] for part in parts if text in part.doubts]) for text in texts}
    whole = replace(whole, file=name, doubts=doubts, is_log=any(part.is_log for part in parts))
    return only(whole, np.argsort(whole.instant))


def _joined(parts: list[Series]) -> dict[str, Any]:
    return {column: np.concatenate([getattr(part, column) for part in parts]) for column in _COLUMNS}


def _between_calls(series: Series) -> Series:
    """A log says nothing of the hours before its first call, or after its last."""
    busy = np.flatnonzero(series.arrivals)
    return only(series, np.arange(busy[0], busy[-1] + 1)) if series.is_log and len(busy) else series


def _cut_short(series: Series, parts: list[Series]) -> Bools:
    """An export may end, and a log begin, within an interval of which another file has more."""
    edges = np.array([-1, 0] if series.is_log else [-1])
    begins, short = series.instant[edges], np.zeros(len(series.wall), bool)
    for other in parts:
        theirs = sums_between(other, other.arrivals, begins, begins + series.length[edges])
        short[edges] |= theirs > series.arrivals[edges] + 1e-3
    return short

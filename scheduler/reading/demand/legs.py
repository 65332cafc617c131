"""Logs in which a call has several rows: one for each phone that rang, each transfer or each event."""

from dataclasses import dataclass

import numpy as np

from scheduler.arrays import Bools, Floats, Ints
from scheduler.errors import Ambiguity, InputError, Reading
from scheduler.model.units import HOUR, MINUTE
from scheduler.reading.cells.spelling import quoted, words
from scheduler.reading.findings import Findings
from scheduler.reading.tables.timed import Timed

from .columns import DemandColumns

_NOBODY = ("", "0", "-", "--", "n/a", "N/A", "NA", "NULL", "null", "None", "NONE", "anonymous", "Anonymous", "unknown")
_PLAINLY_LEGS = 20 * MINUTE  # from one row of a call to its next
_PLAINLY_ANOTHER = 12 * HOUR  # numbers on tickets start again each day
_LONGEST_LEG = 3 * HOUR
_RINGING = MINUTE  # a caller's number that is back this soon may never have left
_MOST_LEGS = 50  # on average; a number that has more stands for something else
_FEW = 0.02  # of the rows
_MANY_REDIALS = 0.2  # of the rows


@dataclass(frozen=True, eq=False)
class _Repeats:
    """The rows in order of identifier and time."""

    order: Ints
    gaps: Floats  # since the row before, or infinite if that has another identifier

    @classmethod
    def of(cls, timed: Timed) -> "_Repeats | None":
        known = ~np.isin(timed.identities, [hash(text) for text in _NOBODY])
        distinct = 1 + np.count_nonzero(np.diff(np.sort(timed.identities[known])))
        if distinct == 1 or not distinct < known.sum() <= _MOST_LEGS * distinct:
            return None
        order = np.lexsort((timed.instant, timed.identities))
        is_same = (np.diff(timed.identities[order]) == 0) & known[order][1:]
        return cls(order, np.r_[np.inf, np.where(is_same, np.diff(timed.instant[order]), np.inf)])

    def first_legs(self, longest_gap: float) -> Ints:
        begins = ~(self.gaps <= longest_gap) | np.isinf(self.gaps)
        firsts = np.empty_like(self.order)
        firsts[self.order] = self.order[begins][np.cumsum(begins) - 1]
        return firsts

    def example(self, timed: Timed, longest_gap: float) -> tuple[str, ...]:
        place = int(np.argmax(self.gaps <= longest_gap))
        rows = self.order[place - 1 : place + 1].tolist()
        return tuple(f"{timed.table.row_name(int(timed.numbers[row]))}: {timed.when(row)}" for row in rows)


def first_legs(timed: Timed, found: DemandColumns, one_row_per: str | None, findings: Findings) -> Ints:
    """For each row, the row with which its call begins."""
    label, each_its_own = timed.table.sheet.label, np.arange(len(timed.numbers))
    if found.identity is None and one_row_per == "leg":
        raise InputError(f'{label}: no column says which call a leg is of; export the call\'s ID, as "call id"')
    if found.identity is None or one_row_per in ("call", "interval") or not (repeats := _Repeats.of(timed)):
        return each_its_own
    name = quoted(timed.table.names[found.identity])
    if found.roles[found.identity] == "caller":
        if one_row_per is None and np.mean((repeats.gaps > 0) & (repeats.gaps <= _RINGING)) > _MANY_REDIALS:
            raise _doubt(timed, f"many rows have the {name} of another just before", repeats.example(timed, _RINGING))
        return repeats.first_legs(_RINGING if one_row_per else 0 if (timed.wall % MINUTE).any() else -1)
    if one_row_per == "leg":
        return repeats.first_legs(np.inf)

    near, longest_gap = repeats.gaps[repeats.gaps <= _PLAINLY_ANOTHER], _LONGEST_LEG
    if len(near) and words(name) == "id":  # it may only number the rows of each part of the file
        raise _doubt(timed, f"{len(near):,} rows have the {name} of another", repeats.example(timed, _PLAINLY_ANOTHER))
    if len(near) and np.median(near) > _PLAINLY_LEGS:
        if len(near) > _FEW * len(repeats.gaps):
            problem = f"{len(near):,} rows have the {name} of another, but long after it"
            raise _doubt(timed, problem, repeats.example(timed, _PLAINLY_ANOTHER))
        longest_gap = _PLAINLY_LEGS
    if later := np.count_nonzero(np.isfinite(repeats.gaps) & (repeats.gaps > longest_gap)):
        findings.warnings.append(
            f"{label}: {later:,} of its rows have the {name} of a much earlier one, and count as new arrivals; if they "
            'are not, set demand.one_row_per = "leg"'
        )
    return repeats.first_legs(longest_gap)


def joined_legs(timed: Timed, calls: Ints, seconds: Floats, name: str, findings: Findings) -> tuple[Bools, Floats]:
    """Which rows begin a call, and for those rows the handle time of all its legs. `calls` tells the calls apart."""
    if np.bincount(calls).max() == 1:
        return np.ones(len(calls), bool), seconds
    order = np.lexsort((np.nan_to_num(seconds), timed.instant, calls))
    begins = np.r_[True, np.diff(calls[order]) != 0]
    served = order[seconds[order] > 0]
    earlier, later = served[:-1], served[1:]
    apart = timed.instant[later] - timed.instant[earlier]
    shortfall = seconds[earlier] - apart - seconds[later]
    # A switch may record one conversation twice: from the queue, with the wait, and from the phone that took it.
    is_twice = (calls[earlier] == calls[later]) & np.where(
        apart == 0, np.abs(shortfall) <= 2, (apart < seconds[earlier]) & (shortfall >= -5) & (shortfall <= 30)
    )
    if copies := np.count_nonzero(is_twice & (apart == 0) & (shortfall == 0)):
        findings.warnings.append(
            f"{timed.table.sheet.label}: {copies:,} of its rows repeat the {quoted(name)}, time and handle time of "
            "another, so they count once"
        )
    once = np.setdiff1d(served, earlier[is_twice])
    total = np.bincount(calls[once], seconds[once], calls.max() + 1)[calls]
    is_first = np.zeros(len(calls), bool)
    is_first[order[begins]] = True
    return is_first, np.where(total > 0, total, np.nan)


def _doubt(timed: Timed, problem: str, samples: tuple[str, ...]) -> InputError:
    text = (
        f'{timed.table.sheet.label}: {problem}; set demand.one_row_per to "leg" if such rows are parts of one call or '
        'visit, or to "call" if each is an arrival'
    )
    readings = [Reading("leg", "these rows are one arrival", samples), Reading("call", "each is an arrival", samples)]
    return InputError(Ambiguity(text, "demand.one_row_per", readings))

"""Which columns count the arrivals, and what they add up to."""

import numpy as np

from scheduler.arrays import Floats
from scheduler.errors import Ambiguity, InputError, Reading
from scheduler.model.demand_settings import DemandSettings
from scheduler.model.names import listing
from scheduler.reading.cells.numbers import readings
from scheduler.reading.cells.spelling import quoted, words
from scheduler.reading.findings import Findings
from scheduler.reading.tables.table import Table
from scheduler.reading.tables.time_headings import is_called, is_time_heading, says
from scheduler.reading.tables.timed import Timed

from .columns import DemandColumns
from .figures import read_counts
from .headings import is_version, own_words, rate_unit, speaks_of_offered

KEY = "demand.arrivals_column"
_ALIKE = 1.25  # a forecast and its outcome are seldom further apart than this


def arrivals_columns(table: Table, found: DemandColumns, settings: DemandSettings) -> list[int]:
    """The columns that add up to the arrivals, by their headings. Empty if none says so."""
    if settings.arrivals_column:
        return list(dict.fromkeys(table.find(name, KEY) for name in settings.arrivals_column))

    def counts(role: str) -> list[int]:
        return [
            i for i in found.having(role) if i in found.numeric or (role == "arrivals" and _is_plainly_volume(table, i))
        ]

    if offered := counts("arrivals"):
        return offered if _are_queues(table, found, offered) else [only(table, offered, "the arrivals", KEY)]
    parts = [counts("answered"), counts("abandoned")]
    return [only(table, part, "the arrivals", KEY) for part in parts if part and parts[0]]


def unnamed_figures(table: Table, found: DemandColumns) -> list[int]:
    """Columns of numbers whose headings say nothing, apart from those that only count the rows."""

    def counts_rows(index: int) -> bool:
        sample = table.samples[index]
        return len(sample) > 2 and any(sample == [str(n) for n in range(at, at + len(sample))] for at in (0, 1))

    return [
        i for i in found.numeric if not found.roles[i] and not is_time_heading(table.names[i]) and not counts_rows(i)
    ]


def only(table: Table, options: list[int], what: str, key: str) -> int:
    options = [index for index in options if table.samples[index]] or options
    if len(options) > 1:
        names = [table.names[index] for index in options]
        text = (
            f"{table.sheet.label}: {listing(names)} could each be {what}; set {key} "
            f'to the right one, such as "{names[0]}", or to a list of those to add up'
        )
        each = [Reading(table.names[index], table.names[index], table.few(index)) for index in options]
        sums = tuple(" + ".join(cells) for cells in zip(*map(table.few, options), strict=False))
        raise InputError(Ambiguity(text, key, [*each, Reading(names, "all of them together", sums)]))
    return options[0]


def only_figure(table: Table, unnamed: list[int]) -> int:
    if not unnamed:
        raise InputError(
            f"{table.sheet.label}: no column of arrivals among {listing(table.names)}; set {KEY} to the right one, "
            'or for a log set demand.one_row_per = "call"'
        )
    return only(table, unnamed, "the arrivals", KEY)


def check_answered(table: Table, found: DemandColumns, named: list[int], findings: Findings) -> None:
    """Where no heading says offered, a column that is always a little above the answered may still be that."""
    if found.roles.get(named[0]) != "answered":
        return
    counted = sum(_sample_total(table, index) for index in named)
    for index in found.numeric:
        name = table.names[index]
        may_be = not (found.roles[index] or is_time_heading(name)) or speaks_of_offered(name)
        varies_alike = len(table.samples[index]) == len(table.samples[named[0]]) and all(
            _value(answered) <= _value(other) <= 2 * _value(answered) + 5
            for answered, other in zip(table.samples[named[0]], table.samples[index], strict=True)
        )
        if may_be and index not in named and varies_alike and _sample_total(table, index) > counted:
            names = [table.names[part] for part in named]
            text = (
                f"{table.sheet.label}: {quoted(name)} is never below {quoted(names[0])}, so it may be the arrivals; "
                f"set {KEY} to it, or else to {listing(names)}"
            )
            choices = [Reading(name, name, table.few(index)), Reading(names, " + ".join(names), table.few(named[0]))]
            raise InputError(Ambiguity(text, KEY, choices))
    if len(named) == 1:
        findings.warnings.append(f"{table.sheet.label}: counts only those answered, so demand may be higher")


def warn_of_outbound(table: Table, counts: list[int], findings: Findings) -> None:
    name = table.names[counts[0]]
    made = [other for other in table.names if says(other, "(outbound|outgoing|internal)( calls)?$")]
    if made and is_called(name, "(total |all )?(calls|contacts)( total)?"):
        findings.warnings.append(
            f"{table.sheet.label}: demand is too high if {quoted(name)} takes in {listing(made)}; if so, export the "
            f"incoming calls, and name them in {KEY}"
        )


def read_arrivals(timed: Timed, indexes: list[int], given: DemandSettings, findings: Findings) -> tuple[Floats, str]:
    parts, names = [], []
    for index in indexes:
        name, counts = timed.table.names[index], read_counts(timed, index, given, findings)
        per = rate_unit(name)
        parts.append(counts * timed.span / per if per and timed.span.all() else counts)
        names.append(quoted(name) + (" (a rate)" if per and (timed.span != per).any() else ""))
    total = np.where(np.isnan(parts).all(axis=0), np.nan, np.nansum(parts, axis=0))
    return total, f"arrivals from {' + '.join(names)}"


def owners(table: Table, counts: list[int], times: list[int]) -> dict[int, int]:
    """For each of `times` that names the same queue as one of `counts`, as "French AHT" does, that one."""
    own = dict(zip(counts, own_words([table.names[index] for index in counts]), strict=True))
    fits = {time: [i for i in counts if own[i] and own[i] <= set(words(table.names[time]).split())] for time in times}
    return {time: max(options, key=lambda index: len(own[index])) for time, options in fits.items() if options}


def _are_queues(table: Table, found: DemandColumns, counts: list[int]) -> bool:
    """Each has a handle time of its own, and they are neither versions of one demand nor parts with their total."""
    if len(counts) < 2 or any(is_version(own) for own in own_words([table.names[index] for index in counts])):
        return False
    if set(owners(table, counts, found.having("handle", "talk")).values()) != set(counts):
        return False
    *others, greatest = sorted(_sample_total(table, index) for index in counts)
    return not sum(others) / _ALIKE <= greatest <= sum(others) * _ALIKE and greatest > others[0] * _ALIKE


def _sample_total(table: Table, index: int) -> float:
    return sum(map(_value, table.samples[index]))


def _value(text: str) -> float:
    return min(readings(text).values(), default=0.0)


def _is_plainly_volume(table: Table, index: int) -> bool:
    """Such a column is the arrivals even if its cells are unreadable, which is then the thing to report."""
    return words(table.names[index]) in ("arrivals", "calls", "volume") and not table.mostly(index, _is_moment)


def _is_moment(text: str) -> bool:
    return ":" in text

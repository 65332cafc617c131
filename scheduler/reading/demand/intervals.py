"""A table with a row for each interval, to a series."""

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.errors import Ambiguity, InputError, Reading
from scheduler.model.units import DAY, HOUR, duration_text
from scheduler.reading.cells.durations import UNITS, unit_in, with_colons, with_units
from scheduler.reading.findings import Findings
from scheduler.reading.tables.lengths import spacing
from scheduler.reading.tables.timed import Timed, wall_text

from .columns import DemandColumns
from .series import Series, pooled

_MOST_SLIPS = 2  # so few empty cells are an oversight rather than closed hours


def interval_of(timed: Timed, found: DemandColumns, given: int | None) -> int:
    """The length of the rows that don't give their own."""
    if interval := given or _stated(timed, found) or spacing(timed.wall) or int(timed.span.max()):
        if given or DAY % interval == 0 or timed.span.all():
            return interval
        problem = f"its rows are {duration_text(interval)} apart, which does not divide a day"
    else:
        problem = "no two rows on one day, so their length is unknown"
    text = f'{timed.table.sheet.label}: {problem}; set demand.interval, or demand.one_row_per = "call" for a log'
    begin = int(timed.wall[0])
    choices = [
        Reading(duration_text(it), f"rows of {duration_text(it)}", (f"{timed.when(0)} to {wall_text(begin + it)}",))
        for it in (HOUR // 4, HOUR // 2, HOUR)
    ]
    raise InputError(Ambiguity(text, "demand.interval", choices))


def interval_series(timed: Timed, groups: Ints, arrivals: Floats, handle_time: Floats, findings: Findings) -> Series:
    label, empty = timed.table.sheet.label, np.isnan(arrivals)
    skipped = (timed.other_instant < timed.instant) | (timed.span <= 0)
    # A table may have empty cells where the place is closed: on whole days, or at the same hours of every day.
    day_is_empty, hour_is_empty = (~np.isin(part, part[~empty]) for part in np.divmod(timed.wall, DAY))
    closed = day_is_empty | (hour_is_empty & (hour_is_empty.sum() > _MOST_SLIPS))
    doubts = {
        "has no number of arrivals, so counts as none": timed.wall[empty & ~closed & ~skipped],
        "has no number of arrivals, so counts as closed": timed.wall[closed],
        "is left out, as the clocks skip that time": timed.wall[skipped & (arrivals > 0)],
    }
    rows = np.flatnonzero(~closed & ~skipped)
    if not len(rows):
        raise InputError(f"{label}: no row has a number of arrivals; fill them in, or set demand.arrivals_column")
    rows = rows[np.lexsort((groups[rows], timed.instant[rows]))]
    before, after = rows[:-1], rows[1:]
    together = timed.instant[before] == timed.instant[after]

    twice = np.flatnonzero(together & (groups[before] == groups[after]))
    findings.add_alike((_duplicate(timed, before[i], after[i]) for i in twice), len(twice), label)
    early = timed.instant[after] < timed.instant[before] + timed.span[before]
    clashes = np.flatnonzero(np.where(together, timed.span[before] != timed.span[after], early))
    findings.add_alike((_overlap(timed, before[i], after[i]) for i in clashes), len(clashes), label)

    is_first = np.r_[True, ~together]
    firsts = rows[is_first]
    totals, means = pooled(np.cumsum(is_first) - 1, len(firsts), np.nan_to_num(arrivals[rows]), handle_time[rows])
    return Series(label, timed.wall[firsts], timed.instant[firsts], timed.span[firsts], totals, means, doubts)


def _stated(timed: Timed, found: DemandColumns) -> int | None:
    """A column such as "Interval length" that says the same on every row."""
    for column in (timed.columns[index] for index in found.having("interval")):
        text, unit = column.texts[0], unit_in(column.name)
        if len(column.texts) == 1:
            parts = with_colons(text) or []
            seconds = parts[0] * HOUR + parts[1] * 60 + parts[2] if len(parts) == 3 else with_units(text)
            seconds = int(text[:9]) * UNITS[unit] if text.isdecimal() and unit in UNITS else seconds
            return int(seconds) if seconds and seconds < DAY else None
    return None


def _duplicate(timed: Timed, first: int, second: int) -> str:
    kinds = [
        column for column in timed.columns.values() if column[first] != column[second] and column[first][:1].isalpha()
    ]
    is_sunday_night = timed.wall[first] // DAY % 7 == 3 and HOUR <= timed.wall[first] % DAY < 4 * HOUR
    cure = "delete one, or add them up"
    if kinds:
        cure = f'pick one kind of row, as with demand.queue = "{kinds[0][first]}", or list those to add up'
    elif is_sunday_night:
        cure = f"if the clocks went back then, set operation.timezone; otherwise {cure}"
    other = timed.table.row_name(int(timed.numbers[first]))
    text = f"{timed.place(second)}: duplicate of {other}, as both are for {timed.when(first)}; {cure}"
    if not kinds or first != np.flatnonzero(timed.wall == timed.wall.min())[0]:
        return text
    names = [name for name in kinds[0].texts if name]
    each = [Reading(name, f"only {name}") for name in names]
    return Ambiguity(text, "demand.queue", [*each, Reading(names, "all of them together")])


def _overlap(timed: Timed, first: int, second: int) -> str:
    return (
        f"{timed.place(second)}: {timed.when(second)} falls within the {duration_text(timed.span[first])} of "
        f"{timed.table.row_name(int(timed.numbers[first]))} ({timed.when(first)}); "
        "correct the time, or set demand.interval"
    )

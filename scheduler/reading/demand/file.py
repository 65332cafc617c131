"""A demand file to a series, with a note on how it was read."""

from pathlib import Path

import numpy as np

from scheduler.arrays import Floats
from scheduler.errors import InputError
from scheduler.model import Settings
from scheduler.model.demand_settings import DemandSettings
from scheduler.model.names import listing
from scheduler.model.units import DAY, duration_text
from scheduler.reading.cells.dates import DateHints
from scheduler.reading.cells.spelling import quoted
from scheduler.reading.findings import Findings
from scheduler.reading.tables.lengths import as_intervals
from scheduler.reading.tables.table import Table
from scheduler.reading.tables.timed import Timed, clocks_in, read_timed

from .columns import DemandColumns, arrivals_columns, handle_columns, unnamed_figures
from .figures import read_counts, read_handle_time
from .headings import rate_unit
from .intervals import interval_of, interval_series
from .log import is_log, log_series, warn_of_repeats
from .queues import pick_queues
from .series import SHORTEST_DEFAULT_PERIOD, Series
from .sheets import demand_table


def read_demand(path: Path, settings: Settings, with_handle_time: bool, findings: Findings) -> Series:
    """Faults in single rows go to `findings`, so the series is to be trusted only if there are none."""
    given, zone = settings.demand, settings.operation.timezone
    table, found = demand_table(path, given, findings)
    named, handles = _figure_columns(table, found, given, with_handle_time)
    unnamed = [] if named else unnamed_figures(table, found)
    others = [*handles, *found.queues, *found.labels, *found.having("interval", "answered")]
    hints = DateHints(given.date_order, given.start, given.days or 7)
    timed = read_timed(table, found.when, named or unnamed[:1], others, hints, zone)
    timed, groups, queue_remark = pick_queues(timed, found, given.queue, findings)

    ids = found.having("identity")
    by_call = given.one_row_per == "call" or (
        given.one_row_per is None and is_log(timed, groups, named, bool(ids), bool(unnamed))
    )
    if by_call:
        arrivals, counted = np.ones(len(timed.numbers)), "one row per call"
        if given.arrivals_column:
            arrivals, counted = _arrivals(timed, named, given, findings)
    else:
        timed = as_intervals(timed.with_repeated_hour(groups), interval_of(timed, found, given.interval), zone)
        arrivals, counted = _arrivals(timed, named or [_only_figure(table, unnamed)], given, findings)
        counted += "" if named else ", as no other column can be"
        if [found.roles.get(index) for index in named] == ["answered"]:
            findings.warnings.append(f"{table.sheet.label}: counts only those answered, so demand may be higher")

    handle_time, timing = np.full(len(arrivals), np.nan), ""
    with findings.gathering():
        if with_handle_time:
            handle_time, timing = _handle_time(timed, found, handles, None if by_call else arrivals, given, findings)
            if not (handle_time > 0).any():
                raise InputError(no_handle_time(table.sheet.label))

    if by_call:
        if found.when.are_ends:
            findings.warnings.append(f"{table.sheet.label}: gives only when calls ended, so they count as coming then")
        if ids:
            warn_of_repeats(timed, ids[0], handle_time, findings)
        interval = given.interval or settings.operation.period or SHORTEST_DEFAULT_PERIOD
        series = log_series(timed, np.nan_to_num(arrivals), handle_time, interval, zone)
    else:
        series = interval_series(timed, groups, arrivals, handle_time, findings)
    time = " + ".join(quoted(table.names[index]) for index in found.when.start)
    ends = " (the end of each interval)" if timed.are_ends and not by_call else ""
    parts = [table.layout or f"time from {time}{ends}", counted, timing, queue_remark, *timed.remarks]
    findings.notes += [f"Read {table.sheet.label}: {'; '.join(filter(None, parts))}.", _summary(series)]
    return series


def no_handle_time(label: str) -> str:
    return (
        f'{label}: no handle time; set demand.handle_time in the model, as in handle_time = "4 min", '
        "or name its column with demand.handle_time_column"
    )


def _figure_columns(
    table: Table, found: DemandColumns, given: DemandSettings, with_handle_time: bool
) -> tuple[list[int], list[int]]:
    findings, named, handles = Findings(), [], []
    with findings.gathering():
        if given.one_row_per != "call" or given.arrivals_column:
            named = arrivals_columns(table, found, given)
    with findings.gathering():
        handles = handle_columns(table, found, given) if with_handle_time else []
    findings.stop_on_problems()
    return named, handles


def _only_figure(table: Table, unnamed: list[int]) -> int:
    if len(unnamed) == 1:
        return unnamed[0]
    if unnamed:
        problem = f"{listing(table.names[index] for index in unnamed)} could each be the arrivals"
    else:
        problem = f"no column of arrivals among {listing(table.names)}"
    other = "to a list of those to add up" if unnamed else 'for a log set demand.one_row_per = "call"'
    raise InputError(f"{table.sheet.label}: {problem}; set demand.arrivals_column to the right one, or {other}")


def _arrivals(timed: Timed, indexes: list[int], given: DemandSettings, findings: Findings) -> tuple[Floats, str]:
    parts, names = [], []
    for index in indexes:
        name, counts = timed.table.names[index], read_counts(timed, index, given, findings)
        per = rate_unit(name)
        parts.append(counts * timed.span / per if per and timed.span.all() else counts)
        names.append(quoted(name) + (" (a rate)" if per and (timed.span != per).any() else ""))
    total = np.where(np.isnan(parts).all(axis=0), np.nan, np.nansum(parts, axis=0))
    return total, f"arrivals from {' + '.join(names)}"


def _handle_time(
    timed: Timed,
    found: DemandColumns,
    indexes: list[int],
    arrivals: Floats | None,
    given: DemandSettings,
    findings: Findings,
) -> tuple[Floats, str]:
    """`arrivals` is None for a log."""
    answer, end = found.when.answer, found.when.end
    if indexes:
        answered = [index for index in found.having("answered") if index in found.numeric]
        handled = read_counts(timed, answered[0], given, Findings()) if answered and arrivals is not None else arrivals
        seconds, remark = read_handle_time(timed, indexes, handled, given, findings)
        is_row_length = found.roles.get(indexes[0]) == "duration" and (seconds == timed.span).all()
        if not is_row_length:
            return seconds, f"handle time from {remark}"
    elif arrivals is None and answer is not None and end is not None:
        begins, ends = clocks_in(timed.columns[answer]), clocks_in(timed.columns[end])
        names = " to ".join(quoted(timed.table.names[index]) for index in (answer, end))
        return np.where((begins >= 0) & (ends >= 0), (ends - begins) % DAY, np.nan), f"handle time from {names}"
    return np.full(len(timed.numbers), np.nan), ""


def _summary(series: Series) -> str:
    first, last, total, mean = series.first_day, series.last_day, series.arrivals.sum(), series.mean_handle_time
    dates = f"on {first}" if first == last else f"from {first} to {last}"
    handle = f", with a mean handle time of {mean:,.0f} s" if mean > 0 else ""
    intervals = f"{len(series.wall):,} intervals of {duration_text(series.interval)}"
    return f"It has {total:,.0f} arrivals in {intervals} {dates}{handle}."

"""A demand file to a series, with a note on how it was read."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.errors import InputError
from scheduler.model import Settings
from scheduler.model.demand_settings import DemandSettings
from scheduler.model.names import listing
from scheduler.model.units import duration_text
from scheduler.reading.cells.dates import DateHints
from scheduler.reading.cells.spelling import quoted
from scheduler.reading.findings import Findings
from scheduler.reading.tables.lengths import as_intervals
from scheduler.reading.tables.table import Table
from scheduler.reading.tables.timed import Timed, read_timed

from .columns import DemandColumns
from .counts import arrivals_columns, check_answered, only_figure, read_arrivals, unnamed_figures, warn_of_outbound
from .directions import demand_rows, rows_text
from .handle_columns import handle_columns, warn_of_other_parts
from .handle_time import HandleTimes
from .intervals import interval_of, interval_series
from .labels import labels_of
from .legs import first_legs, joined_legs
from .log import check_midnights, is_log, log_series
from .queues import pick_queues, with_merged_labels
from .series import SHORTEST_DEFAULT_PERIOD, Series
from .sheets import demand_table


def read_demand(path: Path, settings: Settings, with_handle_time: bool, findings: Findings) -> Series:
    """Faults in single rows go to `findings`, so the series is to be trusted only if there are none."""
    table, found = demand_table(path, settings.demand, findings)
    return _Reader(table, found, settings, with_handle_time, findings).series()


def no_handle_time(label: str) -> str:
    return (
        f'{label}: no handle time; set demand.handle_time in the model, as in handle_time = "4 min", '
        "or name its column with demand.handle_time_column"
    )


@dataclass
class _Reader:
    table: Table
    found: DemandColumns
    settings: Settings
    with_handle_time: bool
    findings: Findings
    remarks: list[str] = field(default_factory=list)

    @property
    def given(self) -> DemandSettings:
        return self.settings.demand

    def series(self) -> Series:
        """First what a row is and which rows are demand, and only then the figures."""
        table, found, given, findings = self.table, self.found, self.given, self.findings
        named, handles = self._figure_columns()
        unnamed = [] if named else unnamed_figures(table, found)
        timed = self._load(named or unnamed[:1], handles)
        by_call = given.one_row_per in ("call", "leg") or (
            given.one_row_per is None and is_log(timed, found, named, bool(unnamed), given.interval)
        )
        self.found = found = found if by_call else found.of_intervals()
        timed = with_merged_labels(timed, found, by_call)
        calls = first_legs(timed, found, given.one_row_per if by_call else "interval", findings)
        is_demand, left_out = demand_rows(timed, found, calls, given.queue, findings)
        kept, groups, picked = pick_queues(timed, found, is_demand, by_call, given.queue, findings)
        timed = timed if kept.all() else timed.only(kept)
        if by_call:
            series, mean = self._of_calls(timed, calls[kept], named if given.arrivals_column else [], handles)
        else:
            series = self._of_intervals(timed, groups, named or [only_figure(table, unnamed)], handles)
            mean = series.mean_handle_time
        if handles and not given.handle_time_column:
            warn_of_other_parts(table, found, handles, by_call, findings)

        time = " + ".join(quoted(table.names[index]) for index in found.when.start)
        ends = " (the end of each interval)" if timed.are_ends and not by_call else ""
        parts = [table.layout or f"time from {time}{ends}", *self.remarks, *left_out, *picked, *timed.remarks]
        note = "; ".join(filter(None, [*parts, *table.remarks, self._unused(parts)]))
        findings.notes += [f"Read {table.sheet.label}: {note}.", _summary(series, mean)]
        return series

    def _figure_columns(self) -> tuple[list[int], list[int]]:
        findings, named, handles = Findings(), [], []
        with findings.gathering():
            if self.given.one_row_per not in ("call", "leg") or self.given.arrivals_column:
                named = arrivals_columns(self.table, self.found, self.given)
        with findings.gathering():
            handles = handle_columns(self.table, self.found, named, self.given) if self.with_handle_time else []
        findings.stop_on_problems()
        return named, handles

    def _load(self, counts: list[int], handles: list[int]) -> Timed:
        found, given = self.found, self.given
        others = [*handles, *found.queues, *found.labels, *found.telling, *found.having("interval", "answered")]
        if handles and found.roles.get(handles[0]) == "duration":
            others += found.having("wait", "staff")
        hints = DateHints(given.date_order, given.start, given.days or 7)
        zone = self.settings.operation.timezone
        return read_timed(self.table, found.when, counts, others, hints, zone, found.identities)

    def _of_calls(self, timed: Timed, calls: Ints, counts: list[int], handles: list[int]) -> tuple[Series, float]:
        """Also the mean handle time of the calls that have one."""
        found, given, findings = self.found, self.given, self.findings
        check_midnights(timed)
        if found.when.are_ends:
            label = self.table.sheet.label
            findings.warnings.append(f"{label}: gives only when calls ended, so they count as coming then")
        arrivals, counted = np.ones(len(calls)), "one row per call"
        if counts:
            arrivals, counted = read_arrivals(timed, counts, given, findings)
        seconds, timing = self._handle_time(timed, lambda times: times.of_calls(handles, calls))
        identity = "" if found.identity is None else self.table.names[found.identity]
        is_first, seconds = joined_legs(timed, calls, seconds, identity, findings)
        if not is_first.all():
            counted = f"one call for each {quoted(identity)}, so {rows_text((~is_first).sum())} add no arrival"
            timed, arrivals, seconds = timed.only(is_first), arrivals[is_first], seconds[is_first]
        self.remarks += [counted, timing]
        interval = given.interval or self.settings.operation.period or SHORTEST_DEFAULT_PERIOD
        series = log_series(timed, np.nan_to_num(arrivals), seconds, interval, self.settings.operation.timezone)
        return series, float(seconds[seconds > 0].mean()) if (seconds > 0).any() else np.nan

    def _of_intervals(self, timed: Timed, groups: Ints, counts: list[int], handles: list[int]) -> Series:
        found, given, findings = self.found, self.given, self.findings
        interval = interval_of(timed, found, given.interval)
        timed = as_intervals(timed.with_repeated_hour(groups), interval, self.settings.operation.timezone)
        arrivals, counted = read_arrivals(timed, counts, given, findings)
        if not given.arrivals_column:
            check_answered(self.table, found, counts, findings)
            warn_of_outbound(self.table, counts, findings)
            counted += "" if found.roles[counts[0]] else ", as no other column can be"
            if found.roles[counts[0]] == "arrivals" and len(counts) > 1:
                findings.warnings.append(
                    f"{self.table.sheet.label}: pooled {listing(self.table.names[index] for index in counts)}, as if "
                    "everyone served them all; to plan for one, name it in demand.arrivals_column"
                )
        seconds, timing = self._handle_time(timed, lambda times: times.of_intervals(handles, counts, arrivals))
        self.remarks += [counted, timing]
        return interval_series(timed, groups, arrivals, seconds, findings)

    def _handle_time(self, timed: Timed, read: Callable[[HandleTimes], tuple[Floats, str]]) -> tuple[Floats, str]:
        seconds, remark = np.full(len(timed.numbers), np.nan), ""
        if self.with_handle_time:
            with self.findings.gathering():
                seconds, remark = read(HandleTimes(timed, self.found, self.given, self.findings))
                if not (seconds > 0).any():
                    raise InputError(no_handle_time(self.table.sheet.label))
        return seconds, remark

    def _unused(self, remarks: list[str]) -> str:
        """The columns that no remark names."""
        table, when = self.table, self.found.when
        telling = [index for index in self.found.telling if any(labels_of(table.names[index], table.samples[index]))]
        used = {*when.start, when.zone, *self.found.queues, *self.found.having("interval"), *telling}
        names = [name for index, name in enumerate(table.names) if table.samples[index] and index not in used]
        unused = [name for name in names if not any(quoted(name) in remark for remark in remarks)]
        return f"left out the column{'s' * (len(unused) > 1)} {listing(unused)}" if unused else ""


def _summary(series: Series, mean: float) -> str:
    first, last, total = series.first_day, series.last_day, series.arrivals.sum()
    dates = f"on {first}" if first == last else f"from {first} to {last}"
    handle = f", with a mean handle time of {mean:,.0f} s" if mean > 0 else ""
    intervals = f"{len(series.wall):,} intervals of {duration_text(series.interval)}"
    return f"It has {total:,.0f} arrivals in {intervals} {dates}{handle}."

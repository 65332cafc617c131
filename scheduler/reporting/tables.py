"""Results as tables, and tables as CSV."""

from __future__ import annotations

import csv
import io
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from scheduler.reading.escaping import escape

from .times import Times

if TYPE_CHECKING:
    from scheduler.model import Assignment, Model, Roster
    from scheduler.planning.result import Change, Workload
    from scheduler.staffing.coverage import Coverage

Table = dict[str, list[Any]]  # columns by name


def csv_text(table: Mapping[str, Iterable[Any]]) -> str:
    """None and NaN are left empty. Text that a spreadsheet would run as a formula gets an apostrophe before it."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_cell, table))
    writer.writerows(zip(*(map(_cell, column) for column in table.values()), strict=True))
    return text.getvalue()


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        return escape(value)
    if isinstance(value, float | np.floating):
        return "" if math.isnan(value) else f"{value:.12g}"
    return value


def coverage_table(coverage: Coverage, **more: Any) -> Table:
    """A row for each open period. Each of `more` is one more column, with a value for every period of the horizon."""
    model, staffing, service = coverage.model, coverage.staffing, coverage.service
    periods = np.flatnonzero(model.demand.open)
    columns = {
        "arrivals": model.demand.per_period,
        "scheduled": staffing.scheduled,
        "on_duty": staffing.on_duty,
        "leaving": staffing.leaving,
        "lower_bound": np.full(model.timeline.periods, None) if coverage.lower_bound is None else coverage.lower_bound,
        "service_level": service.service_level,
        "min_service_level": service.min_service_level,
        "mean_wait": service.mean_wait,
        "abandon": service.abandon,
        "occupancy": service.occupancy,
    }
    if model.has_queue and (expected := coverage.expected):
        columns |= {"forecast": expected.forecast.mean.sum(axis=1), "expected_service_level": expected.service_level}
    columns |= more
    if not model.has_queue:
        columns = {name: columns[name] for name in ("scheduled", "on_duty")}
    table: Table = {"start": [model.timeline.text(start) for start in (periods * model.timeline.period).tolist()]}
    for name, column in columns.items():
        values = np.asarray(column)[periods]
        table[name] = (values.round(8) if values.dtype.kind == "f" else values).tolist()
    return table


def people_of(model: Model, roster: Roster) -> dict[str, str]:
    """Everyone's contract, by name. Named staff come in their file's order, also those who have no shift."""
    named = {person.name: person.contract for person in model.people or ()}
    return named | {shift.person: shift.contract for shift in roster}


def roster_table(roster: Roster, times: Times) -> Table:
    return {
        "person": [shift.person for shift in roster],
        "contract": [shift.contract for shift in roster],
        "shift": [shift.shift for shift in roster],
        "start": [times.text(shift.start) for shift in roster],
        "end": [times.text(shift.end) for shift in roster],
        "breaks": [times.breaks(shift) for shift in roster],
    }


def workload_table(workloads: Sequence[Workload]) -> Table:
    names = ("person", "contract", "shifts", "paid_hours", "nights", "weekend_shifts", "wishes", "wishes_met")
    return {name: [getattr(workload, name) for workload in workloads] for name in names}


def change_table(changes: Sequence[Change], times: Times) -> Table:
    table: Table = {
        "person": [changed_shift(change).person for change in changes],
        "change": [kind_of_change(change) for change in changes],
    }
    for prefix, shifts in [("old_", [c.before for c in changes]), ("new_", [c.after for c in changes])]:
        table[f"{prefix}shift"] = [shift and shift.shift for shift in shifts]
        table[f"{prefix}start"] = [shift and times.text(shift.start) for shift in shifts]
        table[f"{prefix}end"] = [shift and times.text(shift.end) for shift in shifts]
        table[f"{prefix}breaks"] = [shift and times.breaks(shift) for shift in shifts]
    return table


def changed_shift(change: Change) -> Assignment:
    shift = change.after or change.before
    assert shift is not None
    return shift


def kind_of_change(change: Change) -> str:
    before, after = change.before, change.after
    if before is None or after is None:
        return "added" if before is None else "dropped"
    return (
        "breaks moved" if (before.shift, before.start, before.end) == (after.shift, after.start, after.end) else "moved"
    )

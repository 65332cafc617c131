"""The arrivals that came, on a model's grid."""

import os
from dataclasses import replace
from pathlib import Path

import numpy as np

from scheduler.errors import InputError
from scheduler.model import Model
from scheduler.model.demand import Counted
from scheduler.model.limits import LONGEST_HANDLE_TIME, MOST_ARRIVALS, SHORTEST_HANDLE_TIME
from scheduler.reading.demand.file import no_handle_time, read_demand
from scheduler.reading.demand.series import Series
from scheduler.reading.findings import Findings
from scheduler.reading.zones import origin_of

from .merging import sums_between


def read_actual(model: Model, path: str | os.PathLike[str]) -> tuple[Model, Counted]:
    """The model with the notes on this export added, and its counts. Their `open` says which periods it has rows for.

    The export's handle times count even where the model gives its own, since they are what happened.
    """
    series, findings = _read_export(model, Path(path))
    actual, timeline = on_grid(series, model), model.timeline
    is_open = model.demand.open
    if not actual.arrivals[is_open].any():
        raise InputError(
            f"{series.file}: no arrivals while open from {timeline.start} to {timeline.date(timeline.days - 1)}, and "
            f"it runs from {series.first_day} to {series.last_day}; export the days of the roster"
        )
    if actual.arrivals.sum() > MOST_ARRIVALS:
        raise InputError(
            f"{series.file}: {actual.arrivals.sum():,.0f} arrivals, and the limit is {MOST_ARRIVALS:,}; check its "
            "column of arrivals"
        )
    if (lost := actual.arrivals[~is_open].sum()) >= 0.5:
        findings.warnings.append(f"{series.file}: {lost:,.0f} arrivals came while closed, and are left out")
    model = replace(
        model,
        notes=tuple(dict.fromkeys([*model.notes, *findings.notes])),
        warnings=tuple(dict.fromkeys([*model.warnings, *findings.warnings])),
        digests=model.digests | findings.digests,
    )
    return model, actual


def _read_export(model: Model, path: Path) -> tuple[Series, Findings]:
    """Where the model has a handle time of its own, a fault in the export's is no reason to stop."""
    findings, series = Findings(), None
    with findings.gathering():
        series = read_demand(path, model.settings, True, findings)
    faults = [text for text in findings.problems if series is None or text != no_handle_time(series.file)]
    if series is not None and not faults:
        return series, findings
    if not gives_handle_time(model):
        raise InputError(*dict.fromkeys(faults))
    findings = Findings()
    series = read_demand(path, model.settings, False, findings)
    findings.stop_on_problems()
    findings.warnings.append(f"{faults[0]}. Until then, the model's handle time is used")
    return series, findings


def gives_handle_time(model: Model) -> bool:
    return bool(model.settings.demand.handle_time and model.settings.demand.handle_time.mean)


def on_grid(series: Series, model: Model) -> Counted:
    """A step without a handle time of its own has the model's."""
    shape, timed = model.demand.arrivals.shape, series.arrivals * (series.handle_time > 0)
    edges = origin_of(model.timeline) + np.round(np.arange(model.demand.arrivals.size + 1) * model.step).astype(int)
    arrivals, covered, calls, work = (
        sums_between(series, values, edges[:-1], edges[1:]).round(9).reshape(shape)
        for values in (series.arrivals, series.length, timed, timed * np.nan_to_num(series.handle_time))
    )
    handle_time = np.where(calls > 1e-6, work / np.maximum(calls, 1e-6), model.demand.handle_time)
    row = np.searchsorted(series.instant, edges[:-1], side="right").reshape(shape)
    return Counted(arrivals, handle_time.clip(SHORTEST_HANDLE_TIME, LONGEST_HANDLE_TIME), covered.sum(axis=1) > 0, row)

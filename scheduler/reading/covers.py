"""The tables that a model's covers name, and the horizon of a model that has covers and no demand."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np

from scheduler.model import Demand, Model, Settings
from scheduler.model.units import DAY, HOUR, duration_text

from .findings import Findings
from .horizon import A_MONDAY, period_is_faulty, timeline_of
from .keys import Keys
from .opening import within_opening_hours
from .staff.requirements import Requirement, read_requirement
from .tables.text import path_from


def horizon_without_demand(keys: Keys, folder: Path, source: str, findings: Findings) -> Model | None:
    """Nobody arrives, and the place is always open unless the model says otherwise."""
    settings, given = keys.settings, keys.settings.demand
    tables = _tables(settings, given.start, given.days or 7, folder, findings)
    if None in tables.values():
        return None
    read = {file: table for file, table in tables.items() if table}
    start = given.start or min((table.first_day for table in read.values()), default=A_MONDAY)
    if not given.start and not read and not keys.is_faulty("demand", "start"):
        findings.warnings.append(f"{source}: no demand.start, so the roster begins on Monday {start}; set your own")
    left = max(((table.last_day - start).days + 1 for table in read.values()), default=7)
    period = math.gcd(HOUR, *_times(settings, read.values()))
    timeline = timeline_of(keys, start, given.days or min(max(left, 1), 7), period)
    if timeline is None or period_is_faulty(keys):
        return None
    shape = (timeline.periods, 1)
    nobody = Demand(np.zeros(shape), np.ones(shape), np.ones(timeline.periods, bool))
    demand = within_opening_hours(nobody, settings.operation, timeline, source, findings)
    findings.notes.append(
        f"The horizon is {start} to {timeline.date(timeline.days - 1)}: {demand.open.sum():,} open periods "
        f"of {duration_text(timeline.period)}, with no queue."
    )
    return _laid_out(Model(settings, timeline, demand, source=source), tables, findings)


def with_requirements(model: Model, folder: Path, findings: Findings) -> Model:
    tables = _tables(model.settings, model.timeline.start, model.timeline.days, folder, findings)
    return _laid_out(model, tables, findings) if tables else model


def _tables(
    settings: Settings, start: date | None, days: int, folder: Path, findings: Findings
) -> dict[str, Requirement | None]:
    """By file. None for one that can't be read."""
    tables: dict[str, Requirement | None] = {cover.file: None for cover in settings.cover if cover.file is not None}
    for file in tables:
        with findings.gathering():
            tables[file] = read_requirement(path_from(folder, file), settings, start, days, findings)
    return tables


def _laid_out(model: Model, tables: dict[str, Requirement | None], findings: Findings) -> Model:
    timeline, by_period, by_day = model.timeline, {}, {}
    first, last = (timeline.date(day) for day in (min(model.open_days), max(model.open_days)))
    for file, table in ((file, table) for file, table in tables.items() if table):
        by_period[file], by_day[file] = table.by_period(timeline), table.by_day(timeline)
        runs = f"{table.label} runs from {table.first_day} to {table.last_day}"
        if table.last_day < first or table.first_day > last:
            findings.problems.append(f"{runs}, outside the horizon; set demand.start to one of its days")
        elif table.first_day > first or table.last_day < last:
            findings.warnings.append(f"{runs}, so it asks for nobody on the horizon's other days")
    return replace(model, required_by_period=by_period, required_by_day=by_day)


def _times(settings: Settings, tables: Iterable[Requirement]) -> Iterator[int]:
    """All that the default period must divide."""
    for shift in settings.shift:
        latest = None if shift.latest_start == DAY - 60 else shift.latest_start
        yield from filter(None, (shift.length, shift.end, shift.earliest_start, latest, shift.start_every))
        yield from (time for rule in shift.breaks for time in (rule.length, rule.earliest, rule.latest))
    for when in filter(None, [settings.operation.open, *(cover.when for cover in settings.cover)]):
        yield from (time for window in when.windows for time in (window.begin, window.end) if time % DAY != DAY - 60)
    for table in tables:
        yield int(np.gcd.reduce(np.r_[table.wall, table.span]))

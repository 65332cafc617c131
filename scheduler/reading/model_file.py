"""A model file, and the files that it names, to a model."""

import os
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

from scheduler.errors import InputError
from scheduler.model import Model, Person
from scheduler.model.consistency import conflicts, grid_conflicts, week_conflicts
from scheduler.model.contradictions import contract_contradictions, cover_contradictions, skill_contradictions

from .cells.dates import DateHints
from .covers import horizon_without_demand, with_requirements
from .findings import Findings
from .horizon import read_horizon
from .keys import Keys
from .samples import with_samples
from .staff.people import read_people
from .staff.pins import pin_conflicts
from .staff.roster import read_previous
from .tables.text import path_from
from .toml import read_toml


def read_model(model: str | os.PathLike[str] | Model, demand: str | os.PathLike[str] | None = None) -> Model:
    """Read a model file and the files that it names. `demand` replaces its file or history. A Model passes."""
    if isinstance(model, Model):
        if demand is not None:
            raise InputError(f"{model.source} is already read; to replace its demand, pass the model file's path")
        return model
    path, findings = Path(model), Findings()
    if path == Path("model.toml") and not path.exists():
        raise InputError("model.toml: no such file; name a model file, or write one with `scheduler init`")
    table = read_toml(path, findings)
    if "methods" in table:
        raise InputError(f"{path.name}: this is a suite, not a model; run `scheduler batch {path}`")
    if demand is not None and isinstance(keys := table.setdefault("demand", {}), dict):
        keys.pop("sinusoid", None)
        keys["history" if "history" in keys else "file"] = _from_folder(Path(demand), path.parent)
    return _build(table, path.parent, path.name, findings)


def build_model(table: dict[str, Any], folder: Path, source: str) -> Model:
    """The model in a parsed model file. Its paths start from `folder`, and messages call it `source`."""
    return _build(table, folder, source, Findings())


def _build(table: dict[str, Any], folder: Path, source: str, findings: Findings) -> Model:
    keys, model = Keys(with_samples(table, folder, findings), source, findings), None
    settings = keys.settings
    keys.report(conflicts(settings))
    if settings.operation.period and not keys.is_faulty("operation", "period"):
        keys.report(grid_conflicts(settings, settings.operation.period))
    with findings.gathering():
        if settings.is_cover_only and not settings.has_demand:
            model = horizon_without_demand(keys, folder, source, findings)
        elif model := read_horizon(keys, folder, source, findings):
            model = with_requirements(model, folder, findings)
    if model:
        keys.report(week_conflicts(settings, model.timeline, model.open_days))
        keys.report(contract_contradictions(model))
        if not any(keys.is_faulty("operation", key) for key in ("open", "closed")):
            keys.report(cover_contradictions(model))
    problems = len(findings.problems)
    people = _people(keys, model, folder, findings)
    if model and bool(people) == settings.has_named_staff and len(findings.problems) == problems:
        keys.report(skill_contradictions(replace(model, people=people or None)))

    is_whole = bool(people) == settings.has_named_staff and not keys.has_faults_in("shift", "contract")
    if model and settings.people and is_whole:
        model = replace(model, people=people or None)
        if settings.people.previous_roster:
            with findings.gathering():
                path = path_from(folder, settings.people.previous_roster)
                model = replace(model, previous=read_previous(model, path, findings))
        clashes = list(pin_conflicts(model))
        findings.add_alike(clashes, len(clashes), Path(settings.people.file or source).name, most=30)
    findings.stop_on_problems()
    assert model is not None, "a model that can't be built has a problem to show for it"
    return replace(model, notes=tuple(findings.notes), warnings=tuple(findings.warnings), digests=findings.digests)


def _people(keys: Keys, model: Model | None, folder: Path, findings: Findings) -> tuple[Person, ...]:
    settings = keys.settings
    nameless = any(
        keys.is_faulty(kind, i, "name")
        for kind in ("shift", "contract")
        for i in range(len(getattr(settings, kind)) + 1)
    )
    if settings.people and settings.people.file is not None and settings.contract and not nameless:
        given = settings.demand
        start, days = (model.timeline.start, model.timeline.days) if model else (given.start, given.days or 7)
        with findings.gathering():
            hints = DateHints(given.date_order, start or date.today(), days)
            return read_people(path_from(folder, settings.people.file), settings, hints, findings)
    return ()


def _from_folder(path: Path, folder: Path) -> str:
    """A path from the command line, as the model file would give it."""
    return str(path if folder == Path() else path.absolute())

"""Taking an export as the model's demand, and showing how it was read."""

import tempfile
import tomllib
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

from scheduler.commands.init import examples, init
from scheduler.errors import InputError
from scheduler.forecasting import Prediction
from scheduler.model import Model
from scheduler.model.units import duration_text
from scheduler.reporting.answers import Answer, Figure
from scheduler.reporting.forecast import days_chart, forecast_answer, period_charts
from scheduler.reporting.promise import taken_as_exact
from scheduler.reporting.sections import demand_chart
from scheduler.reporting.times import horizon_text
from scheduler.reporting.words import count, wait_text

from .folder import Folder
from .model_text import ModelText, Setting

Holds = Literal["history", "forecast"]
Choices = dict[str, str | list[str]]  # by key, such as "demand.date_order"
# The keys of [demand] that outlast a change of file.
_KEPT = {"forecast": {"handle_time", "patience", "scale", "forecast_error"}}
_KEPT["history"] = _KEPT["forecast"] | {"holidays", "ignore", "days"}


@dataclass(frozen=True)
class Question:
    text: str
    key: str
    readings: list[dict[str, Any]]


@dataclass(frozen=True)
class DemandView:
    """Without questions or problems, how the model's demand was read."""

    questions: list[Question] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    source: str = ""
    answer: Answer | None = None
    charts: str = ""
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def examples_to_plan() -> dict[str, str]:
    return examples(command="plan")


def start_example(folder: Folder, name: str) -> None:
    if name not in examples_to_plan():
        raise InputError(f'There is no example "{name}".')
    init(name, out=folder.root)


def demand_view(folder: Folder, warnings: tuple[str, ...] = ()) -> DemandView:
    try:
        model = folder.model()
    except InputError as error:
        return _unread(error)
    given, warnings = model.settings.demand, tuple(dict.fromkeys([*warnings, *model.warnings]))
    view = DemandView(source="None: the plan follows the covers alone.", notes=model.notes, warnings=warnings)
    if prediction := Prediction.of(model):
        source = f"{horizon_text(model.timeline)}, forecast from {', '.join(given.history or ())}."
        charts = "\n".join([days_chart(prediction), *period_charts(prediction)])
        return replace(view, source=source, answer=replace(forecast_answer(prediction), tone=""), charts=charts)
    if not model.settings.has_demand:
        return view
    source = f"{horizon_text(model.timeline)}, as {given.file or 'the sinusoid'} gives it."
    return replace(view, source=source, answer=_as_given(model), charts=demand_chart(model))


def take_export(folder: Folder, file: str, holds: Holds, choices: Choices) -> DemandView:
    """Fit a first model to the file, or put it in place of the model's demand. A file that fails changes nothing."""
    export: dict[str, Any] = {"history" if holds == "history" else "demand": folder.inside(file)}
    folder.check_paths({"file": file} | {key.rpartition(".")[2]: value for key, value in choices.items()})
    try:
        if not folder.model_file.exists():
            return demand_view(folder, init(out=folder.root, keys=choices, **export).warnings)
        text = ModelText(folder)
        before, zone = text.table.get("demand", {}), text.table.get("operation", {}).get("timezone")
        choices = ({"operation.timezone": zone} if zone else {}) | choices
        with tempfile.TemporaryDirectory(prefix=".fitting-", dir=folder.root) as scratch:
            start = init(out=Path(scratch), keys=choices, **export)
            fitted = tomllib.loads(start.model.read_text("utf-8"))["demand"]
    except InputError as error:
        return _unread(error)
    kept = _KEPT[holds] & before.keys()
    fitted["history" if holds == "history" else "file"] = file
    text.change(Setting(("demand", key), fitted.get(key)) for key in fitted | before if key not in kept)
    text.change(Setting(tuple(key.split(".")), value) for key, value in choices.items())
    text.save()
    warnings = [warning for warning in start.warnings if not any(f"demand.{key}" in warning for key in kept)]
    if isinstance(before.get("handle_time"), str) and "handle_time" not in fitted:
        warnings.append(f"{file} has handle times of its own; to use them, clear demand.handle_time")
    return demand_view(folder, tuple(warnings))


def settle(folder: Folder, choices: Choices) -> DemandView:
    """Answer a question about the file that the model names already."""
    text = ModelText(folder)
    text.change(Setting(tuple(key.split(".")), value) for key, value in choices.items())
    text.save()
    return demand_view(folder)


def _unread(error: InputError) -> DemandView:
    questions = [
        Question(text.rpartition("; ")[0] or str(text), text.key, [reading._asdict() for reading in text.readings])
        for text in error.ambiguities
    ]
    others = [text for text in error.problems if text not in error.ambiguities and "as in --set" not in text]
    return DemandView(questions, others)


def _as_given(model: Model) -> Answer:
    demand, period = model.demand, duration_text(model.timeline.period)
    arrivals = model.forecast.mean if model.forecast else demand.arrivals
    total = float(arrivals.sum())
    figures = [
        Figure("Open periods", f"{demand.open.sum():,}", f"of {period}"),
        Figure("Busiest period", f"{arrivals.sum(axis=1).max():,.0f}", "arrivals"),
    ]
    if total:
        figures.append(Figure("Handle time", wait_text((arrivals * demand.handle_time).sum() / total), "on average"))
    if model.forecast:
        confidence = f"for a confidence of {100 * model.confidence:g}%"
        figures.append(Figure("Planned for", f"{demand.arrivals.sum():,.0f}", confidence))
    verdict = f"{total:,.0f} arrivals on {count(len(model.open_days), 'open day')}."
    return Answer(verdict, figures=figures, remark=taken_as_exact(model))

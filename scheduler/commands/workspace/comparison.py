"""Two plans side by side, from what each wrote when it was made."""

import csv
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from pydantic import ValidationError

from scheduler.errors import InputError
from scheduler.model import Model, Settings
from scheduler.reporting.axes import Axis, share_text
from scheduler.reporting.series import line
from scheduler.reporting.time_charts import period_edges, time_chart
from scheduler.reporting.words import amount, percent, percent_down, percent_up, wait_text

from .fields import field_at, text_of
from .forms import label_of, wording
from .model_text import Key
from .plans import StoredPlan


def _points(share: float) -> str:
    return f"{100 * share:.1f} points"


# By label: the path to it in a summary, and how to write it and a difference in it.
_FIGURES: dict[str, tuple[str, Callable[[float], str], Callable[[float], str]]] = {
    "Cost": ("cost", amount, amount),
    "Paid hours": ("paid_hours", amount, amount),
    "People": ("people", amount, amount),
    "Shifts": ("shifts", amount, amount),
    "Expected service": ("expected_service_level", percent_down, _points),
    "Service level overall": ("service.service_level", percent_down, _points),
    "Service level at its worst": ("service.worst_service_level", percent_down, _points),
    "Mean wait": ("service.mean_wait", wait_text, wait_text),
    "Occupancy": ("service.occupancy", percent, _points),
    "Periods short": ("periods_short", amount, amount),
    "Shifts missing from cover": ("cover.shifts_missing", amount, amount),
    "Hours missing from cover": ("cover.hours_missing", amount, amount),
    "Proven gap": ("gap", lambda gap: percent_up(gap, 2), _points),
}


@dataclass(frozen=True)
class Comparison:
    figures: list[tuple[str, str, str, str]]  # the label, each plan's value, and the second less the first
    settings: list[tuple[str, str, str]]  # those that differ
    charts: str


def compare(first: StoredPlan, second: StoredPlan) -> Comparison:
    ones, others = figures_of(first), figures_of(second)
    figures = []
    for label, (_, text, change) in _FIGURES.items():
        one, other = ones.get(label), others.get(label)
        if one is not None or other is not None:
            difference = "" if one is None or other is None else _signed(other - one, change)
            figures.append(
                (label, "–" if one is None else text(one), "–" if other is None else text(other), difference)
            )
    charts = ""
    with suppress(InputError, OSError):
        charts = _charts(first.folder.model(), first, second)
    return Comparison(figures, _differences(first, second), charts)


def figures_of(plan: StoredPlan) -> dict[str, float]:
    """Those that its summary has."""
    figures = {}
    for label, (path, *_) in _FIGURES.items():
        table, _dot, key = path.rpartition(".")
        if (value := ((plan.summary.get(table) or {}) if table else plan.summary).get(key)) is not None:
            figures[label] = value
    return figures


def figure_texts(plan: StoredPlan) -> dict[str, str]:
    return {label: _FIGURES[label][1](value) for label, value in figures_of(plan).items()}


def _signed(difference: float, text: Callable[[float], str]) -> str:
    size = text(abs(difference))
    return "the same" if size == text(0) else f"{'+' if difference > 0 else '−'}{size}"


def _differences(first: StoredPlan, second: StoredPlan) -> list[tuple[str, str, str]]:
    ones, others = (dict(_settings(_with_defaults(plan.summary["settings"]))) for plan in (first, second))
    rows = [(label, ones.get(label, "not set"), others.get(label, "not set")) for label in ones | others]
    digests, later = first.summary["sha256"], second.summary["sha256"]
    files = [
        name for name in digests if name != first.summary["model"] and later.get(name, digests[name]) != digests[name]
    ]
    return [row for row in rows if row[1] != row[2]] + [(name, "one version", "another") for name in files]


def _with_defaults(settings: dict[str, Any]) -> dict[str, Any]:
    """An earlier release wrote no defaults for the keys that it did not have."""
    with suppress(ValidationError):
        return Settings.model_validate(settings).model_dump(mode="json", exclude_none=True)
    return settings


def _settings(value: Any, key: Key = (), place: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(value, dict):
        for name, inner in value.items():
            yield from _settings(inner, (*key, name), place if key else wording((name,))["label"])
    elif field_at(key).kind == "tables":
        for index, entry in enumerate(value):
            name = f"{wording(key).get('one', '')} {entry.get('name', index + 1)}"
            yield from _settings(entry, (*key, index), f"{place}, {name}" if key[1:] else name.capitalize())
    elif text := text_of(field_at(key), value):
        yield (f"{place}: {label_of(key)}" if key[1:] else label_of(key)), text


def _charts(model: Model, first: StoredPlan, second: StoredPlan) -> str:
    """None unless both plans lie on the model's present days and periods."""
    timeline = model.timeline
    horizon = {"start": str(timeline.start), "days": timeline.days, "period_seconds": timeline.period}
    if not first.summary["horizon"] == second.summary["horizon"] == horizon:
        return ""
    starts = [timeline.text(period * timeline.period) for period in range(timeline.periods)]
    tables = [_coverage(plan) for plan in (first, second)]
    shown = {"on_duty": ("People on duty", Axis(low=0, whole=True))}
    if model.demand.arrivals.any():
        shown["service_level"] = ("Service level", Axis(high=1, text=share_text))
    charts = []
    for column, (title, axis) in shown.items():
        one, other = (
            np.array([table.get(start, {}).get(column) or "nan" for start in starts], float) for table in tables
        )
        edges = period_edges(model)
        lines = (
            line(first.title, edges, one, colour="blue"),
            line(second.title, edges, other, colour="orange", dashed=True),
        )
        charts.append(time_chart(model, title, axis, *lines))
    return "\n".join(charts)


def _coverage(plan: StoredPlan) -> dict[str, dict[str, str]]:
    with plan.file("coverage.csv").open(encoding="utf-8", newline="") as file:
        return {row.get("start", ""): row for row in csv.DictReader(file)}

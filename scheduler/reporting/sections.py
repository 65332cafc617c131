"""Sections that every page about a staffing has."""

from __future__ import annotations

from dataclasses import replace
from pathlib import PurePath
from typing import TYPE_CHECKING

import numpy as np
from markupsafe import Markup

from scheduler.arrays import Bools
from scheduler.model.target import spans_of
from scheduler.model.units import HOUR, MINUTE, duration_text

from .axes import Axis, share_text
from .page import bullets, folded, section, table, toned
from .performance import overall
from .promise import range_text
from .series import Series, area, level, line, shade
from .time_charts import period_edges, time_chart
from .times import day_text, horizon_text
from .words import amount, percent, percent_down, wait_text

if TYPE_CHECKING:
    from scheduler.model import Model
    from scheduler.staffing.coverage import Coverage


def title_of(model: Model) -> str:
    return model.settings.name or PurePath(model.source).stem


def subtitle_of(model: Model, kind: str) -> str:
    """Such as "Roster for Mon 5 Jan to Sun 11 Jan 2026"."""
    zone = f" ({model.timeline.timezone} time)" if model.timeline.timezone else ""
    return f"{kind} for {horizon_text(model.timeline)}{zone}"


def coverage_sections(coverage: Coverage) -> list[Markup]:
    """Demand and staffing, service against the target, and the figures by day."""
    if not coverage.model.has_queue:
        return [section("Staffing", staffing_chart(coverage))] if coverage.model.operation.min_staff else []
    return [
        section("Demand and staffing", demand_chart(coverage.model), staffing_chart(coverage)),
        section("Service", *service_charts(coverage)),
        section("Day by day", day_table(coverage)),
    ]


def demand_chart(model: Model) -> Markup:
    edges, planned = period_edges(model), model.demand.per_period
    series = [area("", edges, planned, colour="grey")]
    if model.forecast:
        mean = model.forecast.mean.sum(axis=1)
        series = [area("Forecast", edges, mean, colour="grey"), line("Planned for", edges, planned, colour="blue")]
    period = model.timeline.period
    title = f"Arrivals per {'hour' if period == HOUR else duration_text(period)}"
    return time_chart(model, title, Axis(low=0), *series, height=120)


def staffing_chart(coverage: Coverage, *more: Series) -> Markup:
    model, staffing, edges = coverage.model, coverage.staffing, period_edges(coverage.model)
    series, note = [*_short(coverage), area("On duty", edges, staffing.on_duty, colour="blue")], ""
    if model.operation.shrinkage:
        series.append(line("Scheduled, before shrinkage", edges, staffing.scheduled, colour="grey"))
    if coverage.lower_bound is not None:
        bound = np.where(model.to_plan, coverage.lower_bound, np.nan)
        series.append(line("Lower bound", edges, bound, colour="orange"))
        note = "With fewer on duty than the lower bound, the target is missed whatever the staffing at other times."
    return time_chart(model, "People on duty", Axis(low=0, whole=True), *series, *more, note=note)


def service_charts(coverage: Coverage) -> list[Markup]:
    """One for each target that the model sets, or the mean wait if it sets none."""
    target, service, charts = coverage.model.settings.target, coverage.service, []
    if target and target.service_level is not None:
        charts.append(_service_level_chart(coverage, target.service_level))
    if not target or target.max_mean_wait is not None:
        limit = target.max_mean_wait if target else None
        unit, name = (MINUTE, "minutes") if (limit or service.mean_wait.max()) >= 2 * MINUTE else (1, "seconds")
        waits = (service.mean_wait / unit, limit and limit / unit)
        charts.append(_limit_chart(coverage, f"Mean wait, in {name}", "max_mean_wait", Axis(low=0), *waits))
    shares = Axis(low=0, text=share_text)
    if target and target.max_abandon is not None:
        charts.append(_limit_chart(coverage, "Giving up", "max_abandon", shares, service.abandon, target.max_abandon))
    if target and target.max_occupancy is not None:
        busy = (service.occupancy, target.max_occupancy)
        charts.append(_limit_chart(coverage, "Occupancy", "max_occupancy", shares, *busy))
    return charts


def _service_level_chart(coverage: Coverage, goal: float) -> Markup:
    model, service, edges = coverage.model, coverage.service, period_edges(coverage.model)
    busy = np.where(model.demand.per_period > 0, 1, np.nan)
    if model.target.over == "instant":
        series = [line("At the worst instant of each period", edges, service.min_service_level * busy, colour="blue")]
    elif model.target.is_averaged:
        spans = spans_of(model.target.over, model.timeline)
        by_span = np.array([overall(coverage, spans == span).service_level for span in range(spans[-1] + 1)])
        series = [
            line("Each period", edges, service.service_level * busy, colour="grey"),
            line(f"Whole {model.target.over}", edges, by_span[spans], colour="blue"),
        ]
    else:
        series = [line("Each period", edges, service.service_level * busy, colour="blue")]
    if coverage.expected:
        series = [replace(one, name=f"{one.name}, at the planned rate") for one in series]
        series.append(line("Expected", edges, coverage.expected.service_level * busy, colour="green"))
    floor = model.target.worst_period
    lowest = np.nanmin([(floor or goal) - 0.02, *(value for one in series for value in one.y)])
    within = f"within {duration_text(model.target.within)}" if model.target.within else "at once"
    axis = Axis(low=max(np.floor(lowest * 20) / 20, 0), high=1, text=share_text)
    marks = [*_short(coverage, "service_level", "worst_period"), *series, level(f"Target, {share_text(goal)}", goal)]
    marks += [level(f"Worst period, {share_text(floor)}", floor)] if floor else []
    return time_chart(model, f"Service level: the share served {within}", axis, *marks)


def _limit_chart(
    coverage: Coverage, title: str, key: str, axis: Axis, values: np.ndarray, limit: float | None
) -> Markup:
    model = coverage.model
    shown = np.where((model.demand.per_period > 0) & np.isfinite(values), values, np.nan)
    series = [*_short(coverage, key), line("Each period", period_edges(model), shown, colour="blue")]
    if limit is not None:
        series.append(level(f"At most {axis.text(limit)}", limit))
    return time_chart(model, title, axis, *series, height=140)


def _short(coverage: Coverage, *keys: str) -> list[Series]:
    missed = np.any([periods for key, periods in coverage.service.misses.items() if key in keys or not keys], axis=0)
    return [shade("Target missed", period_edges(coverage.model), missed)] if missed.any() else []


def day_table(coverage: Coverage) -> Markup:
    model, timeline, on_duty = coverage.model, coverage.model.timeline, coverage.staffing.on_duty
    has_level = bool(model.settings.target and model.target.service_level is not None)
    days = {day_text(timeline.date(day)): timeline.day_of_period == day for day in sorted(model.open_days)}
    rows = []
    for name, periods in (days | {"All": model.demand.open} if len(days) > 1 else days).items():
        periods = periods & model.demand.open
        seen, short = overall(coverage, periods), int(coverage.service.short[periods].sum())
        rows.append(
            {
                "Day": name,
                **_expected_cells(coverage, periods, has_level),
                "Planned for" if model.forecast else "Arrivals": f"{seen.arrivals:,.0f}",
                **({"Service level": percent_down(seen.service_level)} if has_level else {}),
                "Periods short": toned(f"{short:,}", "bad") if short else "0",
                "Hours on duty": f"{on_duty[periods].sum() * timeline.period / HOUR:,.0f}",
                "Most on duty": amount(on_duty[periods].max()),
                "Mean wait": wait_text(seen.mean_wait),
                **({"Giving up": percent(seen.abandon)} if model.patience_rate else {}),
                "Occupancy": percent(seen.occupancy),
            }
        )
    if not rows:
        return Markup()
    note = Markup('<p class="note">The figures to the right of "Planned for" are at the planned rate.</p>')
    return table(list(rows[0]), [list(row.values()) for row in rows]) + note * bool(model.forecast)


def _expected_cells(coverage: Coverage, periods: Bools, has_level: bool) -> dict[str, str]:
    if coverage.expected is None:
        return {}
    cells = {"Forecast": f"{coverage.expected.forecast.mean[periods].sum():,.0f}"}
    if has_level:
        promise = coverage.expected.promise(periods)
        cells |= {
            "Expected service": percent_down(promise.service_level),
            "Likely range": range_text(promise.low, promise.high),
        }
    return cells


def inputs_section(model: Model) -> Markup:
    """How the files were read, and what the figures assume."""
    patience, operation = model.settings.demand.patience, model.operation
    of_the_queue = [
        f"Customers give up after {duration_text(patience.mean)} on average."
        if patience
        else "No customer gives up waiting.",
        "Someone who goes off duty "
        + (
            "finishes with their customer first."
            if operation.end_of_shift == "finish"
            else "hands their customer over."
        ),
    ]
    assumptions = [
        *of_the_queue * model.has_queue,
        f"Staffing is planned in periods of {duration_text(model.timeline.period)}.",
        f"Shrinkage takes {share_text(operation.shrinkage)} of those scheduled off duty."
        if operation.shrinkage
        else "",
        "The horizon repeats, so its end runs on into its start." if operation.cyclic else "",
        _arrivals_assumption(model) * model.has_queue,
    ]
    warnings = [toned(warning, "warn") for warning in model.warnings]
    return section(
        "What this rests on",
        bullets([*warnings[:10], *model.notes, *filter(None, assumptions)]),
        folded(f"{len(warnings) - 10:,} more warnings", bullets(warnings[10:])) if warnings[10:] else None,
    )


def _arrivals_assumption(model: Model) -> str:
    if model.forecast is None:
        return "Arrivals are random around the forecast, and the forecast itself is taken as right."
    error = float(np.median(model.forecast.error[model.to_plan])) if model.to_plan.any() else 0.0
    return (
        f"Arrivals are random around each day's true rate, which differs from the forecast by about {percent(error)}."
    )

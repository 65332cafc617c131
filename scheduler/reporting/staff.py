"""What `staff` says and writes."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from markupsafe import Markup

from scheduler.model.units import HOUR

from .answers import Answer, caveat, short_lines, target_sentence, verdict, with_promise
from .axes import Axis, share_text
from .figures import Figure, service_figures
from .folder import Place, write_files
from .forecast import forecast_files
from .page import page, section
from .promise import price_fields, price_tables, promise_fields
from .sections import day_table, demand_chart, inputs_section, service_charts, staffing_chart, subtitle_of, title_of
from .series import line
from .summary import service_fields, summary_text
from .tables import coverage_table, csv_text
from .time_charts import period_edges, time_chart
from .words import amount

if TYPE_CHECKING:
    from scheduler.staffing.methods import Requirement

_DESCRIPTIONS = {
    "erlang": "puts each period's mean rate into Erlang's formula",
    "psa": "puts each period's highest rate into Erlang's formula",
    "lagged-psa": "puts a slightly earlier rate into Erlang's formula",
    "ssa": "puts the horizon's mean rate into Erlang's formula",
    "normal": "covers a normal approximation of the infinite-server queue",
    "mol": "puts each period's highest offered load into Erlang's formula",
    "dis": "staffs for the load if everyone waited as long as the target allows",
    "dis-mol": "puts the delayed offered load into Erlang's formula",
    "square-root": "adds a margin to the offered load that grows with its square root",
    "isa": "simulates the queue and restaffs it in turn",
    "bound": "gives a least staffing from the infinite-server queue, which need not be enough",
    "bound-h": "gives a least staffing from the infinite-server queue, which need not be enough",
    "repair": "raises the lower bound until the exact queue meets the target",
}


def requirement_answer(requirement: Requirement) -> Answer:
    coverage, method = requirement.coverage, requirement.method
    model, staffing, met = coverage.model, coverage.staffing, coverage.service.meets_target
    hours, most, bound = requirement.on_duty_hours, staffing.on_duty.max(), _bound_hours(requirement)
    shrinks = model.operation.shrinkage > 0
    figures = [
        Figure("Hours on duty", amount(hours), f"{amount(requirement.scheduled_hours)} to schedule" if shrinks else ""),
        Figure("Most on duty", f"{most:,}", f"{staffing.scheduled.max():,} to schedule" if shrinks else ""),
        *service_figures(coverage),
        Figure("Lower bound", amount(bound), "no staffing meets the target with fewer hours on duty"),
    ]
    if (repaired := requirement.repaired_hours) is not None:
        extra = repaired - hours
        cost = f"{amount(abs(extra))} {'more' if extra > 0 else 'fewer'} hours" if extra else "as many hours"
        figures.append(Figure("With repair", amount(repaired), f"{cost} on duty, and meets the target"))
    sentences = [
        target_sentence(coverage),
        f'The method "{method}" {_DESCRIPTIONS[method]}.',
        "" if method == "repair" else "The service shown is what the exact queue makes of that.",
        caveat(coverage),
    ]
    answer = Answer(
        verdict(coverage, "This staffing"),
        "good" if met else "bad",
        " ".join(filter(None, sentences)),
        figures,
        {"Short periods": short_lines(coverage)},
    )
    return with_promise(answer, coverage, price_tables(coverage))


def write_requirement(requirement: Requirement, out: Place) -> None:
    coverage, model = requirement.coverage, requirement.coverage.model
    report = page(
        title_of(model),
        subtitle_of(model, "People needed"),
        requirement_answer(requirement),
        section("Demand and staffing", demand_chart(model), staffing_chart(coverage)),
        section("Service", *service_charts(coverage), _erlang_chart(requirement)),
        section("Day by day", day_table(coverage)),
        inputs_section(model),
    )
    promised = {f"erlang_{name}": values for name, values in requirement.erlang.items()}
    files = {
        "report.html": report,
        "coverage.csv": csv_text(coverage_table(coverage, **promised)),
        **forecast_files(model),
        "summary.json": summary_text("staff", model, _fields(requirement)),
    }
    write_files(out, files, digests=model.digests.values())


def _fields(requirement: Requirement) -> dict[str, Any]:
    """Without shifts there is no pay, so cost and its bound are in hours on duty."""
    met, hours, bound = requirement.coverage.service.meets_target, requirement.on_duty_hours, _bound_hours(requirement)
    return {
        "method": requirement.method,
        "status": "short" if not met else "optimal" if hours == bound else "feasible",
        "cost": hours,
        "lower_bound": bound,
        "gap": None if not met else (hours - bound) / hours if hours else 0.0,
        "on_duty_hours": hours,
        "scheduled_hours": requirement.scheduled_hours,
        "repair_hours": hours if requirement.method == "repair" else requirement.repaired_hours,
        "seconds": requirement.seconds,
        **promise_fields(requirement.coverage),
        **price_fields(requirement.coverage),
        **service_fields(requirement.coverage),
        "caveat": caveat(requirement.coverage) or None,
        "options": requirement.options,
    }


def _bound_hours(requirement: Requirement) -> float:
    coverage = requirement.coverage
    assert coverage.lower_bound is not None
    return float(coverage.lower_bound.sum()) * coverage.model.timeline.period / HOUR


def _erlang_chart(requirement: Requirement) -> Markup | None:
    model, service = requirement.coverage.model, requirement.coverage.service
    if not requirement.erlang or model.target.service_level is None:
        return None
    edges, busy = period_edges(model), np.where(model.demand.per_period > 0, 1, np.nan)
    return time_chart(
        model,
        "Service level: promised and delivered",
        Axis(high=1, text=share_text),
        line("Erlang's formula", edges, requirement.erlang["service_level"] * busy, colour="orange"),
        line("Exact queue", edges, service.service_level * busy, colour="blue"),
        note="The formula takes each period to have run for ever. The real queue carries on from the period before.",
    )

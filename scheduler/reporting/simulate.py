"""What `simulate` says and writes."""

from __future__ import annotations

from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import numpy as np
from markupsafe import Markup

from scheduler.model.units import HOUR, duration_text
from scheduler.rostering.pay import cost_of, hours_of

from .answers import Answer, short_lines, target_sentence, verdict
from .axes import Axis, share_text
from .figures import Figure
from .folder import Place, write_files
from .page import page, section
from .performance import overall
from .promise import has_service_level
from .sections import day_table, demand_chart, inputs_section, staffing_chart, subtitle_of, title_of
from .series import band, level, line, shade
from .summary import service_fields, summary_text
from .tables import coverage_table, csv_text
from .time_charts import period_edges, time_chart
from .words import count, percent

if TYPE_CHECKING:
    from scheduler.model import Model
    from scheduler.model.distributions import Shape
    from scheduler.staffing.trial import Simulation

# By the name of a measure: its label, and the model's key for its limit.
_MEASURES = {
    "service_level": ("Service level", "service_level"),
    "mean_wait": ("Mean wait", "max_mean_wait"),
    "abandon": ("Giving up", "max_abandon"),
    "occupancy": ("Occupancy", "max_occupancy"),
}


def simulation_answer(simulation: Simulation) -> Answer:
    coverage, estimates = simulation.coverage, simulation.estimates
    model, unclear, met = coverage.model, int(estimates.unclear.sum()), coverage.service.meets_target
    headline = verdict(coverage, "This staffing")
    if met and unclear:
        headline = f"No period is shown to miss the target, but {count(unclear, 'is', 'are')} too close to call."
    given = model.settings.demand
    patience = f" and {_family(given.patience)} patience" if given.patience else ""
    sentences = [
        target_sentence(coverage),
        f"{estimates.replications:,} runs with seed {estimates.seed} served {estimates.customers:,} customers, with "
        f"{_family(given.handle_time)} handle times{patience}.",
        "A period counts as missed only if chance can't explain it." if unclear else "",
        f"{count(unclear, 'other period is', 'other periods are')} too close to call." if unclear and not met else "",
        "More --replications narrow the intervals." if unclear else "",
        "The figures are for one repeat of the horizon, and later ones are worse."
        if coverage.service.overloaded
        else "",
    ]
    exact, figures = overall(simulation.exact), []
    for name, label in shown_measures(model).items():
        estimate = estimates.overall[name]
        value, low, high = (measure_text(name, float(one)) for one in (estimate.value, estimate.low, estimate.high))
        in_theory = measure_text(name, getattr(exact, name))
        note = f"overall, {low} to {high} with 95% confidence; exact if exponential: {in_theory}"
        figures.append(Figure(label, value, note))
    tone = "bad" if not met else "warn" if unclear else "good"
    return Answer(headline, tone, " ".join(filter(None, sentences)), figures, {"Short periods": short_lines(coverage)})


def write_simulation(simulation: Simulation, out: Place, file: Place | None = None) -> None:
    coverage, model = simulation.coverage, simulation.coverage.model
    report = page(
        title_of(model),
        subtitle_of(model, "Simulation"),
        simulation_answer(simulation),
        section("Demand and staffing", demand_chart(model), staffing_chart(coverage)),
        section("Service", *(_chart(simulation, name) for name in shown_measures(model))),
        section("Day by day", day_table(coverage)),
        inputs_section(model),
    )
    files = {
        "report.html": report,
        "coverage.csv": csv_text(coverage_table(coverage, **interval_columns(simulation))),
        "summary.json": summary_text("simulate", model, simulation_fields(simulation) | {"file": file}),
    }
    write_files(out, files, inputs=[file], digests=model.digests.values())


def interval_columns(simulation: Simulation) -> dict[str, Any]:
    return {
        f"{name}_{end}": getattr(estimate, end)
        for name, estimate in simulation.estimates.by_period.items()
        for end in ("low", "high")
    }


def simulation_fields(simulation: Simulation) -> dict[str, Any]:
    coverage, estimates, roster = simulation.coverage, simulation.estimates, simulation.roster
    model = coverage.model
    scheduled_hours = float(coverage.staffing.scheduled.sum()) * model.timeline.period / HOUR
    return {
        "status": "feasible" if coverage.service.meets_target else "short",
        "cost": None if roster is None else cost_of(model, roster),
        "lower_bound": None,
        "gap": None,
        "paid_hours": scheduled_hours if roster is None else hours_of(model, roster),
        "people": None if roster is None else len({shift.person for shift in roster}),
        "replications": estimates.replications,
        "seed": estimates.seed,
        "customers": estimates.customers,
        "seconds": simulation.seconds,
        **{key: value for key, value in service_fields(coverage).items() if key != "truncation_error"},
        "periods_unclear": estimates.unclear.sum(),
        "confidence": estimates.confidence,
        "intervals": {name: asdict(estimate) for name, estimate in estimates.overall.items()},
        "exact_if_exponential": overall(simulation.exact),
    }


def shown_measures(model: Model) -> dict[str, str]:
    """The label of each measure that means something in this model, by its name."""
    applies = {"service_level": has_service_level(model), "abandon": model.patience_rate}
    return {name: label for name, (label, _) in _MEASURES.items() if applies.get(name, True)}


def _family(shape: Shape | None) -> str:
    return "exponential" if shape is None else "sampled" if shape.values else shape.distribution


def measure_text(name: str, value: float) -> str:
    """With digits enough to tell the ends of an interval apart."""
    if name != "mean_wait":
        return percent(value, 2)
    return "endless" if np.isinf(value) else f"{value:.2f} s" if value < 120 else f"{value / 60:,.2f} min"


def _chart(simulation: Simulation, name: str) -> Markup:
    model, (title, key) = simulation.coverage.model, _MEASURES[name]
    target, edges = model.settings.target, period_edges(model)
    limit, axis, unit = getattr(target, key, None), Axis(low=0, text=share_text), 1
    if name == "service_level" and target:
        title += f": the share served {f'within {duration_text(target.within)}' if target.within else 'at once'}"
        axis = Axis(high=1, text=share_text)
        if target.over == "instant":
            name, title = "min_service_level", f"{title}, at each period's worst instant"
    estimate, exact = simulation.estimates.by_period[name], getattr(simulation.exact.service, name)
    if name == "mean_wait":
        unit = 60 if (limit or estimate.value.max()) >= 120 else 1
        title, axis = f"{title}, in {'minutes' if unit > 1 else 'seconds'}", Axis(low=0)
    value, low, high, exact = (
        np.where((model.demand.per_period > 0) & np.isfinite(values), values / unit, np.nan)
        for values in (estimate.value, estimate.low, estimate.high, exact)
    )
    missed = simulation.coverage.service.misses.get(key, np.array(False))
    series = [
        *([shade("Target missed", edges, missed)] if missed.any() else []),
        band("95% interval", edges, low, high, colour="blue"),
        line("Exact, if exponential", edges, exact, colour="orange"),
        line("Simulated", edges, value, colour="blue"),
        *([level(f"Target, {axis.text(limit / unit)}", limit / unit)] if limit else []),
    ]
    return time_chart(model, title, axis, *series, height=190 if key == "service_level" else 140)

"""report.html for `plan` and for `evaluate`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from markupsafe import Markup

from .answers import evaluation_answer, plan_answer
from .axes import Axis
from .charts import chart
from .covers import apart_from_cover, cover_results
from .page import page, section
from .roster_chart import MOST_DAYS_OF_BARS, roster_section
from .sections import coverage_sections, inputs_section, subtitle_of, title_of
from .series import line
from .words import count
from .work_sections import cost_section, cover_section

if TYPE_CHECKING:
    from scheduler.model import Roster
    from scheduler.planning.result import Evaluation, Plan, Workload
    from scheduler.staffing.coverage import Coverage


def plan_page(plan: Plan) -> str:
    model = plan.coverage.model
    return page(
        title_of(model),
        subtitle_of(model, "Roster"),
        plan_answer(plan),
        *_body(plan.coverage, plan.roster, plan.workloads),
        _search_section(plan),
        inputs_section(model),
    )


def evaluation_page(evaluation: Evaluation) -> str:
    model, roster = evaluation.coverage.model, evaluation.roster
    return page(
        title_of(model),
        subtitle_of(model, "Score of a staffing" if roster is None else "Score of a roster"),
        evaluation_answer(evaluation),
        *_body(evaluation.coverage, roster, evaluation.workloads),
        inputs_section(model),
    )


def _body(coverage: Coverage, roster: Roster | None, workloads: Sequence[Workload]) -> list[Markup | None]:
    """A long horizon has pages of charts, so its roster comes before them."""
    model, queue = coverage.model, coverage_sections(apart_from_cover(coverage))
    people = [cover_section(model, cover_results(coverage, roster))]
    if roster is not None:
        people = [roster_section(model, roster, workloads), *people, cost_section(model, roster)]
    return [*people, *queue] if model.timeline.days > MOST_DAYS_OF_BARS else [*queue, *people]


def _search_section(plan: Plan) -> Markup:
    history, total = plan.history, plan.seconds["total"]
    effort = f"The search took {total:.1f} s and {count(plan.rounds, 'round')}."
    if not history:
        return section("The search", effort)
    edges = [*(step.seconds for step in history), max(total, history[-1].seconds)]
    clock = Axis("Seconds", low=0, high=edges[-1])
    if plan.status == "short":
        short = line("", edges, np.array([step.periods_short for step in history], float), colour="red")
        drawn = chart("Periods short in each roster tried", clock, Axis(low=0, whole=True), short, height=140)
        return section("The search", effort, drawn if np.isfinite(short.y).any() else None)
    costs = line("Best roster", edges, np.array([step.cost for step in history], float), colour="blue")
    bounds = line("Proven lower bound", edges, np.array([step.lower_bound for step in history], float), colour="orange")
    curves = [curve for curve in (costs, bounds) if np.isfinite(curve.y).any()]
    between = " The cheapest possible roster costs no more than the best found, and no less than the bound."
    note = effort + (between if len(curves) == 2 else "")
    return section("The search", chart("Cost", clock, Axis(), *curves, note=note, height=150) if curves else effort)

"""The files that `plan` and `evaluate` write."""

from __future__ import annotations

from typing import TYPE_CHECKING

from scheduler.rostering.pay import pay_of

from .answers import caveat, plan_answer
from .calendars import calendar_files
from .covers import cover_fields, cover_results, cover_table, is_met
from .folder import Place, write_files
from .forecast import forecast_files
from .promise import price_fields, promise_fields
from .roster_pages import evaluation_page, plan_page
from .summary import service_fields, summary_text
from .tables import change_table, coverage_table, csv_text, roster_table, workload_table
from .times import Times
from .workbook import workbook_bytes

if TYPE_CHECKING:
    from scheduler.model import Roster
    from scheduler.planning.result import Evaluation, Plan
    from scheduler.staffing.coverage import Coverage


def write_plan(plan: Plan, out: Place) -> None:
    times = Times(plan.coverage.model.timeline)
    files: dict[str, str | bytes] = {
        "report.html": plan_page(plan),
        "roster.xlsx": workbook_bytes(
            plan.coverage, plan.roster, plan_answer(plan) if plan.coverage.expected else None
        ),
        **calendar_files(plan.coverage.model, plan.roster, plan.changes or ()),
        "roster.csv": csv_text(roster_table(plan.roster, times)),
        "coverage.csv": csv_text(coverage_table(plan.coverage)),
        **forecast_files(plan.coverage.model),
        "workloads.csv": csv_text(workload_table(plan.workloads)),
        **_cover_file(plan.coverage, plan.roster),
    }
    if plan.changes is not None:
        files["changes.csv"] = csv_text(change_table(plan.changes, times))
    files["summary.json"] = _plan_summary(plan)
    write_files(out, files, inputs=[plan.options.get("published")], digests=plan.coverage.model.digests.values())


def write_evaluation(evaluation: Evaluation, out: Place, file: Place | None = None) -> None:
    """`file` is the one that was scored. It is safe even if it lies in `out`."""
    files: dict[str, str | bytes] = {
        "report.html": evaluation_page(evaluation),
        "coverage.csv": csv_text(coverage_table(evaluation.coverage)),
        **_cover_file(evaluation.coverage, evaluation.roster),
    }
    if evaluation.roster is not None:
        files |= calendar_files(evaluation.coverage.model, evaluation.roster)
        files["workloads.csv"] = csv_text(workload_table(evaluation.workloads))
    files["summary.json"] = _evaluation_summary(evaluation, file)
    write_files(out, files, inputs=[file], digests=evaluation.coverage.model.digests.values())


def _cover_file(coverage: Coverage, roster: Roster | None) -> dict[str, str]:
    results = cover_results(coverage, roster)
    return {"cover.csv": csv_text(cover_table(coverage.model, results))} if results else {}


def _plan_summary(plan: Plan) -> str:
    fields = {
        "status": plan.status,
        "cost": plan.cost,
        "lower_bound": plan.lower_bound,
        "gap": plan.gap,
        "paid_hours": plan.paid_hours,
        "pay": pay_of(plan.coverage.model, plan.roster),
        "people": plan.people,
        "shifts": len(plan.roster),
        "rounds": plan.rounds,
        "seconds": plan.seconds,
        "stopped_by": plan.stopped_by,
        **promise_fields(plan.coverage),
        **({"price_of_confidence": []} if plan.status == "short" else price_fields(plan.coverage)),
        **service_fields(plan.coverage),
        "cover": cover_fields(plan.coverage.model, cover_results(plan.coverage, plan.roster)),
        "caveat": caveat(plan.coverage) or None,
        "obstacles": plan.obstacles,
        "cures": plan.cures,
        "erlang": plan.baseline,
        "changes": None if plan.changes is None else len(plan.changes),
        "options": plan.options,
    }
    return summary_text("plan", plan.coverage.model, fields)


def _evaluation_summary(evaluation: Evaluation, file: Place | None) -> str:
    model, roster = evaluation.coverage.model, evaluation.roster
    covers = cover_results(evaluation.coverage, roster)
    fields = {
        "status": "feasible" if evaluation.coverage.service.meets_target and is_met(covers) else "short",
        "cost": evaluation.cost,
        "lower_bound": None,
        "gap": None,
        "paid_hours": evaluation.paid_hours,
        "pay": None if roster is None else pay_of(model, roster),
        "people": None if roster is None else len({shift.person for shift in roster}),
        "shifts": None if roster is None else len(roster),
        "rounds": 0,
        "seconds": evaluation.seconds,
        **promise_fields(evaluation.coverage),
        **service_fields(evaluation.coverage),
        "cover": cover_fields(model, covers),
        "caveat": caveat(evaluation.coverage) or None,
        "broken_rules": evaluation.broken_rules,
        "file": file,
    }
    return summary_text("evaluate", model, fields)

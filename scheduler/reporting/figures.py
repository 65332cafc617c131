"""The figures that stand beside an answer."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from scheduler.rostering.pay import pay_of

from .covers import CoverResult, is_met, shortfall_text
from .performance import overall
from .words import amount, amount_down, count, listed, percent, percent_down, percent_up, wait_text

if TYPE_CHECKING:
    from scheduler.model import Model, Roster
    from scheduler.planning.result import Plan, Workload
    from scheduler.staffing.coverage import Coverage


@dataclass(frozen=True)
class Figure:
    label: str
    value: str
    note: str = ""
    tone: str = ""  # "good", "warn" or "bad"


def service_figures(coverage: Coverage) -> list[Figure]:
    """One figure for each target that the model sets."""
    target, whole = coverage.model.settings.target, overall(coverage)
    if target is None:
        return [Figure("Mean wait", wait_text(whole.mean_wait), "over all arrivals")] * coverage.model.has_queue
    span = target.over if target.is_averaged else "period"
    worst = "at the worst instant" if target.over == "instant" else f"in the worst {span}"
    level, overall_level = percent_down(whole.worst_service_level), percent_down(whole.service_level)
    candidates = {
        "service_level": ("Service level", level, f"{worst}, {overall_level} overall"),
        "worst_period": ("Worst period", percent_down(whole.worst_period), "its service level"),
        "max_mean_wait": (
            "Mean wait",
            wait_text(whole.worst_mean_wait),
            f"in the worst {span}, {wait_text(whole.mean_wait)} overall",
        ),
        "max_abandon": (
            "Giving up",
            percent_up(whole.worst_abandon),
            f"in the worst {span}, {percent(whole.abandon)} overall",
        ),
        "max_occupancy": (
            "Occupancy",
            percent_up(whole.worst_occupancy),
            f"in the worst {span}, {percent(whole.occupancy)} overall",
        ),
    }
    missed = {key for key, periods in coverage.service.misses.items() if periods.any()}
    return [
        Figure(label, value, note + ", at the planned rate" * bool(coverage.model.forecast), "bad" * (key in missed))
        for key, (label, value, note) in candidates.items()
        if getattr(target, key) is not None
    ]


def cost_figure(model: Model, roster: Roster, cost: float, hours: float) -> Figure:
    note = f"{amount(hours)} paid hours"
    if model.settings.has_extra_pay:
        pay = pay_of(model, roster)
        parts = {"in premiums": pay.premiums, "for overtime": pay.overtime}
        extras = listed([f"{amount(part)} {name}" for name, part in parts.items() if part])
        note += f", with {extras}" if extras else ""
    return Figure("Cost", amount(cost), note)


def cover_figure(model: Model, covers: Sequence[CoverResult]) -> list[Figure]:
    if is_met(covers):
        return [Figure("Cover", "met", "wherever it holds")] if covers else []
    return [Figure("Cover", "missed", shortfall_text(model, covers), "bad")]


def people_figure(roster: Roster) -> Figure:
    contracts = Counter({shift.person: shift.contract for shift in roster}.values())
    split = listed([f"{people:,} on {contract}" for contract, people in contracts.most_common()])
    return Figure("People", f"{contracts.total():,}", split if 1 < len(contracts) <= 3 else count(len(roster), "shift"))


def gap_figure(plan: Plan) -> Figure:
    if plan.gap is None or plan.lower_bound is None:
        return Figure("Proven gap", "unknown", "no lower bound was proven")
    if plan.status == "optimal":
        return Figure("Proven gap", "0%", "no roster under these rules costs less")
    return Figure(
        "Proven gap",
        percent_up(plan.gap, 2),
        f"no roster under these rules costs less than {amount_down(plan.lower_bound)}",
    )


def baseline_figure(plan: Plan) -> list[Figure]:
    baseline, model = plan.baseline, plan.coverage.model
    if baseline is None:
        return []
    extra = baseline.cost - plan.cost
    cost = "the same cost" if abs(extra) < 0.005 else f"{amount(abs(extra))} {'more' if extra > 0 else 'less'}"
    service = "meets the target"
    if baseline.periods_short:
        service = f"misses the target in {baseline.periods_short:,} of {count(int(model.to_plan.sum()), 'period')}"
    joint = "but" if extra < 0 and baseline.periods_short else "and"
    label = f"With Erlang {'A' if model.patience_rate else 'C'}"
    return [Figure(label, amount(baseline.cost), f"{cost}, {joint} {service}")]


def wishes_figure(workloads: Sequence[Workload]) -> list[Figure]:
    wishes, met = sum(load.wishes for load in workloads), sum(load.wishes_met for load in workloads)
    return [Figure("Wishes met", f"{met:,} of {wishes:,}")] if wishes else []

"""The answer that opens a report and closes a command, in words."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from scheduler.model.distributions import exponential_caveat

from .covers import CoverResult, apart_from_cover, cover_lines, cover_results, is_met, shortfall_text
from .figures import (
    Figure,
    baseline_figure,
    cost_figure,
    cover_figure,
    gap_figure,
    people_figure,
    service_figures,
    wishes_figure,
)
from .performance import ShortRange, neglected_periods, short_ranges
from .promise import SmallTable, headline, planned_rate_sentence, price_tables, promise_of, range_text, taken_as_exact
from .tables import changed_shift
from .times import Times, day_text
from .words import amount, count, percent_down, percent_up, target_text, wait_text

if TYPE_CHECKING:
    from scheduler.model import Assignment
    from scheduler.planning.result import Change, Evaluation, Plan
    from scheduler.staffing.coverage import Coverage


@dataclass(frozen=True)
class Answer:
    verdict: str
    tone: str = ""
    detail: str = ""
    figures: Sequence[Figure] = ()
    lists: dict[str, Sequence[str]] = field(default_factory=dict)  # by title; empty ones are left out
    tables: Sequence[SmallTable] = ()
    remark: str = ""  # a line below the figures


def plan_answer(plan: Plan) -> Answer:
    coverage, short = apart_from_cover(plan.coverage), plan.status == "short"
    covers = cover_results(coverage, plan.roster)
    figures = [
        cost_figure(coverage.model, plan.roster, plan.cost, plan.paid_hours),
        people_figure(plan.roster),
        *service_figures(coverage),
        *cover_figure(coverage.model, covers),
        *([] if short or (plan.changes is not None and plan.gap is None) else [gap_figure(plan)]),
        *baseline_figure(plan),
        *wishes_figure(plan.workloads),
    ]
    if plan.changes is not None:
        people = len({changed_shift(change).person for change in plan.changes})
        figures.append(Figure("Changes", f"{len(plan.changes):,}", f"for {count(people, 'person', 'people')}"))
    times = Times(coverage.model.timeline)
    lists: dict[str, Sequence[str]] = {
        "What is in the way": [o.text if o.key in o.text else f"{o.key}: {o.text}" for o in plan.obstacles],
        "What would cure it (any one is enough)": plan.cures,
        "Cover missed": cover_lines(coverage.model, covers),
        "Short periods": short_lines(coverage),
        "Warning": neglect_warning(coverage),
        "Changes to the published roster": [_change_line(change, times) for change in plan.changes or ()],
    }
    detail = f"{target_sentence(coverage)} {_ending(plan)} {caveat(coverage)}".strip()
    text = verdict(coverage, "The closest roster found" if short else "This roster", covers)
    if short and not plan.roster and plan.stopped_by in ("time limit", "interrupt"):
        goal = "target" if coverage.model.settings.target else "cover"
        text = f"No roster was found before the search stopped, so the {goal} is missed."
    answer = Answer(text, "bad" if short else "good", detail, figures, lists)
    return with_promise(answer, plan.coverage, [] if short else price_tables(plan.coverage, plan.cost))


def evaluation_answer(evaluation: Evaluation) -> Answer:
    return with_promise(answer_at_planned_rate(evaluation), evaluation.coverage)


def answer_at_planned_rate(evaluation: Evaluation) -> Answer:
    coverage, roster, broken = apart_from_cover(evaluation.coverage), evaluation.roster, evaluation.broken_rules
    covers = cover_results(coverage, roster)
    met = coverage.service.meets_target and is_met(covers)
    text = verdict(coverage, "This staffing" if roster is None else "This roster", covers)
    hours = amount(evaluation.paid_hours)
    if roster is None or evaluation.cost is None:
        figures = [Figure("Scheduled hours", hours), Figure("Most on duty", f"{coverage.staffing.on_duty.max():,}")]
    else:
        figures = [cost_figure(coverage.model, roster, evaluation.cost, evaluation.paid_hours), people_figure(roster)]
        rules = f"breaks the work rules in {count(len(broken), 'place')}" if broken else "keeps every work rule"
        joint = ". It" if ", but " in text else ", but" if met == bool(broken) else ", and"
        text = f"{text.removesuffix('.')}{joint} {rules}."
    figures += [
        *service_figures(coverage),
        *cover_figure(coverage.model, covers),
        *wishes_figure(evaluation.workloads),
    ]
    lists: dict[str, Sequence[str]] = {
        "Broken rules": broken,
        "Cover missed": cover_lines(coverage.model, covers),
        "Short periods": short_lines(coverage),
        "Warning": neglect_warning(coverage),
    }
    detail = f"{target_sentence(coverage)} {caveat(coverage)}".strip()
    return Answer(text, "bad" if not met else "warn" if broken else "good", detail, figures, lists)


def with_promise(answer: Answer, coverage: Coverage, prices: Sequence[SmallTable] = ()) -> Answer:
    """The answer, led by the service to expect if the demand is a forecast."""
    model, promise = coverage.model, promise_of(coverage)
    answer = replace(answer, tables=prices, remark=taken_as_exact(model))
    if promise is None:
        return answer
    falls_short = answer.tone == "good" and promise.service_level < (model.target.service_level or 0)
    note = f"{range_text(promise.low, promise.high)} four times in five, with the forecast's error and chance"
    return replace(
        answer,
        verdict=f"{headline(model, promise)} {answer.verdict}",
        tone="warn" if falls_short else answer.tone,
        figures=[Figure("Expected service", percent_down(promise.service_level), note), *answer.figures],
        remark="Busy days pull the expected service below the target: raise `target.confidence`." * falls_short,
    )


def verdict(coverage: Coverage, subject: str, covers: Sequence[CoverResult] = ()) -> str:
    model, service = coverage.model, coverage.service
    if model.settings.is_cover_only:
        if not is_met(covers):
            return f"{subject} misses the cover, with {shortfall_text(model, covers)}."
        if service.short.any():
            return f"{subject} has fewer on duty than min_staff in {count(int(service.short.sum()), 'period')}."
        is_whole = sum(len(result.covers) for result in covers) == len(model.covers)
        return f"{subject} meets every cover{'' if is_whole else ' that names no skill or shift'}."
    if service.meets_target and not is_met(covers):
        return f"{subject} meets the target, but misses the cover, with {shortfall_text(model, covers)}."
    if service.overloaded:
        return f"{subject} can't keep up: the queue grows without end, so the target is missed."
    if service.meets_target:
        return f"{subject} meets the target."
    return f"{subject} misses the target in {service.short.sum():,} of {count(int(model.to_plan.sum()), 'period')}."


def target_sentence(coverage: Coverage) -> str:
    model, since = coverage.model, ""
    if model.kept_until:
        times = Times(model.timeline)
        since = f" from {day_text(times.moment(model.kept_until))} {times.clock(model.kept_until)} on"
    if model.settings.target is None:
        return ""
    return f"The target is {target_text(model.target)}{since}. {planned_rate_sentence(model)}".strip()


def caveat(coverage: Coverage) -> str:
    """What figures from the exact queue must admit if the model's times are not exponential."""
    given = coverage.model.settings.demand
    return exponential_caveat(given.handle_time, given.patience)


def neglect_warning(coverage: Coverage) -> list[str]:
    """A daily or weekly target is met most cheaply by giving up on the hours that are dear to staff."""
    model, levels, neglected = coverage.model, coverage.service.service_level, neglected_periods(coverage)
    if not coverage.service.meets_target or not neglected.any():
        return []
    worst, period = min(neglected.nonzero()[0].tolist(), key=levels.__getitem__), model.timeline.period
    return [
        f"The target holds over each {model.target.over}, but service is under half of it in "
        f"{count(int(neglected.sum()), 'period')}, and down to {percent_down(levels[worst])} on "
        f"{Times(model.timeline).stretch(worst * period, (worst + 1) * period)}. To protect every period, add for "
        f"example worst_period = {2 / 3 * (model.target.service_level or 0):.1g} under [target]."
    ]


def short_lines(coverage: Coverage) -> list[str]:
    times = Times(coverage.model.timeline)
    return [f"{times.stretch(span.begin, span.end)}: {_misses(span)}" for span in short_ranges(coverage)]


def _misses(span: ShortRange) -> str:
    seen = span.performance
    words = {
        "service_level": f"service level down to {percent_down(seen.worst_service_level)}",
        "worst_period": f"worst_period missed, with a service level down to {percent_down(seen.worst_period)}",
        "max_mean_wait": f"max_mean_wait missed, with mean waits up to {wait_text(seen.worst_mean_wait)}",
        "max_abandon": f"max_abandon missed, with up to {percent_up(seen.worst_abandon)} giving up",
        "max_occupancy": f"max_occupancy missed, with up to {percent_up(seen.worst_occupancy)} busy",
        "min_staff": "fewer on duty than min_staff",
    }
    return "; ".join(words.get(key, key) for key in span.keys)


def _ending(plan: Plan) -> str:
    after = f"after {plan.seconds['total']:.0f} s" if plan.seconds["total"] >= 1 else "within a second"
    return {
        "proof": f"The search finished {after}.",
        "gap": f"The search reached the gap asked for {after}.",
        "time limit": f"The search stopped at its time limit, {after}.",
        "interrupt": f"The search was interrupted {after}.",
        "search": f"The search ended {after}, with nothing left to try.",
    }[plan.stopped_by]


def _change_line(change: Change, times: Times) -> str:
    def worked(shift: Assignment) -> str:
        return f"{shift.shift}, {times.stretch(shift.start, shift.end)}"

    before, after, shift = change.before, change.after, changed_shift(change)
    if before is None or after is None:
        return f"{shift.person} {'now works' if after else 'no longer works'} {worked(shift)}"
    if worked(before) == worked(after):
        return f"{shift.person} has new breaks in {worked(shift)}: {times.breaks(shift).replace(';', ', ')}"
    return f"{shift.person} moves from {worked(before)} to {worked(after)}"

"""A roster under edit, as the data that a page draws."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from scheduler.model.units import DAY
from scheduler.planning.result import Evaluation
from scheduler.reporting.answers import Answer, Figure, answer_at_planned_rate, with_promise
from scheduler.reporting.covers import cover_results
from scheduler.reporting.sections import coverage_sections
from scheduler.reporting.tables import people_of
from scheduler.reporting.times import day_text
from scheduler.reporting.words import amount
from scheduler.reporting.work_sections import cost_section, cover_section

from .editor import Editor


def board_of(editor: Editor) -> dict[str, Any]:
    """Times are seconds on the model's timeline. `clocks` names the start of each period, and runs past the horizon."""
    model, times, draft = editor.model, editor.times, editor.draft
    timeline, planned, pinned = model.timeline, set(editor.planned), draft.pinned
    return {
        "version": editor.version,
        "period": timeline.period,
        "clocks": [times.clock(at) for at in range(0, timeline.length + 2 * DAY, timeline.period)],
        "days": [
            {"label": day_text(timeline.date(day)), "begin": timeline.at(day), "end": timeline.at(day + 1)}
            for day in range(timeline.days)
        ],
        "kinds": list(model.shifts),
        "contracts": list(model.contracts) if model.people is None else [],  # on which someone new can be added
        "people": _people(editor),
        "shifts": [
            {
                "person": shift.person,
                "kind": shift.shift,
                "day": times.day(shift.start),
                "start": shift.start,
                "end": shift.end,
                "breaks": shift.breaks,
                "pinned": shift in pinned,
                "edited": shift not in planned,
            }
            for shift in draft.roster
        ],
        "canUndo": bool(editor.past),
        "canRedo": bool(editor.undone),
        "isEdited": editor.is_edited,
        **_score(editor),
    }


def charts_of(evaluation: Evaluation) -> str:
    coverage, roster = evaluation.coverage, evaluation.roster or ()
    covers = cover_section(coverage.model, cover_results(coverage, roster))
    return "\n".join(filter(None, [*coverage_sections(coverage), covers, cost_section(coverage.model, roster)]))


def expected_figures(evaluation: Evaluation) -> Sequence[Figure]:
    """The service over the forecast's error. It takes as long as all the rest, so the board comes without it."""
    return with_promise(Answer(""), evaluation.coverage).figures


def _people(editor: Editor) -> list[dict[str, Any]]:
    """Each with the days on which they are away, and why."""
    model, timeline = editor.model, editor.model.timeline
    people = people_of(model, editor.draft.roster)
    away: dict[str, dict[int, str]] = {name: {} for name in people}
    for person in model.people or ():
        for absence in person.absences:
            for begin, end in absence.spans(timeline, cyclic=False):
                whole_day = (absence.begin, absence.end) == (0, DAY)
                hours = "" if whole_day else f" {editor.times.clock(begin)}–{editor.times.clock(end)}"
                away[person.name][editor.times.day(begin)] = f"away{hours}"
    return [{"name": name, "contract": contract, "away": away[name]} for name, contract in people.items()]


def _score(editor: Editor) -> dict[str, Any]:
    model, evaluation = editor.model, editor.evaluation
    coverage, answer, target = evaluation.coverage, answer_at_planned_rate(evaluation), model.settings.target
    service, has_level = coverage.service, bool(target and target.service_level)
    levels = service.min_service_level if target and target.over == "instant" else service.service_level
    covers = cover_results(coverage, evaluation.roster)
    short = np.any([service.short, *(cover.is_missed for cover in covers if not cover.by_day)], axis=0)
    short_days = {day for cover in covers if cover.by_day for day in np.flatnonzero(cover.is_missed).tolist()}
    extra = (evaluation.cost or 0) - editor.plan.summary["cost"]
    return {
        "answer": replace(
            answer, lists={title: items for title, items in answer.lists.items() if title != "Broken rules"}
        ),
        "costChange": f"{amount(abs(extra))} {'more' if extra > 0 else 'less'} than planned" * (abs(extra) >= 0.005),
        "broken": [_broken(text) for text in evaluation.broken_rules],
        "open": model.demand.open.tolist(),
        "short": short.tolist(),
        "shortDays": sorted(short_days | set(model.timeline.day_of_period[short].tolist())),
        "onDuty": coverage.staffing.on_duty.tolist(),
        "isForecast": model.forecast is not None,
        "levels": (np.floor(levels * 1000 + 1e-9) / 1000).tolist() if has_level else None,
        "goal": target.service_level if target else None,
    }


def _broken(text: str) -> dict[str, Any]:
    numbered = re.match(r"#(\d+): ", text)
    return {"shift": int(numbered[1]), "text": text[numbered.end() :]} if numbered else {"shift": None, "text": text}

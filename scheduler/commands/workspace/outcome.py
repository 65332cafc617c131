"""What a stored plan came to, in words."""

from dataclasses import asdict
from typing import Any

from scheduler.reporting.answers import Answer, Figure

from .comparison import figure_texts
from .plans import EDITED, StoredPlan

_HEADLINES = ("Cost", "People", "Service level at its worst", "Proven gap")


def outcome_of(plan: StoredPlan) -> dict[str, Any]:
    """A cure that has its edits is offered as a remedy, and leaves the answer's lists."""
    record = plan.record
    answer = record.get("answer") or asdict(_from_summary(plan))
    remedies = [
        {"number": number, "text": remedy["text"]}
        for number, remedy in enumerate(record.get("remedies", []))
        if remedy["edits"]
    ]
    offered = {remedy["text"] for remedy in remedies}
    lists = {title: [item for item in items if item not in offered] for title, items in answer["lists"].items()}
    return {
        "title": plan.title,
        "purpose": record.get("purpose", "Planned from the command line."),
        "answer": answer | {"lists": lists},
        "remedies": remedies,
        "isTrial": record.get("is_trial", False),
        "isEdited": plan.has(EDITED),
        "isUpToDate": plan.is_up_to_date,
        "rosterFile": f"{plan.name}/{plan.roster_file.name}",
    }


def _from_summary(plan: StoredPlan) -> Answer:
    summary, texts = plan.summary, figure_texts(plan)
    is_short = summary["status"] == "short"
    return Answer(
        f"This roster {'misses' if is_short else 'meets'} the target.",
        "bad" if is_short else "good",
        figures=[Figure(label, texts[label]) for label in _HEADLINES if label in texts],
        lists={
            "What is in the way": [obstacle["text"] for obstacle in summary["obstacles"]],
            "What would cure it (any one is enough)": summary["cures"],
        },
    )

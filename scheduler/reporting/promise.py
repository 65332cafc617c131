"""What a staffing is expected to deliver, and the price of confidence, in words."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

from scheduler.model.units import duration_text

from .axes import share_text
from .words import amount, percent, percent_down, percent_up

if TYPE_CHECKING:
    from collections.abc import Sequence

    from scheduler.model import Model
    from scheduler.queueing.expected import Promise
    from scheduler.staffing.coverage import Coverage


@dataclass(frozen=True)
class SmallTable:
    """A table that is part of an answer. Its first column names the rows."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    note: str = ""


def has_service_level(model: Model) -> bool:
    return model.settings.target is not None and model.target.service_level is not None


def promise_of(coverage: Coverage) -> Promise | None:
    """None if the demand is taken as exact, or the model sets no service level."""
    return coverage.expected.overall if has_service_level(coverage.model) and coverage.expected else None


def served_text(model: Model) -> str:
    return f"served within {duration_text(model.target.within)}" if model.target.within else "served at once"


def range_text(low: float, high: float) -> str:
    return f"{percent_down(low, 0)} to {percent_up(high, 0)}"


def headline(model: Model, promise: Promise) -> str:
    likely = range_text(promise.low, promise.high)
    return f"Expect {percent_down(promise.service_level)} {served_text(model)} (likely range {likely})."


def planned_rate_sentence(model: Model) -> str:
    """What the target, and all that is said to meet it, is measured against."""
    if model.forecast is None:
        return ""
    mean, planned = (float(part[model.to_plan].sum()) for part in (model.forecast.mean, model.demand.arrivals))
    margin = planned / mean - 1 if mean else 0.0
    return (
        f"It is judged at the planned rate, {percent(abs(margin))} {'above' if margin >= 0 else 'below'} the forecast, "
        f"for a confidence of {share_text(model.confidence)}."
    )


def taken_as_exact(model: Model) -> str:
    if model.forecast is not None or model.settings.demand.file is None or model.settings.target is None:
        return ""
    return (
        "The demand file is taken as exact, and a real week will differ: to allow for that, give past arrivals as "
        "`demand.history`."
    )


def price_tables(coverage: Coverage, cost: float | None = None) -> list[SmallTable]:
    """One table, or none if nothing is uncertain. `cost` is the roster's, if the staffing is a roster's."""
    model, prices = coverage.model, coverage.prices
    if not prices:
        return []
    own = next(price for price in prices if price.confidence == model.confidence)
    rows = []
    for price in prices:
        ratio = price.on_duty_hours / own.on_duty_hours
        row = {
            "Confidence": share_text(price.confidence) + " (this one)" * (price is own),
            "Hours on duty": f"{price.on_duty_hours:,.0f}",
            "Change": "" if price is own else f"{ratio - 1:+.1%}",
        }
        if cost is not None:
            row["Cost"] = amount(cost if price is own else float(f"{cost * ratio:.3g}"))
        if has_service_level(model):
            row["Expected service"] = percent_down(price.expected_service_level)
        rows.append(row)
    note = (
        "Hours on duty are those left after breaks and shrinkage. The other rows are estimates, scaled from this "
        f"{'staffing' if cost is None else 'roster'}: set `target.confidence` to plan for one."
    )
    return [SmallTable("The price of confidence", list(rows[0]), [list(row.values()) for row in rows], note)]


def promise_fields(coverage: Coverage) -> dict[str, Any]:
    """For summary.json."""
    promise = promise_of(coverage)
    return {
        "expected_service_level": promise and promise.service_level,
        "expected_range": promise and [promise.low, promise.high],
    }


def price_fields(coverage: Coverage) -> dict[str, Any]:
    unset = {} if has_service_level(coverage.model) else {"expected_service_level": None}
    return {"price_of_confidence": [asdict(price) | unset for price in coverage.prices]}

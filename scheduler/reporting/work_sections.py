"""The report's sections on cover and on cost."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from markupsafe import Markup

from scheduler.model.cover import NO_LIMIT
from scheduler.rostering.pay import hours_of, pay_of

from .axes import Axis
from .covers import CoverResult
from .day_grid import Cell, Row, day_grid
from .page import bullets, folded, section, table
from .series import area, line, shade
from .time_charts import period_edges, time_chart
from .words import amounts, count

if TYPE_CHECKING:
    from scheduler.model import Assignment, Model, Roster

    from .tables import Table


def cover_section(model: Model, results: Sequence[CoverResult]) -> Markup | None:
    if not results:
        return None
    rows = [Row(_capital(r), [_cell(model, r, day) for day in range(model.timeline.days)]) for r in results]
    by_period = [result for result in results if not result.by_day]
    note = "Each day shows the people given, over the limits that hold." + (
        " Where people at work are counted, it shows the tightest period." if by_period else ""
    )
    charts = [
        folded(f"{_capital(result)}, through the day", _chart(model, result), is_open=_is_the_story(model, result))
        for result in by_period
    ]
    rules = folded(count(len(model.covers), "cover") + " in the model", bullets(cover.label for cover in model.covers))
    return section(
        "Cover", day_grid(model, "People", rows), Markup('<p class="note">{}</p>').format(note), *charts, rules
    )


def _capital(result: CoverResult) -> str:
    """A skill keeps the planner's spelling."""
    return result.whom if result.covers[0].rule.skill else result.whom[0].upper() + result.whom[1:]


def _is_the_story(model: Model, result: CoverResult) -> bool:
    return model.settings.is_cover_only and model.timeline.days <= 7 and bool(result.least.any())


def _cell(model: Model, result: CoverResult, day: int) -> Cell:
    slots = np.array([day]) if result.by_day else np.flatnonzero(model.timeline.day_of_period == day)
    slots = slots[result.applies[slots]]
    if not len(slots):
        return Cell()
    above = np.where(result.least[slots] > 0, result.given[slots] - result.least[slots], NO_LIMIT)
    below = result.most[slots] - result.given[slots]
    tightest = np.lexsort((-result.given[slots], np.minimum(above, below)))[0]
    slot = slots[tightest]
    least, most = int(result.least[slot]), int(result.most[slot])
    limits = f"≥{least}" if most == NO_LIMIT else f"≤{most}" if not least else f"{least}–{most}"
    when = "" if result.by_day else model.timeline.text(slot * model.timeline.period)
    return Cell(str(result.given[slot]), limits, "missed" if result.is_missed[slot] else "", when)


def _chart(model: Model, result: CoverResult) -> Markup:
    edges = period_edges(model)
    series = [shade("Missed", edges, result.is_missed)] if result.is_missed.any() else []
    series.append(area("Given", edges, result.given, colour="blue"))
    if result.least.any():
        series.append(line("At least", edges, np.where(result.applies, result.least, np.nan), colour="orange"))
    if (has_most := result.most < NO_LIMIT).any():
        series.append(line("At most", edges, np.where(has_most, result.most, np.nan), colour="black", dashed=True))
    return time_chart(model, _capital(result), Axis(low=0, whole=True), *series, height=120)


def pay_table(model: Model, roster: Roster, by: str) -> Table:
    """`by` is "person" or "contract"."""
    shifts: dict[str, list[Assignment]] = defaultdict(list)
    for shift in roster:
        shifts[getattr(shift, by)].append(shift)
    pays = [pay_of(model, tuple(own)) for own in shifts.values()]
    return {
        by: list(shifts),
        "paid_hours": [hours_of(model, tuple(own)) for own in shifts.values()],
        **{part: [getattr(pay, part) for pay in pays] for part in ("overtime_hours", "base", "premiums", "overtime")},
        "cost": [pay.total for pay in pays],
    }


def cost_section(model: Model, roster: Roster) -> Markup | None:
    """Only where the cost is more than one rate times the hours."""
    if not roster or not (
        model.settings.has_extra_pay or len({model.contracts[s.contract].hourly_cost for s in roster}) > 1
    ):
        return None
    pay, has_overtime = pay_table(model, roster, "contract"), any(c.overtime for c in model.settings.contract)
    headings = {
        "paid_hours": "Paid hours",
        **({"overtime_hours": "Of which overtime"} if has_overtime else {}),
        **({"base": "Base pay"} if model.settings.has_extra_pay else {}),
        **({"premiums": "Premiums"} if model.settings.premium else {}),
        **({"overtime": "Extra for overtime"} if has_overtime else {}),
        "cost": "Cost",
    }
    people = [len({shift.person for shift in roster if shift.contract == name}) for name in pay["contract"]]
    columns = [people, *(pay[key] for key in headings)]
    rows = list(zip([*pay["contract"], "All"], *(amounts([*column, sum(column)]) for column in columns), strict=True))
    rows = rows if len(people) > 1 else rows[:1]
    premiums = "; ".join(f"× {premium.factor:g} for {premium.when.text}" for premium in model.settings.premium[:12])
    note = Markup('<p class="note">Premiums: {}. Where two apply, the higher does.</p>').format(premiums)
    return section("Cost", table(["Contract", "People", *headings.values()], rows), note if premiums else None)

"""What `backtest` says and writes."""

from __future__ import annotations

from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import numpy as np
from markupsafe import Markup

from .answers import Answer
from .axes import Axis, share_text
from .charts import chart
from .figures import Figure
from .folder import Place, write_files
from .page import page, section, table, toned
from .promise import SmallTable, range_text, served_text
from .sections import inputs_section, title_of
from .series import Series, band, level, line, points
from .summary import summary_text
from .tables import Table, csv_text
from .times import MONTHS, day_text
from .words import count, percent, percent_down, target_text

if TYPE_CHECKING:
    from scheduler.experiments.backtest import Backtest, Week

# By the name of a week's outcome: its label, its colour, and what its columns of backtest.csv begin with.
_WAYS = {
    "ours": ("This forecast", "blue", ""),
    "last_week": ("Erlang on last week", "orange", "last_week_"),
    "mean_of_eight": ("Erlang on the mean of eight", "purple", "mean_of_eight_"),
}
_KEPT = 0.05  # a promise that is missed by no more is kept


def backtest_answer(backtest: Backtest) -> Answer:
    """With the weeks themselves, which the report has in sections of its own."""
    answer = _answer(backtest)
    header = ["Week of", "Hours", "Promised", "Delivered", "Erlang, last week", "Erlang, mean of 8"]
    rows = [
        [
            *(f"{week.start}", f"{week.ours.hours:,.0f}", percent_down(week.ours.promised)),
            percent_down(week.ours.delivered),
            *(f"{percent_down(way.delivered)} for {way.hours:,.0f}" for way in (week.last_week, week.mean_of_eight)),
        ]
        for week in backtest.weeks
    ]
    weeks = SmallTable("Week by week", header, rows, "Beside Erlang: the service delivered, and for how many hours.")
    return Answer(answer.verdict, answer.tone, answer.detail, answer.figures, tables=[*answer.tables, weeks])


def _answer(backtest: Backtest) -> Answer:
    model, weeks, ours = backtest.model, backtest.weeks, backtest.overall()
    is_good = ours.delivered >= max(ours.promised - _KEPT, model.target.service_level or 0)
    inside = sum(week.low <= week.ours.delivered <= week.high for week in weeks)
    figures = [
        Figure("Delivered", percent_down(ours.delivered), served_text(model)),
        Figure("Promised", percent_down(ours.promised), f"{inside} of {count(len(weeks), 'week')} fell in their range"),
        Figure("Hours on duty", f"{ours.hours:,.0f}", "a week"),
        Figure("Days on target", f"{ours.days_met:,} of {backtest.days:,}", "for the day's arrivals together"),
    ]
    rows = [
        [label, f"{way.hours:,.0f}", percent_down(way.promised), percent_down(way.delivered), f"{way.days_met:,}"]
        for label, way in ((label, backtest.overall(name)) for name, (label, *_) in _WAYS.items())
    ]
    header = ["Staffed by", "Hours a week", "Promised", "Delivered", "Days on target"]
    note = "Hours are on duty, as from `staff`. A roster of shifts has more, and usually delivers more."
    return Answer(
        f"Over {count(len(weeks), 'week')}, {percent_down(ours.promised)} was promised and "
        f"{percent_down(ours.delivered)} delivered.",
        "good" if is_good else "warn",
        f"Each week was forecast from earlier rows alone, and staffed with {share_text(model.confidence)} confidence "
        f"for {target_text(model.target)}. The arrivals that really came were then replayed.",
        figures,
        tables=[SmallTable("Beside the usual ways", header, rows, note)],
    )


def write_backtest(backtest: Backtest, out: Place) -> None:
    model, first, last = backtest.model, backtest.weeks[0].start, backtest.weeks[-1].start
    report = page(
        title_of(model),
        f"Backtest of the weeks of {day_text(first)} {first.year} to {day_text(last)} {last.year}",
        _answer(backtest),
        section("Promised and delivered", _promise_chart(backtest), _week_table(backtest)),
        section("Beside the usual ways", *_comparison_charts(backtest)),
        inputs_section(model),
    )
    fields = {
        "weeks": len(backtest.weeks),
        "days": backtest.days,
        **asdict(backtest.overall()),
        **{name: backtest.overall(name) for name in _WAYS if name != "ours"},
    }
    files = {
        "report.html": report,
        "backtest.csv": csv_text(_columns(backtest)),
        "summary.json": summary_text("backtest", model, fields),
    }
    write_files(out, files, digests=model.digests.values())


def _columns(backtest: Backtest) -> Table:
    def row(week: Week) -> dict[str, Any]:
        cells = asdict(week)
        for name, (*_, prefix) in _WAYS.items():
            cells |= {prefix + key: value for key, value in cells.pop(name).items()}
        return {key: round(value, 6) if isinstance(value, float) else value for key, value in cells.items()}

    rows = [row(week) for week in backtest.weeks]
    return {key: [cells[key] for cells in rows] for key in rows[0]}


def _week_table(backtest: Backtest) -> Markup:
    header = ["Week of", "Forecast", "Came", "Difference", "Hours on duty", "Promised", "Likely range", "Delivered"]
    rows = [
        [
            f"{week.start}",
            f"{week.forecast:,.0f}",
            f"{week.arrivals:,.0f}",
            f"{week.arrivals / week.forecast - 1:+.1%}" if week.forecast else None,
            f"{week.ours.hours:,.0f}",
            percent_down(week.ours.promised),
            range_text(week.low, week.high),
            toned(percent_down(week.ours.delivered), "bad" * (week.ours.delivered < week.low)),
            f"{week.ours.days_met} of {week.days}",
        ]
        for week in backtest.weeks
    ]
    return table([*header, "Days on target"], rows)


def _promise_chart(backtest: Backtest) -> Markup:
    weeks, edges = backtest.weeks, np.arange(len(backtest.weeks) + 1)
    delivered = [week.ours.delivered for week in weeks]
    labels = [f"Week of {week.start}: {percent(week.ours.delivered)} delivered" for week in weeks]
    return _by_week(
        backtest,
        f"The share {served_text(backtest.model)}",
        Axis(high=1, text=share_text),
        band("Likely range", edges, [week.low for week in weeks], [week.high for week in weeks], colour="blue"),
        line("Promised", edges, [week.ours.promised for week in weeks], colour="blue"),
        points("Delivered", edges[:-1] + 0.5, delivered, colour="black", labels=labels),
        _target(backtest),
    )


def _comparison_charts(backtest: Backtest) -> list[Markup]:
    def lines(measure: str) -> list[Series]:
        edges = np.arange(len(backtest.weeks) + 1)
        return [
            line(label, edges, [getattr(getattr(week, name), measure) for week in backtest.weeks], colour=colour)
            for name, (label, colour, _) in _WAYS.items()
        ]

    return [
        _by_week(backtest, "Service delivered", Axis(high=1, text=share_text), *lines("delivered"), _target(backtest)),
        _by_week(backtest, "Hours on duty", Axis(), *lines("hours")),
    ]


def _target(backtest: Backtest) -> Series:
    goal = backtest.model.target.service_level or 0.0
    return level(f"Target, {share_text(goal)}", goal)


def _by_week(backtest: Backtest, title: str, y: Axis, *series: Series) -> Markup:
    starts = [week.start for week in backtest.weeks]
    ticks = [(at + 0.5, f"{start.day} {MONTHS[start.month - 1]}") for at, start in enumerate(starts)]
    x = Axis(low=0, high=len(starts), ticks=ticks[:: len(ticks) // 16 + 1])
    return chart(title, x, y, *series, places=[f"Week of {start}" for start in starts])

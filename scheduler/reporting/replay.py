"""What `simulate --actual` says and writes."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from markupsafe import Markup

from scheduler.arrays import Bools
from scheduler.model.units import HOUR, duration_text

from .answers import Answer, short_lines
from .axes import Axis, share_text
from .figures import Figure
from .folder import Place, write_files
from .page import page, section
from .promise import SmallTable, has_service_level, range_text, served_text
from .sections import day_table, inputs_section, staffing_chart, subtitle_of, title_of
from .series import area, level, line
from .simulate import interval_columns, measure_text, shown_measures, simulation_fields
from .summary import summary_text
from .tables import coverage_table, csv_text
from .time_charts import period_edges, time_chart
from .times import day_text
from .words import count, percent, percent_down, target_text, wait_text

if TYPE_CHECKING:
    from scheduler.staffing.replay import Replay, Split


def replay_answer(replay: Replay) -> Answer:
    model, estimates, split = replay.exact.model, replay.estimates, replay.split()
    forecast, came = _arrivals(replay, replay.replayed)
    planned, handled = _handle_times(replay)
    volume = f"{came:,.0f} came, {_change(came, forecast)} forecast"
    handle_time = f"{wait_text(handled)}, {_change(handled, planned)} planned"
    lacking = int((model.demand.open & ~replay.replayed).sum())
    sentences = [
        f"The target is {target_text(model.target)}." if model.settings.target else "",
        f"The export's counts were replayed {estimates.replications:,} times with seed {estimates.seed}, drawing each "
        "customer's instant and handle time.",
        f"It has no rows for {count(lacking, 'open period')}, left out here." if lacking else "",
    ]
    detail, short = " ".join(filter(None, sentences)), short_lines(replay.coverage)
    others = [
        Figure(label, measure_text(name, float(estimates.overall[name].value)), "overall")
        for name, label in shown_measures(model).items()
        if name != "service_level"
    ]
    if not has_service_level(model):
        tone = "good" if replay.coverage.service.meets_target else "bad"
        return Answer(f"{volume}. The handle time was {handle_time}.", tone, detail, others, {"Short periods": short})
    expected = replay.exact.expected and replay.exact.expected.promise(replay.replayed)
    promise = f"likely range {range_text(expected.low, expected.high)}" if expected else "with the demand as exact"
    figures = [
        Figure("Delivered", percent_down(split.delivered), served_text(model)),
        Figure("Promised", percent_down(split.promised), promise),
        Figure("From volume", _points(split.volume), f"points; {volume}"),
        Figure("From handle time", _points(split.handle_time), f"points; {handle_time}"),
        Figure("From chance", _points(split.chance), "points; how the arrivals happened to bunch"),
        *others,
    ]
    tone = "good" if split.delivered >= (model.target.service_level or 0) else "bad"
    return Answer(_verdict(split), tone, detail, figures, {"Short periods": short}, [_day_splits(replay)])


def _verdict(split: Split) -> str:
    text = f"This staffing delivered {percent_down(split.delivered)}, and had promised {percent_down(split.promised)}."
    if split.delivered > split.promised - 0.01:
        return text
    causes = {"the volume": split.volume, "the handle time": split.handle_time, "chance": split.chance}
    return f"{text} The chief cause is {min(causes, key=causes.__getitem__)}."


def _day_splits(replay: Replay) -> SmallTable:
    timeline, rows = replay.exact.model.timeline, []
    for day in np.unique(timeline.day_of_period[replay.replayed]).tolist():
        periods = replay.replayed & (timeline.day_of_period == day)
        split, arrivals = replay.split(periods), _arrivals(replay, periods)
        causes = [_points(cause) for cause in (split.volume, split.handle_time, split.chance)]
        levels = [percent_down(split.promised), *causes, percent_down(split.delivered)]
        rows.append([day_text(timeline.date(day)), *(f"{number:,.0f}" for number in arrivals), *levels])
    header = ["Day", "Forecast", "Came", "Promised", "Volume", "Handle time", "Chance", "Delivered"]
    return SmallTable("Day by day", header, rows, "The three causes are in points of service level.")


def _arrivals(replay: Replay, periods: Bools) -> tuple[float, float]:
    """Those forecast, and those who came."""
    return float(replay.forecast[periods].sum()), float(replay.coverage.model.demand.arrivals[periods].sum())


def _handle_times(replay: Replay) -> tuple[float, float]:
    """As planned, and as it was, for those who came."""
    came, planned = replay.coverage.model.demand, replay.exact.model.demand
    before, after = (float(np.average(demand.handle_time, weights=came.arrivals)) for demand in (planned, came))
    return before, after


def _change(value: float, base: float) -> str:
    if abs(value - base) < 0.0005 * base:
        return "as"
    return f"{f'{percent(abs(value / base - 1))} ' if base else ''}{'more' if value > base else 'less'} than"


def _points(share: float) -> str:
    return f"{100 * share:+.1f}" if abs(share) >= 0.0005 else "0.0"


def write_replay(replay: Replay, out: Place, file: Place, actual: Place) -> None:
    coverage, model = replay.coverage, replay.exact.model
    report = page(
        title_of(model),
        subtitle_of(model, "Replay"),
        replay_answer(replay),
        section("Demand and staffing", _demand_chart(replay), staffing_chart(coverage)),
        section("Service", _service_chart(replay), day_table(coverage)),
        inputs_section(model),
    )
    (forecast, came), (planned, handled) = _arrivals(replay, replay.replayed), _handle_times(replay)
    fields = simulation_fields(replay) | {
        "file": file,
        "actual": {"file": actual, "periods": replay.replayed.sum(), "arrivals": came, "handle_time": handled},
        "forecast": {"arrivals": forecast, "handle_time": planned},
        "split": replay.split() if has_service_level(model) else None,
    }
    promised = {"forecast": replay.forecast.sum(axis=1), "expected_service_level": replay.promised}
    files = {
        "report.html": report,
        "coverage.csv": csv_text(coverage_table(coverage, **promised, **interval_columns(replay))),
        "summary.json": summary_text("simulate", model, fields),
    }
    write_files(out, files, inputs=[file, actual], digests=model.digests.values())


def _demand_chart(replay: Replay) -> Markup:
    model, edges = replay.exact.model, period_edges(replay.exact.model)
    series = [
        area("Came", edges, np.where(replay.replayed, replay.coverage.model.demand.per_period, np.nan), colour="grey"),
        line("Forecast", edges, replay.forecast.sum(axis=1), colour="blue"),
    ]
    period = model.timeline.period
    return time_chart(
        model, f"Arrivals per {'hour' if period == HOUR else duration_text(period)}", Axis(low=0), *series
    )


def _service_chart(replay: Replay) -> Markup | None:
    model, edges, coverage = replay.exact.model, period_edges(replay.exact.model), replay.coverage
    if not has_service_level(model):
        return None
    goal, busy = model.target.service_level or 0.0, np.where(coverage.model.demand.per_period > 0, 1, np.nan)
    return time_chart(
        model,
        f"Service level: the share {served_text(model)}",
        Axis(high=1, text=share_text),
        line("Promised", edges, replay.promised, colour="green"),
        line("Delivered", edges, coverage.service.service_level * busy, colour="blue"),
        level(f"Target, {share_text(goal)}", goal),
    )

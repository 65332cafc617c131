"""Whether the promise comes true: past weeks staffed from earlier rows alone, and tried against what came.

The peers are Erlang's formula on last week's counts and on the mean of eight weeks. The real histories are also
replayed by the independent simulator in ../shared/check.
"""

import runpy
import sys
import tempfile
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path

import numpy as np

from scheduler.experiments.backtest import Backtest, week_of
from scheduler.model import Model
from scheduler.reading import Past, read_backtest
from scheduler.staffing.methods import staff_by

from .forecasts import MADE_UP
from .runs import SHARED, table

WEEKS = 12
REAL = {
    "bank": [date(2003, 7, 14) + timedelta(7 * week) for week in range(WEEKS + 1) if week != 7],  # less Labor Day's
    "emergency": [date(2017, 9, 25) + timedelta(7 * week) for week in range(WEEKS)],
}


def cases() -> Iterator[tuple[str, Past, list[date]]]:
    for name, starts in REAL.items() if SHARED.is_dir() else ():
        yield f"{name.title()} (real)", read_backtest(SHARED / "models" / f"{name}-history.toml"), starts
    for name, place in MADE_UP.items():
        with tempfile.TemporaryDirectory() as folder:
            starts = [place.start - timedelta(7 * back) for back in reversed(range(WEEKS))]
            yield name, read_backtest(place.write(Path(folder))), starts


def independently(past: Past, models: list[Model]) -> str:
    served_in_time = runpy.run_path(str(SHARED / "check" / "replay.py"))["served_in_time"]
    came, served = np.zeros((2, len(models), 7))
    for week, model in enumerate(models):
        on_duty, counts = staff_by(model).coverage.staffing.on_duty, past.actual(model).arrivals.round().astype(int)
        times = model.step, model.demand.handle_time.mean(), model.target.within
        for periods in model.openings:
            staff, days = (part[periods].repeat(counts.shape[1]) for part in (on_duty, model.timeline.day_of_period))
            came[week] += np.bincount(days, counts[periods].ravel(), 7)
            served[week] += np.bincount(days, served_in_time(counts[periods].ravel(), staff, *times), 7)
    met = (served >= past.model.target.service_level * came)[came > 0]
    return f"{served.sum() / came.sum():.1%}, {met.mean():.0%}"


def run() -> str:
    rows = []
    for name, past, starts in cases():
        models = [past.model_from(start) for start in starts]
        backtest = Backtest(past.model, tuple(week_of(past, model) for model in models))
        ours, *peers = (backtest.overall(way) for way in ("ours", "last_week", "mean_of_eight"))
        inside = sum(week.low <= week.ours.delivered <= week.high for week in backtest.weeks)
        row = [name, f"{ours.hours:,.0f}", f"{ours.promised:.1%}", f"{ours.delivered:.1%}"]
        row += [f"{ours.days_met / backtest.days:.0%}", f"{inside} of {WEEKS}"]
        row += [independently(past, models) if name.endswith("(real)") else "–"]
        rows.append(row + [f"{peer.delivered:.1%} for {peer.hours:,.0f}" for peer in peers])
        print(*rows[-1], sep=", ", file=sys.stderr)
    header = ["History", "Hours a week", "Promised", "Delivered", "Days on target", "Weeks in range"]
    return table([*header, "Replayed independently", "Erlang, last week", "Erlang, mean of 8"], rows)

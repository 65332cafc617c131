"""The forecast's accuracy on weeks that it has not seen, what forecasting again gains, and its time and memory.

The peer is statsforecast's MSTL, with a daily and a weekly season and an ETS trend.
"""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from datetime import date
from pathlib import Path

import numpy as np

from scheduler.model import Model
from scheduler.model.units import DAY
from scheduler.reading import Past, read_backtest
from scheduler.reading.history.table import as_table, rows_before
from scheduler.reading.zones import origin_of

from .accuracy import accuracy, update_gains
from .made_up import Place
from .runs import SHARED, table

PEER_WEEKS = 8  # MSTL takes minutes on half a year of 5-minute rows
ALWAYS = {"hours": (0, 24), "weekdays": (1.1, 1, 1, 1, 1.05, 0.75, 0.7)}
MADE_UP = {
    "Steady": Place(),
    "Growing 2% a week": Place(growth=0.02, wander=0.01, seed=1),
    "Up by 40% in the seventh week": Place(shift=(33, 1.4), seed=2),
    "Outages and surges": Place(freaks=0.04, month_start=0.15, seed=3),
    "Bavaria, closed on holidays": Place(country="DE-BY", zone="Europe/Berlin", start=date(2026, 6, 15), seed=4),
    "Israel, a season, open on holidays": Place(
        per_hour=30, weeks=110, minutes=60, hours=(0, 24), weekdays=(1, 1, 1, 1, 0.6, 0.4, 1.2), season=0.25,
        country="IL", on_holidays=0.5, seed=5,
    ),
    "Three calls an hour": Place(per_hour=4, minutes=60, error=0.1, seed=6, **ALWAYS),
    "From two weeks of history on": Place(weeks=13, error=0.08, wander=0.01, seed=7),
}  # fmt: skip

# In a process of its own, so that its imports and its peak memory count.
MEASURED = """
import json, re, sys, time
began = time.perf_counter()
{work}
peak = re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]
print(json.dumps([time.perf_counter() - began, int(peak) / 1024]))
"""
OURS = "import scheduler; scheduler.forecast(sys.argv[1] + '/model.toml', out=sys.argv[1] + '/out')"
PEER = """
import pandas
from statsforecast.models import MSTL
calls = pandas.read_csv(sys.argv[1] + "/history.csv").calls.to_numpy(float)
MSTL([96, 672]).forecast(calls[-672 * 9 : -672], 672)
"""


def histories() -> Iterator[tuple[str, Past]]:
    for name in ("bank", "emergency") if SHARED.is_dir() else ():
        yield f"{name.title()} (real)", read_backtest(SHARED / "models" / f"{name}-history.toml")
    for name, place in MADE_UP.items():
        with tempfile.TemporaryDirectory() as folder:
            yield name, read_backtest(place.write(Path(folder)))


def peer(past: Past, model: Model) -> np.ndarray:
    """It is given only the open slots of open weekdays, with any day without arrivals filled from the week before."""
    from statsforecast.models import MSTL

    history = as_table(rows_before(past.exports.series, origin_of(model.timeline)), model.timeline.timezone)
    ahead = (model.timeline.start - history.first).days - history.days
    weeks = np.pad(history.arrivals, [(0, ahead), (0, 0)])[ahead:].reshape(-1, 7, DAY // history.interval)
    weeks = weeks[-PEER_WEEKS:]
    for week in [*range(1, len(weeks)), 0]:
        is_empty = ~weeks[week].any(axis=1)
        weeks[week, is_empty] = weeks[abs(week - 1), is_empty]
    is_open = np.outer(weeks.any(axis=(0, 2)), weeks.any(axis=(0, 1)))
    seasons = [int(is_open.any(axis=0).sum()), int(is_open.sum())][: 1 + (len(weeks) > 2)]
    forecast = np.zeros(is_open.shape)
    forecast[is_open] = MSTL(seasons).forecast(weeks[:, is_open].ravel(), int(is_open.sum()))["mean"].clip(0)
    starts = np.arange(0, model.timeline.length, round(model.step)).tolist()
    at = [(model.timeline.day(start), model.timeline.clock(start) // history.interval) for start in starts]
    return forecast[tuple(np.transpose(at))].reshape(model.demand.arrivals.shape)


def speed() -> str:
    rows = []
    for name, place in [
        ("3 years of 15 minutes", Place(weeks=156, minutes=15, country="US", on_holidays=0.6, freaks=0.01, **ALWAYS)),
        ("30 years of 15 minutes", Place(weeks=1565, minutes=15, country="US", on_holidays=0.6, **ALWAYS)),
    ]:
        with tempfile.TemporaryDirectory() as folder:
            place.write(Path(folder))
            commands = [[sys.executable, "-c", MEASURED.format(work=work), folder] for work in (OURS, PEER)]
            (seconds, peak), (theirs, _) = (json.loads(subprocess.check_output(command)) for command in commands)
        rows.append([name, f"{len(place.rows):,}", f"{seconds:.1f} s", f"{peak:,.0f} MiB", f"{seconds / theirs:.2f}"])
    return table(["History", "Rows", "Time", "Memory", "Time over MSTL's on eight weeks"], rows)


def run() -> str:
    rows = []
    for name, past in histories():
        found = accuracy(past, peer)
        errors, gains = (
            [f"{ratio:.2f}" for ratio in part] for part in ([found.error, *found.peers], update_gains(past))
        )
        rows.append([name, *errors, f"{found.outside:.0%}", f"{found.within:.0%}", *gains])
        print(*rows[-1], sep=", ", file=sys.stderr)
    header = ["History", "Error", "MSTL's", "Outside the range", "Days within the plan", "Rest of day", "Later days"]
    return f"{table(header, rows)}\n\n{speed()}"

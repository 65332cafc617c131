"""The bank's week by pyworkforce (Erlang C, then its shift solver), scored by the exact queue.

Its newest release needs Python 3.12. `PEER_PYTHON` may name an interpreter that has it.
"""

import itertools
import json
import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

from benchmarks.runs import NO_DATA, SHARED, model_text, run_plan, table, warm_up
from scheduler import read_model
from scheduler.model import Model, Staffing
from scheduler.queueing import measure


def shifts_of(model: Model) -> tuple[dict[str, list[int]], dict[str, int]]:
    """Every start with every placing of its breaks: the periods of the day that it covers, and its cost."""
    period, covers, costs = model.timeline.period, {}, {}
    for contract in model.contracts.values():
        for shift in map(model.shifts.get, contract.shifts):
            windows = [range(rule.earliest, rule.latest + 1, period) for rule in shift.breaks]
            for start, *begins in itertools.product(shift.start_clocks(period), *windows):
                after = np.arange(0, 86400, period) - start
                at_work = (after >= 0) & (after < shift.length)
                for begin, rule in zip(begins, shift.breaks, strict=True):
                    at_work &= (after < begin) | (after >= begin + rule.length)
                name = f"{shift.name} {start} {begins}"
                covers[name], costs[name] = at_work.astype(int).tolist(), round(shift.paid_hours * contract.hourly_cost)
    return covers, costs


def run() -> str:
    if not SHARED.is_dir():
        return NO_DATA
    model = read_model(SHARED / "models" / "bank.toml")
    (covers, costs), days = shifts_of(model), sorted(model.open_days)
    task = {
        "calls": model.demand.per_period.reshape(model.timeline.days, -1)[days].tolist(),
        "handle_time": float(model.demand.handle_time.mean()),
        "period": model.timeline.period,
        "shifts": covers,
        "costs": costs,
        **model.target.__dict__,
    }
    began = time.monotonic()
    peer = [os.environ.get("PEER_PYTHON", sys.executable), "-P", str(Path(__file__).with_name("workforce_peer.py"))]
    answer = json.loads(
        subprocess.run(peer, input=json.dumps(task), stdout=subprocess.PIPE, text=True, check=True).stdout
    )
    seconds = time.monotonic() - began
    on_duty = np.zeros((model.timeline.days, len(task["calls"][0])), int)
    for row in answer["resources_shifts"]:
        on_duty[days[row["day"]]] += row["resources"] * np.array(covers[row["shift"]])
    short = measure(model, Staffing.of_on_duty(model, on_duty.ravel())).short.sum()

    warm_up()
    ours, periods = run_plan(model_text("bank"), "--gap", "0.005"), model.demand.open.sum()
    cost, missed = ours.summary["cost"], ours.summary["periods_short"]
    return table(
        ["The bank's week", "Weekly rules", "Cost", "Periods that miss the target", "Time", "Time ÷ ours"],
        [
            [
                f"pyworkforce {answer['version']}",
                "none",
                f"{answer['cost']:,.0f}",
                f"{short} of {periods}",
                f"{seconds:.0f} s",
                f"{seconds / ours.seconds:.1f}",
            ],
            ["`plan --gap 0.5%`", "all", f"{cost:,.0f}", f"{missed} of {periods}", f"{ours.seconds:.0f} s", "1"],
        ],
    )


if __name__ == "__main__":
    print(run())

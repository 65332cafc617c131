"""Plans under real work rules. Those with covers alone stand beside OR-Tools CP-SAT, given the same minute."""

import json
import subprocess
import sys
import time
from pathlib import Path

from benchmarks.runs import COLUMNS, NO_DATA, SHARED, model_text, run_plan, saved, table, warm_up
from benchmarks.ward_instances import made_up, read_instance
from scheduler import evaluate

SECONDS = "60"
# Curtois and Qu's optima, at 100 for each uncovered shift and a little for requests.
PUBLISHED = (607, 828, 1001, 1716, 1143, 1950, 1056, 1300)

BANK_RULES = """
[[cover]]
max = 325
[[cover]]
skill = "supervisor"
when = "18:00-21:00"
min = 2
[[premium]]
when = "18:00-22:00"
factor = 1.2
[[contract]]
name = "supervisor"
shifts = ["full"]
days = 5
skills = ["supervisor"]
hourly_cost = 28
"""
ROTATIONS = """
[[contract]]
name = "four on, four off"
shifts = ["twelve"]
pattern = ["twelve", "twelve", "twelve", "twelve", "off", "off", "off", "off"]
hourly_cost = 200
[[contract]]
name = "every other day"
shifts = ["eight"]
pattern = ["eight", "off"]
hourly_cost = 210
"""


def with_queues() -> str:
    models = {
        "emergency-month": model_text("emergency-month"),
        "bank, with desks, a skill, a premium and runs": model_text("bank", hourly_cost="22\nmax_consecutive_days = 5")
        + BANK_RULES,
        "emergency, 16 days on rotations": model_text("emergency", days=16).partition("[[contract]]")[0] + ROTATIONS,
    }
    return table(["Model", *COLUMNS], [[name, *run_plan(text).cells()] for name, text in models.items()])


def peer_cells(files: dict[str, str]) -> list[str]:
    """Its roster is scored by `evaluate`, like any other."""
    with saved(files["model.toml"], files) as model:
        began, roster = time.monotonic(), model.with_name("peer.csv")
        command = [sys.executable, "-P", str(Path(__file__).with_name("rostering_peer.py")), model, SECONDS, roster]
        found = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)["found"]
        seconds = f"{time.monotonic() - began:.0f} s"
        if not found:
            return ["no roster", "–", seconds]
        if broken := evaluate(model, roster, out=model.with_name("out")).broken_rules:
            raise RuntimeError(f"the peer and the audit disagree: {broken[0]}")
        return [*_figures(json.loads((model.with_name("out") / "summary.json").read_text("utf-8"))), seconds]


def _figures(summary: dict) -> list[str]:
    return [str(summary["cover"]["shifts_missing"]), f"{summary['cost']:,.0f}"]


def with_covers_alone() -> str:
    folder = SHARED / "nrp"
    cases = {
        f"Curtois and Qu {number}": (read_instance(folder / f"Instance{number}.txt"), str(optimum // 100))
        for number, optimum in enumerate(PUBLISHED if folder.is_dir() else (), 1)
    }
    cases |= {f"made up: {n} people, {kinds} shifts": (made_up(n, kinds, 1), "–") for n, kinds in [(40, 5), (60, 10)]}
    rows = []
    for name, (instance, reachable) in cases.items():
        files = instance.files()
        ours = run_plan(files["model.toml"], "--time-limit", SECONDS, files=files, check=SHARED.is_dir())
        faults = "; ".join(fault for fault in ours.faults.split("; ") if not fault.startswith("cover ")) or "none"
        rows.append([name, reachable, *_figures(ours.summary), f"{ours.seconds:.0f} s", faults, *peer_cells(files)])
    ours = ["Uncovered", "Hours", "Time", "Faults"]
    return table(["Instance", "Uncovered, published", *ours, *(f"CP-SAT: {name.lower()}" for name in ours[:3])], rows)


def run() -> str:
    if not SHARED.is_dir():
        return f"{NO_DATA}\n\n{with_covers_alone()}"
    warm_up()
    return f"{with_queues()}\n\n{with_covers_alone()}"


if __name__ == "__main__":
    print(run())

"""How time and memory grow with volume, finer periods, a longer horizon and named people."""

import random
from pathlib import Path
from threading import Event

import pandas as pd

import scheduler
from benchmarks.runs import COLUMNS, NO_DATA, SHARED, model_text, run_plan, saved, table, warm_up


def named_people(count: int = 500) -> str:
    """A tenth of them have leave or unavailable hours."""
    choose, rows = random.Random(0).choice, ["name,contract,unavailable,prefers"]
    for number in range(count):
        leave = f"2003-03-0{choose('34567')}"
        hours = f"{choose(['Mon', 'Tue', 'Wed', 'Thu', 'Fri'])} {choose(['07:00-10:00', '12:00-14:00', '17:00-22:00'])}"
        away = choose([leave, hours]) if number % 10 == 0 else ""
        rows.append(f"Agent {number + 1:03},{'full-time' if number < 0.7 * count else 'part-time'},{away},")
    return "\n".join(rows) + "\n"


def cases() -> dict[str, tuple[str, dict[str, str]]]:
    calls = pd.read_csv(SHARED / "data" / "bank-calls.csv")
    tenfold = calls.assign(Calls=calls.Calls * 10).to_csv(index=False)
    return {
        "as it is": (model_text("bank"), {}),
        "10 × the calls": (model_text("bank", file='"calls.csv"', max_people=1500), {"calls.csv": tenfold}),
        "5-minute periods": (model_text("bank", period='"5 min"'), {}),
        "four weeks": (model_text("bank", days=28), {}),
        "500 named people": (model_text("bank") + '\n[people]\nfile = "people.csv"\n', {"people.csv": named_people()}),
    }


def first_roster(model: Path) -> float:
    """The seconds until any roster meets the target."""
    stop = Event()
    history = scheduler.plan(model, stop=stop, on_progress=lambda step: stop.set() if step.cost else None).history
    return next((step.seconds for step in history if step.cost is not None), float("nan"))


def run() -> str:
    if not SHARED.is_dir():
        return NO_DATA
    warm_up()
    rows, plain = [], None
    for name, (text, files) in cases().items():
        with saved(text, files) as model:
            seconds = first_roster(model)
        result = run_plan(text, files=files)
        plain = plain or (seconds, result.mebibytes)
        ratios = f"{seconds / plain[0]:.1f}, {result.mebibytes / plain[1]:.1f}"
        rows.append([name, f"{seconds:.1f} s", *result.cells(), ratios])
    return table(["The bank", "First roster", *COLUMNS, "First roster and memory ÷ as it is"], rows)


if __name__ == "__main__":
    print(run())

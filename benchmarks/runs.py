"""Runs `scheduler plan` on the real models as a user would, and has each plan checked independently."""

import json
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

SHARED = Path(__file__).parents[2] / "shared"
NO_DATA = "The real demand in ../shared is not here."


@dataclass(frozen=True)
class Run:
    summary: dict
    seconds: float
    mebibytes: float  # the peak, over all its processes together
    faults: str

    def cells(self) -> list[str]:
        summary = self.summary
        proof = ["–", "–"] if summary["gap"] is None else [f"{summary['lower_bound']:,.0f}", f"{summary['gap']:.2%}"]
        cost = "short" if summary["status"] == "short" else f"{summary['cost']:,.0f}"
        return [cost, *proof, f"{self.seconds:.0f} s", f"{self.mebibytes:,.0f} MiB", self.faults]


COLUMNS = ["Cost", "Proven bound", "Gap", "Time", "Memory", "Faults"]


def table(header: list[str], rows: list[list[str]]) -> str:
    rule = ["---", *["---:"] * (len(header) - 1)]
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, rule, *rows])


def model_text(name: str, **keys: object) -> str:
    """A real model with some keys replaced, and its files named so that it can be saved anywhere."""
    folder = SHARED / "models"
    text = (folder / f"{name}.toml").read_text("utf-8")
    text = re.sub(
        r'(?m)^(file|history|previous_roster) = "(.*?)"',
        lambda key: f'{key[1]} = "{(folder / key[2]).as_posix()}"',
        text,
    )
    for key, value in keys.items():
        text = re.sub(rf"(?m)^{key} = .*$", f"{key} = {value}", text, count=1)
    return text


@contextmanager
def saved(text: str, files: dict[str, str] | None = None) -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        for name, content in {"model.toml": text, **(files or {})}.items():
            Path(folder, name).write_text(content, "utf-8")
        yield Path(folder, "model.toml")


def run_plan(text: str, *options: str, files: dict[str, str] | None = None, check: bool = True) -> Run:
    with saved(text, files) as model:
        folder = model.parent
        began, peak = time.monotonic(), 0
        command = [sys.executable, "-m", "scheduler", "plan", *options]
        process = psutil.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, sum(part.memory_info().rss for part in [process, *process.children(recursive=True)]))
            time.sleep(0.1)
        seconds = time.monotonic() - began
        summary = json.loads(Path(folder, "out", "summary.json").read_text("utf-8"))
        run = Run(summary, seconds, peak / 2**20, _faults(folder) if check else "not checked")
        print(summary["settings"]["name"], summary["horizon"]["start"], *run.cells(), sep=", ", file=sys.stderr)
        return run


def _faults(folder: Path) -> str:
    command = [sys.executable, "-B", str(SHARED / "check" / "check_plan.py"), "model.toml", "out"]
    lines = subprocess.run(command, cwd=folder, capture_output=True, text=True).stdout.strip().splitlines()
    return "; ".join(lines[:-1]) or ("none" if lines else "the check failed to run")


def warm_up() -> None:
    """Compile everything that a plan uses, so that no timed run does."""
    run_plan(model_text("emergency-named"), "--gap", "0.3", "--time-limit", "300", check=False)
    run_plan(model_text("bank-impatient"), "--gap", "0.1", "--time-limit", "300", check=False)

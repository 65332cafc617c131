"""A search that runs beside the page which watches it."""

import json
import threading
import time
from dataclasses import asdict, dataclass, field, replace
from datetime import date
from typing import Any

from scheduler.commands.plan import plan
from scheduler.errors import InputError
from scheduler.model import Model, Roster
from scheduler.planning.result import Plan, Progress
from scheduler.reporting.answers import plan_answer
from scheduler.reporting.axes import Axis
from scheduler.reporting.charts import chart
from scheduler.reporting.series import line
from scheduler.reporting.tables import csv_text, roster_table
from scheduler.reporting.times import Times
from scheduler.reporting.words import amount, amount_down, percent_up

from .folder import Folder, write_over
from .plans import PINNED, RECORD, StoredPlan, next_plan

UNWATCHED_SECONDS = 20.0  # long enough for a reload


@dataclass(frozen=True)
class Job:
    model: Model
    purpose: str = "Planned afresh."
    published: StoredPlan | None = None  # to make the fewest changes to
    keep_until: date | None = None
    pinned: Roster = ()
    absences: dict[str, list[str]] = field(default_factory=dict)  # of unnamed staff, for a later re-plan
    is_trial: bool = False  # of settings that are not saved


class Search:
    """Once nobody is watching, it stops and keeps its best roster."""

    def __init__(self, folder: Folder, job: Job, time_limit: float, gap: float) -> None:
        self._folder, self._job, self._time_limit, self._gap = folder, job, time_limit, gap
        self._name, self._watched = next_plan(folder), time.monotonic()
        self._stop, self._ended = threading.Event(), threading.Event()
        self._steps: list[Progress] = []  # the last is the latest, and the others each changed a figure
        self._noted = time.monotonic()
        self._made: str | None = None
        self._problems: tuple[str, ...] = ()
        for work in (self._run, self._stop_when_unwatched):
            threading.Thread(target=work, daemon=True).start()

    @property
    def is_running(self) -> bool:
        return not self._ended.is_set()

    def stop(self, wait: float = 0) -> None:
        self._stop.set()
        self._ended.wait(wait)

    def watch(self, wait: float = 0) -> dict[str, Any]:
        """How it stands, after it has ended or `wait` seconds have passed."""
        self._watched = time.monotonic()
        self._ended.wait(wait)
        steps = list(self._steps)
        now = steps[-1] if steps else Progress(0, 0, None, None, None)
        cost, bound = now.cost, now.lower_bound
        # One step of the search can take many seconds, and a clock that stood still would look like a hang.
        silence = time.monotonic() - self._noted if self.is_running and not now.is_compiling else 0
        return {
            "running": self.is_running,
            "stopping": self._stop.is_set(),
            "compiling": now.is_compiling,
            "purpose": self._job.purpose,
            "isTrial": self._job.is_trial,
            "seconds": min(now.seconds + silence, self._time_limit),
            "limit": self._time_limit,
            "cost": None if cost is None else amount(cost),
            "bound": None if bound is None else amount_down(bound),
            "gap": percent_up(max(1 - bound / cost, 0), 2) if cost and bound is not None else None,
            "periodsShort": now.periods_short,
            "chart": _chart(steps),
            "plan": self._made,
            "problems": self._problems,
        }

    def _run(self) -> None:
        job = self._job
        try:
            result = plan(
                job.model, out=self._folder.inside(self._name), time_limit=self._time_limit, gap=self._gap,
                published=job.published.roster_file if job.published else None, keep_until=job.keep_until,
                on_progress=self._note, stop=self._stop,
            )  # fmt: skip
            if not result.is_written:
                raise InputError("The search was stopped before it had a roster, so there is nothing to keep.")
            self._record(result)
            self._made = self._name
        except InputError as error:
            self._problems = error.problems
        except Exception as error:
            self._problems = (f"A fault in scheduler ended the search: {type(error).__name__}: {error}",)
            raise
        finally:
            self._ended.set()

    def _record(self, result: Plan) -> None:
        job, out = self._job, self._folder.inside(self._name)
        pins = {replace(shift, breaks=()) for shift in job.pinned}
        if pinned := tuple(shift for shift in result.roster if replace(shift, breaks=()) in pins):
            write_over(out / PINNED, csv_text(roster_table(pinned, Times(job.model.timeline))).encode(), "")
        record = {
            "seconds": result.seconds,
            "purpose": job.purpose,
            "answer": asdict(plan_answer(result)),
            "remedies": [asdict(remedy) for remedy in result.remedies],
            "absences": job.absences,
            "keep_until": job.keep_until and str(job.keep_until),
            "is_trial": job.is_trial,
            "published": job.published and job.published.name,
        }
        write_over(out / RECORD, json.dumps(record, indent=1, default=str).encode(), "")

    def _note(self, now: Progress) -> None:
        figures = {(step.cost, step.lower_bound) for step in self._steps[-2:]}
        is_repeat = len(self._steps) > 1 and len(figures) == 1
        self._steps, self._noted = [*self._steps[: -1 if is_repeat else None], now], time.monotonic()

    def _stop_when_unwatched(self) -> None:
        while not self._ended.wait(UNWATCHED_SECONDS / 10):
            if time.monotonic() - self._watched > UNWATCHED_SECONDS:
                self._stop.set()


def _chart(steps: list[Progress]) -> str:
    if not any(step.cost or step.lower_bound for step in steps):
        return ""
    edges = [*(step.seconds for step in steps), steps[-1].seconds + 0.5]
    nan = float("nan")
    costs = line("Best roster", edges, [step.cost or nan for step in steps], colour="blue")
    bounds = line(
        "Proven lower bound", edges, [step.lower_bound or nan for step in steps], colour="orange", dashed=True
    )
    return chart("Cost", Axis("Seconds", low=0, high=edges[-1]), Axis(), costs, bounds, height=200)

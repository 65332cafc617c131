"""Planning from start to end: one stream finds rosters while another proves bounds, until they meet."""

import time
import warnings
from collections.abc import Callable
from dataclasses import replace

from scheduler.bounds.floors import StartFrom
from scheduler.model import Model, Staffing
from scheduler.queueing.service import unstaffed
from scheduler.rostering.pay import cost_of, hours_of
from scheduler.rostering.rules import check_can_be_planned
from scheduler.rostering.workloads import workloads
from scheduler.staffing.coverage import Coverage

from .changes import changes
from .findings import Candidate, Effort
from .result import Obstacle, Plan, Progress, Stop
from .standing import Standing
from .streams import Stream, Worker, in_turn

POLISH_SHARE = 0.15  # of the time, kept for the goals after cost


def solve(
    model: Model,
    time_limit: float = 60.0,
    *,
    start_from: StartFrom = "best",
    gap: float = 0.0,
    with_baseline: bool = False,
    on_progress: Callable[[Progress], None] | None = None,
    started: float | None = None,
    reserve: Callable[[int], float] = lambda shifts: 0.0,
) -> Plan:
    """`reserve` gives the seconds that the caller needs afterwards, for a roster of so many shifts."""
    check_can_be_planned(model)
    run = _Run(model, time.monotonic() if started is None else started, time_limit, reserve, on_progress)
    try:
        stop = run.search(start_from, gap, with_baseline)
        run.polish()
        run.await_baseline()
    except KeyboardInterrupt:
        stop = "interrupt"
    finally:
        for stream in run.streams:
            stream.close()
    return run.plan(stop)


class _Run:
    def __init__(
        self,
        model: Model,
        started: float,
        time_limit: float,
        reserve: Callable[[int], float],
        on_progress: Callable[[Progress], None] | None,
    ) -> None:
        self.model, self.started, self.time_limit = model, started, time_limit
        self.reserve, self.on_progress = reserve, on_progress
        self.standing = Standing()
        self.streams: list[Stream] = []
        self.history: list[Progress] = []
        self._baseline: Stream | None = None
        self._is_replan = model.published is not None
        self._polishes = model.people is not None and not self._is_replan
        # Starting processes takes longer than solving a tiny problem, but only they can be stopped in mid-step.
        is_tiny = (
            model.demand.open.sum() <= 48 and model.demand.arrivals.sum() <= 2000 and len(model.people or ()) <= 30
        )
        self._kind = Stream if is_tiny and time_limit >= 20 else Worker

    def search(self, start_from: StartFrom, gap: float, with_baseline: bool) -> Stop:
        """Only the clock and Ctrl-C stop on whatever has come in. Any other stop is decided in order of work."""
        kept_for_polish = min(POLISH_SHARE * self.time_limit + 1, 0.4 * self.time_limit) * self._polishes
        if self._is_replan:
            streams = [self._open("replanning.replan", self.model)]
        else:
            last_solve = self.started + 0.97 * self.time_limit - kept_for_polish - 1.5
            streams = [
                self._open("finder.find", self.model, start_from),
                self._open("prover.prove", self.model, start_from, last_solve),
            ]
        settled = Standing()
        while (left := self._seconds_left() - kept_for_polish * (self.standing.best is not None)) > 0:
            self._receive(streams, left)
            if with_baseline and self._baseline is None and self.standing.best and not self._is_replan:
                self._baseline = self._open("baseline.erlang_baseline", self.model)
            for finding in in_turn(streams):
                settled.take(finding)
                if settled.is_within(gap) or (settled.is_impossible and settled.diagnosed):
                    settled.floors = self.standing.floors
                    self.standing = settled
                    return self._close(streams, "proof" if settled.is_impossible or settled.is_within(0) else "gap")
            if all(stream.has_ended for stream in streams):
                return "search"
        self._receive(streams, 0)
        return self._close(streams, "time limit")

    def polish(self) -> None:
        best, floors = self.standing.best, self.standing.floors
        if best is None or self._is_replan or (best.is_calm and not self._polishes) or self._seconds_left() <= 0:
            return
        floors = self.model.to_plan * self.model.operation.min_staff if floors is None else floors
        stream = self._open("polish.polish", self.model, best.roster, floors, best.service.meets_target)
        while not stream.has_ended and (left := self._seconds_left()) > 0:
            for finding in stream.receive(left):
                if finding.candidate and finding.candidate.service.meets_target >= best.service.meets_target:
                    self.standing.best = finding.candidate
        self._check(stream)

    def await_baseline(self) -> None:
        while self._baseline and not self._baseline.has_ended:
            left = self._seconds_left()
            for finding in self._baseline.receive(left):
                self.standing.take(finding)
            self._check(self._baseline)
            if left <= 0:
                return

    def plan(self, stop: Stop) -> Plan:
        model, standing, effort = self.model, self.standing, self._effort()
        best = standing.best or Candidate(model.kept, unstaffed(model), 0.0, ())
        is_short, is_optimal = not best.service.meets_target, standing.is_within(0)
        obstacles = standing.obstacles
        if not (standing.is_impossible and obstacles) and stop in ("time limit", "interrupt"):
            obstacles += (Obstacle("--time-limit", "The search was stopped early; give it more `--time-limit`."),)
        if standing.bound is not None and not is_short and standing.bound > best.cost * (1 + 1e-9):
            raise RuntimeError(f"the bound {standing.bound} is above a valid roster's cost {best.cost}; this is a bug")
        self._report(force=True)
        return Plan(
            status="short" if is_short else "optimal" if is_optimal else "feasible",
            roster=best.roster,
            coverage=Coverage(model, Staffing.of_roster(model, best.roster), best.service, standing.floors),
            cost=cost_of(model, best.roster),
            lower_bound=best.cost if is_optimal else None if standing.is_impossible else standing.bound,
            paid_hours=hours_of(model, best.roster),
            rounds=effort.rounds,
            seconds={"total": time.monotonic() - self.started, "solver": effort.solver, "evaluator": effort.evaluator},
            stopped_by=stop,
            history=tuple(self.history),
            baseline=standing.baseline,
            workloads=workloads(model, best.roster),
            obstacles=obstacles if is_short else (),
            cures=standing.cures if is_short else (),
            changes=changes(model, best.roster) if self._is_replan else None,
        )

    def _open(self, name: str, *arguments: object) -> Stream:
        self.streams.append(self._kind(name, *arguments))
        return self.streams[-1]

    def _close(self, streams: list[Stream], stop: Stop) -> Stop:
        for stream in streams:
            stream.close()
        return stop

    def _receive(self, streams: list[Stream], seconds: float) -> None:
        """Wait on the first stream that holds the others up, and take from the rest what is there."""
        behind = next((stream for stream in streams if not stream.waiting and not stream.has_ended), None)
        for stream in streams:
            for finding in stream.receive(min(seconds, 0.05) if stream is behind else 0):
                self.standing.take(finding)
                self._report()
            self._check(stream)

    def _check(self, stream: Stream) -> None:
        """A failed stream must not cost the planner a roster that is already in hand."""
        error, stream.error = stream.error, None
        if error and self.standing.best is None:
            raise error
        if error:
            warnings.warn("\n".join([str(error), *getattr(error, "__notes__", [])]), RuntimeWarning, stacklevel=1)

    def _report(self, force: bool = False) -> None:
        standing = self.standing
        bound = None if standing.is_impossible else standing.bound
        now = Progress(
            time.monotonic() - self.started, self._effort().rounds, standing.cost, bound, standing.periods_short
        )
        last = self.history[-1] if self.history else replace(now, cost=None, lower_bound=None)
        if force or (now.cost, now.lower_bound) != (last.cost, last.lower_bound):
            self.history.append(now)
        if self.on_progress:
            self.on_progress(now)

    def _effort(self) -> Effort:
        return sum((stream.effort for stream in self.streams), Effort())

    def _seconds_left(self) -> float:
        shifts = len(self.standing.best.roster) if self.standing.best else 0
        return self.started + self.time_limit - time.monotonic() - self.reserve(shifts) - 0.05 - 3e-5 * shifts

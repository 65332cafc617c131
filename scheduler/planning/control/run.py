"""One run of the loop: it starts each part, keeps the best that they report, and stops them."""

import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Self

from scheduler.arrays import Ints
from scheduler.model import Model
from scheduler.planning.result import Plan, Progress, Stop
from scheduler.processes.streams import LocalStream, WorkerStream

from .best_known import BestKnown
from .budget import TimeBudget
from .outcome import plan_of
from .stopping import Feed, GapCriterion
from .updates import Candidate, Effort, Update

Job = Callable[[], Iterator[Update]]
Polish = Callable[[Candidate, Ints | None], Iterator[Update]]  # of the incumbent, above the floors
LONGEST_WAIT = 0.05  # seconds on one feed, before the clock and the others get a look


class _Stopped(Exception):
    """The caller has set its `stop` event."""


class Run:
    """Ctrl-C and `stop` end the block that it guards, and keep the incumbent."""

    def __init__(
        self,
        model: Model,
        budget: TimeBudget,
        on_progress: Callable[[Progress], None] | None,
        stop: threading.Event | None,
    ) -> None:
        self.model, self.budget, self.known = model, budget, BestKnown()
        self._on_progress, self._stop = on_progress, stop or threading.Event()
        self._feeds: list[Feed] = []
        self._asides: list[Feed] = []
        self._proving: list[Feed] = []  # those that outlast the search
        self._history: list[Progress] = []
        self._stopped_by: Stop = "time limit"
        self._is_polished = self._was_compiling = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> bool:
        for feed in self._feeds:
            feed.stream.close()
        is_interrupt = kind is _Stopped or (kind is KeyboardInterrupt and self.known.incumbent is not None)
        self._stopped_by = "interrupt" if is_interrupt else self._stopped_by
        return is_interrupt

    def search(self, jobs: Sequence[Job], gap: float, asides: Sequence[Job] = ()) -> None:
        """Run the jobs side by side. If the clock ends the first, the others go on raising the bound to the limit.

        The `asides` start once there is a roster and time to spare, and may go on too.
        """
        feeds = [self._open(job) for job in jobs]
        criterion = GapCriterion(feeds, gap)
        while self._left_to_search() > 0:
            self._receive(feeds, self.known.take, LONGEST_WAIT)
            if not self.budget.is_short or any(feed.stream.has_ended for feed in feeds):
                self._start_asides(asides)
            if reason := criterion.met():
                self._stopped_by, self.known = reason, replace(criterion.known, floors=self.known.floors)
                break
            if all(feed.stream.has_ended for feed in feeds):
                self._stopped_by = "search"
                break
        else:
            self._receive(feeds, self.known.take, 0)
            feeds, self._proving = feeds[:1], feeds[1:]
        for feed in feeds:
            feed.stream.close()
        self._start_asides(asides)

    def polish(self, polish: Polish) -> None:
        """Each candidate of `polish` replaces the incumbent, as it costs no more."""
        incumbent = self.known.incumbent
        if incumbent is None or not self.budget.has_time_to_start(self._shifts):
            return

        def take(update: Update) -> None:
            if update.candidate and update.candidate.service.meets_target >= incumbent.service.meets_target:
                self.known.incumbent = update.candidate
            self._is_polished |= update.polished

        self._drain([self._open(partial(polish, incumbent, self.known.floors))], take)

    def wind_up(self) -> None:
        """Hear the rest out. A roster of theirs replaces the polished one only if it is cheaper."""

        def take(update: Update) -> None:
            incumbent, cost = self.known.incumbent, self.known.cost
            is_no_cheaper = update.candidate and cost is not None and update.candidate.cost >= cost
            self.known.take(replace(update, candidate=None) if is_no_cheaper else update)
            self._is_polished &= self.known.incumbent is incumbent
            if self.known.is_within(0):
                self._stopped_by = "proof"
                for feed in self._proving:
                    feed.stream.close()

        self._drain(self._asides, self.known.take)
        self._drain(self._proving, take)

    def plan(self) -> Plan:
        self._report(always=True)
        seconds = self.budget.clock.seconds
        is_unpolished = self.budget.owes_polish and not self._is_polished
        return plan_of(self.model, self.known, self._stopped_by, self._effort, seconds, self._history, is_unpolished)

    @property
    def _shifts(self) -> int:
        return len(self.known.incumbent.roster) if self.known.incumbent else 0

    @property
    def _effort(self) -> Effort:
        return sum((feed.effort for feed in self._feeds), Effort())

    def _left_to_search(self) -> float:
        """A roster that falls short has no spare hours to move, so its explanation may have their time."""
        has_goals = self.known.cost is not None or self.budget.owes_polish
        return (self.budget.left_to_search if has_goals else self.budget.left)(self._shifts)

    def _open(self, job: Job) -> Feed:
        kind = WorkerStream if self.budget.needs_workers else LocalStream
        self._feeds.append(Feed(kind(job, self.budget.clock)))
        return self._feeds[-1]

    def _start_asides(self, jobs: Sequence[Job]) -> None:
        if self.known.incumbent and not self._asides and self.budget.has_time_to_start(self._shifts):
            self._asides = [self._open(job) for job in jobs]

    def _drain(self, feeds: list[Feed], take: Callable[[Update], None]) -> None:
        while not all(feed.stream.has_ended for feed in feeds) and self.budget.left(self._shifts) > 0:
            self._receive(feeds, take, LONGEST_WAIT)
            for feed in feeds:
                feed.waiting.clear()
        self._receive(feeds, take, 0)

    def _receive(self, feeds: list[Feed], take: Callable[[Update], None], seconds: float) -> None:
        """Wait on the first feed that holds the others up, and take from the rest what is there."""
        behind = next((feed for feed in feeds if feed.holds_up_others), None)
        for feed in feeds:
            for update in feed.receive(seconds if feed is behind else 0):
                take(update)
                self._report()
            error, feed.stream.error = feed.stream.error, None
            if error and self.known.incumbent is None:
                raise error
            if error:  # it must not cost the planner a roster that is already in hand
                warnings.warn("\n".join([str(error), *getattr(error, "__notes__", [])]), RuntimeWarning, stacklevel=1)
        if self.budget.clock.is_held != self._was_compiling:
            self._report()
        if self._stop.is_set():
            raise _Stopped

    def _report(self, always: bool = False) -> None:
        known, clock = self.known, self.budget.clock
        bound, self._was_compiling = None if known.is_impossible else known.bound, clock.is_held
        now = Progress(clock.seconds, self._effort.rounds, known.cost, bound, known.periods_short)
        last = self._history[-1] if self._history else replace(now, cost=None, lower_bound=None)
        if always or (now.cost, now.lower_bound) != (last.cost, last.lower_bound):
            self._history.append(now)
        if self._on_progress:
            self._on_progress(replace(now, is_compiling=self._was_compiling and not always))

"""The stages of the search for rosters: a first that meets the target, or the closest and why; then cheaper ones."""

import time
from collections.abc import Generator, Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from scheduler.bounds.floors import StartFrom, floors
from scheduler.bounds.windows import compile_windows
from scheduler.errors import InputError
from scheduler.model import Model
from scheduler.planning.control.updates import Effort, Update
from scheduler.planning.explaining.diagnosis import diagnose
from scheduler.rostering.draft import Draft
from scheduler.rostering.program import Program
from scheduler.rostering.rules import Rules
from scheduler.rostering.search import Search
from scheduler.staffing.repair import repair_staffing, walked_staffing

from .candidates import candidate_of
from .coarse_grid import coarser, side_by_side
from .covering import closest_cover, quick_cover
from .heuristic import PrimalHeuristic
from .horizons.search import HorizonSearch
from .requirements import QueueRequirement
from .small_teams.search import SmallTeamSearch
from .steps import finish, relay

GUARD = 0.6  # of a staffing that passes: slopes say little about fewer, so the search stays above


class IncumbentSearch:
    def __init__(self, model: Model, start_from: StartFrom) -> None:
        self.model, self.rules, self._start_from = model, Rules(model), start_from
        # On a first run these take about as long to compile as the queue, which the other process is at.
        Search(self.rules).compile()
        compile_windows()
        began = time.monotonic()
        self._enough = walked_staffing(model)
        self._seeding = Effort(evaluator=time.monotonic() - began)
        self.requirement = QueueRequirement(model, model.to_plan * model.operation.min_staff)
        self.program = Program(self.rules)
        self._heuristic: PrimalHeuristic | None = None
        self._horizons: HorizonSearch | None = None
        self._coarse: IncumbentSearch | None = None

    def first_roster(self) -> Generator[Update, None, Draft | None]:
        """Cover a staffing that passes. Where people are too scarce for that, follow the queue's slopes."""
        draft = yield from relay(quick_cover(self.program, self.requirement, self._enough), self._update)
        nearest = draft or closest_cover(self.rules, self._enough)
        yield self._update(nearest)
        self._horizons = HorizonSearch.of(self.rules, self.requirement, self._enough)
        if self._horizons and draft is None:
            draft = nearest if (yield from relay(self._horizons.cool(nearest, 0), self._update)) else None
            yield self._update(nearest)
        if self._horizons and draft is not None:
            return draft
        began = time.monotonic()
        self._floors = floors(self.model, self._start_from)
        self._seeding += Effort(evaluator=time.monotonic() - began)
        self.requirement.floors[:] = np.maximum(self._floors, GUARD * self._enough)
        small_team = SmallTeamSearch.of(self.rules, self.requirement, self._enough)
        self._heuristic = PrimalHeuristic(self.program, self.requirement, self._enough, small_team)
        if draft is not None:
            return draft
        draft = yield from self._by_slopes(rounds=4)
        if draft is None:
            self.requirement.floors[:] = self._floors
            draft = yield from self._by_slopes(rounds=8)
        return draft

    def explain_shortfall(self) -> Iterator[Update]:
        needed = self._enough
        if not self.heuristic.is_hopeless:  # otherwise a leaner staffing brings the roster no closer
            needed = repair_staffing(self.model, self._floors)
            yield self._update(closest_cover(self.rules, needed))
        for obstacles, remedies in diagnose(self.rules, self.requirement, needed):
            yield self._update(obstacles=obstacles, remedies=remedies)
        yield self._update(diagnosed=True)

    def keep_trying(self) -> Generator[Update, None, Draft | None]:
        """Search on for a first roster, unless not even the floors can be covered."""
        draft = None
        while draft is None and not self.heuristic.is_hopeless:
            draft = yield from self._by_slopes(rounds=30)
        return draft

    def cheaper_rosters(self, incumbent: Draft) -> Iterator[Update]:
        if self._horizons:
            yield from relay(self._horizons.cheaper_rosters(incumbent), self._update)
            return
        steps = self.heuristic.cheaper_rosters(incumbent)
        if (model := coarser(self.model)) is not None:
            with suppress(InputError):  # someone's rules may need the finer grid
                self._coarse = IncumbentSearch(model, self._start_from)
        if self._coarse and (first := finish(self._coarse.first_roster())):
            steps = side_by_side(self.heuristic, incumbent, self._coarse._horizons or self._coarse.heuristic, first)
        yield from relay(steps, self._update)

    @property
    def heuristic(self) -> PrimalHeuristic:
        assert self._heuristic is not None
        return self._heuristic

    def _by_slopes(self, rounds: int) -> Generator[Update, None, Draft | None]:
        draft = yield from relay(self.heuristic.first_roster(rounds), self._update)
        if draft is not None:
            yield self._update(draft)
        return draft

    def _update(self, draft: Draft | None = None, **more: Any) -> Update:
        candidate = None if draft is None else candidate_of(self.rules, draft)
        return Update(self._effort(), candidate, periods_short=self.requirement.last_short, **more)

    def _effort(self) -> Effort:
        spent = self._heuristic.effort() if self._heuristic else self.requirement.effort() + Effort.of(self.program)
        spent += self._horizons.effort() if self._horizons else Effort()
        return self._seeding + spent + (self._coarse._effort() if self._coarse else Effort())

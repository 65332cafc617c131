"""Cooling a roster again and again, each time for longer, and keeping those that meet the target for less."""

import time
from collections import Counter
from collections.abc import Generator
from itertools import count

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.planning.control.updates import Effort
from scheduler.planning.searching.requirements import QueueRequirement
from scheduler.planning.searching.small_teams.approximation import Approximation
from scheduler.planning.searching.small_teams.violation import Queue, empty_queue
from scheduler.rostering.draft import Draft
from scheduler.rostering.rules import Rules
from scheduler.rostering.search.covering import Covering

from .annealing import Changes, anneal
from .moves import LONGEST_EXCHANGE, Crew

# Temperatures: of cost in cheapest shifts, of the queue as a share of the lateness allowed, and of covers in people.
HOT, COLD, FROZEN = np.array([0.15, 0.06, 0.2]), np.array([0.04, 0.003, 0.02]), np.array([0.03, 0.0005, 0.001])
STEPS, FREEZING = 40, 4  # from hot to cold, and then with the target put before all else
DRAWS = 25, 120, 240  # for each person, day and step: of the first cooling, the second, and all later ones
CORRECTIONS = 6  # of the tables by the exact queue, before a cooling is given up
SECONDS_PER_DRAW = 5e-7


class HorizonSearch:
    def __init__(self, rules: Rules, queue: Approximation) -> None:
        self.rules, self._queue, self._draws, self._seconds = rules, queue, 0, 0.0
        duties, covers, timeline = rules.duties, rules.covers, rules.model.timeline
        columns, order = 2 * duties.periods + timeline.days * covers.shifts, np.argsort(covers.column, kind="stable")
        first_period = np.searchsorted(timeline.day_of_period, np.arange(timeline.days))
        self._changes = Changes(
            np.zeros((len(rules.teams), columns), np.int64), first_period,
            np.searchsorted(covers.column[order], np.arange(columns + 1)), order,
            int((duties.stop - first_period[duties.day]).max()) + 1,
        )  # fmt: skip

    @classmethod
    def of(cls, rules: Rules, requirement: QueueRequirement, enough: Ints) -> "HorizonSearch | None":
        """None unless the team is small and named, graphs carry its rules, and all its people may work."""
        model, listed = rules.model, Counter(person.contract for person in rules.model.people or ())
        is_capped = any(c.max_people is not None and c.max_people < listed[c.name] for c in model.settings.contract)
        if not (model.people and rules.generates_columns and len(rules.duties.day)) or is_capped:
            return None
        queue = Approximation.of(requirement, enough)
        return cls(rules, queue) if queue else None

    def effort(self) -> Effort:
        return Effort(self._queue.work + self._draws * SECONDS_PER_DRAW, solver=self._seconds)

    def cheaper_rosters(self, best: Draft) -> Generator[Draft | None, None, None]:
        """Yield ever cheaper rosters, and None after each step that found none. It never ends."""
        for lap in count():
            draft = best.copy()
            if (yield from self.cool(draft, lap)) and draft.cost(self.rules) < best.cost(self.rules):
                best = draft
                yield best

    def cool(self, draft: Draft, lap: int) -> Generator[None, None, bool]:
        """Anneal a lawful draft, with a pause after each step. Return whether it then meets the target and covers."""
        draws = DRAWS[min(lap, len(DRAWS) - 1)] * draft.duty.size
        for temperature in [*np.geomspace(HOT, COLD, STEPS), *np.geomspace(COLD, FROZEN, FREEZING + 1)[1:-1]]:
            self._anneal(draft, draws, temperature)
            yield None
        for _ in range(CORRECTIONS):
            queue = self._anneal(draft, DRAWS[0] * draft.duty.size, FROZEN)
            self._queue.calibrate(queue.columns, queue.late)
            if not (self._queue.requirement.last_short or draft.cover_misses(self.rules).any()):
                return True
            yield None
        return False

    def _anneal(self, draft: Draft, draws: int, temperature: Floats) -> Queue:
        rules, tabulated, began = self.rules, self._queue, time.monotonic()
        queue = empty_queue(draft.columns(rules), tabulated.states)
        covering = Covering._make([*rules.covers[:4], draft.cover_counts(rules), np.zeros(0)])
        crew = Crew(
            draft.group, draft.duty, draft.breaks, draft.duty.copy(), draft.breaks.copy(),
            np.zeros((2 * LONGEST_EXCHANGE, 2), np.int64), np.zeros(draft.duty.shape[1], np.int64),
        )  # fmt: skip
        tabulated.runs += anneal(
            tabulated.tables, tabulated.limits(0.0), queue, rules.graphs, rules.duties, rules.workforce, covering,
            self._changes, crew, draws, temperature * [rules.cheapest_shift, tabulated.allowed, 1], self._draws % 2**32,
        )  # fmt: skip
        self._draws, self._seconds = self._draws + draws, self._seconds + time.monotonic() - began
        return queue

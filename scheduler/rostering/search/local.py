"""The local search, with the weights that it has learnt so far."""

import math

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.model.linearisation import Linearisation, requirement_linearisation
from scheduler.rostering.draft import OFF, Draft
from scheduler.rostering.rules import Rules

from .retouring import tour_table
from .violation import violation_of
from .walk import MOVED_BREAK, Goals, walk


class Search:
    """Each method that changes a draft needs a linearisation whose centre is that draft's staffing."""

    def __init__(self, rules: Rules) -> None:
        self.rules, self.table = rules, tour_table(rules)
        self.penalties: Floats = np.zeros((1, len(rules.duties.day)))  # by person and duty; last row: the rest
        self.home = Draft.idle(rules, np.zeros(0, np.int64))  # the published roster, if there is one
        self._visits = 0
        self.forget()

    @property
    def work(self) -> float:
        """Roughly the seconds spent, but the same in every run."""
        return self._visits * 1e-8 * (self.rules.duties.periods + len(self.table.entry_duty) + len(self.table.runs))

    def forget(self) -> None:
        self._weights, self._goal_weights = np.ones(0), np.ones(2)

    def walk(self, draft: Draft, linear: Linearisation, visits: int, caps: tuple[float, float]) -> bool:
        """Change the draft until it is nowhere short, and within the caps on cost and penalty. Return whether it is."""
        return self._run(draft, linear, visits, caps, len(draft.group), learns=True)

    def descend(self, draft: Draft, linear: Linearisation) -> None:
        """Lessen the shortfall, and after that the cost, as far as any one person's move can."""
        self.forget()
        visits = 20 * draft.duty.size // 7 + 200
        self._run(draft, linear, visits, (math.inf, math.inf), len(draft.group), learns=False)

    def make_lawful(self, draft: Draft, linear: Linearisation, first: int) -> None:
        self._run(draft, linear, 0, (math.inf, math.inf), first, learns=False)

    def compile(self) -> None:
        """Have the compiled code made or loaded now, by a walk of no steps."""
        draft, nobody = Draft.idle(self.rules, np.zeros(len(self.rules.groups[:1]), np.int64)), self.rules.kept_columns
        self._run(
            draft,
            requirement_linearisation(nobody, [0 * nobody[: len(nobody) // 2]]),
            0,
            (math.inf, math.inf),
            1,
            False,
        )

    def totals(self, draft: Draft) -> tuple[float, float]:
        """The cost and the penalty."""
        duties, home, works = self.rules.duties, self._home_of(draft), draft.duty != OFF
        taken = np.arange(draft.breaks.shape[2]) < duties.breaks[duties.shift[draft.duty[works]], None]
        moved = (draft.duty == home.duty)[works] & ((draft.breaks != home.breaks)[works] & taken).any(axis=1)
        penalties = self.penalties[self.profiles(draft)[np.nonzero(works)[0]], draft.duty[works]]
        return draft.cost(self.rules), float(penalties.sum() + MOVED_BREAK * moved.sum())

    def least_totals(self) -> tuple[float, float]:
        return 0.0, float(np.minimum(self.penalties, 0).sum())

    def is_within(self, draft: Draft, caps: tuple[float, float]) -> bool:
        return all(np.array(self.totals(draft)) <= self._with_tolerance(caps))

    def profiles(self, draft: Draft) -> Ints:
        return np.minimum(np.arange(len(draft.group)), len(self.penalties) - 1)

    def _with_tolerance(self, caps: tuple[float, float]) -> Floats:
        return np.array(caps) + 1e-6 * np.array([self.rules.cost_unit, 1.0])

    def _home_of(self, draft: Draft) -> Draft:
        return self.home.joined(Draft.idle(self.rules, draft.group[len(self.home.group) :]))

    def _run(
        self, draft: Draft, linear: Linearisation, visits: int, caps: tuple[float, float], force: int, learns: bool
    ) -> bool:
        rules, home = self.rules, self._home_of(draft)
        if not len(rules.duties.day) or not len(draft.group):
            return False
        if len(self._weights) != len(linear.budget):
            self._weights = np.ones(len(linear.budget))
        goals = Goals(
            np.ascontiguousarray(rules.costs), self.penalties, self.profiles(draft), home.duty, home.breaks,
            self._with_tolerance(caps), np.array([rules.dearest_shift, 1.0]), np.array(self.totals(draft)),
            self._goal_weights,
        )  # fmt: skip
        violation = violation_of(linear, draft.columns(rules), self._weights)
        used, is_done = walk(
            self.table, rules.duties, linear, violation, goals, draft.group, draft.duty, draft.breaks, visits,
            self._visits % 2**32, force, learns,
        )  # fmt: skip
        self._visits += used + 1
        return is_done

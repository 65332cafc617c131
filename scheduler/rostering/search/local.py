"""The local search, with the weights that it has learnt so far."""

import math

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.model.linearisation import Linearisation, requirement_linearisation
from scheduler.rostering.draft import OFF, Draft
from scheduler.rostering.rules import Rules
from scheduler.rostering.rules.calendars import PATTERNS

from .covering import Covering
from .goals import MOVED_BREAK, Goals
from .violation import violation_of
from .visits import NOISE, Scratch
from .walk import Rows, Schedule, walk

NO_CAPS = math.inf, math.inf
NEVER_DONE = -1  # as `may_miss`, it makes a walk use all its visits
WINDOW = 14  # days that a visit may change, where graphs carry the rules
COVER_FIRST = 12.0  # a cover's weight in a descent, above that of any one period's shortfall


class Search:
    """Each method that changes a draft needs a linearisation whose centre is that draft's staffing."""

    def __init__(self, rules: Rules) -> None:
        self.rules = rules
        self.penalties: Floats = np.zeros((1, len(rules.duties.day)))  # by person and duty; last row: the rest
        self.home = Draft.idle(rules, np.zeros(0, np.int64))  # the published roster, if there is one
        self.may_miss = 0  # people by whom the covers may be missed
        self._visits = 0
        days, graphs = rules.model.timeline.days, rules.graphs
        # The shortest path's beam can't foresee what fixed days use up, so with a beam every day is free.
        self._window = 7 if graphs is None else days if np.diff(graphs.first_resource).max() > 1 else WINDOW
        self.forget()

    @property
    def work(self) -> float:
        """Roughly the seconds spent, but the same in every run."""
        rules, table, graphs = self.rules, self.rules.tour_table, self.rules.graphs
        steps: float = rules.duties.periods + len(rules.covers.column)
        if table is not None:
            steps += len(table.entry_duty) + len(table.runs)
        if graphs is not None:
            steps += len(graphs.head) // len(graphs.first_node) * min(self._window / rules.model.timeline.days, 1)
        return self._visits * 1e-8 * steps

    def forget(self) -> None:
        self._weights, self._goal_weights = np.ones(0), np.ones(2)
        self._cover_weights = np.ones(len(self.rules.covers.column))

    def walk(self, draft: Draft, linear: Linearisation, visits: int, caps: tuple[float, float]) -> bool:
        """Change the draft until it is nowhere short, and within the caps on cost and penalty. Return whether it is."""
        return self._run(draft, linear, visits, caps, len(draft.group), learns=True)

    def descend(self, draft: Draft, linear: Linearisation) -> None:
        """Lessen the shortfall, and after that the cost, as far as any one person's move can."""
        self.forget()
        self._cover_weights *= COVER_FIRST
        self._run(draft, linear, 20 * draft.duty.size // 7 + 200, NO_CAPS, len(draft.group), learns=False)

    def settle(self, draft: Draft, linear: Linearisation) -> None:
        """Let each person, a few times, take days that are no worse and that the prices prefer."""
        self.forget()
        self._weights, self._cover_weights = np.full(len(linear.budget), COVER_FIRST), self._cover_weights * COVER_FIRST
        self.may_miss, may_miss = NEVER_DONE, self.may_miss
        self._run(draft, linear, 6 * draft.duty.size // 7 + 50, NO_CAPS, len(draft.group), learns=False)
        self.may_miss = may_miss

    def make_lawful(self, draft: Draft, linear: Linearisation, first: int) -> None:
        self._run(draft, linear, 0, NO_CAPS, first, learns=False)

    def compile(self) -> None:
        """Have the compiled code made or loaded now, by a walk of no steps."""
        draft, nobody = Draft.idle(self.rules, np.zeros(len(self.rules.groups[:1]), np.int64)), self.rules.kept_columns
        self._run(draft, requirement_linearisation(nobody, [0 * nobody[: len(nobody) // 2]]), 0, NO_CAPS, 1, False)

    def totals(self, draft: Draft) -> tuple[float, float]:
        """The cost and the penalty."""
        duties, home, works = self.rules.duties, self._home_of(draft), draft.duty != OFF
        taken = np.arange(draft.breaks.shape[2]) < duties.breaks[duties.shape[draft.duty[works]], None]
        moved = (draft.duty == home.duty)[works] & ((draft.breaks != home.breaks)[works] & taken).any(axis=1)
        penalties = self.penalties[self.profiles(draft)[np.nonzero(works)[0]], draft.duty[works]]
        return draft.cost(self.rules), float(penalties.sum() + MOVED_BREAK * moved.sum())

    def least_totals(self) -> tuple[float, float]:
        return 0.0, float(np.minimum(self.penalties, 0).sum())

    def missed(self, draft: Draft) -> int:
        return int(draft.cover_misses(self.rules).sum())

    def is_within(self, draft: Draft, caps: tuple[float, float]) -> bool:
        """Whether it keeps the caps and the covers."""
        return all(np.array(self.totals(draft)) <= self._with_tolerance(caps)) and self.missed(draft) <= self.may_miss

    def profiles(self, draft: Draft) -> Ints:
        return np.minimum(np.arange(len(draft.group)), len(self.penalties) - 1)

    def _with_tolerance(self, caps: tuple[float, float]) -> Floats:
        return np.array(caps) + 1e-6 * np.array([self.rules.cost_unit, 1.0])

    def _home_of(self, draft: Draft) -> Draft:
        return self.home.joined(Draft.idle(self.rules, draft.group[len(self.home.group) :]))

    def _run(
        self, draft: Draft, linear: Linearisation, visits: int, caps: tuple[float, float], force: int, learns: bool
    ) -> bool:
        """People from row `force` on are first made to take lawful days, as like their present ones as can be."""
        rules, home, covers = self.rules, self._home_of(draft), self.rules.covers
        if not len(rules.duties.day) or not len(draft.group):
            return False
        if len(self._weights) != len(linear.budget):
            self._weights = np.ones(len(linear.budget))
        goals = Goals(
            self.penalties, self.profiles(draft), home.duty, home.breaks, self._with_tolerance(caps),
            np.array([rules.dearest_shift, 1.0]), np.array(self.totals(draft)), self._goal_weights,
        )  # fmt: skip
        covering = None
        if len(covers.column):
            covering = Covering(*covers[:4], draft.cover_counts(rules), self._cover_weights)
        random = np.random.default_rng(self._visits)
        rows = Rows(draft.group, draft.duty, draft.breaks, draft.duty.copy(), draft.breaks.copy())
        used, is_done, has_nearest = walk(
            rules.tour_table, rules.graphs, covering, rules.duties, rules.workforce, linear,
            violation_of(linear, draft.columns(rules), self._weights), goals, rows,
            scratch_for(rules, draft.rows(slice(force)), random), self._schedule(draft, visits, force, learns, random),
            self._visits % 2**32,
        )  # fmt: skip
        if has_nearest and not is_done:
            draft.duty[:], draft.breaks[:] = rows.nearest_duty, rows.nearest_breaks
        self._visits += used + 1
        return is_done

    def _schedule(self, draft: Draft, visits: int, force: int, learns: bool, random: np.random.Generator) -> Schedule:
        """`visits` counts weeks. Tours change one at a time; graphs change longer windows, which overlap."""
        (people, days), by_tours = draft.duty.shape, self.rules.graphs is None
        window = min(self._window, days)
        stride = 7 if by_tours else days
        forced = [(person, day, day + stride) for person in range(force, people) for day in range(0, days, stride)]
        firsts = range(0, days if by_tours else days - window + 7, 7)
        person, first = np.divmod(random.permutation(people * len(firsts)), len(firsts))
        first = 7 * first if by_tours else np.clip(7 * first + random.integers(-3, 4, len(first)), 0, days - window)
        table = np.ascontiguousarray(
            np.hstack([np.array(forced, np.int64).reshape(-1, 3).T, [person, first, first + window]])
        )
        patience = min(people * -(-days // window), 100) if learns else -1
        visits = visits * 7 // max(window, 7)
        return Schedule(table[0], table[1], np.minimum(table[2], days), len(forced), visits, patience, self.may_miss)


def scratch_for(rules: Rules, draft: Draft, random: np.random.Generator) -> Scratch:
    """With the people of this draft counted as at work."""
    duties, days, table = rules.duties, rules.model.timeline.days, rules.tour_table
    periods, columns = duties.periods, 2 * duties.periods + days * rules.covers.shifts
    reach = max(duties.stop.max(), periods) + 1
    slots = duties.break_length.shape[1], (duties.break_latest - duties.break_earliest).max() + 1
    at_work = np.bincount(draft.contracts(rules)[(draft.duty != OFF).any(axis=1)], minlength=len(rules.model.contracts))
    return Scratch(
        np.zeros((2, 2 * periods)), (random.random(3 * periods) - 0.5) * NOISE, np.zeros(columns, np.int64),
        np.zeros(columns), np.zeros(columns, np.int64), np.zeros((2, reach + 1)), np.zeros(reach),
        np.zeros(len(duties.day) + days), np.zeros((len(duties.day), slots[0]), np.int64), np.zeros(slots),
        np.zeros(slots, np.int64), np.zeros(PATTERNS), np.zeros(0 if table is None else len(table.entry_duty)),
        np.zeros(days, np.int64), at_work,
    )  # fmt: skip

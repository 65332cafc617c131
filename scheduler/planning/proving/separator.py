"""Separation: the diagrams, and those of their cuts that the linear program's solution breaks.

The figures here decide how soon the bound rises. Any others would give a valid bound too.
"""

import math
import time
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import filterfalse
from typing import NamedTuple

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.bounds import diagram, small_teams
from scheduler.bounds.best_case import BestCase
from scheduler.bounds.layers import Layer
from scheduler.bounds.stages import floors_are_near
from scheduler.bounds.windows import Windows
from scheduler.model.cuts import Cut
from scheduler.queueing.period import LATE
from scheduler.rostering.program import Program, Solution

from .pace import paced_widths


class Refinement(NamedTuple):
    fineness: int  # of a diagram of ranges: about the ranges in each layer
    lengths: tuple[int, ...]  # of its windows, in stages
    width: int  # of a small team's diagram: the vertices in each layer
    waits: tuple[int, ...]  # the lengths of its windows, in the periods that a wait spans
    stall: float  # cutting ends once two rounds add less than this share of what all the cuts have added


# The first is only to find where the staff and their prices lie.
REFINEMENTS = (
    Refinement(4, (2, 4), 1000, (6, 12), 0.1),
    Refinement(10, (3, 6, 12), 1000, (8, 24), 0.004),
    Refinement(20, (4, 8, 24), 3000, (12, 24), 0.001),
    Refinement(40, (4, 8, 24), 6000, (12, 36), 0.0005),
)
BUILDING_SHARE, TEAM_SHARE = 0.5, 0.4  # of the time left, for a diagram of ranges and of a team; cuts need the rest
WORK_POWER = 2.2  # a diagram of ranges takes work as this power of its fineness, measured from 4 to 10
LEAST_GAIN = 1.1  # times the last one's fineness, for another to be worth building
COARSEST = 2.0  # the fineness where staff have no price; an opening with none at all gets no diagram
LEAST_PRICE, QUEUE_LASTS = 0.1, 3  # of the mean price, to count as one; periods, near the floors
MOST_VERTICES = 600_000  # in all of a small team's diagram; with their arcs they take about 200 MB
NARROWEST = 60  # vertices in a layer of a small team's diagram; fewer would save no time
SLACK = 2.0  # people; a cut with more to spare is dropped from a large program
# Solutions leap about from round to round. Cuts at a running mean of them lie nearer to the optimum, and close in on
# it in about half the rounds (Ben-Ameur and Neto's in-out separation). This is the latest solution's share.
STEP = 0.5
SECONDS_PER_CELL, SECONDS_PER_ARC = 2e-8, 3e-9  # roughly, so that work can be counted and not timed


class Separator:
    def __init__(self, case: BestCase, program: Program, is_small: bool) -> None:
        self.case, self.program, self.is_small = case, program, is_small
        self.seconds = self._build_work = self._fineness = 0.0
        self._of_ranges: dict[int, Windows] = {}  # by the first period of an opening
        self._of_team: dict[int, Windows] = {}
        self._left_coarse: set[int] = set()  # the openings that the latest refinement passed over
        self._cuts: list[Cut] = []
        self._point: Floats | None = None
        self._has_price = np.zeros(len(case.load), bool)
        self._arcs_followed = self._width = 0

    @property
    def work(self) -> float:
        case = self.case
        return case.runs * case.work_per_run + SECONDS_PER_CELL * case.cells + SECONDS_PER_ARC * self._arcs_followed

    def build(self, floors: Ints, refinement: Refinement, solution: Solution, seconds: float) -> Iterator[None]:
        """Replace the diagrams with finer ones, if `seconds` allow; if not, those in hand serve on. Pause often."""
        case, periods = self.case, len(floors)
        likely = solution.columns[: 2 * periods] * float(case.model.operation.share_on_duty)
        if self._point is None and not floors_are_near(case):
            # Without cuts the solution is far too low, and the load is a better place to start.
            likely[:periods] = np.maximum(likely[:periods], case.load)
            self._point = solution.columns.copy()
            self._point[:periods] = likely[:periods] / float(case.model.operation.share_on_duty)
        measures = {limit.measure for limit in case.targets.limits}
        is_team = LATE in measures and small_teams.suits(case)
        if is_team:
            yield from self._build_for_team(small_teams.SmallTeam(case, floors), refinement.width, seconds)
        if not is_team or measures != {LATE}:
            yield from self._build_of_ranges(floors, likely, refinement.fineness, seconds)

    def _build_of_ranges(self, floors: Ints, likely: Floats, wanted: float, seconds: float) -> Iterator[None]:
        """One that can't be finished adds nothing, so it is only as fine as there is time for."""
        if self._of_ranges:
            times_the_work = BUILDING_SHARE * max(seconds, 0) / max(self._build_work, 1e-3)
            wanted = min(wanted, self._fineness * times_the_work ** (1 / WORK_POWER))
            if wanted < LEAST_GAIN * self._fineness:
                return
        fineness, work, spent = self._where_it_pays(wanted), self.work, self.seconds
        layers = partial(diagram.layers, self.case, floors, fineness=fineness, likely=likely)
        openings = [opening for opening in self.case.model.openings if fineness[opening].max() > COARSEST]
        self._left_coarse = self._of_ranges.keys() - {opening[0] for opening in openings}
        yield from self._replace(self._of_ranges, layers, openings)
        # The count overstates a large queue's work, and the clock includes any compiling.
        self._fineness, self._build_work = wanted, min(self.work - work, self.seconds - spent)

    def _build_for_team(self, team: small_teams.SmallTeam, width: int, seconds: float) -> Iterator[None]:
        """Its matrices cost the same at any width, so it starts as wide as the time allows."""
        layers = (1 + self.case.finish) * int(self.case.model.demand.open.sum())
        affordable = TEAM_SHARE * seconds / (layers * team.cells_per_vertex * SECONDS_PER_CELL)
        width = max(int(min(width, MOST_VERTICES / layers, affordable)), NARROWEST)
        if width >= 2 * self._width:
            self._width, widths = width, paced_widths(width, layers, TEAM_SHARE * seconds)
            yield from self._replace(self._of_team, partial(team.layers, widths=widths), self.case.model.openings)

    def _replace(
        self, windows: dict[int, Windows], layers_of: Callable[[list[int]], Iterator[Layer]], openings: Iterable[Ints]
    ) -> Iterator[None]:
        for opening in openings:
            began = time.monotonic()
            windows.pop(opening[0], None)  # so that two are never in memory
            windows[opening[0]] = Windows(layers_of(opening.tolist()))
            self.seconds += time.monotonic() - began
            yield

    def move_to(self, program: Program) -> None:
        """Go on with another program, which is given the cuts so far."""
        self.program = program
        program.add(self._cuts)

    def cut(self, solution: Solution, refinement: Refinement) -> bool:
        """Add cuts at the running mean of the solutions, or else at this one. Return whether any cuts it off."""
        columns = solution.columns
        self._point = columns if self._point is None else STEP * columns + (1 - STEP) * self._point
        if not self.is_small:
            slack = [cut for cut in self._cuts if cut.slack(columns) > SLACK]
            self.program.drop(slack)
            self._cuts = list(filterfalse(set(slack).__contains__, self._cuts))
        if any(cut.slack(columns) < 0 for cut in self.cut_at(self._point, refinement)):
            return True
        self._point = columns
        return bool(self.cut_at(columns, refinement))

    def cut_at(self, point: Floats, refinement: Refinement) -> list[Cut]:
        """Add the cuts that these columns break."""
        began, cuts, layers = time.monotonic(), [], 1 + self.case.finish
        per_wait = layers * math.ceil(self.case.chain.within / self.case.model.timeline.period)
        searches = [
            (windows, length * layers)
            for first, windows in self._of_ranges.items()
            for length in (REFINEMENTS[0] if first in self._left_coarse else refinement).lengths
        ]
        searches += [(windows, waits * per_wait) for windows in self._of_team.values() for waits in refinement.waits]
        for windows, length in searches:
            before = windows.arcs_followed
            cuts += windows.violated(point, length)
            self._arcs_followed += windows.arcs_followed - before
        self.seconds += time.monotonic() - began
        self.program.add(cuts)
        self._cuts += cuts
        return cuts

    def _where_it_pays(self, fineness: float) -> Floats:
        """Fine only in the periods whose staffing decides the cost, and in those that leave them a queue.

        Far from the floors that is their whole opening, and prices say nothing until there are some cuts.
        """
        model, is_near_floors = self.case.model, floors_are_near(self.case)
        if self.is_small or not (is_near_floors or self._of_ranges):
            return np.full(len(self._has_price), float(fineness))
        prices = self.program.prices()
        self._has_price |= prices > LEAST_PRICE * prices[model.demand.open].mean()
        matters = np.any([np.roll(self._has_price, -ahead) for ahead in range(QUEUE_LASTS + 1)], axis=0)
        if is_near_floors:
            return np.where(matters, float(fineness), COARSEST)
        for opening in model.openings:
            matters[opening] = self._has_price[opening].any()
        # The work that the others don't need goes into these. It grows with at most the cube of the fineness.
        share = matters[model.demand.open].mean()
        return np.where(matters, fineness / max(share, 1 / 4) ** (1 / 3), COARSEST)

"""Why the target or a cover is out of reach: ease one rule at a time, and see what that does."""

import math
from collections.abc import Iterator
from itertools import chain

import numpy as np

from scheduler.arrays import Ints
from scheduler.errors import InputError
from scheduler.model import Contract, Model, scheduled_for
from scheduler.planning.result import Obstacle, Remedy
from scheduler.planning.searching.heuristic import PrimalHeuristic
from scheduler.planning.searching.requirements import Requirement
from scheduler.planning.searching.steps import finish
from scheduler.rostering.program import Program, Solution
from scheduler.rostering.rules import Rules

from .easings import Trial, cover_trials, more_people, personal_trials, rule_trials

MOST_CURES = 4
MOST_CONTRACTS = 4  # on which more people are tried, the largest first
CLOSE = 0.01  # the share of a large number of people more within which the fewest is not sought
SOME = 0.1  # people missing, or no longer missing, that are more than rounding

Diagnosis = tuple[tuple[Obstacle, ...], tuple[Remedy, ...]]


def diagnose(rules: Rules, requirement: Requirement, needed: Ints) -> Iterator[Diagnosis]:
    """Yield the obstacles and cures known so far. A cure is named only once a roster has been found with it."""
    model, shortage = rules.model, _Shortage(rules, requirement, needed)
    obstacles: list[Obstacle] = []
    cures: list[Trial] = []

    def known() -> Diagnosis:
        return tuple(obstacles), tuple(trial.remedy for trial in sorted(cures, key=lambda t: t.size)[:MOST_CURES])

    for contract, skills in shortage.kinds_of_people():
        if shortage.is_eased_by(trial := more_people(model, contract, 1, skills)):
            obstacles.append(trial.obstacle)
            yield known()
            others = list(cures)
            for cure in shortage.ever_fewer_more(contract, skills):
                cures[:] = [*others, cure]
                yield known()
    for trial in chain(cover_trials(model), personal_trials(model, shortage.periods), rule_trials(model)):
        if shortage.is_eased_by(trial):
            obstacles.append(trial.obstacle)
            cures += [trial] if shortage.is_cured_in(trial.model) else []
            yield known()
    least = model.operation.min_staff
    if least > 0 and (needed[shortage.periods] == least).any():
        obstacles.append(Obstacle("min_staff", f"`min_staff` asks for {least} on duty whenever the place is open."))
    if not obstacles:
        text = "No one rule is to blame: the `shifts` of the contracts can't cover these periods."
        obstacles.append(Obstacle("shifts", text))
    yield known()


class _Shortage:
    """The people that the program has to leave out, from those needed on duty and from the covers."""

    def __init__(self, rules: Rules, requirement: Requirement, needed: Ints) -> None:
        self._rules, self._requirement, self._needed = rules, requirement, needed
        self._is_whole = False
        for extra in range(3 if needed.any() else 1):
            self._wanted = needed + extra * (needed > 0)
            self._base = self._solve(rules)
            if self._base.missing > SOME:
                break
        if self._base.missing <= SOME and not needed.any():  # fractions of people would do
            self._is_whole = True
            self._base = self._solve(rules)
        in_covers = rules.covers.period[np.flatnonzero(self._base.cover_misses > 1e-6)]
        self.periods = np.union1d(np.flatnonzero(self._base.missing_by_period > 1e-6), in_covers)

    def kinds_of_people(self) -> list[tuple[Contract, tuple[str, ...]]]:
        """The contracts that can't simply be hired on, each without skills and with those that covers ask for."""
        model = self._rules.model
        limited = [c for c in model.settings.contract if model.people is not None or c.max_people is not None]
        sizes = [person.contract for person in model.people or ()]
        largest = sorted(limited, key=lambda contract: -sizes.count(contract.name))[:MOST_CONTRACTS]
        asked_for = sorted({cover.skill for cover in model.settings.cover if cover.skill and model.people is not None})
        return [
            (contract, skills)
            for contract in limited
            if contract in largest
            for skills in dict.fromkeys([(), tuple(s for s in asked_for if not model.has_skill(s, contract.name))])
        ]

    def is_eased_by(self, trial: Trial) -> bool:
        return self._missing_in(trial.model) < self._base.missing - SOME

    def is_cured_in(self, eased: Model) -> bool:
        heuristic = PrimalHeuristic(Program(Rules(eased)), self._requirement, self._needed)
        return finish(heuristic.first_roster(rounds=8)) is not None

    def ever_fewer_more(self, contract: Contract, skills: tuple[str, ...]) -> Iterator[Trial]:
        """Numbers of people more that cure it, if any does. A failure is slow to show, so it starts from above."""
        model, covers = self._rules.model, self._rules.covers
        in_covers = int(covers.least.max(initial=0)) * covers.shifts
        plenty = 6 * max(int(scheduled_for(model, self._wanted).max()), in_covers) + 2

        def with_more(more: int) -> Model:
            return more_people(model, contract, more, skills).model

        if self._missing_in(with_more(plenty)) >= 0.1 * self._base.missing:
            return
        guess = 0
        for _ in range(3):  # Newton's method, on what is missing
            left = self._missing_in(with_more(guess))
            gain = left - self._missing_in(with_more(guess + 1))
            guess = min(guess + math.ceil(left / gain - SOME), plenty) if gain > 0.01 else guess
        failing, passing, stride = 0, math.inf, max(round(CLOSE * guess), 1)
        more = min(max(guess + stride - 1, 1), plenty)
        while failing < plenty and passing - failing > max(CLOSE * guess, 1):
            if self.is_cured_in(with_more(more)):
                passing = more
                yield more_people(model, contract, more, skills)
            else:
                failing = more
            # Strides double until one passes and another fails, and then what lies between is halved.
            more = min(failing + stride, plenty) if passing == math.inf else int(failing + passing) // 2
            more, stride = more if failing else max(int(passing) - stride, more, 1), 2 * stride

    def _missing_in(self, eased: Model) -> float:
        try:
            return self._solve(Rules(eased)).missing
        except InputError:  # without their leave, say, someone can't reach their hours
            return math.inf

    def _solve(self, rules: Rules) -> Solution:
        program = Program(rules)
        program.require(scheduled_for(rules.model, self._wanted))
        if rules.generates_columns:  # a cost would only slow it down
            program.minimise_missing()
        else:
            program.minimise_cost(missing_price=rules.missing_price)
        return program.solve(self._is_whole, nodes=200)

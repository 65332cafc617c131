"""A person's rules, multiplied into one automaton and unfolded over the days: each lawful horizon is a path."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.errors import InputError

from .kinds import Choices, Count, Rule

DEAD = -1
MOST_STEPS = 20_000_000  # one day's states times its choices


@dataclass(frozen=True, eq=False)
class Automaton:
    """The smallest of its kind: every node lies on a path, and no two of a day have the same future."""

    following: list[Ints]  # by day, node and choice: the next day's node, or DEAD. A path starts at any node of day 0.
    charges: list[Floats]  # likewise: what priced counts add to the cost

    @property
    def is_empty(self) -> bool:
        return not len(self.following[0])


def unfold(rules: Sequence[Rule], days: Sequence[Choices], past: int) -> Automaton:
    """The first `past` days have one choice, which stands even if it breaks a rule."""
    cyclic = [rule for rule in rules if rule.is_cyclic]
    states = _begun(np.zeros((1, 0), np.int64), cyclic)
    if cyclic:
        # Guess the states that come round, carry each guess along, and keep the paths that end in theirs.
        states = distinct_rows(_lapped(cyclic, _forward(cyclic, days, past, states, 0)[2]))[0]
        states = np.hstack([states, states])
    following, charges, ends = _forward(rules, days, past, states, len(cyclic))
    accepts = (ends[:, : len(cyclic)] == _lapped(cyclic, ends[:, len(cyclic) :])).all(axis=1)
    return _minimised(following, charges, np.where(accepts, 0, DEAD))


def distinct_rows(rows: Ints) -> tuple[Ints, Ints]:
    """The rows that differ, in an order that depends on them alone, and the number of each given row among them."""
    if not rows.size:
        return rows[:1], np.zeros(len(rows), np.int64)
    keys = np.ascontiguousarray(rows).view(f"V{rows.itemsize * rows.shape[1]}").ravel()
    _, firsts, numbers = np.unique(keys, return_index=True, return_inverse=True)
    return rows[firsts], numbers


def _forward(
    rules: Sequence[Rule], days: Sequence[Choices], past: int, states: Ints, guesses: int
) -> tuple[list[Ints], list[Floats], Ints]:
    """A state has a column for each guess, and then for each rule that is under way, the cyclic ones first."""
    active, following, charges = [rule for rule in rules if rule.is_cyclic], [], []
    for day, choices in enumerate(days):
        beginning = [rule for rule in rules if rule.days.start == day and not rule.is_cyclic]
        states, active = _begun(states, beginning), active + beginning
        shape = len(states), len(choices.shift)
        if shape[0] * shape[1] > MOST_STEPS:
            keys = ", ".join(dict.fromkeys(f"`{rule.key}`" for rule in active))
            raise InputError(f"{keys} leave too many cases with so many starts; give the shifts a `start_every`")
        allowed, charge = np.ones(shape, bool), np.zeros(shape)
        columns = [np.broadcast_to(states[:, [guess]], shape) for guess in range(guesses)]
        for column, rule in enumerate(active, guesses):
            after, is_kept = rule.step(states[:, column, None], choices)
            if day >= past or is_kept.any():
                allowed &= is_kept
            if isinstance(rule, Count) and rule.price and day >= past:
                charge += rule.charge(states[:, column, None], choices)
            if rule.is_cyclic or day + 1 < rule.days.stop:
                columns.append(after)
        active = [rule for rule in active if rule.is_cyclic or day + 1 < rule.days.stop]
        reached = np.array([column[allowed] for column in columns], np.int64).reshape(len(columns), allowed.sum())
        following.append(np.full(shape, DEAD))
        states, following[-1][allowed] = distinct_rows(reached.T)
        charges.append(charge)
    return following, charges, states


def _begun(states: Ints, rules: Sequence[Rule]) -> Ints:
    """With a column for each rule. Only one that begins on day 0 may have several starts."""
    for rule in rules:
        starts = np.tile(np.array(rule.starts, np.int64), len(states))
        states = np.column_stack([np.repeat(states, len(rule.starts), axis=0), starts])
    return states


def _lapped(rules: Sequence[Rule], states: Ints) -> Ints:
    return np.array([rule.lap(states[:, i]) for i, rule in enumerate(rules)], np.int64).reshape(states.shape[::-1]).T


def _minimised(following: list[Ints], charges: list[Floats], merged: Ints) -> Automaton:
    """From the last day back, drop the nodes that lead nowhere and merge those with the same arcs."""
    for day in reversed(range(len(following))):
        heads = np.append(merged, DEAD)[following[day]]
        is_alive, choices = (heads != DEAD).any(axis=1), heads.shape[1]
        arcs = np.hstack([heads, np.where(heads != DEAD, charges[day], 0.0).view(np.int64)])
        merged = np.full(len(heads), DEAD)
        arcs, merged[is_alive] = distinct_rows(arcs[is_alive])
        following[day], charges[day] = arcs[:, :choices], arcs[:, choices:].copy().view(float)
    return Automaton(following, charges)

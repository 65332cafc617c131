"""The days on which a person may work, by the rules that ask only whether they do."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from scheduler.arrays import Bools, Ints

from .automaton import DEAD, unfold
from .availability import Availability
from .duties import OFF
from .kinds import Choices, Count, Rule

PATTERNS = 128  # a pattern is a week's working days, a bit for each


@dataclass(frozen=True, eq=False)
class Calendar:
    following: list[Ints]  # by day, node and whether it is worked: the next day's node, or DEAD

    @property
    def is_empty(self) -> bool:
        return not len(self.following[0])

    @property
    def crosses_weeks(self) -> bool:
        """Whether one week's pattern limits another's."""
        return any(len(nodes) > 1 for nodes in self.following[7::7])

    @cached_property
    def key(self) -> tuple[bytes, ...]:
        return tuple(nodes.tobytes() for nodes in self.following)

    def after(self, week: int) -> Ints:
        """By node at the week's start and pattern: the node at the next week's, or DEAD."""
        nodes = np.arange(len(self.following[7 * week]))[:, None]
        for day in self.following[7 * week : 7 * week + 7]:
            arcs = np.vstack([day, [DEAD, DEAD]])
            nodes = np.hstack([arcs[nodes, 0], arcs[nodes, 1]])
        return np.pad(nodes, [(0, 0), (0, PATTERNS - nodes.shape[1])], constant_values=DEAD)

    @cached_property
    def patterns(self) -> Bools:
        """By week, those that some lawful horizon has."""
        return np.array([(self.after(week) != DEAD).any(axis=0) for week in range(-(-len(self.following) // 7))])


def sees_shifts(rule: Rule, days: Sequence[Choices]) -> bool:
    """Whether it tells apart two duties of one day, in a way that weekly tours don't keep by themselves."""
    if rule.is_in_tours:
        return False
    return any(len(set(rule.letters(days[day])[days[day].works].tolist())) > 1 for day in rule.days)


def calendar_of(rules: Sequence[Rule], free: Availability) -> Calendar:
    """Of the rules that see shifts, it is a relaxation."""
    limits = (rule for rule in rules if not (rule.is_in_tours or (isinstance(rule, Count) and rule.price)))
    kept = [rule.by_days_alone(free.days) if sees_shifts(rule, free.days) else rule for rule in limits]
    # Any one duty stands for all of its day's.
    counts = [1 + (len(own) > 1 and own[0] == OFF) for own in free.options]
    days = [
        Choices._make([day.day, *(part[:count] for part in day[1:-1]), day.next_start])
        for day, count in zip(free.days, counts, strict=True)
    ]
    following = []
    for heads, own in zip(unfold(list(filter(None, kept)), days, free.past).following, free.options, strict=True):
        following.append(np.full((len(heads), 2), DEAD))
        following[-1][:, (own[: heads.shape[1]] != OFF).astype(np.int64)] = heads
    return Calendar(following)

"""All the weekly tours that the rules allow, without listing them.

A *family* is the tours with the same working days and the same band of start times. Its days fall into
*runs*: days so close together that rest ties one's shift to the next. Each run is a chain of *layers*, one
for each day, which hold the duties to choose from. Families share the layers that they have in common.
"""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from scheduler.model import Model
from scheduler.model.units import DAY

from .duties import Duties
from .groups import Group
from .terms import bands_of

Choice = tuple[int, ...]  # one day's duties, in order of start


@dataclass(frozen=True)
class Layer:
    contract: int
    team: int
    duties: Choice
    following: int = -1  # an earlier entry of `Tours.layers`, or -1 at the end of a run
    then: tuple[int, ...] = ()  # for each duty, the first of the following layer's that leaves enough rest


@dataclass(frozen=True)
class Family:
    week: int
    pattern: int
    band: int
    runs: tuple[int, ...]  # the first layer of each


class Tours:
    def __init__(self, model: Model, duties: Duties) -> None:
        self.model, self.duties = model, duties
        self.layers: list[Layer] = []
        self._first: list[int] = duties.first.tolist()
        self._stop: list[int] = duties.stop.tolist()
        self._rest = [rest_periods(model, index) for index in range(len(model.contracts))]
        self._known: dict[tuple[int, int, tuple[Choice, ...]], int | None] = {}
        self._wraps = model.operation.cyclic and len(model.timeline.weeks) == 1

    def families(self, group: Group) -> list[Family]:
        """Rest between one week and the next is left to the caller."""
        bands = bands_of(self.model, self.model.settings.contract[group.contract])
        families = []
        for week, days in enumerate(self.model.timeline.weeks):
            patterns = np.flatnonzero(group.patterns[week]).tolist()
            if 0 in patterns:
                families.append(Family(week, 0, 0, ()))
            for band in np.flatnonzero(group.bands[week]).tolist():
                usable = group.duties & ((self.duties.clock - bands[band][0]) % DAY <= bands[band][1])
                choices = [tuple(np.flatnonzero(usable & (self.duties.day == day)).tolist()) for day in days]
                for pattern in filter(None, patterns):
                    worked = [choice for bit, choice in enumerate(choices) if pattern >> bit & 1]
                    if all(worked):
                        families += [Family(week, pattern, band, runs) for runs in self._runs(group, worked)]
        return families

    def _runs(self, group: Group, worked: list[Choice]) -> Iterator[tuple[int, ...]]:
        rest = self._rest[group.contract]
        tied = [
            max(map(self._stop.__getitem__, today)) + rest > self._first[tomorrow[0]] + self._lap(today, tomorrow)
            for today, tomorrow in zip(worked, worked[1:] + worked[:1], strict=True)
        ]
        tied[-1] &= self._wraps
        for chains in self._opened_ring(worked, rest) if all(tied) else [_split(worked, tied)]:
            heads = [self._layer(group.contract, group.team, tuple(chain)) for chain in chains]
            if None not in heads:
                yield tuple(head for head in heads if head is not None)

    def _opened_ring(self, worked: list[Choice], rest: int) -> Iterator[list[list[Choice]]]:
        """Where rest ties every day to the next, round a cyclic week, fix the first start in each way."""
        for start in sorted({self._first[duty] for duty in worked[0]}):
            chain = [tuple(duty for duty in worked[0] if self._first[duty] == start), *worked[1:]]
            chain[-1] = tuple(duty for duty in chain[-1] if self._stop[duty] + rest <= start + self.duties.periods)
            if chain[-1]:
                yield [chain]

    def _lap(self, today: Choice, tomorrow: Choice) -> int:
        return self.duties.periods if tomorrow[0] <= today[0] else 0

    def _layer(self, contract: int, team: int, chain: tuple[Choice, ...]) -> int | None:
        """The layer that begins this chain of days, or None if no choice of duties leaves enough rest."""
        if (contract, team, chain) not in self._known:
            layer = Layer(contract, team, chain[0]) if len(chain) == 1 else self._linked(contract, team, chain)
            if layer is not None:
                self.layers.append(layer)
            self._known[contract, team, chain] = None if layer is None else len(self.layers) - 1
        return self._known[contract, team, chain]

    def _linked(self, contract: int, team: int, chain: tuple[Choice, ...]) -> Layer | None:
        following = self._layer(contract, team, chain[1:])
        if following is None:
            return None
        starts = [self._first[duty] + self._lap(chain[0], chain[1]) for duty in self.layers[following].duties]
        then = {duty: bisect_left(starts, self._stop[duty] + self._rest[contract]) for duty in chain[0]}
        then = {duty: index for duty, index in then.items() if index < len(starts)}
        return Layer(contract, team, tuple(then), following, tuple(then.values())) if then else None


def rest_periods(model: Model, contract: int) -> int:
    return -(-model.settings.contract[contract].min_rest // model.timeline.period)


def _split(worked: list[Choice], tied: list[bool]) -> list[list[Choice]]:
    """Cut the ring of days wherever rest can't bind."""
    count = len(worked)
    begin = next(day for day in range(count) if not tied[day - 1])
    chains: list[list[Choice]] = []
    for day in range(begin, begin + count):
        if not tied[(day - 1) % count]:
            chains.append([])
        chains[-1].append(worked[day % count])
    return chains

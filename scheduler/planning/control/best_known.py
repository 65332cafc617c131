"""The best that is known, as updates come in."""

import math
from dataclasses import dataclass

from scheduler.arrays import Ints
from scheduler.planning.result import Baseline, Obstacle, Remedy

from .updates import Candidate, Update


@dataclass
class BestKnown:
    incumbent: Candidate | None = None
    bound: float | None = None
    floors: Ints | None = None
    periods_short: int | None = None
    obstacles: tuple[Obstacle, ...] = ()
    remedies: tuple[Remedy, ...] = ()
    diagnosed: bool = False
    baseline: Baseline | None = None

    def take(self, update: Update) -> None:
        if update.candidate and (self.incumbent is None or update.candidate.rank < self.incumbent.rank):
            self.incumbent = update.candidate
        if update.bound is not None:
            self.bound = max(self.bound or 0.0, update.bound)
        if update.obstacles is not None:
            self.obstacles, self.remedies = update.obstacles, update.remedies
        for name in ("floors", "periods_short", "baseline"):
            if getattr(update, name) is not None:
                setattr(self, name, getattr(update, name))
        self.diagnosed |= update.diagnosed

    @property
    def cost(self) -> float | None:
        """Of the best roster that meets the target."""
        return self.incumbent.cost if self.incumbent and self.incumbent.service.meets_target else None

    @property
    def is_impossible(self) -> bool:
        return self.bound == math.inf

    def is_within(self, gap: float) -> bool:
        if self.cost is None or self.bound is None:
            return False
        return self.cost - self.bound <= (gap + 1e-9) * self.cost

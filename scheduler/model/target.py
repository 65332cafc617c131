"""The keys under [target]. Durations are seconds."""

from typing import Literal

import numpy as np
from pydantic import Field

from scheduler.arrays import Ints

from .forecast import DEFAULT_CONFIDENCE
from .timeline import Timeline
from .units import Duration, Section, Share

Over = Literal["instant", "period", "day", "week"]


class Target(Section):
    service_level: Share | None = Field(default=None, gt=0, lt=1)
    within: Duration | None = None
    over: Over = "period"
    worst_period: Share | None = Field(default=None, ge=0, lt=1)
    confidence: Share = Field(default=DEFAULT_CONFIDENCE, ge=0.5, le=0.999)
    max_abandon: Share | None = Field(default=None, gt=0, lt=1)
    max_mean_wait: Duration | None = Field(default=None, gt=0)
    max_occupancy: Share | None = Field(default=None, gt=0, le=1)

    @property
    def is_averaged(self) -> bool:
        """Whether good periods can make up for bad ones."""
        return self.over in ("day", "week")


def spans_of(over: Over, timeline: Timeline) -> Ints:
    """For each period, the number of the span over which a limit holds: its day, its week, or itself."""
    days = {"day": 1, "week": 7}.get(over)
    return timeline.day_of_period // days if days else np.arange(timeline.periods)

"""The keys under [target]. Durations are seconds."""

from typing import Literal

from pydantic import Field

from .forecast import DEFAULT_CONFIDENCE
from .units import Duration, Section, Share


class Target(Section):
    service_level: Share | None = Field(default=None, gt=0, lt=1)
    within: Duration | None = None
    over: Literal["instant", "period", "day"] = "period"
    confidence: Share = Field(default=DEFAULT_CONFIDENCE, ge=0.5, le=0.999)
    max_abandon: Share | None = Field(default=None, gt=0, lt=1)
    max_mean_wait: Duration | None = Field(default=None, gt=0)
    max_occupancy: Share | None = Field(default=None, gt=0, le=1)

"""A staffing, with the service that it gives."""

from dataclasses import dataclass
from functools import cached_property

from scheduler.arrays import Ints
from scheduler.model import Model, Staffing
from scheduler.queueing import Service
from scheduler.queueing.expected import ExpectedService, expected_service

from .prices import Price, price_of_confidence


@dataclass(frozen=True, eq=False)
class Coverage:
    model: Model
    staffing: Staffing
    service: Service  # at the planned rate
    lower_bound: Ints | None = None  # per period: with fewer on duty, no staffing meets the target

    @cached_property
    def expected(self) -> ExpectedService | None:
        """The service over the forecast's error. None if the demand is taken as exact."""
        return expected_service(self.model, self.staffing) if self.model.forecast else None

    @cached_property
    def prices(self) -> tuple[Price, ...]:
        """What other confidences would take and give, if this staffing was planned for the model's own."""
        is_planned = self.model.settings.target and self.staffing.on_duty.any()
        return price_of_confidence(self.staffing, self.expected) if is_planned and self.expected else ()

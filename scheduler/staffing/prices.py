"""The price of confidence: what planning for a busier or a quieter day would take, and give."""

from dataclasses import dataclass

import numpy as np

from scheduler.model import Staffing
from scheduler.model.units import HOUR
from scheduler.queueing.expected import ExpectedService

from .stationary import erlang_staffing

CONFIDENCES = (0.5, 0.8, 0.9, 0.95)


@dataclass(frozen=True)
class Price:
    confidence: float
    on_duty_hours: float
    expected_service_level: float


def price_of_confidence(staffing: Staffing, expected: ExpectedService) -> tuple[Price, ...]:
    """Estimates from a staffing that was planned for the model's own confidence, whose row is that staffing itself.

    For another confidence, each period gains or loses the people that Erlang's formula does.
    """
    model, confidences = expected.model, sorted({*CONFIDENCES, expected.model.confidence})
    needed = {confidence: erlang_staffing(model.at_confidence(confidence)) for confidence in confidences}
    prices = []
    for confidence in confidences:
        on_duty = np.maximum(staffing.on_duty + (needed[confidence] - needed[model.confidence]) * model.to_plan, 0)
        hours = float(on_duty.sum()) * model.timeline.period / HOUR
        prices.append(Price(confidence, hours, expected.if_planned_for(confidence)))
    return tuple(prices)

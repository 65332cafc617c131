"""The price of confidence: what planning for a busier or a quieter day would take, and give."""

from dataclasses import dataclass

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

    The hours rise with the planned arrivals as steeply as those from Erlang's formula do.
    """
    model, hours = expected.model, expected.model.timeline.period / HOUR
    confidences = sorted({*CONFIDENCES, model.confidence})
    arrivals = {
        confidence: float(expected.forecast.planned(confidence)[model.to_plan].sum()) for confidence in confidences
    }
    lowest, highest = confidences[0], confidences[-1]
    fewest, most = (int(erlang_staffing(model.at_confidence(end))[model.to_plan].sum()) for end in (lowest, highest))
    slope = (most - fewest) / (arrivals[highest] - arrivals[lowest]) if most > fewest else 0.0
    return tuple(
        Price(
            confidence,
            max(int(staffing.on_duty.sum()) + round(slope * (planned - arrivals[model.confidence])), 0) * hours,
            expected.if_planned_for(confidence),
        )
        for confidence, planned in arrivals.items()
    )

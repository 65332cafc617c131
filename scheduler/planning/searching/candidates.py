"""The final check, which every roster passes before anyone sees it."""

import numpy as np

from scheduler.model import Staffing
from scheduler.planning.control.updates import Candidate
from scheduler.queueing import Service, Trajectory
from scheduler.queueing.service import IN_FULL, service_of
from scheduler.rostering.audit import broken_rules
from scheduler.rostering.draft import Draft
from scheduler.rostering.pay import cost_of
from scheduler.rostering.rules import Rules


def candidate_of(rules: Rules, draft: Draft, penalty: float = 0.0) -> Candidate | None:
    """Check the roster itself, afresh. None if it breaks a work rule."""
    model, roster = rules.model, draft.roster(rules)
    if broken_rules(model, roster, spare_the_past=True):
        return None
    trajectory = Trajectory(model, IN_FULL)
    trajectory.update(Staffing.of_roster(model, roster))
    service, cost = service_of(trajectory), cost_of(model, roster)
    return Candidate(
        roster, service, cost, (_distance(service, model.demand.per_period), penalty, float(f"{cost:.12g}"))
    )


def _distance(service: Service, arrivals: np.ndarray) -> float:
    """0 if the target is met; otherwise more for each short period, and the more of its customers are late."""
    return float(service.short @ (1 + arrivals * (1.1 - service.service_level))) + service.overloaded

"""The final check, which every roster passes before anyone sees it."""

from dataclasses import replace

import numpy as np

from scheduler.model import Staffing
from scheduler.model.cover_counts import missed_periods
from scheduler.planning.control.updates import Candidate
from scheduler.queueing import Service, measure
from scheduler.rostering.audit import broken_rules
from scheduler.rostering.draft import Draft
from scheduler.rostering.pay import cost_of
from scheduler.rostering.rules import Rules
from scheduler.rostering.search import closed_periods, into_opening_hours

COVER_MISSED = 10.0  # one person missing from a cover is as far from a good roster as so many late customers


def candidate_of(rules: Rules, draft: Draft, penalty: float = 0.0) -> Candidate | None:
    """Check the roster itself, afresh. None if it breaks a work rule.

    In a new plan, work while the place is closed first moves to when it is open, if that loses nothing.
    """
    if rules.model.published is None and (moved := into_opening_hours(rules, draft)):
        candidate = _checked(rules, moved, penalty)
        if candidate and candidate.service.meets_target:
            return candidate
    return _checked(rules, draft, penalty)


def _checked(rules: Rules, draft: Draft, penalty: float) -> Candidate | None:
    model, roster = rules.model, draft.roster(rules)
    if broken_rules(model, roster, spare_the_past=True):
        return None
    service, cost = measure(model, Staffing.of_roster(model, roster)), cost_of(model, roster)
    distance = _distance(service, model.demand.per_period)
    if model.covers:
        service = replace(service, misses=service.misses | {"cover": missed_periods(model, roster)})
        distance += COVER_MISSED * float(draft.cover_misses(rules).sum())
    return Candidate(roster, service, cost, (distance, penalty, float(f"{cost:.12g}"), closed_periods(rules, draft)))


def _distance(service: Service, arrivals: np.ndarray) -> float:
    """0 if the target is met; otherwise more for each short period, and the more of its customers are late."""
    return float(service.short @ (1 + arrivals * (1.1 - service.service_level))) + service.overloaded

"""The roster that Erlang's formula would give, for comparison."""

from collections.abc import Iterator

from scheduler.model import Model
from scheduler.planning.control.updates import Effort, Update
from scheduler.planning.result import Baseline
from scheduler.rostering.program import Program
from scheduler.rostering.rules import Rules
from scheduler.staffing.stationary import erlang_staffing

from .candidates import candidate_of
from .covering import closest_cover
from .heuristic import PrimalHeuristic
from .requirements import CoverRequirement
from .steps import finish

MOST_WORK = 1.5  # about seconds, for a hundred people or more; it takes them from the search


def erlang_baseline(model: Model) -> Iterator[Update]:
    """What planners usually do: Erlang's formula for each period, then the cheapest cover that is quickly found."""
    rules, needed = Rules(model), erlang_staffing(model)
    heuristic = PrimalHeuristic(Program(rules), CoverRequirement(model, needed), needed)
    best = finish(heuristic.first_roster(rounds=6))
    if best is None:
        best = closest_cover(rules, needed)
    else:
        enough = heuristic.effort().work + MOST_WORK * min(len(best.group) / 100 + 0.1, 1)
        for cheaper in heuristic.cheaper_rosters(best):
            best = cheaper or best
            if heuristic.effort().work > enough:
                break
    candidate = candidate_of(rules, best)
    if candidate is not None:
        service, people = candidate.service, len({shift.person for shift in candidate.roster})
        worst = service.min_service_level if model.target.over == "instant" else service.service_level
        yield Update(Effort(), baseline=Baseline(candidate.cost, people, int(service.short.sum()), float(worst.min())))

"""The method. One process raises a lower bound while another improves the incumbent, until the two meet."""

import threading
from collections.abc import Callable, Iterator
from functools import partial

from scheduler.bounds.floors import StartFrom
from scheduler.model import Model
from scheduler.processes.clock import Deadline
from scheduler.rostering.rules import check_can_be_planned

from .control.budget import TimeBudget
from .control.run import Run
from .control.updates import Update
from .covers.bound import bound_covers
from .covers.search import cover_cheaply
from .proving.master import MasterProblem
from .replanning.fewest_changes import replan
from .result import Plan, Progress
from .searching.baseline import erlang_baseline
from .searching.incumbent import IncumbentSearch
from .searching.polish import polish


def raise_bound(model: Model, start_from: StartFrom, deadline: Deadline) -> Iterator[Update]:
    """Cutting planes, with valid inequalities alone."""
    master = MasterProblem(model, deadline)
    yield from master.seed(start_from)  # the infinite-server bounds
    for refinement in master.refinements():
        yield from master.add_window_cuts(refinement)
        while master.may_solve_whole:
            if solution := (yield from master.solve_whole()):
                if failure := master.evaluate(solution):  # under the exact queue
                    master.cut_off(solution, failure)
                else:
                    yield from master.accept(solution)


def improve_incumbent(model: Model, start_from: StartFrom) -> Iterator[Update]:
    """The primal heuristic, which may use any approximation, since the exact queue checks each roster."""
    search = IncumbentSearch(model, start_from)
    incumbent = yield from search.first_roster()
    if incumbent is None:
        yield from search.explain_shortfall()
        incumbent = yield from search.keep_trying()
    if incumbent is not None:
        yield from search.cheaper_rosters(incumbent)


def solve(
    model: Model,
    time_limit: float = 60.0,
    *,
    start_from: StartFrom = "best",
    gap: float = 0.0,
    with_baseline: bool = False,
    on_progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
    started: float | None = None,
    reserve: Callable[[int], float] = lambda shifts: 0.0,
) -> Plan:
    """`reserve` gives the seconds that the caller needs afterwards, for a roster of so many shifts."""
    check_can_be_planned(model)
    budget = TimeBudget(model, time_limit, started, reserve)
    with Run(model, budget, on_progress, stop) as run:
        if model.published is not None:
            run.search([partial(replan, model)], gap)
        elif model.settings.is_cover_only:
            run.search([partial(cover_cheaply, model), partial(bound_covers, model, budget.last_solve())], gap)
            run.polish(partial(polish, model))
        else:
            incumbent = partial(improve_incumbent, model, start_from)
            bound = partial(raise_bound, model, start_from, budget.last_solve())
            run.search([incumbent, bound], gap, asides=[partial(erlang_baseline, model)] * with_baseline)
            run.polish(partial(polish, model))
        run.wind_up()
    return run.plan()

"""The stream of rosters: a first that meets the target, then ever cheaper ones; or the closest, and why not."""

import time
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from scheduler.bounds.floors import StartFrom, floors
from scheduler.model import Model
from scheduler.rostering.draft import Draft
from scheduler.rostering.program import Program
from scheduler.rostering.rules import Rules
from scheduler.rostering.search import Search
from scheduler.staffing.repair import repair_staffing, walked_staffing

from .candidates import candidate_of
from .covering import closest_cover, quick_cover
from .diagnosis import diagnose
from .findings import Effort, Finding
from .improver import Improver
from .judges import QueueJudge
from .steps import relay

GUARD = 0.6  # of a staffing that passes: slopes say little about fewer, so the search stays above


def find(model: Model, start_from: StartFrom) -> Iterator[Finding]:
    rules = Rules(model)
    Search(rules).compile()  # on a first run, the prover compiles the queue meanwhile
    began, enough = time.monotonic(), walked_staffing(model)
    seeding = Effort(evaluator=time.monotonic() - began)
    judge = QueueJudge(model, model.to_plan * model.operation.min_staff)
    program, improver = Program(rules), None

    def finding(draft: Draft | None = None, penalty: float = 0.0, **more: Any) -> Finding:
        effort = seeding + (improver.effort() if improver else judge.effort() + Effort.of(program))
        candidate = None if draft is None else candidate_of(rules, draft, penalty)
        return Finding(effort, candidate, periods_short=judge.last_short, **more)

    # A roster that still swings is a stopgap: any later one ranks above it.
    best = yield from relay(quick_cover(program, judge, enough), partial(finding, penalty=1.0))
    yield finding(closest_cover(rules, enough) if best is None else best)

    began, proven = time.monotonic(), floors(model, start_from)
    seeding += Effort(evaluator=time.monotonic() - began)
    judge.floors[:] = np.maximum(proven, GUARD * enough)
    improver = Improver(program, judge, enough)
    if best is None:
        best = yield from relay(improver.first_roster(rounds=4), finding)
        if best is None:
            judge.floors[:], judge.calms_swings = proven, False
            best = yield from relay(improver.first_roster(rounds=8), finding)
        if best is None:
            needed = repair_staffing(model, proven)
            yield finding(closest_cover(rules, needed))
            for obstacles, cures in diagnose(rules, judge, needed):
                yield finding(obstacles=obstacles, cures=cures)
            yield finding(diagnosed=True)
        while best is None:
            if improver.is_hopeless:
                return
            best = yield from relay(improver.first_roster(rounds=30), finding)
        yield finding(best)
    yield from relay(improver.cheaper_rosters(best), finding)

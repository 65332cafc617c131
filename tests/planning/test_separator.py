"""How fine a diagram the time left buys."""

from itertools import islice

import numpy as np
import pytest
from builders import build_model

from scheduler.planning.proving.master import MasterProblem
from scheduler.planning.proving.pace import paced_widths
from scheduler.planning.proving.separator import REFINEMENTS
from scheduler.processes.clock import Deadline


def work_of_second_diagram(times_the_first):
    model = build_model(
        1000 + 400 * np.sin(np.arange(12)),
        opens=6,
        handle_time=300,
        shift=[{"name": "short", "length": "2 h"}],
        contract=[{"name": "agents", "shifts": ["short"], "days": 1}],
    )
    master = MasterProblem(model, Deadline(3600))
    [floors] = [update.floors for update in master.seed("best") if update.floors is not None]
    separator, solution = master.separator, master.program.solve(whole=False)
    list(separator.build(floors, REFINEMENTS[0], solution, 3600))
    before, separator._build_work = separator.work, 1.0
    list(separator.build(floors, REFINEMENTS[1], solution, times_the_first))
    return separator.work - before


def test_less_time_buys_a_coarser_diagram_and_too_little_none():
    none, some, whole, no_more = map(work_of_second_diagram, (1, 6, 100, 1000))
    assert 0 == none < some < whole == no_more


@pytest.mark.parametrize(("slowness", "seconds", "narrowest"), [(0.5, 10, 1000), (2, 20, 475), (100, 575, 250)])
def test_a_teams_diagram_narrows_only_if_it_would_be_late(slowness, seconds, narrowest):
    used = []

    def now():
        return slowness * sum(used) / 10_000

    for width in islice(paced_widths(1000, 200, 20, now), 200):
        used.append(width)
    assert (now(), min(used)) == pytest.approx((seconds, narrowest), rel=0.02)

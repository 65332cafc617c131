"""The annealing's own queue, against the exact one."""

import numpy as np
import pytest
from builders import build_model
from numba import njit

from scheduler.model import Staffing
from scheduler.queueing import measure
from scheduler.queueing.tabulated import run_tabulated, tables_of


@pytest.fixture(scope="module")
def run():
    return njit(lambda *arguments: run_tabulated(*arguments))


@pytest.mark.slow
@pytest.mark.parametrize("over", ["period", "instant"])
@pytest.mark.parametrize("end_of_shift", ["hand-over", "finish"])
@pytest.mark.parametrize(("within", "steps", "patience"), [("1 h", 1, None), ("5 min", 3, "1 h"), ("150 min", 2, None)])
def test_lateness_is_that_of_the_exact_queue(run, over, end_of_shift, within, steps, patience):
    random = np.random.default_rng(1)
    model = build_model(
        random.uniform(4, 9, (24, steps)) / steps,
        handle_time=1800,
        patience=patience,
        target={"service_level": 0.8, "within": within, "over": over},
        operation={"end_of_shift": end_of_shift},
    )
    staffing = Staffing.of_on_duty(model, random.integers(2, 6, 24), random.integers(0, 2, 24))
    leaving, tables = staffing.leaving * (end_of_shift == "finish"), tables_of(model, 96)
    states = np.zeros((25, 96), np.float32)
    states[0, 0] = 1
    late = [run(tables, staffing.on_duty, leaving, period, states[period], states[period + 1]) for period in range(24)]
    exact = measure(model, staffing)
    level = exact.min_service_level if over == "instant" else exact.service_level
    assert level.min() < 0.99
    assert 1 - np.array(late) == pytest.approx(level, abs=0.005)

"""The solver among a caller's own solves, signals and failures."""

import _thread
import threading
import time
from types import SimpleNamespace

import highspy
import numpy as np
import pyomo.core as pyo
import pytest

from scheduler.rostering.program import Solution, branch_on_totals
from scheduler.rostering.program.disjunctions import Disjunctions
from scheduler.rostering.program.solver import Solver, linear


def market_split(rows):
    """Cornuéjols and Dawande's problem, which takes hours with six rows."""
    weights = np.random.default_rng(0).integers(0, 100, (rows, 10 * rows)).tolist()
    block = pyo.ConcreteModel()
    block.taken, block.rules = pyo.Var(range(10 * rows), bounds=(0, 1)), pyo.ConstraintList()
    for row in weights:
        block.rules.add(linear(zip(row, block.taken.values(), strict=True)) == sum(row) // 2)
    solver = Solver(block)
    solver.set_whole(list(block.taken.values()), True)
    return block, solver


def test_a_caller_may_use_highs_with_two_threads_before_and_after():
    theirs = highspy.Highs()
    theirs.setOptionValue("output_flag", False)
    theirs.setOptionValue("threads", 2)
    theirs.addVar(0, 1)
    _block, solver = market_split(1)
    try:
        assert theirs.run() == highspy.HighsStatus.kOk
        assert solver.run(True, None, 10)[0] == "optimal"
        assert theirs.run() == highspy.HighsStatus.kOk
    finally:
        highspy.Highs.resetGlobalScheduler(True)


def test_a_failure_is_an_error_and_never_infeasibility(monkeypatch):
    _block, solver = market_split(1)
    monkeypatch.setattr(highspy.Highs, "run", lambda _: highspy.HighsStatus.kError)
    with pytest.raises(RuntimeError, match="HiGHS failed"):
        solver.run(False, None, 10)


def test_a_basis_that_makes_the_solver_fail_is_thrown_away(monkeypatch):
    block, solver = market_split(2)
    solver.set_whole(list(block.taken.values()), False)
    solver.minimise((1, taken) for taken in block.taken.values())
    _, expected = solver.run(False, None, np.inf)
    run = highspy.Highs.run
    monkeypatch.setattr(
        highspy.Highs, "run", lambda highs: highspy.HighsStatus.kError if highs.getBasis().valid else run(highs)
    )
    assert solver.run(False, 100, np.inf) == ("optimal", pytest.approx(expected))


def test_ctrl_c_reaches_the_caller_and_ends_the_solve():
    _block, solver = market_split(6)
    before = set(threading.enumerate())
    threading.Timer(0.2, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        solver.run(True, None, 120)
    deadline = time.monotonic() + 60
    while set(threading.enumerate()) - before and time.monotonic() < deadline:
        time.sleep(0.01)
    assert not set(threading.enumerate()) - before


def test_a_condition_with_no_way_to_meet_it_is_infeasible():
    block, solver = market_split(1)
    Disjunctions(block, solver).add({}, {}, whole=True)
    assert solver.run(True, None, 10) == ("infeasible", None)


def test_an_optimum_a_hair_outside_the_tolerance_is_still_a_solution(monkeypatch):
    _block, solver = market_split(1)
    get_info = highspy.Highs.getInfo

    def doubtful(highs):
        info = get_info(highs)
        info.primal_solution_status = highspy.SolutionStatus.kSolutionStatusInfeasible
        return info

    monkeypatch.setattr(highspy.Highs, "getInfo", doubtful)
    assert solver.run(True, None, 10) == ("optimal", 0) and solver.has_solution


@pytest.mark.parametrize("solution", [Solution("optimal", 5.0), Solution("optimal", None), Solution("stopped", None)])
def test_a_branch_that_is_left_without_a_solution_proves_nothing(solution):
    program = SimpleNamespace(limit_totals=lambda limits: None, solve=lambda whole: solution)
    assert [bound for *_, bound in branch_on_totals(program)] == [-np.inf]


def test_a_method_that_hangs_gives_way_to_another(monkeypatch):
    block, solver = market_split(2)
    solver.set_whole(list(block.taken.values()), False)
    solver.minimise((1, taken) for taken in block.taken.values())
    expected, tried = solver.run(False, None, np.inf), []
    run, get_status = highspy.Highs.run, highspy.Highs.getModelStatus
    monkeypatch.setattr(highspy.Highs, "run", lambda highs: tried.append(highs.getOptions()) or run(highs))
    timed_out = highspy.HighsModelStatus.kTimeLimit
    monkeypatch.setattr(highspy.Highs, "getModelStatus", lambda highs: get_status(highs) if tried[2:] else timed_out)
    assert solver.run(False, 100, np.inf) == ("optimal", pytest.approx(expected[1]))
    assert [(options.solver, options.time_limit < 60) for options in tried] == [
        ("simplex", True),
        ("ipm", True),
        ("simplex", False),
    ]

"""The integer program."""

from . import light_pyomo  # noqa: F401  (before anything imports Pyomo)
from .master import Program
from .solution import Solution
from .totals import branch_on_totals, solve_whole_totals, whole_totals

__all__ = ["Program", "Solution", "branch_on_totals", "solve_whole_totals", "whole_totals"]

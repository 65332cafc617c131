"""Campello and Ingolfsson: the 27 cases, with and without shifts."""

import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from scheduler.commands.batch import batch
from scheduler.experiments.suite import read_suite
from scheduler.model import Model
from scheduler.model.units import HOUR
from scheduler.queueing.chain import UNLIMITED
from scheduler.queueing.kernel import advance
from scheduler.staffing.bound import Ejection, after_change
from scheduler.staffing.methods import staff_by

from . import real_examples
from .parts import PROJECT, prose, table

_ROUNDING = 0.051  # the paper gives costs to one decimal
_CASE = ["mu", "load", "period"]


def section(results: Path) -> Iterator[str]:
    started = time.perf_counter()
    runs = _results("benchmark27", results, fresh=True)
    seconds = time.perf_counter() - started
    yield "## Campello and Ingolfsson"
    yield from _table_1(runs, seconds)
    yield from _text(runs)
    yield from real_examples.section()
    yield from _shifts(_results("speedup27", results, fresh=False))


def finishing_cases() -> list[Model]:
    cases = [case.model for case in read_suite(PROJECT / "models/benchmark27.toml").cases]
    operations = [model.operation.model_copy(update={"end_of_shift": "finish"}) for model in cases]
    return [
        replace(model, settings=model.settings.model_copy(update={"operation": operation}))
        for model, operation in zip(cases, operations, strict=True)
    ]


def finish_figures(method: str) -> tuple[float, float]:
    """The mean cost and the mean least service level under `finish`."""
    found = [staff_by(model, method) for model in finishing_cases()]
    least = [one.coverage.service.min_service_level.min() for one in found]
    return float(np.mean([one.on_duty_hours for one in found])), float(np.mean(least))


def _results(suite: str, results: Path, fresh: bool) -> dict[str, pd.DataFrame]:
    done = batch(PROJECT / f"models/{suite}.toml", out=results / suite, fresh=fresh)
    if done.failures:
        raise RuntimeError(done.failures[0].error)
    return {str(method): rows.set_index(_CASE) for method, rows in done.table().groupby("method")}


def _table_1(runs: dict[str, pd.DataFrame], seconds: float) -> Iterator[str]:
    paper = pd.read_csv(PROJECT / "data/published-27-cases.csv").set_index(_CASE)
    mol, grid, repair = (runs[name].loc[paper.index] for name in ("mol", "repair-paper-grid", "repair"))
    apart = (mol.cost - paper.mol_cost).abs()
    yield "### Table 1"
    yield prose("""
        Costs are in server-hours. The suite `benchmark27` gives each case, and `data/published-27-cases.csv` has the
        paper's.
    """)
    yield table(
        ["", "Published", "Ours"],
        [
            ["MOL's mean cost", f"{paper.mol_cost.mean():.1f}", f"{mol.cost.mean():.1f}"],
            ["Cases in which MOL costs what was published", "", f"{(apart < _ROUNDING).sum()} of 27"],
            ["Repair's mean cost, on the paper's grid", f"{paper.repaired_cost.mean():.1f}", f"{grid.cost.mean():.1f}"],
            ["Cases in which that is no dearer", "", f"{(grid.cost < paper.repaired_cost + _ROUNDING).sum()} of 27"],
            ["Repair's mean cost, with the target met at every instant", "", f"{repair.cost.mean():.1f}"],
            ["Time", "30 s a case", f"{seconds:.0f} s for all 27 cases and {len(runs)} methods"],
        ],
    )
    yield prose(f"""
        MOL's cost comes out when the rate is averaged over 5-minute steps, and a period's highest offered load counts
        both of its ends. The paper does not give its step, which may explain the differences, of at most
        {apart.max():.3g} server-hour.

        The paper's repair seems to check the target only as each step ends, as `repair-paper-grid` does. Just after
        staff fall, service then dips to {grid.min_service_level.mean():.1%} in the mean case. `repair` allows no such
        dip, so it costs more.
    """)


def _text(runs: dict[str, pd.DataFrame]) -> Iterator[str]:
    least = {name: f"{rows.min_service_level.mean():.1%}" for name, rows in runs.items()}
    (h_cost, h_least), (b_cost, b_least) = finish_figures("bound-h"), finish_figures("bound")
    cheaper = 1 - (runs["bound"].cost / runs["mol"].cost).mean()
    yield "### Figures in the text"
    yield table(
        ["Mean of the 27 cases", "Published", "Ours"],
        [
            ["Least service level, the bound", "77.0%", least["bound"]],
            ["Least service level, SIPP (`erlang`)", "2.0%", least["erlang"]],
            ["Least service level, MOL", "83.1%", least["mol"]],
            ["Cases in which the bound meets the target", "1", int(runs["bound"].meets_target.sum())],
            ["The bound is cheaper than MOL by", "2.9%", f"{cheaper:.1%}"],
            ["Under `finish`, cost of the bound with H", "476.8", f"{h_cost:.1f}"],
            ["Under `finish`, cost of the bound with B_I", "485.5", f"{b_cost:.1f}"],
            ["Least service level with H", "39.6%", f"{h_least:.1%}"],
            ["Least service level with B_I", "69.4%", f"{b_least:.1%}"],
        ],
    )
    yield prose(f"""
        Our least service levels are over all instants, so under `hand-over` they lie a little below the paper's. We
        can't trace the difference in the saving on MOL: the paper's other figures put its bound at 543 or 544
        server-hours, and ours is {runs["bound"].cost.mean():.1f}.

        We could not reproduce the bounds under `finish` exactly, as the paper gives neither its search nor the instants
        that it checks. Checking each step only as it begins gives {_checked_as_steps_begin("H"):.1f} and
        {_checked_as_steps_begin("B_I"):.1f}, and the published ones lie between those and ours.
    """)


def _checked_as_steps_begin(ejection: Ejection) -> float:
    costs = []
    for model in finishing_cases():
        state, before, people = np.ones(1), 0, 0
        for period in model.openings[0]:
            servers = 1
            while (end := _passes(model, period, after_change(state, before, servers, ejection), servers)) is None:
                servers += 1
            state, before, people = end, servers, people + servers
        costs.append(people * model.timeline.period / HOUR)
    return float(np.mean(costs))


def _passes(model: Model, period: int, state: np.ndarray, servers: int) -> np.ndarray | None:
    for arrivals, handle_time in zip(model.demand.arrivals[period], model.demand.handle_time[period], strict=True):
        if state[servers:].sum() > 0.2:
            return None
        state, _ = advance(state, arrivals / model.step, 1 / handle_time, 0.0, UNLIMITED, model.step)
    return state


def _shifts(runs: dict[str, pd.DataFrame]) -> Iterator[str]:
    empty, bounded = runs["loop-empty"], [runs["loop-infinite-server"], runs["loop-best"]]
    stopped = sum(int((rows.status == "limit").sum()) for rows in runs.values())
    yield "### The experiment with shifts"
    yield "The suite `speedup27` compares each start with the bound from an empty system."
    yield table(
        ["", "Published", "Ours, from the infinite-server bound", "Ours, from `best`"],
        [
            ["Less time, over all cases", "", *(f"{1 - r.seconds.sum() / empty.seconds.sum():.1%}" for r in bounded)],
            [
                "Less time, in the mean case",
                "86.7%",
                *(f"{1 - (r.seconds / empty.seconds).mean():.1%}" for r in bounded),
            ],
            ["Mean rounds", "31.1 to 2.2", *(f"{empty.rounds.mean():.1f} to {r.rounds.mean():.1f}" for r in bounded)],
            ["Less cost, in the mean case", "0.4%", *(f"{1 - (r.cost / empty.cost).mean():.1%}" for r in bounded)],
        ],
    )
    yield prose(f"""
        The paper says "on average", so both averages are shown. {stopped or "None"} of the {27 * len(runs)} runs hit
        the time limit, and times vary by a few points. The rounds differ because the shifts and the estimate of a
        shortfall [are ours](batch.md#the-textbook-loop), and because we check the target at every instant.
    """)

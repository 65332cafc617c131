"""The two suites in models/, against Table 1 of Campello and Ingolfsson."""

import pandas as pd
import pytest
from builders import PROJECT

from scheduler import batch
from scheduler.experiments.methods import METHODS
from scheduler.experiments.suite import read_suite
from scheduler.experiments.timing import rehearsal_model

ROUNDING = 0.051  # the paper gives costs to one decimal


@pytest.fixture(scope="module")
def results():
    table = batch(PROJECT / "models/benchmark27.toml").table()
    assert (table.status == "done").all()
    table = table.merge(pd.read_csv(PROJECT / "data/published-27-cases.csv"), on=["mu", "load", "period"])
    assert len(table) == 27 * 5
    return {method: rows.set_index("case") for method, rows in table.groupby("method")}


@pytest.mark.slow
def test_mol_costs_what_the_paper_says(results):
    mol = results["mol"]
    assert ((mol.cost - mol.mol_cost).abs() < ROUNDING).sum() >= 25


@pytest.mark.slow
def test_on_the_papers_grid_repair_is_never_dearer(results):
    repair = results["repair-paper-grid"]
    assert (repair.cost < repair.repaired_cost + ROUNDING).all()


def test_repair_meets_the_target_at_every_instant_for_little_more(results):
    repair = results["repair"]
    assert (repair.min_service_level >= 0.8).all()
    assert (results["bound"].cost <= repair.cost).all()
    assert repair.cost.mean() <= 549.5


def test_cost_is_in_server_hours_with_a_count_for_each_period(results):
    for row in pd.concat(results).itertuples():
        servers = [int(count) for count in row.servers.split()]
        assert (len(servers), sum(servers) * row.period) == (12 / row.period, row.cost)


def test_both_suites_have_the_same_cases():
    plain, with_shifts = (read_suite(PROJECT / f"models/{name}27.toml").cases for name in ("benchmark", "speedup"))
    for one, other in zip(plain, with_shifts, strict=True):
        assert one.parameters == other.parameters
        assert (one.model.demand.arrivals == other.model.demand.arrivals).all()
        assert one.model.target == other.model.target
        offered = (one.model.demand.arrivals * one.model.demand.handle_time).sum()
        assert offered / (12 * 3600) == pytest.approx(one.parameters["load"])


@pytest.mark.parametrize("impatient", [False, True])
@pytest.mark.parametrize("method", METHODS)
def test_every_method_can_be_rehearsed(method, impatient):
    """Or its imports and compiling would count as the time of some case."""
    outcome = METHODS[method](rehearsal_model(impatient), 600)
    assert outcome.cost > 0
    assert not outcome.hit_limit

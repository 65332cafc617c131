"""The papers' key figures. Those of Table 1 in Campello and Ingolfsson are tested with the suites."""

import numpy as np
import pytest
from builders import PROJECT

from benchmarks.published import campello, jennings, liu_whitt, real_examples
from scheduler.experiments.suite import read_suite
from scheduler.staffing.methods import staff_by


@pytest.mark.slow
@pytest.mark.parametrize(("method", "published"), [("bound", 0.77), ("erlang", 0.02), ("mol", 0.831)])
def test_least_service_levels_of_the_27_cases(method, published):
    cases = read_suite(PROJECT / "models/benchmark27.toml").cases
    least = [staff_by(case.model, method).coverage.service.min_service_level.min() for case in cases]
    assert np.mean(least) == pytest.approx(published, abs=0.005)


@pytest.mark.slow
@pytest.mark.parametrize(("method", "published"), [("bound-h", 476.8), ("bound", 485.5)])
def test_bounds_under_finish_are_within_a_percent(method, published):
    assert campello.finish_figures(method)[0] == pytest.approx(published, rel=0.01)


def test_the_repaired_bound_is_cheaper_than_mol_in_an_emergency_department():
    bound, repair, mol = (staff_by(real_examples.emergency(3), method) for method in ("bound", "repair", "mol"))
    assert [one.coverage.service.meets_target for one in (bound, repair, mol)] == [False, True, True]
    assert bound.on_duty_hours < repair.on_duty_hours < mol.on_duty_hours


@pytest.mark.slow
@pytest.mark.parametrize(("method", "servers"), [("normal", (34, 42)), ("psa", (15, 60)), ("ssa", (38, 38))])
def test_servers_for_a_rate_that_swings_fast(method, servers):
    assert jennings.outcome((30, 20, 5), 0.1, method).servers == servers


def test_the_start_up_example():
    on_duty = staff_by(jennings.start_up(), "normal").coverage.staffing.on_duty
    assert on_duty[:7].tolist() == [77, 103, 112, 115, 117, 117, 117]


@pytest.mark.slow
@pytest.mark.parametrize(("rate", "alpha", "published"), [row for row in jennings.TABLE_4 if row[0][0] < 100])
def test_table_4(rate, alpha, published):
    lowest, highest = jennings.outcome(rate, alpha).delay
    assert highest == pytest.approx(published[1], abs=0.0051)
    assert lowest == pytest.approx(published[0], abs=0.03)


@pytest.mark.slow
@pytest.mark.parametrize("alpha", [0.1, 0.05, 0.02])
def test_table_ec4(alpha):
    """One server moves abandonment by about a tenth."""
    curves = {rule: liu_whitt.exact_curves(alpha, rule) for rule in ("DIS-MOL", "Garnett 1", "Garnett 2")}
    for rule, (abandon, _, delay) in curves.items():
        published = liu_whitt.TABLE_EC4[alpha, rule]
        assert (abandon.mean(), delay.mean()) == pytest.approx((published[0][0], published[2][0]), rel=0.1)
    published_range = liu_whitt.TABLE_EC4[alpha, "DIS-MOL"][0][1]
    assert np.ptp(curves["DIS-MOL"][0]) < min(np.ptp(curves["Garnett 1"][0]), published_range)
    assert np.ptp(curves["DIS-MOL"][2]) > np.ptp(curves["Garnett 1"][2])


@pytest.mark.parametrize(("case", "published"), liu_whitt.TABLE_EC5.items())
def test_table_ec5(case, published):
    assert liu_whitt.steady_row(*case) == pytest.approx(published, abs=5e-5)


@pytest.mark.slow
@pytest.mark.parametrize(("service", "patience"), [("M", "M"), ("H2", "E2"), ("D", "H2")])
def test_abandonment_stays_flat_under_dis_mol(service, patience):
    assert liu_whitt.hourly_abandonment(0.1, service, patience, "dis-mol", runs=500) == pytest.approx(0.1, rel=0.2)

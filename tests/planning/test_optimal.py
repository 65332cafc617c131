import pytest
from builders import build_model
from enumeration import least_cost, random_case

from scheduler.planning.loop import solve


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(30))
def test_tiny_cases_reach_the_enumerated_optimum_and_prove_it(seed):
    model = random_case(seed)
    plan = solve(model, 30)
    optimum = least_cost(model, plan.cost + 1e-6)
    assert plan.status == "optimal"
    assert plan.cost == pytest.approx(optimum)
    assert max(step.lower_bound or 0 for step in plan.history) <= optimum + 1e-9


@pytest.mark.parametrize("start_from", ["empty", "infinite-server", "best"])
def test_every_starting_bound_leads_to_the_same_optimum(start_from):
    model = random_case(3)
    plan = solve(model, 30, start_from=start_from)
    assert (plan.status, plan.cost) == ("optimal", pytest.approx(least_cost(model, plan.cost + 1e-6)))


def test_a_cyclic_day_with_night_shifts():
    shift = {"name": "twelve", "length": "12 h"}
    model = build_model(
        [4, 9, 14, 6],
        period="6 h",
        handle_time=3000,
        target={"service_level": 0.8, "within": "1 h"},
        operation={"cyclic": True},
        shift=[shift],
        contract=[{"name": "all", "shifts": ["twelve"], "days": 1}],
    )
    plan = solve(model, 30)
    assert (plan.status, plan.cost) == ("optimal", least_cost(model, plan.cost))


def test_an_optimum_is_worked_out_on_paper():
    """With no customers to speak of, `min_staff` = 2 over 8 hours takes four shifts of 4 hours at 10 an hour."""
    model = build_model(
        [0.01] * 8,
        opens=8,
        operation={"min_staff": 2},
        shift=[{"name": "half", "length": "4 h"}],
        contract=[{"name": "casual", "shifts": ["half"], "days": 1, "hourly_cost": 10}],
    )
    plan = solve(model, 30)
    assert (plan.status, plan.cost, plan.lower_bound, plan.people, plan.paid_hours) == ("optimal", 160, 160, 4, 16)

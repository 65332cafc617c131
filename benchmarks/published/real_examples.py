"""Campello and Ingolfsson's emergency department and call centre, as far as the paper gives their inputs."""

import math
from collections.abc import Iterator

from scheduler.model import Model
from scheduler.queueing.simulation import simulate_service
from scheduler.staffing.methods import staff_by

from .parts import model_of, prose, table, wave

_DAILY = math.pi / 12


def emergency(hours: int) -> Model:
    target = {"service_level": 0.8, "within": "1 h", "over": "instant"}
    rates = wave(3.5, 2.5, _DAILY, delay="9 h", step="1 h")
    return model_of(rates, target, {"period": f"{hours} h", "cyclic": True}, handle_time="30 min")


def call_centre() -> Model:
    handle_time = {"distribution": "beta", "low": "8 s", "high": "660 s", "alpha": 2.797, "beta": 27.098}
    rates, target = wave(80, 70, _DAILY, delay="9 h", step="1 h"), {"service_level": 0.8, "within": "20 s"}
    return model_of(rates, target, {"period": "1 h", "cyclic": True}, handle_time=handle_time)


def section() -> Iterator[str]:
    yield "### The emergency department and the call centre"
    yield prose("""
        The paper gives their rates and results only as graphs, so we use a daily sinusoid of our own and check its
        findings.

        The emergency department has 1 to 6 arrivals an hour, a mean service time of 30 min, and a target of 80% within
        an hour. Each cell has the day's hours on duty, and the least service level.
    """)
    methods = ["mol", "bound", "repair"]
    rows = [[f"{hours} h", *(_scored(emergency(hours), method) for method in methods)] for hours in (3, 2, 1)]
    yield table(["Period", *(f"`{method}`" for method in methods)], rows)
    yield prose("""
        As in the paper, MOL meets the target, the bound does not, and the repaired bound is cheaper than MOL. The bound
        assumes that no queue builds up, though an hour allows a long one, and assumes the best of the next period.

        The call centre has 10 to 150 calls an hour, and answers 80% within 20 s. Service levels are simulated, with
        handle times of 8 s + 652 s × Beta(2.797, 27.098). `isa` stands for the paper's staffing by simulation.
    """)
    model = call_centre()
    found = {method: staff_by(model, method) for method in ("bound", "isa", "repair")}
    rows = []
    for method, one in found.items():
        apart = abs(one.coverage.staffing.on_duty - found["bound"].coverage.staffing.on_duty)
        level = simulate_service(model, one.coverage.staffing, 2000, seed=1).service.service_level.min()
        rows.append([f"`{method}`", f"{one.on_duty_hours:g}", str((apart > 0).sum()), apart.max(), f"{level:.1%}"])
    yield table(["Method", "Hours on duty", "Hours unlike the bound", "By at most", "Worst hour's service level"], rows)
    yield prose("""
        The paper's bound also differs by one person at most, but in only 4 hours of 24. Its rates are not ours, and in
        two hours its staffing lies below the bound.
    """)


def _scored(model: Model, method: str) -> str:
    found = staff_by(model, method)
    service = found.coverage.service
    return (
        f"{found.on_duty_hours:g}, {'overloaded' if service.overloaded else f'{service.min_service_level.min():.0%}'}"
    )

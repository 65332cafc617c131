"""Liu and Whitt: abandonment held steady under λ = 100 + 20 sin t."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from scheduler.arrays import Floats
from scheduler.model import Model, Staffing
from scheduler.queueing import Trajectory
from scheduler.queueing.erlang import steady_state
from scheduler.queueing.kernel import keep_waiting
from scheduler.queueing.simulation import simulate_service
from scheduler.staffing.methods import staff_by

from .parts import model_of, prose, table, wave

_PERIODS_AN_HOUR = 20
_WATCHED = slice(3 * _PERIODS_AN_HOUR, 20 * _PERIODS_AN_HOUR)
_RUNS = 2000

# By α and rule: the time average and the range, of abandonment, the wait had they stayed, and delay.
TABLE_EC4 = {
    (0.1, "Garnett 2"): ((0.111, 0.044), (0.237, 0.110), (0.944, 0.032)),
    (0.1, "Garnett 1"): ((0.101, 0.041), (0.213, 0.093), (0.928, 0.044)),
    (0.1, "DIS-MOL"): ((0.101, 0.013), (0.213, 0.029), (0.929, 0.083)),
    (0.05, "Garnett 2"): ((0.050, 0.022), (0.102, 0.053), (0.726, 0.091)),
    (0.05, "Garnett 1"): ((0.044, 0.019), (0.090, 0.041), (0.692, 0.068)),
    (0.05, "DIS-MOL"): ((0.046, 0.014), (0.093, 0.026), (0.696, 0.114)),
    (0.02, "Garnett 2"): ((0.020, 0.011), (0.040, 0.018), (0.437, 0.072)),
    (0.02, "Garnett 1"): ((0.019, 0.0083), (0.035, 0.019), (0.408, 0.095)),
    (0.02, "DIS-MOL"): ((0.018, 0.0073), (0.036, 0.017), (0.412, 0.103)),
}

# By α and arrival rate: the servers s, and abandonment with s and with s − 1.
TABLE_EC5 = {
    (0.2, 20): (17, 0.1681, 0.2095),
    (0.2, 100): (81, 0.1901, 0.2001),
    (0.2, 1000): (801, 0.199, 0.2),
    (0.1, 20): (19, 0.0997, 0.1312),
    (0.1, 100): (91, 0.0945, 0.1034),
    (0.1, 1000): (901, 0.099, 0.1),
    (0.01, 20): (26, 0.0072, 0.0112),
    (0.01, 100): (108, 0.0088, 0.0106),
    (0.01, 1000): (1001, 0.01, 0.0105),
    (0.005, 20): (27, 0.0045, 0.0072),
    (0.005, 100): (111, 0.0049, 0.006),
    (0.005, 1000): (1015, 0.0049, 0.0052),
}

SHAPES: dict[str, dict[str, Any]] = {
    "M": {},
    "D": {"distribution": "deterministic"},
    "E2": {"distribution": "erlang", "phases": 2},
    "H2": {"distribution": "hyperexponential", "cv": 2},
}


def example(target: dict[str, Any], service: str = "M", patience: str = "M") -> Model:
    times = {"handle_time": SHAPES[service] | {"mean": "1 h"}, "patience": SHAPES[patience] | {"mean": "2 h"}}
    operation = {"period": f"{60 // _PERIODS_AN_HOUR} min", "min_staff": 0}
    return model_of(wave(100, 20, 1, open_for="22 h"), target, operation, **times)


def exact_curves(alpha: float, rule: str) -> list[Floats]:
    """Abandonment, the wait had they stayed, and the chance of delay, by quarter of an hour."""
    target: dict[str, Any] = {"max_abandon": alpha}
    if rule == "Garnett 1":
        target = {"service_level": 1 - float(exact_curves(alpha, "DIS-MOL")[2].mean()), "within": "0 s"}
    coverage = staff_by(example(target), "dis-mol" if rule == "DIS-MOL" else "square-root").coverage
    service = coverage.service
    curves = [service.abandon, _hours_had_they_stayed(coverage.model, coverage.staffing), 1 - service.service_level]
    return [curve[_WATCHED].reshape(-1, _PERIODS_AN_HOUR // 4).mean(axis=1) for curve in curves]


def hourly_abandonment(alpha: float, service: str, patience: str, method: str, runs: int = _RUNS) -> Floats:
    model = example({"max_abandon": alpha}, service, patience)
    abandon = simulate_service(model, staff_by(model, method).coverage.staffing, runs, seed=1).service.abandon
    return abandon[_WATCHED].reshape(-1, _PERIODS_AN_HOUR).mean(axis=1)


def steady_row(alpha: float, rate: int) -> tuple[int, float, float]:
    model = model_of({"mean": rate, "open_for": "1 h"}, {"max_abandon": alpha}, {"period": "1 h"}, patience="2 h")
    servers = int(staff_by(model, "erlang").coverage.staffing.on_duty[0])
    return servers, *(steady_state(count, rate, 1, patience=2).abandon for count in (servers, servers - 1))


def _hours_had_they_stayed(model: Model, staffing: Staffing) -> Floats:
    queue, waits = Trajectory(model), np.zeros(model.timeline.periods)
    queue.update(staffing)
    for period in range(_WATCHED.start, _WATCHED.stop):
        ahead = queue.starts[period]
        for servers in staffing.on_duty[period:][model.demand.open[period:]].tolist():
            ahead, waited = keep_waiting(ahead, 1.0, 0.5, 0.0, servers, 1 / _PERIODS_AN_HOUR)
            waits[period] += waited
    return waits


def section() -> Iterator[str]:
    yield "## Liu and Whitt"
    yield prose(f"""
        The rate is 100 + 20 sin t, the mean service time 1 and the mean patience 2. Staff change every
        {1 / _PERIODS_AN_HOUR:g}, and figures are for t from 3 to 20.
    """)
    yield "### Table EC.4"
    yield prose("""
        Each cell has the time average, then the highest less the lowest in brackets. Garnett 1 is `square-root` aimed
        at the delay probability that DIS-MOL gives. Garnett 2 is `square-root` aimed at an abandonment of α.
    """)
    rows = []
    for (alpha, rule), published in TABLE_EC4.items():
        if alpha == 0.05:  # it lies between the other two, and shows nothing more
            continue
        ours = [(curve.mean(), np.ptp(curve)) for curve in exact_curves(alpha, rule)]
        cells = [f"{mean:.3f} ({spread:.3f})" for pair in zip(published, ours, strict=True) for mean, spread in pair]
        rows.append([alpha, rule, *cells])
    header = ["α", "Rule", "P(abandon), published", "Ours", "E[W], published", "Ours", "P(delay), published", "Ours"]
    yield table(header, rows, text_columns=2)
    yield prose("""
        As in the paper, DIS-MOL keeps abandonment and the wait flattest, and the Garnett rules the delay. Its ranges
        are simulated, so noise widens them; ours are exact. The averages differ by about one server's worth. The
        paper's servers stay until the next service ends, its staffing changes at any moment, and its Garnett 2 takes
        one β from the mean rate.
    """)

    yield "### Table EC.5"
    same = sum(
        tuple(round(value, 4) for value in steady_row(*case)) == published for case, published in TABLE_EC5.items()
    )
    yield prose(f"""
        The table has the fewest servers who keep abandonment within α in steady state, and the abandonment with them
        and with one fewer. `erlang` gives the same, to four decimals, in {same} of its {len(TABLE_EC5)} rows.
    """)

    yield "### Abandonment stays flat"
    yield prose(f"""
        Each cell has the mean, then the lowest and highest of the hours, over {_RUNS:,} simulated days. M is
        exponential, D deterministic, E2 Erlang with 2 phases, and H2 hyperexponential with a cv of 2.
    """)
    rows = []
    for service, patience in [("M", "M"), ("H2", "E2"), ("D", "H2")]:
        for alpha in (0.1, 0.02):
            curves = [hourly_abandonment(alpha, service, patience, method) for method in ("dis-mol", "dis", "psa")]
            cells = [f"{curve.mean():.3f} ({curve.min():.3f} to {curve.max():.3f})" for curve in curves]
            rows.append([service, patience, alpha, *cells])
    yield table(["Service", "Patience", "α", "`dis-mol`", "`dis`", "`psa`"], rows, text_columns=3)
    yield prose("""
        As the paper says, `dis-mol` holds abandonment near α, `dis` is enough only at 0.1, and PSA swings widely. The
        steady state of `dis-mol` takes service as exponential, so abandonment is lower where service varies less. For
        H2 and E2 the paper has 0.093 and 0.019 (Table EC.2): it approximates that steady state, and its servers stay on
        a little.
    """)

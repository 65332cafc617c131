"""Jennings, Mandelbaum, Massey and Whitt: the normal rule against PSA and SSA."""

from collections.abc import Iterator
from dataclasses import dataclass

from scheduler.model import Model
from scheduler.queueing.erlang import erlang_c
from scheduler.queueing.heavy_traffic import refined_delay_probability
from scheduler.staffing.methods import staff_by

from .parts import model_of, prose, table, wave

_PERIODS_AN_HOUR = 100
_WARM_UP = 8  # hours

# The rate's mean, amplitude and frequency, α, and the range of delay probabilities.
TABLE_4 = [
    ((20, 10, 1), 0.1, (0.09, 0.13)),
    ((400, 40, 0.2), 0.1, (0.12, 0.13)),
    ((3, 2, 1), 0.1, (0.06, 0.12)),
    ((20, 10, 1), 0.4, (0.52, 0.58)),
]


@dataclass(frozen=True)
class Outcome:
    servers: tuple[int, int]
    delay: tuple[float, float]
    mean_delay: float


def outcome(rate: tuple[float, float, float], alpha: float, method: str = "normal") -> Outcome:
    """Over a whole number of cycles after the warm-up."""
    sinusoid, days = wave(*rate), 2 if rate[2] < 1 else 1
    model = model_of(sinusoid, _target(alpha), {"period": f"{3600 // _PERIODS_AN_HOUR} s"}, days=days)
    coverage, cycle = staff_by(model, method).coverage, float(sinusoid["cycle"].split()[0])
    watched = slice(-round((24 * days - _WARM_UP) // cycle * cycle * _PERIODS_AN_HOUR), None)
    servers, delay = coverage.staffing.on_duty[watched], 1 - coverage.service.service_level[watched]
    highest = 1 - coverage.service.min_service_level[watched].min()
    return Outcome((int(servers.min()), int(servers.max())), (float(delay.min()), float(highest)), float(delay.mean()))


def start_up() -> Model:
    return model_of({"mean": 100, "open_for": "7 h"}, _target(0.05), {"period": "1 h"})


def _target(alpha: float) -> dict[str, object]:
    return {"service_level": 1 - refined_delay_probability(alpha), "within": "0 s", "over": "instant"}


def _span(ends: tuple[float, float], digits: int = 2) -> str:
    return " to ".join(dict.fromkeys(f"{end:.{digits}f}" for end in ends))


def section() -> Iterator[str]:
    yield "## Jennings, Mandelbaum, Massey and Whitt"
    yield prose(f"""
        The paper changes staff at any moment. We do so every {1 / _PERIODS_AN_HOUR:g} of a mean service time, and leave
        out at least the first {_WARM_UP} mean service times. The target is the refined delay probability of its α.
    """)
    yield "### λ = 30 + 20 sin 5t"
    published = {
        "normal": ("34 to 42", "near 0.13"),
        "psa": ("15 to 60", "0 to 1, mean 0.46"),
        "ssa": ("38", "0.04 to 0.30"),
    }
    rows = []
    for method, (servers, delay) in published.items():
        ours = outcome((30, 20, 5), 0.1, method)
        rows.append(
            [f"`{method}`", servers, _span(ours.servers, 0), delay, f"{_span(ours.delay)}, mean {ours.mean_delay:.2f}"]
        )
    yield table(["Method", "Servers, published", "Ours", "Delay probability, published", "Ours"], rows)

    yield "### The start-up example"
    staffing = staff_by(start_up(), "normal").coverage.staffing.on_duty[:7]
    yield table(
        ["", "Published", "Ours"],
        [
            ["Servers in the first 7 intervals", "77, 103, 112, 115, 117, 117, 117", ", ".join(map(str, staffing))],
            ["Refined delay probability for α = 0.05", "0.062", f"{refined_delay_probability(0.05):.3f}"],
            [
                "Steady-state delay with 116, 117, 118 servers",
                "0.078, 0.064, 0.052",
                ", ".join(f"{erlang_c(servers, 100):.3f}" for servers in (116, 117, 118)),
            ],
        ],
    )

    yield "### Table 4"
    rows = [
        [
            "{} + {} sin {}t".format(*rate).replace(" 1t", " t"),
            f"{alpha}",
            _span(delay),
            _span(outcome(rate, alpha).delay, 3),
        ]
        for rate, alpha, delay in TABLE_4
    ]
    yield table(["Arrival rate", "α", "Delay probability, published", "Ours"], rows)
    methods, rows = ("normal", "lagged-psa", "psa"), []
    for name, rate, means in [
        ("20 + 10 sin t", (20, 10, 1), ("0.089", "0.151", "0.264")),
        ("400 + 40 sin 0.2t", (400, 40, 0.2), ("0.117", "0.123", "0.140")),
    ]:
        pairs = zip(methods, means, strict=True)
        rows.append([name, *(f"{mean} ({outcome(rate, 0.1, method).mean_delay:.3f})" for method, mean in pairs)])
    yield "For the first two rows, the text adds mean delay probabilities. Ours are in brackets."
    yield table(["Arrival rate", *(f"`{method}`" for method in methods)], rows)
    yield prose("""
        Our lowest delays come briefly after a server is added, so the paper may have sampled between them. Our means
        are higher: the paper's for `normal` lie below its own ranges, so they seem to include the empty start.
    """)

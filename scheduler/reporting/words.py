"""Numbers and targets in words, alike on the page and in the terminal."""

import math
from collections.abc import Sequence

from scheduler.model import Target
from scheduler.model.units import HOUR, MINUTE, duration_text


def amount(value: float) -> str:
    """Such as 327,376 or 41.25."""
    return f"{value:,.0f}" if abs(value) >= 10_000 else f"{value:,.2f}".rstrip("0").rstrip(".")


def amounts(values: Sequence[float]) -> list[str]:
    """A column of them, with the same number of decimals in each."""
    digits = (
        0 if max(values, default=0) >= 1_000 else max((len(amount(v).partition(".")[2]) for v in values), default=0)
    )
    return [f"{value:,.{digits}f}" for value in values]


def amount_down(value: float) -> str:
    """For a lower bound, which rounding must not raise."""
    scale = 1 if abs(value) >= 10_000 else 100
    return amount(math.floor(value * scale + 1e-6) / scale)


def count(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def percent(share: float, digits: int = 1) -> str:
    return f"{100 * share:.{digits}f}%"


def percent_down(share: float, digits: int = 1) -> str:
    """For a service level, so that 79.96% is not shown as a target of 80% met."""
    return percent(math.floor(share * 10 ** (digits + 2) + 1e-9) / 10 ** (digits + 2), digits)


def percent_up(share: float, digits: int = 1) -> str:
    """For a share that is promised not to be passed."""
    return percent(math.ceil(share * 10 ** (digits + 2) - 1e-9) / 10 ** (digits + 2), digits)


def wait_text(seconds: float) -> str:
    if not math.isfinite(seconds):
        return "unlimited"
    if seconds < 2 * MINUTE:
        return f"{seconds:.1f} s"
    return f"{seconds / MINUTE:.1f} min" if seconds < 2 * HOUR else f"{seconds / HOUR:,.1f} h"


def target_text(target: Target) -> str:
    """Such as "80% served within 20 s, in every period"."""
    parts = []
    if target.service_level is not None:
        wait = f"within {duration_text(target.within)}" if target.within else "at once"
        parts.append(f"{100 * target.service_level:g}% served {wait}")
    if target.max_mean_wait is not None:
        parts.append(f"a mean wait of at most {duration_text(target.max_mean_wait)}")
    if target.max_abandon is not None:
        parts.append(f"at most {100 * target.max_abandon:g}% giving up")
    if target.max_occupancy is not None:
        parts.append(f"occupancy of at most {100 * target.max_occupancy:g}%")
    where = {"instant": "at every instant", "period": "in every period"}.get(target.over, f"over each {target.over}")
    floor = f", with no period's service level below {100 * target.worst_period:g}%" if target.worst_period else ""
    return f"{listed(parts)}, {where}{floor}"


def listed(items: list[str]) -> str:
    return " and ".join([", ".join(items[:-1]), items[-1]]) if len(items) > 1 else "".join(items)

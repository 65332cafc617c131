"""Service under any distributions, estimated from independent runs of the whole horizon."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np
from scipy.special import ndtri, stdtrit

from scheduler.arrays import Bools, Floats, Ints
from scheduler.model import Model, Staffing
from scheduler.model.demand import Counted
from scheduler.model.target import spans_of

from .counts import draw_counts
from .events import ABANDON, BUSY, COUNT, LATE, TALLIES, WAIT, Setting, run_opening, source_of
from .laws import law_of
from .service import Service

CONFIDENCE = 0.95
_FEWEST_STEPS = 4  # in a period, each with a probe at its end
_WARM_UP = 30  # mean handle times or patiences that an endless queue runs before it is watched; a lap at least

# In the order of the measures below: the key of `Service`, the model's key, and the tally's column.
_MEASURES = [
    ("service_level", "service_level", LATE),
    ("mean_wait", "max_mean_wait", WAIT),
    ("abandon", "max_abandon", ABANDON),
    ("occupancy", "max_occupancy", BUSY),
]
_COLUMNS = [column for *_, column in _MEASURES]
_MOST = np.array([1, np.inf, 1, 1])


@dataclass(frozen=True, eq=False)
class Estimate:
    """Values with their 95% confidence intervals."""

    value: Floats
    low: Floats
    high: Floats


@dataclass(frozen=True, eq=False)
class Simulated:
    service: Service  # its `misses` are beyond chance: 95% sure of all of them together
    by_period: dict[str, Estimate]  # by the names in `Service`
    overall: dict[str, Estimate]
    unclear: Bools  # periods that are neither surely short nor within every target by their own interval
    replications: int
    seed: int
    customers: int
    confidence: float = CONFIDENCE


def runs_of(model: Model, staffing: Staffing, seed: int, census: bool = False) -> Iterator[Floats]:
    """The tally of one run after another. With one seed, every staffing meets the same customers.

    Demand that is `Counted` is replayed: its counts are kept, and only their instants are drawn.
    """
    setting, periods = _setting_of(model, census), model.timeline.periods
    customers, staff = np.random.default_rng(seed).spawn(2)
    on_duty = staffing.on_duty.astype(np.int64)
    leaving = staffing.leaving.astype(np.int64) * (model.operation.end_of_shift == "finish")
    before = after = 0
    if model.never_closes:
        slowest = max(setting.handle_time.max(), 1 / model.patience_rate if model.patience_rate else 0)
        before = min(math.ceil(_WARM_UP * slowest / model.timeline.length), 1000) * periods
        after = 2 * periods
    orders = [np.pad(opening, (before, after), "wrap") for opening in model.openings if len(opening)]
    while True:
        if isinstance(model.demand, Counted):
            counts = draw_counts(model.demand, setting.arrivals.shape[1], customers)
            setting = setting._replace(arrivals=counts, is_counted=True)
        tally = np.zeros((periods, setting.arrivals.shape[1] + 2, TALLIES))
        for order in orders:
            run_opening(setting, on_duty, leaving, order, (before, len(order) - after), tally, customers, staff)
        yield tally


def replications_for(model: Model, customers: float, fewest: int, most: int) -> int:
    """As many runs as serve about this many customers. A step costs as much as a few of them."""
    steps = model.demand.open.sum() * max(model.demand.arrivals.shape[1], _FEWEST_STEPS)
    work = (model.demand.arrivals.sum() + 10 * steps) * (2 if model.never_closes else 1)
    return int(np.clip(float(f"{customers / max(work, 1):.1g}"), fewest, most))


def simulate_service(
    model: Model, staffing: Staffing, replications: int, seed: int, on_run: Callable[[int], None] | None = None
) -> Simulated:
    """Definitions are those of `measure`. The worst instant is the worst of each period's five or more probes."""
    spans, on_duty = _spans(model), staffing.on_duty
    busy = model.demand.per_period > 0
    fine, by_span, whole = _Ratios(), _Ratios(), _Ratios()
    first_of_span = np.flatnonzero(np.diff(spans, prepend=-1))
    for done, tally in enumerate(islice(runs_of(model, staffing, seed), replications), 1):
        totals, counts = tally[..., _COLUMNS], tally[..., [COUNT] * len(_COLUMNS)]
        counts[:, 0, -1] = 1  # occupancy is a mean over time
        fine.add(totals, counts)
        weights = np.c_[np.ones((len(spans), len(_COLUMNS) - 1)), on_duty * model.demand.open]
        totals, counts = totals[:, 0] * weights, counts[:, 0] * weights
        whole.add(totals.sum(axis=0), counts.sum(axis=0))
        by_span.add(*(np.add.reduceat(part * busy[:, None], first_of_span) for part in (totals, counts)))
        if on_run:
            on_run(done)

    means, lows, highs = fine.interval(CONFIDENCE)
    by_period = _estimates(means[:, 0], lows[:, 0], highs[:, 0])
    worst = [np.where(busy[:, None], part.max(axis=1), 0.0) for part in (means, lows, highs)]
    by_period["min_service_level"] = _estimates(*worst)["service_level"]
    misses, unclear = _judge(model, fine, by_span)
    misses["min_staff"] = model.to_plan & (on_duty < model.operation.min_staff)
    values = {name: estimate.value for name, estimate in by_period.items()}
    service = Service(misses=misses, truncation_error=0.0, overloaded=False, **values)
    overall, customers = _estimates(*whole.interval(CONFIDENCE)), int(whole.sums[1, 0])
    return Simulated(service, by_period, overall, unclear & ~service.short, replications, seed, customers)


class _Ratios:
    """Totals over counts, pooled over runs. Customers of one run are not independent, but runs are."""

    def __init__(self) -> None:
        self.runs = 0
        self.sums: Floats = np.zeros(())

    def add(self, totals: Floats, counts: Floats) -> None:
        self.runs += 1
        self.sums = self.sums + np.array([totals, counts, totals * totals, totals * counts, counts * counts])

    def interval(self, confidence: float) -> tuple[Floats, Floats, Floats]:
        """Student's interval by the delta method. For a share, it is at least as wide as Wilson's."""
        total, count, total_squares, products, count_squares = self.sums
        tail, runs = (1 - confidence) / 2, self.runs
        with np.errstate(all="ignore"):
            mean = np.where(count > 0, total / count, 0.0)
            squares = np.maximum(total_squares - 2 * mean * products + mean**2 * count_squares, 0)
            error = np.nan_to_num(stdtrit(runs - 1, 1 - tail) * np.sqrt(squares * runs / (runs - 1)) / count)
            low, high = mean - error, mean + error
            # Where nobody at all was late, the runs agree and still prove little.
            doubt, is_share = ndtri(tail) ** 2 / count, np.isin(_COLUMNS, [LATE, ABANDON]) & (count > 0)
            centre, spread = mean + doubt / 2, np.sqrt(doubt * mean * (1 - mean) + doubt**2 / 4)
            low = np.where(is_share, np.minimum(low, (centre - spread) / (1 + doubt)), low)
            high = np.where(is_share, np.maximum(high, (centre + spread) / (1 + doubt)), high)
        return np.clip(mean, 0, _MOST), np.clip(low, 0, _MOST), np.clip(high, 0, _MOST)


def _estimates(means: Floats, lows: Floats, highs: Floats) -> dict[str, Estimate]:
    found = {name: Estimate(means[..., i], lows[..., i], highs[..., i]) for i, (name, *_) in enumerate(_MEASURES)}
    late = found["service_level"]
    return found | {"service_level": Estimate(1 - late.value, 1 - late.high, 1 - late.low)}


def _spans(model: Model) -> Ints:
    return spans_of(model.target.over if model.settings.target else "period", model.timeline)


def _judge(model: Model, fine: _Ratios, by_span: _Ratios) -> tuple[dict[str, Bools], Bools]:
    """The periods that surely miss each target, and those whose own interval reaches past one."""
    target, judged = model.settings.target, model.to_plan & (model.demand.per_period > 0)
    if target is None:
        return {}, np.zeros_like(judged)
    limits = [(key, i, target.is_averaged) for i, (_, key, _) in enumerate(_MEASURES) if getattr(target, key)]
    limits += [("worst_period", 0, False)] if target.worst_period else []
    spans, instants = _spans(model), fine.sums.shape[2] if target.over == "instant" else 1

    # Among hundreds of periods some look short by chance, so the doubt is shared out (Bonferroni).
    tests = sum(len(set(spans[judged])) if is_averaged else judged.sum() * instants for *_, is_averaged in limits)
    sure = 1 - (1 - CONFIDENCE) / max(tests, 1)

    def by_period(is_averaged: bool, confidence: float, side: int) -> Floats:
        if is_averaged:
            return by_span.interval(confidence)[side][spans]
        return fine.interval(confidence)[side][:, :instants].max(axis=1)

    misses, unclear = {}, np.zeros_like(judged)
    for key, i, is_averaged in limits:
        ceiling = 1 - getattr(target, key) if _COLUMNS[i] == LATE else getattr(target, key)
        misses[key] = judged & (by_period(is_averaged, sure, 1)[:, i] > ceiling)
        unclear |= judged & (by_period(is_averaged, CONFIDENCE, 2)[:, i] > ceiling)
    return misses, unclear


def _setting_of(model: Model, census: bool) -> Setting:
    given, target, demand = model.settings.demand, model.settings.target, model.demand
    cuts = math.ceil(_FEWEST_STEPS / demand.arrivals.shape[1])
    return Setting(
        arrivals=np.ascontiguousarray(demand.arrivals.repeat(cuts, axis=1) / cuts),
        handle_time=np.ascontiguousarray(demand.handle_time.repeat(cuts, axis=1), float),
        step=model.step / cuts,
        within=float(target.within or 0.0) if target else 0.0,
        work=source_of(law_of(given.handle_time)),
        patience=source_of(law_of(given.patience)),
        mean_patience=float(given.patience.mean) if given.patience else np.inf,
        census=census,
    )

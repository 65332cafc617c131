"""Rules that tie one key of a model to another."""

from collections.abc import Iterator

from .conflict import Conflict, Key
from .demand_settings import DemandSettings
from .limits import (
    LONGEST_HANDLE_TIME,
    LONGEST_WITHIN,
    MOST_COVERED_PERIODS,
    MOST_DUTIES,
    MOST_PERIODS,
    MOST_STEPS,
    SHORTEST_HANDLE_TIME,
)
from .settings import Settings
from .timeline import Timeline
from .units import DAY, clock_text, duration_text
from .work_consistency import work_conflicts


def conflicts(settings: Settings) -> Iterator[Conflict]:
    """What can be told from the model file alone."""
    if settings.has_demand or not settings.is_cover_only:
        yield from _source(settings.demand)
    is_only_to_forecast = settings.demand.history and settings.target is None and not settings.shift
    if not settings.is_cover_only and not is_only_to_forecast:
        yield from _target(settings)
    yield from _durations(settings)
    yield from work_conflicts(settings)
    if (period := settings.operation.period) and DAY % period:
        yield Conflict(("operation", "period"), 'must divide a day; use one such as "15 min", "30 min" or "1 h"')


def grid_conflicts(settings: Settings, period: int) -> Iterator[Conflict]:
    """Staffing changes only between periods, so shifts and breaks must begin and end there."""
    if DAY % period:
        return
    grid = f"the {duration_text(period)} grid of operation.period"
    for index, shift in enumerate(settings.shift):
        values: dict[Key, int | None] = {(key,): getattr(shift, key) for key in ("length", "end", "start_every")}
        values |= {(key,): getattr(shift, key) for key in ("earliest_start", "latest_start")}
        for number, rule in enumerate(shift.breaks):
            values |= {("breaks", number, key): getattr(rule, key) for key in ("length", "earliest", "latest")}
        for key, value in values.items():
            if value and value % period and (key, value) != (("latest_start",), DAY - 60):
                show = clock_text if str(key[0]).endswith(("_start", "end")) else duration_text
                nearest = max(round(value / period), 1) * period
                text = f'{show(value)} is off {grid}; use "{show(nearest)}", or a shorter period'
                yield Conflict(("shift", index, *key), text, (("operation", "period"),))


def horizon_conflicts(settings: Settings, timeline: Timeline) -> Iterator[Conflict]:
    period, sinusoid = timeline.period, settings.demand.sinusoid
    if timeline.periods > MOST_PERIODS:
        text = f"gives {timeline.periods:,} periods, and the limit is {MOST_PERIODS:,}; lengthen it or cut demand.days"
        yield Conflict(("operation", "period"), text)
    elif (covered := timeline.periods * len(settings.cover)) > MOST_COVERED_PERIODS:
        text = f"{covered:,} periods in all, and the limit is {MOST_COVERED_PERIODS:,}; merge some into a file"
        yield Conflict(("cover",), text)
    elif sinusoid and (steps := timeline.length // sinusoid.step_on(timeline)) > MOST_STEPS:
        text = f"gives {steps:,} steps, and the limit is {MOST_STEPS:,}; use one that divides the period, or fewer days"
        yield Conflict(("demand", "sinusoid", "step"), text)
    elif (duties := timeline.days * sum(len(shift.start_clocks(period)) for shift in settings.shift)) > MOST_DUTIES:
        text = f"{duties:,} possible starts in the horizon, and the limit is {MOST_DUTIES:,}; set start_every"
        yield Conflict(("shift",), text)
    for day in range(timeline.days):
        if change := (timeline.at(day + 1) - timeline.at(day)) % period:
            text = f"must divide the change of the clocks on {timeline.date(day)}"
            yield Conflict(("operation", "period"), f'{text}; use "{duration_text(min(change, period - change))}"')
            break


def week_conflicts(settings: Settings, timeline: Timeline, open_days: frozenset[int]) -> Iterator[Conflict]:
    """A week must have room for a contract's days and its days off."""
    most_open = max(len(open_days.intersection(week)) for week in timeline.weeks)
    for index, contract in enumerate(settings.contract):
        key = "min_days" if settings.has_named_staff else "days"  # for named staff, `days` is only the most
        days, off = min(getattr(contract, key) or 0, most_open), contract.consecutive_days_off
        if days + off > 7:
            text = f"{off} days off and {key} = {getattr(contract, key)} don't fit in a week; lower one of them"
            yield Conflict(("contract", index, "consecutive_days_off"), text, (("contract", index, key),))


def _source(demand: DemandSettings) -> Iterator[Conflict]:
    if demand.history and (demand.file is not None or demand.sinusoid):
        other = "sinusoid" if demand.sinusoid else "file"
        text = f"takes the place of demand.{other}; keep history to forecast from past arrivals, or else {other}"
        yield Conflict(("demand", "history"), text)
    if demand.file is None and demand.sinusoid is None and demand.history is None:
        text = 'missing; under [demand], write file = "demand.csv" or history = "past.csv", or pass --demand'
        yield Conflict(("demand", "file"), text, (("demand", "sinusoid"), ("demand", "history"), ("cover",)))
    if demand.file is not None and demand.sinusoid:
        yield Conflict(("demand", "sinusoid"), "takes the place of demand.file; remove one of them")
    elif demand.sinusoid and not (demand.handle_time and demand.handle_time.mean):
        yield Conflict(("demand", "handle_time"), 'a sinusoid needs its mean; add one such as handle_time = "4 min"')


def _target(settings: Settings) -> Iterator[Conflict]:
    target = settings.target
    limits = ("service_level", "max_abandon", "max_mean_wait", "max_occupancy")
    if target is None or all(getattr(target, key) is None for key in (*limits, "within")):
        if target is not None or settings.adaptive is None:
            text = 'no target; under [target], write for example service_level = 0.8 and within = "20 s"'
            if target is None:
                text += "; or, for scheduler adapt, add [adaptive] with server_cost, waiting_cost and max_staff"
            yield Conflict(
                ("target",), text, (("adaptive",), ("cover",), *(("target", key) for key in (*limits, "within")))
            )
        return
    if target.service_level is not None and target.within is None:
        yield Conflict(("target", "within"), 'missing, and service_level needs it; add one such as within = "20 s"')
    if target.within is not None and target.service_level is None:
        text = "missing, and within needs it; add one such as service_level = 0.8"
        yield Conflict(("target", "service_level"), text)
    if target.worst_period is not None and target.service_level is None:
        text = 'this is a service level, so it needs service_level and within; add service_level = 0.8, within = "20 s"'
        yield Conflict(("target", "worst_period"), text, (("target", "service_level"),))
    if target.worst_period is not None and not target.is_averaged:
        text = f'the target already holds in every {target.over}; remove this, or set over = "day" or "week"'
        yield Conflict(("target", "worst_period"), text, (("target", "over"),))
    if target.max_abandon is not None and settings.demand.patience is None:
        text = 'nobody leaves without demand.patience; add one such as patience = "3 min" under [demand]'
        yield Conflict(("target", "max_abandon"), text, (("demand", "patience"),))
    if (target.within or 0) > LONGEST_WITHIN:
        yield Conflict(("target", "within"), f"the limit is {duration_text(LONGEST_WITHIN)}; check the unit")


def _durations(settings: Settings) -> Iterator[Conflict]:
    for key in ("handle_time", "patience"):
        given = getattr(settings.demand, key)
        if given and given.mean and given.mean < SHORTEST_HANDLE_TIME:
            yield Conflict(("demand", key), f"the least is {duration_text(SHORTEST_HANDLE_TIME)}; check the unit")
        if given and given.mean and given.mean > LONGEST_HANDLE_TIME and key == "handle_time":
            yield Conflict(("demand", key), f"the limit is {duration_text(LONGEST_HANDLE_TIME)}; check the unit")

"""The home of every rule on a person's days: its key, its kind, its words in an audit, and how it is eased."""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction

from scheduler.model import Model
from scheduler.model.units import HOUR, duration_text

from .kinds import NO_SHIFT, Barred, Count, Easing, Rest, Rotation, Rule, Run, RunInWeek, Spread
from .terms import Terms, bands_of, clocks_of

_Maker = Callable[[Terms], Iterator[Rule]]
_MAKERS: list[_Maker] = []


def rules_of(terms: Terms) -> list[Rule]:
    return [rule for maker in _MAKERS for rule in maker(terms)]


def easings_of(model: Model) -> list[tuple[str, Easing]]:
    """Each way to loosen a rule, with its key."""
    rules = (rule for contract in model.settings.contract for rule in rules_of(Terms(model, contract)))
    return list({(r.key, r.easing.name): (r.key, r.easing) for r in rules if r.easing}.values())


def _rule(maker: _Maker) -> _Maker:
    _MAKERS.append(maker)
    return maker


@_rule
def days(terms: Terms) -> Iterator[Rule]:
    model, contract, easing = terms.model, terms.contract, None
    if contract.days and contract.days + contract.consecutive_days_off < 7 and contract.days < len(model.open_days):
        easing = terms.easing(f"is {contract.days}", f"`days` = {contract.days + 1}", days=contract.days + 1)
    for week in model.timeline.weeks:
        (fewest, most), words = terms.days_to_work(week), f"works {{amount}} shifts {terms.week_of(week)}, but "
        if contract.days:
            yield Count(key="days", words=f"{words}`days` allows {most}", easing=easing, days=week, most=most)
        if fewest:
            key = "min_days" if terms.is_named or not contract.days else "days"
            is_lenient = terms.person is not None or model.published is not None
            yield Count(
                key=key, words=f"{words}`{key}` asks for {fewest}", days=week, least=fewest, is_lenient=is_lenient
            )


@_rule
def hours(terms: Terms) -> Iterator[Rule]:
    """Paid leave lowers both limits, and a last part week has no minimum."""
    contract, weeks = terms.contract, terms.model.timeline.weeks
    for window in [weeks] if contract.hours_over == "horizon" else [[week] for week in weeks]:
        span = range(window[0].start, window[-1].stop)
        shares = {week: 1 - Fraction(terms.paid_leave(week), contract.most_days) for week in window}
        words = f"is paid {{amount}} h {terms.week_of(span) if len(window) == 1 else 'in all'}, but "
        # Hours are stored to the second, so each week may be out by half of one.
        least = math.ceil(sum(contract.min_hours * share for week, share in shares.items() if len(week) == 7)) - len(
            window
        )
        if least > 0:
            yield Count(
                key="min_hours", words=f"{words}`min_hours` asks for {least / HOUR:.4g}", days=span, least=least,
                is_paid_time=True, is_lenient=terms.model.kept_until > 0,
            )  # fmt: skip
        if contract.max_hours is not None:
            most = math.floor(contract.max_hours * sum(shares.values())) + len(window)
            yield Count(
                key="max_hours", words=f"{words}`max_hours` allows {most / HOUR:.4g}", days=span, most=most,
                is_paid_time=True, easing=terms.easing("limits the hours", "no `max_hours`", max_hours=None),
            )  # fmt: skip


@_rule
def overtime(terms: Terms) -> Iterator[Rule]:
    if (rule := terms.contract.overtime) and rule.factor > 1:
        price = (rule.factor - 1) * terms.contract.hourly_cost / HOUR
        for week in terms.model.timeline.weeks:
            yield Count(key="overtime", words="", days=week, most=rule.after, is_paid_time=True, price=price)


@_rule
def max_shifts(terms: Terms) -> Iterator[Rule]:
    for name, shift in terms.shifts.items():
        if (most := terms.contract.max_shifts.get(name)) is not None:
            yield Count(
                key="max_shifts", words=f"works `{name}` {{amount}} times, but `max_shifts` allows {most}",
                easing=terms.easing("limits a kind of shift", "no `max_shifts`", max_shifts={}),
                days=terms.horizon, shift=shift, most=most,
            )  # fmt: skip


@_rule
def max_weekends(terms: Terms) -> Iterator[Rule]:
    if (most := terms.contract.max_weekends) is not None:
        since_monday = [terms.model.timeline.start.weekday() + day for day in terms.horizon]
        yield Count(
            key="max_weekends", words=f"works {{amount}} weekends, but `max_weekends` allows {most}",
            easing=terms.easing(f"is {most}", f"`max_weekends` = {most + 1}", max_weekends=most + 1),
            days=terms.horizon, occasions=tuple(day // 7 if day % 7 >= 5 else -1 for day in since_monday), most=most,
        )  # fmt: skip


@_rule
def max_consecutive_days(terms: Terms) -> Iterator[Rule]:
    if most := terms.contract.max_consecutive_days:
        yield Run(
            key="max_consecutive_days", words=f"works {{amount}} days in a row, but `max_consecutive_days` is {most}",
            easing=terms.easing(f"is {most}", f"`max_consecutive_days` = {most + 1}", max_consecutive_days=most + 1),
            most=most, **terms.since(),
        )  # fmt: skip


@_rule
def max_consecutive(terms: Terms) -> Iterator[Rule]:
    for name, shift in terms.shifts.items():
        if (most := terms.contract.max_consecutive.get(name)) is not None:
            yield Run(
                key="max_consecutive",
                words=f"works `{name}` {{amount}} days in a row, but `max_consecutive` is {most}",
                easing=terms.easing("cuts runs of a shift short", "no `max_consecutive`", max_consecutive={}),
                shift=shift, most=most, **terms.since(),
            )  # fmt: skip


@_rule
def min_consecutive_days_and_days_off(terms: Terms) -> Iterator[Rule]:
    for key, shift, what in [("min_consecutive_days", None, "works"), ("min_consecutive_days_off", NO_SHIFT, "is off")]:
        if (least := getattr(terms.contract, key)) > 1:
            yield Run(
                key=key, words=f"{what} for only {{amount}} of the {least} days in a row that `{key}` asks for",
                easing=terms.easing(f"is {least}", f"`{key}` = {least - 1}", **{key: least - 1}),
                shift=shift, least=least, is_lenient=terms.model.kept_until > 0, **terms.since(),
            )  # fmt: skip


@_rule
def consecutive_days_off(terms: Terms) -> Iterator[Rule]:
    """Where nothing tells of the days before the horizon, they repeat its first week."""
    model, length, horizon = terms.model, terms.contract.consecutive_days_off, terms.horizon.stop
    easing = terms.easing("limits the working days", "no `consecutive_days_off`", consecutive_days_off=0)
    for week in model.timeline.weeks if length else ():
        span, wraps_to = range(week.start - length + 1, week.stop), None
        if week.start == 0 and (model.operation.cyclic or not model.previous):
            wraps_to = max(horizon * model.operation.cyclic, 7) - 1
            span = range(min(wraps_to + 1, horizon))
        yield RunInWeek(
            key="consecutive_days_off", easing=easing if length > 1 else None,
            words=f"has no {length} days off in a row {terms.week_of(week)} (`consecutive_days_off`)",
            days=span, week=range(week.start, week.start + 7), length=length, horizon=horizon, wraps_to=wraps_to,
            is_lenient=terms.has_begun(span),
        )  # fmt: skip


@_rule
def min_rest(terms: Terms) -> Iterator[Rule]:
    seconds = terms.contract.min_rest
    yield Rest(
        key="min_rest", words=f"{{amount}}, but `min_rest` is {duration_text(seconds)}",
        easing=terms.easing("keeps shifts apart", "no `min_rest`", min_rest=0) if seconds else None,
        seconds=seconds, horizon_seconds=terms.model.timeline.length, **terms.since(8),
    )  # fmt: skip


@_rule
def rest_after(terms: Terms) -> Iterator[Rule]:
    for shift, name in enumerate(terms.model.shifts):
        is_worked = name in terms.shifts or any(worked.shift == shift for worked in terms.previous)
        if is_worked and (seconds := terms.contract.rest_after.get(name, 0)) > terms.contract.min_rest:
            yield Rest(
                key="rest_after", words=f"{{amount}} after `{name}`, but `rest_after` is {duration_text(seconds)}",
                easing=terms.easing("keeps people off after a run", "no `rest_after`", rest_after={}),
                shift=shift, seconds=seconds, horizon_seconds=terms.model.timeline.length, **terms.since(8),
            )  # fmt: skip


@_rule
def not_followed_by(terms: Terms) -> Iterator[Rule]:
    for index, (name, shift) in enumerate(terms.model.shifts.items()):
        barred = frozenset(terms.shifts[other] for other in shift.not_followed_by if other in terms.shifts)
        if barred and (name in terms.shifts or any(worked.shift == index for worked in terms.previous)):
            yield Barred(
                key="not_followed_by", words=f"breaks the `not_followed_by` of `{name}`",
                easing=Easing("shift", name, {"not_followed_by": ()}, "limits the next day", "no `not_followed_by`"),
                shift=index, barred=barred, **terms.since(1),
            )  # fmt: skip


@_rule
def start_spread(terms: Terms) -> Iterator[Rule]:
    model, contract = terms.model, terms.contract
    if (width := contract.start_spread) is not None:
        for week in model.timeline.weeks:
            yield Spread(
                key="start_spread",
                words=f"their starts that week differ by {{amount}}, but `start_spread` is {duration_text(width)}",
                easing=terms.easing("ties starts together", "no `start_spread`", start_spread=None),
                days=week, bands=tuple(first for first, _ in bands_of(model, contract)), width=width,
                clocks=clocks_of(model, contract), is_lenient=terms.has_begun(week),
            )  # fmt: skip


@_rule
def pattern(terms: Terms) -> Iterator[Rule]:
    contract = terms.contract
    if cycle := tuple(terms.shifts.get(name, NO_SHIFT) for name in contract.pattern):
        days = math.ceil(7 * sum(shift != NO_SHIFT for shift in cycle) / len(cycle))
        yield Rotation(
            key="pattern", words="is off their `pattern` on {amount}",
            easing=terms.easing("fixes the working days", f"`days` = {days} and no `pattern`", pattern=(), days=days),
            days=terms.horizon, cycle=cycle, starts=terms.places_in(cycle), excused=terms.excused,
            is_lenient=terms.model.kept_until > 0,
        )  # fmt: skip

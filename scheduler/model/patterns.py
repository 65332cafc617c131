"""Where a rotation breaks another rule of its own contract."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from .problem import Model
from .units import DAY, duration_text, hours_text
from .work import OFF, Contract

Fault = tuple[str, str]  # a key of the contract, and what is wrong
_CLOSED = ""  # the pattern runs on beneath such a day, which may or may not be worked


def pattern_faults(model: Model, contract: Contract) -> list[Fault]:
    """Those of the best place to enter it. Closed days may excuse a fault, so then only the horizon counts."""
    pattern, days = contract.pattern, model.timeline.days
    never_closes, options = len(model.open_days) == days, []
    lap = next(length for length in range(1, len(pattern) + 1) if pattern[length:] + pattern[:length] == pattern)
    if model.operation.cyclic and days % lap:
        whole = -(-days // lap) * lap
        return [
            ("pattern", f"repeats every {lap} days, and the cyclic horizon every {days}; set demand.days = {whole}")
        ]
    endless = pattern * max(3, days // len(pattern))
    always = list(_sequence_faults(model, contract, endless)) if never_closes else []
    for entry in range(lap):
        laid = [pattern[(entry + day) % lap] if day in model.open_days else _CLOSED for day in range(days)]
        sequence = always if never_closes else _sequence_faults(model, contract, laid)
        options.append(dict(reversed([*sequence, *_count_faults(model, contract, laid)])))
    fewest = min(options, key=len)
    return [("pattern", f"{text}; change the pattern, or {rule}") for rule, text in sorted(fewest.items())]


def _sequence_faults(model: Model, contract: Contract, laid: Sequence[str]) -> Iterator[Fault]:
    period = model.timeline.period
    worked = [(day, model.shifts[name]) for day, name in enumerate(laid) if name not in (OFF, _CLOSED)]
    clocks = {name: model.shifts[name].start_clocks(period) for name in contract.shifts}
    ends = {name: min(at + model.shifts[name].length_from(at) for at in own) for name, own in clocks.items()}
    for (day, shift), (next_day, following) in pairwise(worked):
        rest = (next_day - day) * DAY + max(clocks[following.name]) - ends[shift.name]
        leaves = f'leaves at most {hours_text(max(rest, 0))} between "{shift.name}" and "{following.name}"'
        runs_on = following is shift and (next_day == day + 1 or laid[day + 1] == _CLOSED)
        if rest < contract.min_rest:
            yield "min_rest", f'{leaves}, and min_rest is "{duration_text(contract.min_rest)}"'
        if not runs_on and rest < (due := contract.rest_after.get(shift.name, rest)):
            yield "rest_after", f'{leaves}, and rest_after is "{duration_text(due)}"'
        if next_day == day + 1 and following.name in shift.not_followed_by:
            yield (
                "not_followed_by",
                f'has "{following.name}" on the day after "{shift.name}", which not_followed_by bars',
            )

    for name, length, _ in _runs(laid):
        if length > contract.max_consecutive.get(name, length):
            yield "max_consecutive", f'has more of "{name}" in a row than max_consecutive allows'
    for name, length, is_whole in _runs([name if name in (OFF, _CLOSED) else "work" for name in laid]):
        if name == "work" and length > (contract.max_consecutive_days or length):
            yield "max_consecutive_days", f"has more than {contract.max_consecutive_days} working days in a row"
        rule, what = ("min_consecutive_days_off", "off") if name == OFF else ("min_consecutive_days", "of work")
        if name != _CLOSED and is_whole and length < getattr(contract, rule):
            yield rule, f"has a run of days {what} that is {length} long, and {rule} is {getattr(contract, rule)}"


def _runs(names: Sequence[str]) -> list[tuple[str, int, bool]]:
    """Each run's name and length, and whether both its ends are known."""
    runs = [(_CLOSED, 0), *((name, len(list(run))) for name, run in groupby(names)), (_CLOSED, 0)]
    return [(*runs[i], _CLOSED not in (runs[i - 1][0], runs[i + 1][0])) for i in range(1, len(runs) - 1)]


def _count_faults(model: Model, contract: Contract, laid: list[str]) -> Iterator[Fault]:
    timeline = model.timeline
    worked = {day: model.shifts[name] for day, name in enumerate(laid) if name not in (OFF, _CLOSED)}
    for day, shift in worked.items():
        if not shift.may_start_on(timeline.date(day)):
            yield "the shift's days", f'puts "{shift.name}" on a day that it may not start, wherever it is entered'
    for name, most in contract.max_shifts.items():
        if laid.count(name) > most:
            yield "max_shifts", f'has {laid.count(name)} of "{name}" in the horizon, and max_shifts is {most}'
    weekends = {timeline.date(day).isocalendar()[:2] for day in worked if timeline.date(day).weekday() >= 5}
    if contract.max_weekends is not None and len(weekends) > contract.max_weekends:
        yield (
            "max_weekends",
            f"works {len(weekends)} weekends in the horizon, and max_weekends is {contract.max_weekends}",
        )

    paid = {name: model.shifts[name].paid_lengths(timeline.period) for name in contract.shifts}
    weeks, fewest = [], contract.min_days if model.settings.has_named_staff else contract.days or 0
    for week in timeline.weeks:
        names = [laid[day] for day in week if day in worked]
        is_whole = len(week) == 7 and model.open_days.issuperset(week)
        if len(names) > contract.most_days or (is_whole and len(names) < fewest):
            rule = "min_days" if len(names) < contract.min_days else "days"
            yield rule, f"has {len(names)} shifts in some week, and {rule} is {getattr(contract, rule)}"
        weeks.append((sum(min(paid[name]) for name in names), sum(max(paid[name]) for name in names), is_whole, 1))
    spans = [tuple(map(sum, zip(*weeks, strict=True)))] if contract.hours_over == "horizon" else weeks
    for least, most, whole_weeks, all_weeks in spans:
        when = "in the horizon" if contract.hours_over == "horizon" else "in some week"
        if most < contract.min_hours * whole_weeks:
            yield "min_hours", f"gives at most {hours_text(most)} {when}, which is short of min_hours"
        if contract.max_hours is not None and least > contract.max_hours * all_weeks:
            yield "max_hours", f"gives at least {hours_text(least)} {when}, which is past max_hours"

"""What a forecast learned, in words."""

import math
from collections.abc import Iterator
from itertools import groupby

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.model.forecast import Lessons
from scheduler.model.units import HOUR, WEEKDAYS, clock_text

from .arrivals import Arrivals
from .history import in_blocks, runs
from .screening import Screened

_DAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_WORTH_SAYING = 0.02


def lessons(screened: Screened, arrivals: Arrivals, coming: Ints) -> Lessons:
    rows = np.r_[arrivals.past, coming]
    patterns = [
        *_weekdays(screened, arrivals),
        *_peak(screened, arrivals),
        *_level(screened, arrivals),
        *_calendar(screened, arrivals, rows),
    ]
    holidays, guesses = [], []
    for day in coming[screened.days.is_holiday[coming] & screened.hours[coming % 7].any(axis=1)].tolist():
        name = f"{screened.history.date(day)}" + (f" ({name})" if (name := screened.days.holidays[day]) else "")
        if screened.unprecedented[day]:
            guesses.append(name)
        elif screened.days.open[day]:
            effect = arrivals.levels.effects["holiday"][len(arrivals.past) + day - coming[0]]
            holidays.append(f"{name} is a holiday, forecast at {_against(effect)} an ordinary day.")
        else:
            holidays.append(f"{name} is a holiday, and closed, as earlier ones were.")
    return Lessons(_hours(screened), tuple(patterns), tuple(holidays), tuple(guesses), _set_aside(screened, arrivals))


def _against(log: float) -> str:
    return f"{abs(math.expm1(log)):.0%} {'above' if log > 0 else 'below'}"


def _hours(screened: Screened) -> str:
    """Such as "Mon-Fri 08:00-18:00; Sat 09:00-13:00", as `operation.open` takes it."""
    history, parts = screened.history, []

    def times(weekday: int) -> tuple[str, ...]:
        spans = runs(screened.hours[(weekday - history.first.weekday()) % 7])
        return tuple("-".join(clock_text(s * history.interval) for s in (run[0], run[-1] + 1)) for run in spans)

    for spans, group in groupby(range(7), times):
        days = [WEEKDAYS[weekday] for weekday in group]
        parts += [f"{'-'.join(dict.fromkeys([days[0], days[-1]]))} {span}" for span in spans]
    return "; ".join(parts)


def _weekdays(screened: Screened, arrivals: Arrivals) -> Iterator[str]:
    latest = zip(arrivals.past.tolist(), arrivals.levels.effects["weekday"].tolist(), strict=False)
    sizes = {screened.history.date(day).weekday(): math.exp(effect) for day, effect in latest}
    mean = sum(sizes.values()) / len(sizes)
    logs = {_DAY_NAMES[weekday]: math.log(size / mean) for weekday, size in sizes.items()}
    high, low = max(logs, key=logs.__getitem__), min(logs, key=logs.__getitem__)
    if logs[high] - logs[low] < 2 * _WORTH_SAYING:
        yield "The days of the week are about equally busy."
    else:
        yield f"{high}s are {_against(logs[high])} the mean, and {low}s {_against(logs[low])} it."


def _peak(screened: Screened, arrivals: Arrivals) -> Iterator[str]:
    slots, interval = screened.history.slots_in(HOUR), screened.history.interval
    if (hourly := in_blocks(arrivals.mean.sum(axis=0), slots)).any():
        begin, end = (clock_text((int(hourly.argmax()) + edge) * slots * interval) for edge in (0, 1))
        yield f"The busiest time is {begin}-{end}, with {hourly.max() / hourly.sum():.0%} of the arrivals."


def _level(screened: Screened, arrivals: Arrivals) -> Iterator[str]:
    past, levels = arrivals.past, arrivals.levels
    for row, size in list(levels.shifts.items())[-3:]:
        yield f"On {screened.history.date(past[row])} the level moved to {_against(size)} what it had been."
    level = (levels.effects["level"] + levels.effects["trend"])[: len(past)]
    earlier = int(np.searchsorted(past, past[-1] - 56))
    if (weeks := round((past[-1] - past[earlier]) / 7)) >= 3:
        change, aside = level[-1] - level[earlier], "Apart from that, the" if levels.shifts else "The"
        if abs(change) < _WORTH_SAYING:
            yield f"{aside} level has been steady for {weeks} weeks."
        else:
            yield f"{aside} level is {_against(change)} that of {weeks} weeks ago."


def _calendar(screened: Screened, arrivals: Arrivals, rows: Ints) -> Iterator[str]:
    effects, days, seen = arrivals.levels.effects, screened.days, len(arrivals.past)

    def on(cause: str, where: np.ndarray) -> Floats:
        return effects[cause][:seen][where[rows[:seen]]]

    place = days.in_month[1]
    cases = [
        ("A month's first open day is", on("month", place == 0)),
        ("A month's last open day is", on("month", place == -1)),
    ]
    cases = [(text, values - effects["month"][:seen].mean()) for text, values in cases]
    if "holiday" in effects:
        before, after = days.beside_holiday
        cases += [("Open holidays are", on("holiday", days.is_holiday))]
        cases += [
            ("The day before a holiday is", on("beside", before)),
            ("The day after a holiday is", on("beside", after)),
        ]
    if "season" in effects:
        cases += [("This time of year is", effects["season"][seen:] - effects["season"][:seen].mean())]
    for text, values in cases:
        if len(values) and abs(values.mean()) >= max(_WORTH_SAYING, 1.5 * arrivals.levels.scatter / len(values) ** 0.5):
            yield f"{text} {_against(values.mean())} the usual."


def _set_aside(screened: Screened, arrivals: Arrivals) -> tuple[str, ...]:
    """The latest first."""
    history, found = screened.history, {}
    for row, size in arrivals.levels.freaks.items():
        found[arrivals.past[row]] = f"{history.date(arrivals.past[row])}: {_against(size)} what was to be expected"
    is_shut = (history.arrivals + screened.exposure).sum(axis=1) == 0
    is_empty = is_shut & screened.lost.any(axis=1)
    for run in runs(is_shut):
        if len(empty := run[is_empty[run]]):
            dates = dict.fromkeys(f"{history.date(day)}" for day in empty[[0, -1]])
            found[empty[0]] = f"{' to '.join(dates)}: no arrivals"
    for day in np.flatnonzero(screened.lost.any(axis=1) & ~is_empty).tolist():
        slots = np.flatnonzero(screened.lost[day])
        span = "-".join(clock_text(slot * history.interval) for slot in (slots[0], slots[-1] + 1))
        what = "far from the usual" if history.arrivals[day, slots].any() else "no arrivals"
        found.setdefault(day, f"{history.date(day)} {span}: {what}")
    return tuple(found[day] for day in sorted(found, reverse=True))

"""Whether a history will do, and what the planner should know of its forecast."""

from datetime import date

import numpy as np

from scheduler.errors import InputError
from scheduler.forecasting import CAUTIOUS_ERROR, History, Outlook
from scheduler.model import Settings
from scheduler.reading.demand.grid import warn_of_doubts
from scheduler.reading.demand.series import Series
from scheduler.reading.findings import Findings

from .merging import Exports

_FEWEST_DAYS = 5  # a week of an office that closes at weekends
_STALE, _TOO_OLD = 21, 366  # days from the history's end to the horizon
_MOST_NAMED = 3


def check_span(known: Series, exports: Exports, start: date, findings: Findings) -> None:
    whole = exports.series
    later = f"set demand.start later, or leave it out to plan from {exports.next_monday}"
    if not len(known.wall):
        raise InputError(
            f"{whole.file}: no rows before demand.start, {start}, as it begins on {whole.first_day}; {later}"
        )
    if (days := (known.last_day - known.first_day).days + 1) < _FEWEST_DAYS:
        cure = later if whole.last_day > known.last_day else "export at least one, and better eight or more"
        raise InputError(
            f"{whole.file}: only {days} day{'s' * (days > 1)} of history before {start}, and a forecast needs a week; "
            f"{cure}. To plan on these very rows, name them as demand.file"
        )
    if not known.arrivals.any():
        raise InputError(
            f"{whole.file}: no arrivals at all before {start}; check demand.arrivals_column and demand.queue"
        )
    gap = (start - known.last_day).days - 1
    stale = f"{whole.file}: the history ends on {known.last_day}, {gap:,} days before demand.start"
    cure = "add a newer export to demand.history, or correct demand.start"
    if gap > _TOO_OLD:
        raise InputError(f"{stale}, which is too long ago to forecast from; {cure}")
    if gap > _STALE:
        findings.warnings.append(f"{stale}, so the forecast is less sure and takes more staff; {cure}")


def tell(known: Series, history: History, ahead: Outlook, settings: Settings, findings: Findings) -> None:
    lessons, file, stated = ahead.lessons, known.file, settings.demand.forecast_error
    first, errors = max(known.first_day, history.first), ahead.error[ahead.open.any(axis=1)]
    error = stated if stated is not None else float(np.median(errors if len(errors) else ahead.error))
    hours = "" if settings.operation.open else f" Open {lessons.hours}, as in recent weeks."
    findings.notes += [
        f"Forecast from the rows of {first} to {known.last_day}. A day's rate is typically off by {error:.1%}"
        f"{', as demand.forecast_error says' * (stated is not None)}.{hours}",
        *lessons.holidays,
    ]
    warn_of_doubts(known, int(known.wall[0]), int(known.wall[-1]), findings)
    if aside := lessons.set_aside:
        more = f"; and {len(aside) - _MOST_NAMED:,} earlier" * (len(aside) > _MOST_NAMED)
        findings.notes.append(f"Set aside {'; '.join(aside[:_MOST_NAMED])}{more}.")
    if ahead.is_cautious:
        taken = f", so it is taken to be at least {CAUTIOUS_ERROR:.0%}" * (stated is None)
        findings.warnings.append(
            f"{file}: under three weeks of history are too few to measure the forecast's error{taken}; "
            "export eight weeks or more"
        )
    findings.warnings += [
        f"{file}: {holiday} is a holiday, and the history has none to learn from, so it is forecast as open, with a "
        "wide error; if the place is closed then, add the date to operation.closed"
        for holiday in lessons.guessed_holidays
    ]

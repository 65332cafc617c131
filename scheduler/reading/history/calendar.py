"""The dates that `demand.holidays` and `demand.ignore` stand for."""

import re
from collections.abc import Iterable
from datetime import date, timedelta

from scheduler.errors import InputError
from scheduler.forecasting import Calendar
from scheduler.model.demand_settings import DemandSettings
from scheduler.model.history_keys import DateRange
from scheduler.model.names import nearest


def calendar_of(given: DemandSettings, first: date, last: date, source: str) -> Calendar:
    if isinstance(given.holidays, str):
        named = _public_holidays(given.holidays, range(first.year, last.year + 2), source)
    else:
        named = dict.fromkeys(_dates(given.holidays or (), first, last + timedelta(7)), "")
    return Calendar(named, frozenset(_dates(given.ignore or (), first, last)))


def _dates(ranges: Iterable[DateRange], first: date, last: date) -> list[date]:
    within = [(max(begin, first), min(end, last)) for begin, end in ranges]
    return [begin + timedelta(day) for begin, end in within for day in range((end - begin).days + 1)]


def _public_holidays(code: str, years: range, source: str) -> dict[date, str]:
    import holidays  # slow to import

    country, _, region = code.replace("_", "-").partition("-")
    place = f'{source}, demand.holidays: "{code}"'
    if country.upper() not in _countries().values():
        close = nearest(code, _countries())
        cure = (
            f'did you mean "{_countries()[close]}"?'
            if close
            else 'write one such as "US" or "DE-BY", or list the dates'
        )
        raise InputError(f"{place} is not a country's code; {cure}")
    calendar = getattr(holidays, country.upper())
    regions = {name.casefold(): name for name in (*calendar().subdivisions, *calendar().subdivisions_aliases)}
    if region and region.casefold() not in regions:
        others = f", or add one of {', '.join(calendar().subdivisions)}" if regions else ""
        raise InputError(f'{place} names no region that is known; write "{country.upper()}" alone{others}')
    # A fixed language keeps the names, and so the forecast, the same on every machine.
    found = calendar(subdiv=regions.get(region.casefold()), years=years, language="en_US")
    return {day: re.sub(r" \((observed|estimated)[^)]*\)", "", name) for day, name in found.items()}


def _countries() -> dict[str, str]:
    """Each code, by itself and by its country's name."""
    from holidays.registry import COUNTRIES

    codes = {code: code for _, *codes in COUNTRIES.values() for code in codes}
    return codes | {name.replace("_", " "): entry[1] for name, entry in COUNTRIES.items()}

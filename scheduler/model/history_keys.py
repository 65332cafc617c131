"""The values of `demand.history`, `demand.holidays` and `demand.ignore`."""

from datetime import date, datetime
from typing import Annotated

from pydantic import PlainSerializer, PlainValidator

DateRange = tuple[date, date]  # both ends count


def _paths(value: object) -> tuple[str, ...]:
    paths = _entries(value)
    if not paths or not all(isinstance(path, str) and path.strip() for path in paths):
        raise ValueError('name a file in quotes, as in "calls.csv", or several, as in ["may.csv", "june.csv"]')
    return tuple(dict.fromkeys(map(str, paths)))


def _ranges(value: object) -> tuple[DateRange, ...]:
    return tuple(map(_range, _entries(value)))


def _country_or_ranges(value: object) -> str | tuple[DateRange, ...]:
    return value.strip() if isinstance(value, str) and value.strip()[:1].isalpha() else _ranges(value)


def _entries(value: object) -> list[object]:
    return list(value) if isinstance(value, list | tuple) else [value]


def _range(entry: object) -> DateRange:
    ends = entry if isinstance(entry, list | tuple) else str(entry).split(" to ")
    try:
        days = [datetime.fromisoformat(str(end).strip()).date() for end in ends]
    except ValueError:
        days = []
    if len(days) not in (1, 2):
        raise ValueError(f'"{entry}" is not a date; write one as 2026-03-05, or a range as "2026-03-05 to 2026-03-09"')
    if days[0] > days[-1]:
        raise ValueError(f'"{entry}" ends before it begins; swap its dates')
    return days[0], days[-1]


def _as_written(value: str | tuple[DateRange, ...]) -> str | list[str]:
    if isinstance(value, str):
        return value
    return [f"{first}" if first == last else f"{first} to {last}" for first, last in value]


Paths = Annotated[tuple[str, ...], PlainValidator(_paths), PlainSerializer(list)]
DateRanges = Annotated[tuple[DateRange, ...], PlainValidator(_ranges), PlainSerializer(_as_written)]
Holidays = Annotated[str | tuple[DateRange, ...], PlainValidator(_country_or_ranges), PlainSerializer(_as_written)]

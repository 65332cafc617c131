"""Dates and weekdays, and whether the day or the month comes first."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta

from scheduler.errors import Reading

from .spelling import plain

SPREADSHEET_EPOCH = date(1899, 12, 30)
SERIALS = range(25569, 73051)  # 1970 to 2099
ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}

# English, German, French, Spanish, Italian, Dutch and Portuguese. Any unambiguous beginning of a name will do.
_MONTHS = (
    "january januar janner janvier enero gennaio januari janeiro",
    "february februar fevrier febrero febbraio februari fevereiro",
    "march marz maerz mrz mars marzo maart mrt marco",
    "april avril abril aprile",
    "may mai mayo maggio mei maio",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_WEEKDAYS = (
    "mondays montag lundi lunes lunedi maandag segunda",
    "tuesdays dienstag mardi martes martedi dinsdag terca",
    "wednesdays weds mittwoch mercredi miercoles mercoledi woensdag quarta",
    "thursdays donnerstag jeudi jueves giovedi donderdag quinta",
    "fridays freitag vendredi viernes venerdi vrijdag sexta",
    "saturdays samstag samedi sabado sabato zaterdag",
    "sundays sonntag dimanche domingo domenica zondag",
)
_SHORT_WEEKDAYS = {
    name: day
    for day, names in enumerate(["mo", "tu di", "we mi", "th do", "fr", "sa", "su so"])
    for name in names.split()
}
_FILLERS = {"st", "nd", "rd", "of", "the", "de", "er", "at", "um", "feira", "t", "年", "月", "日"}


class UnclearDate(ValueError):
    """Such as 03/04/2026, with nothing to settle the order."""

    readings: tuple[Reading, ...] = ()


@dataclass(frozen=True)
class DateHints:
    order: str | None = None  # as the model gives it
    start: date | None = None  # of the horizon, if that is known
    days: int = 7


def weekday_of(text: str) -> int | None:
    word = plain(text).removesuffix("-feira").rstrip(".")
    return _SHORT_WEEKDAYS.get(word, _named(word, _WEEKDAYS))


def month_name(number: int) -> str:
    return _MONTHS[number - 1].split()[0] if 1 <= number <= 12 else "?"


def is_month(text: str) -> bool:
    return _named(plain(text).rstrip("."), _MONTHS) is not None


def is_date(text: str) -> bool:
    """Whether it is a date in some order, with or without a year."""
    return bool(readings(text, date(2024, 7, 1)))


def readings(text: str, near: date | None = None) -> dict[str, date]:
    """The date under each order that makes sense of the text. Without a year, it is the one nearest to `near`."""
    if len(text) > 60:
        return {}
    text = re.sub(r"^(\d{6,8})\.0$", r"\1", plain(text).removeprefix("'"))
    if re.fullmatch(r"\d{5}([.,]0*)?", text):
        serial = int(text[:5])
        return dict.fromkeys(ORDER_NAMES, SPREADSHEET_EPOCH + timedelta(serial)) if serial in SERIALS else {}
    numbers, month, weekday = re.findall(r"\d+", text), None, None
    names = [word for word in re.findall(r"[^\W\d]+", re.sub(r"(?<=\d)th", "", text)) if word not in _FILLERS]
    if len(names) > 2:
        return {}
    for word in reversed(names):  # the month follows the weekday, and "mar" may be either
        if month is None and len(numbers) < 3 and (named := _named(word, _MONTHS)) is not None:
            month = str(named + 1)
        elif (weekday := weekday_of(word)) is None and not (len(numbers) == 3 and len(word) == 2):
            return {}
    if not re.fullmatch(r"[\w\s,./()'-]+", text) or not numbers:
        return {}
    found = {order: day for order, parts in _arrangements(numbers, month, text).items() if (day := _date(*parts, near))}
    fitting = {order: day for order, day in found.items() if day.weekday() == weekday}
    return fitting or found


def read_dates(texts: Iterable[str], hints: DateHints) -> tuple[dict[str, date], str]:
    """The texts that are dates, all in one order, and how that order was settled ("" if there was no doubt)."""
    found = {text: options for text in texts if (options := readings(text, hints.start))}
    counts = {order: sum(order in options for options in found.values()) for order in ORDER_NAMES}
    by_order = {
        order: {text: options[order] for text, options in found.items() if order in options}
        for order, count in counts.items()
        if count == max(counts.values())
    }
    order, reason = _settle(by_order, hints)
    doubtful = any(len(options) < len(ORDER_NAMES) or len(set(options.values())) > 1 for options in found.values())
    return by_order[order], f"{ORDER_NAMES[order]}{reason}" if doubtful else ""


def _settle(by_order: dict[str, dict[str, date]], hints: DateHints) -> tuple[str, str]:
    first, *others = by_order
    differing = [
        text for text, day in by_order[first].items() if any(by_order[o].get(text, day) != day for o in others)
    ]
    if not differing:
        return first, ""
    if hints.order in by_order:
        return hints.order, ", as demand.date_order says"
    if len(close := [order for order in by_order if _run_on(set(by_order[order].values()))]) == 1:
        return close[0], ", as the days then follow one another"
    if hints.start:
        horizon = {hints.start + timedelta(day) for day in range(-1, hints.days)}
        if len(inside := [order for order in by_order if horizon & {by_order[order].get(t) for t in differing}]) == 1:
            return inside[0], ", as they then fall in the horizon"
    if "dmy" in by_order and re.search(r"\d\. ?\d+\.", differing[0]):
        return "dmy", ", as is usual with dots"
    if "/" in differing[0] and len(usual := [order for order in by_order if order != "ymd"]) == 1:
        return usual[0], ""
    options = {by_order[order].get(differing[0]): order for order in reversed(by_order)}
    choices = " or ".join(f'"{order}" for {day:%d %B %Y}' for day, order in reversed(options.items()) if day)
    doubt = UnclearDate(f'"{differing[0]}" can be read in more than one way; set demand.date_order to {choices}')
    doubt.readings = tuple(
        Reading(order, ORDER_NAMES[order], tuple(f"{text}: {day:%a %d %B %Y}" for text, day in [*days.items()][:3]))
        for order, days in by_order.items()
    )
    raise doubt


def _run_on(days: set[date]) -> bool:
    return len(days) > 1 and (max(days) - min(days)).days < 2 * len(days) + 2


def _arrangements(numbers: list[str], month: str | None, text: str) -> dict[str, tuple[str, str, str]]:
    """Year, month and day under each order."""
    if month:
        if len(numbers) > 2:
            return {}
        day, year = [*numbers, ""][:2]
        return dict.fromkeys(ORDER_NAMES, (day, month, year) if len(day) == 4 else (year, month, day))
    if len(numbers) == 1 and len(numbers[0]) in (7, 8):
        digits = numbers[0].zfill(8)  # a spreadsheet drops the leading zero
        if _date(digits[:4], digits[4:6], digits[6:], None):
            return dict.fromkeys(ORDER_NAMES, (digits[:4], digits[4:6], digits[6:]))
        numbers = [digits[:2], digits[2:4], digits[4:]]
    elif len(numbers) == 1 and len(numbers[0]) == 6:
        numbers = re.findall("..", numbers[0])
    elif len(numbers) == 2 and re.search(r"\d/\d|\d\.\d+\.", text):
        return {"dmy": ("", numbers[1], numbers[0]), "mdy": ("", numbers[0], numbers[1])}
    if len(numbers) != 3:
        return {}
    first, second, third = numbers
    if len(first) == 4:
        return dict.fromkeys(ORDER_NAMES, (first, second, third))
    year_first = {"ymd": (first, second, third)} if len(third) <= 2 else {}
    return {"dmy": (third, second, first), "mdy": (third, first, second), **year_first}


def _date(year: str, month: str, day: str, near: date | None) -> date | None:
    if not year:
        years = range(near.year - 1, near.year + 2) if near else ()
        options = [option for number in years if (option := _date(str(number), month, day, None))]
        return min(options, key=lambda option: abs(option - (near or option)), default=None)
    number = int(year) + (0 if len(year) != 2 else 2000 if int(year) < 70 else 1900)
    try:
        return date(number, int(month), int(day)) if 1970 <= number < 2200 else None
    except (ValueError, OverflowError):
        return None


def _named(word: str, names: tuple[str, ...]) -> int | None:
    if len(word) < 3 or not word.isalpha():
        return None
    fits = [index for index, spellings in enumerate(names) if f" {word}" in f" {spellings}"]
    return fits[0] if len(fits) == 1 else None

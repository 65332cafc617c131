"""Times of day, spans of them, and stamps that hold a date as well."""

import re
from datetime import datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

from scheduler.model.units import DAY, HOUR, MINUTE

from .dates import SERIALS, SPREADSHEET_EPOCH
from .spelling import plain

_HALF = r"[ap]\.? ?m\b\.?|[ap]\b"
_CLOCK = rf"(\d{{1,2}})(?:[:.h](\d\d)(?:[:.](\d\d)(?:[.,](\d+))?)?)? ?({_HALF}|uhr\b|hrs\b|h\b)?"
_ZONE = r"(?:(?:utc|gmt) ?)?[+-]\d\d?(?::?\d\d)?|(?!to\b)[a-z]{2,4}t\b|z\b|utc\b|mes?z\b"
_ONE = re.compile(rf"{_CLOCK} ?({_ZONE})?(?: ?\[[\w/+-]+\])?")
_USUAL = re.compile(r"([01]?\d|2[0-3]):([0-5]\d):([0-5]\d)")
_TO = re.compile(r" ?(?:-|~|/|\bto\b|\bbis\b|\buntil\b) ?")

_ISO = re.compile(r"(\d[\d/.-]{5,9})[ Tt](\d\d?:\d\d(?::\d\d)?)(?:\.(?!99)\d+)?( [AP]M|Z|[+-]\d\d:?\d\d|)")
_WITHIN = re.compile(
    rf"(?<![\d:.])(?:\d\d?[:h]\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?(?:{_HALF}|uhr\b))?|\d\d?(?:\.\d\d)? ?[ap]\.?m\b\.?"
    rf"|(?<=\d )\d\d?(?:\.\d\d(?:\.\d\d)?(?: uhr)?| uhr|h)?(?<!^\d\d \d\d \d\d)(?=$| ?- ?\d\d?\.\d\d$))"
    rf"(?: ?-\d\d?[:.]\d\d(?::\d\d)?(?: ?(?:{_HALF}))?"
    rf"| ?(?:{_ZONE})(?![\d.]|[/-]\d\d?[/.-]|-\d\d(?!\d)))?(?: ?\[[\w/+-]+\])?"
)
_DAY_ZERO = re.compile(r"^(1899-12-3[01]|1900-01-0[01]|1970-01-01|12/30/1899|30[./]12[./]1899)[ T]")
_COLON_AFTER_YEAR = re.compile(r"(?<=[a-z/]\d{4}):(?=\d\d:)")  # as in 13JAN2026:08:00:00
# Without fractions of a second, a log has far fewer different times to read.
PAST_SECONDS = re.compile(r"(?<=:\d\d:\d\d)[.,](?!99)\d+")
_AFTER_DATE = re.compile(  # as in 01/13/2026 0800
    r"(.*\d[./-]\w+[./-]\d+|.*[a-z].* \d{4}|\d{6})[ ,_-]+(\d{3,4}(?: ?- ?\d{3,4})?|\d{6})(?: ?(?:hrs|h))?"
)
_COMPACT = re.compile(r"(\d{8}|\d{4}-\d\d-\d\d(?=[ t_]))[ t_]?(\d\d)(\d\d)(\d\d)?(z|[+-]\d{4})?")


class Clock(NamedTuple):
    seconds: int  # since midnight; 24:00 is a whole day
    zone: int | str | None = None  # an offset in seconds, or an abbreviation such as "cet"
    half: str = ""  # "a" or "p" on a 12-hour clock


@lru_cache(maxsize=4096)
def read_clock(text: str) -> Clock | None:
    """Such as 8:00, 08.00, 8h30, 8 pm or 08:00:00+01:00. A bare number is an hour, or hours and minutes as in 0830."""
    if quick := _USUAL.fullmatch(text):  # a log has tens of thousands of different times
        return Clock(int(quick[1]) * HOUR + int(quick[2]) * MINUTE + int(quick[3]))
    text = plain(text[:60]).removeprefix("'")
    if re.fullmatch(r"\d{3,4}|\d{6}", text):
        text = ":".join(re.findall("..", text.zfill(4)))
    match = _ONE.fullmatch(text)
    if not match:
        return None
    hour, minute, second = (int(part or 0) for part in match.group(1, 2, 3))
    half = match[5][0] if match[5] and match[5][0] in "ap" else ""
    if half and hour <= 12:
        hour = hour % 12 + (12 if half == "p" else 0)
    drift = (match[4] or "").startswith("99")  # a spreadsheet's 07:59:59.997 means 08:00
    seconds = hour * HOUR + minute * MINUTE + second + drift
    if minute > 59 or second > 59 or seconds > DAY:
        return None
    return Clock(seconds, read_zone(match[6]) if match[6] else None, half)


def read_zone(text: str) -> int | str:
    if text in ("z", "utc", "gmt"):
        return 0
    match = re.fullmatch(r"(?:utc|gmt)? ?([+-])(\d\d??):?(\d\d)?", text)
    return int(f"{match[1]}1") * (int(match[2]) * HOUR + int(match[3] or 0) * MINUTE) if match else text


@lru_cache(maxsize=4096)
def read_span(text: str) -> tuple[Clock, Clock] | None:
    """Such as 8:00 - 8:15AM, 22:00-06:00 or 01:15-05:00-01:30-05:00."""
    text = plain(text[:80])
    options = []
    for dash in _TO.finditer(text):
        if (begin := read_clock(text[: dash.start()])) and (end := read_clock(text[dash.end() :])):
            options.append((begin, end))
    if not options:
        return None
    begin, end = min(options, key=lambda pair: (pair[0].zone is None) != (pair[1].zone is None))
    if end.half and not begin.half and begin.seconds < 13 * HOUR:  # in 11:45 - 12:00PM, the first is in the morning
        halves = [begin.seconds % (12 * HOUR) + later for later in (0, 12 * HOUR)]
        begin = begin._replace(seconds=min(halves, key=lambda start: (end.seconds - start - 1) % DAY), half=end.half)
    return begin, end


def split_stamp(text: str) -> tuple[str, str]:
    """The text of the date and of the time. Either may be empty."""
    if quick := _ISO.fullmatch(text):
        return quick[1], quick[2] + quick[3]
    text = plain(text[:120]).removeprefix("'")
    text = PAST_SECONDS.sub("", _COLON_AFTER_YEAR.sub(" ", text))
    if compact := _COMPACT.fullmatch(text):
        return compact[1], f"{compact[2]}:{compact[3]}:{compact[4] or '00'}{compact[5] or ''}"
    if numeric := _numeric_stamp(text):
        return numeric
    if ":" not in text and (bare := _AFTER_DATE.fullmatch(text)):
        return bare[1], bare[2]
    first = next((match for match in _WITHIN.finditer(text) if _is_time_in(text, match)), None)
    if not first:
        return text, ""
    before, after = text[: first.start()], text[first.end() :]
    if _TO.match(after) and (second := next((m for m in _WITHIN.finditer(after) if _is_time_in(after, m)), None)):
        return _trimmed(before), f"{first[0]} to {second[0]}"
    return _trimmed(f"{before} {after}"), first[0]


def without_day_zero(text: str) -> str:
    """Spreadsheets and databases give a bare time of day the date on which their calendar begins."""
    return _DAY_ZERO.sub("", text)


def day_fraction(text: str) -> int:
    """The seconds in a spreadsheet's fraction of a day, to the minute if its digits allow that."""
    digits = text.replace(",", ".").partition(".")[2]
    exact = float(f"0.{digits}0") * DAY
    minute = round(exact / MINUTE) * MINUTE
    return minute if abs(minute - exact) <= DAY / 10 ** len(digits) / 2 else round(exact)


def _is_time_in(text: str, match: re.Match[str]) -> bool:
    """A bare number at the end is an hour only after a whole date."""
    return not match[0].isdigit() or bool(re.search(r"\d[./-]\w+[./-]\d+ $", text[: match.start()]))


def _numeric_stamp(text: str) -> tuple[str, str] | None:
    if re.fullmatch(r"\d{5}[.,]\d+", text) and int(text[:5]) in SERIALS:
        moment = datetime.fromordinal(SPREADSHEET_EPOCH.toordinal() + int(text[:5]))
        day, _, time = (moment + timedelta(seconds=day_fraction(text))).isoformat().partition("T")
        return day, time
    if re.fullmatch(r"[12]\d{9}(\d{3}|\.\d+)?", text):  # seconds or milliseconds since 1970
        day, _, time = (datetime(1970, 1, 1) + timedelta(seconds=int(text[:10]))).isoformat().partition("T")
        return day, f"{time}z"
    return None


def _trimmed(day: str) -> str:
    return re.sub(r"(?<=\d)t$", "", day.strip(" ,;@_-"))

"""Durations in cells."""

import re

from scheduler.model.units import DAY, HOUR, MINUTE

from .spelling import plain, words

UNITS = {"ms": 0.001, "s": 1.0, "min": float(MINUTE), "h": float(HOUR), "day": float(DAY)}
_SPELLINGS = {
    "hh:mm:ss": r"hh? mm ss",
    "mm:ss": r"mm? ss|min sec",
    "hh:mm": r"hh? mm",
    "ms": r"ms|msecs?|milli\w*",
    "s": r"s|(bill)?secs?|seconds?|sek|sekunden?|secondes|seconden|secondi|seg|segundos",
    "min": r"m|mn|mins?|minutes?|minuten|minutos|minuti",
    "h": r"h|hrs?|hours|std|stunden|heures|horas",
}
_PART = r"(\d+(?:[.,]\d+)?) ?([a-z]+)\.?,? ?"


def unit_in(heading: str) -> str | None:
    """The unit that a heading such as "AHT (sec)" gives. In "AHT per 15 min" there is none."""
    text = re.sub(r"\bper \w+( min\w*)?|\b\d+ \w+", "", words(heading))
    return next((unit for unit, pattern in _SPELLINGS.items() if re.search(rf"\b({pattern})\b", text)), None)


def with_units(text: str) -> float | None:
    """The seconds in such as "210 s", "3m 30s" or "PT3M30S"."""
    text = plain(text[:60]).removeprefix("pt")
    if not re.fullmatch(f"({_PART}){{1,4}}", text):
        return None
    total = 0.0
    for number, name in re.findall(_PART, text):
        unit = "h" if name == "hour" else unit_in(name)
        if unit not in UNITS:
            return None
        total += float(number.replace(",", ".")) * UNITS[unit]
    return total


def with_colons(text: str) -> list[float] | None:
    """The two or three numbers in such as ":30", "3:30" or "00:03:30.5"."""
    match = re.fullmatch(r"(?:0 days? )?(?:(\d{1,6}):)?(\d{0,6}):([0-5]\d(?:[.,]\d+)?)(?: min)?", plain(text[:60]))
    return [float(part.replace(",", ".") or 0) for part in match.groups() if part is not None] if match else None

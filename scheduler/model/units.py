"""Durations and clock times as a model file writes them. Inside the program both are seconds."""

import re
from datetime import time
from fractions import Fraction
from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict, PlainSerializer, ValidationInfo, field_validator

MINUTE, HOUR, DAY = 60, 3600, 86400
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")

_UNITS = {
    **dict.fromkeys(["s", "sec", "secs", "second", "seconds"], 1),
    **dict.fromkeys(["m", "min", "mins", "minute", "minutes"], MINUTE),
    **dict.fromkeys(["h", "hr", "hrs", "hour", "hours"], HOUR),
}


def parse_duration(text: object) -> float:
    match = (
        re.fullmatch(r"\s*(\d{1,12}\.?\d{0,30}|\.\d{1,30})\s*([a-z]+)\s*", text.lower())
        if isinstance(text, str)
        else None
    )
    if not match or match[2] not in _UNITS:
        raise ValueError(f'{text!r} is not a duration; write a number and a unit, such as "20 s", "15 min" or "8.5 h"')
    return float(Fraction(match[1]) * _UNITS[match[2]])


def parse_whole_duration(text: object) -> int:
    seconds = parse_duration(text)
    if not seconds.is_integer():
        raise ValueError(f"{text!r} is not a whole number of seconds; round it")
    return int(seconds)


def parse_clock(text: object) -> int:
    if isinstance(text, time):
        return text.hour * HOUR + text.minute * MINUTE + text.second
    match = re.fullmatch(r"\s*([01]?\d|2[0-3]):([0-5]\d)\s*", text) if isinstance(text, str) else None
    if not match:
        raise ValueError(f'{text!r} is not a time of day; write one from "00:00" to "23:59"')
    return int(match[1]) * HOUR + int(match[2]) * MINUTE


def parse_end_clock(text: object) -> int:
    return DAY if isinstance(text, str) and text.strip() == "24:00" else parse_clock(text)


def parse_share(value: object) -> object:
    match = re.fullmatch(r"\s*(\d{1,12}\.?\d{0,12})\s*%\s*", value) if isinstance(value, str) else None
    return float(Fraction(match[1]) / 100) if match else value


def parse_name(text: object) -> str:
    if not isinstance(text, str) or not text.strip():
        raise ValueError(f'{text!r} is not a name; write one in quotes, such as "early"')
    return " ".join(text.split())


def _as_list(value: object) -> object:
    return value if isinstance(value, list | tuple) else [value]


def duration_text(seconds: float) -> str:
    if seconds >= HOUR and seconds % (15 * MINUTE) == 0:
        return f"{seconds / HOUR:g} h"
    if seconds >= MINUTE and seconds % MINUTE == 0:
        return f"{seconds / MINUTE:g} min"
    return f"{seconds:.12g} s"


def hours_text(seconds: float) -> str:
    return f"{round(seconds / HOUR, 2):g} h"


def clock_text(seconds: int) -> str:
    return f"{seconds // HOUR:02}:{seconds % HOUR // MINUTE:02}"


Duration = Annotated[float, BeforeValidator(parse_duration), PlainSerializer(duration_text)]
WholeDuration = Annotated[int, BeforeValidator(parse_whole_duration), PlainSerializer(duration_text)]
Clock = Annotated[int, BeforeValidator(parse_clock), PlainSerializer(clock_text)]
EndClock = Annotated[int, BeforeValidator(parse_end_clock), PlainSerializer(clock_text)]
RoundedDuration = Annotated[
    int, BeforeValidator(lambda text: round(parse_duration(text))), PlainSerializer(duration_text)
]
Share = Annotated[float, BeforeValidator(parse_share)]
Name = Annotated[str, BeforeValidator(parse_name)]
Names = Annotated[tuple[Name, ...], BeforeValidator(_as_list)]


class Section(BaseModel):
    """A table of the model file: frozen, and closed to unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @field_validator("*", mode="before")
    @classmethod
    def _true_is_not_one(cls, value: object, info: ValidationInfo) -> object:
        if isinstance(value, bool) and cls.model_fields[str(info.field_name)].annotation is not bool:
            raise ValueError("takes a value, not true or false; write one, or leave the key out")
        return value

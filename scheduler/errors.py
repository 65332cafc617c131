"""The one error that users are meant to see."""

from collections.abc import Iterable
from typing import NamedTuple, Self


class Reading(NamedTuple):
    """One way to read a file."""

    value: str | list[str]  # to give the key
    meaning: str
    samples: tuple[str, ...] = ()  # some of the file's values, read in this way


class Ambiguity(str):
    """The text of a problem that setting `key` to the value of one of the `readings` cures."""

    key: str
    readings: tuple[Reading, ...]

    def __new__(cls, text: str, key: str = "", readings: Iterable[Reading] = ()) -> Self:
        self = super().__new__(cls, text)
        self.key, self.readings = key, tuple(readings)
        return self


class InputError(ValueError):
    """Input that can't be used. Each problem names the file, the place and the cure."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)

    @property
    def ambiguities(self) -> tuple[Ambiguity, ...]:
        return tuple(problem for problem in self.problems if isinstance(problem, Ambiguity))

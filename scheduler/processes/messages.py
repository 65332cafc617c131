"""What a worker says about the job that it was sent."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Item:
    """The next thing that the job has yielded."""

    value: Any


@dataclass(frozen=True)
class Compiling:
    """The job has begun, or ceased, to wait for numba."""

    is_compiling: bool


@dataclass(frozen=True)
class Done:
    pass


@dataclass(frozen=True)
class Failure:
    """The job raised an error."""

    message: str
    traceback: str = ""
    problems: tuple[str, ...] = ()  # if it was an `InputError`


@dataclass(frozen=True)
class Death:
    """The process ended by itself, or was killed."""

    how: str
    last_words: str
    may_lack_memory: bool


Message = Item | Compiling | Done | Failure | Death

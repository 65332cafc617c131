"""A fault in a model that is not in one value alone."""

from dataclasses import dataclass

Key = tuple[str | int, ...]  # the path to a value, such as ("shift", 0, "length")


@dataclass(frozen=True)
class Conflict:
    key: Key
    text: str
    depends_on: tuple[Key, ...] = ()  # if one of these is itself wrong, the conflict may not be real

"""The kinds of work rule: counts, runs and successions. Nothing here knows a key."""

from .counts import Count
from .rule import NO_SHIFT, OTHER_SHIFT, Choices, Easing, Fault, Rule, Worked
from .runs import Run, RunInWeek
from .successions import Barred, Rest, Rotation, Spread

__all__ = [
    "NO_SHIFT",
    "OTHER_SHIFT",
    "Barred",
    "Choices",
    "Count",
    "Easing",
    "Fault",
    "Rest",
    "Rotation",
    "Rule",
    "Run",
    "RunInWeek",
    "Spread",
    "Worked",
]

"""Local search on a roster."""

from .fairness import share_evenly
from .goals import COST, MOVED_BREAK, PENALTY
from .local import Search
from .opening import closed_periods, into_opening_hours

__all__ = ["COST", "MOVED_BREAK", "PENALTY", "Search", "closed_periods", "into_opening_hours", "share_evenly"]

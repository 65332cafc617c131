"""Local search on a roster."""

from .fairness import share_evenly
from .local import Search
from .walk import COST, MOVED_BREAK, PENALTY

__all__ = ["COST", "MOVED_BREAK", "PENALTY", "Search", "share_evenly"]

"""A history to demand and its error."""

from .calendar import Calendar
from .history import LONGEST_MEMORY, History
from .outlook import CAUTIOUS_ERROR, Outlook, outlook
from .ranges import count_range

__all__ = ["CAUTIOUS_ERROR", "LONGEST_MEMORY", "Calendar", "History", "Outlook", "count_range", "outlook"]

"""A history to demand and its error."""

from .calendar import Calendar
from .history import LONGEST_MEMORY, History
from .outlook import CAUTIOUS_ERROR, Outlook, outlook
from .prediction import Prediction
from .ranges import count_range

__all__ = ["CAUTIOUS_ERROR", "LONGEST_MEMORY", "Calendar", "History", "Outlook", "Prediction", "count_range", "outlook"]

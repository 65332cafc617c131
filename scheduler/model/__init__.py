"""The problem as frozen, validated data."""

from .cover import Cover, CoverLimits
from .demand import Demand
from .forecast import Forecast
from .headcount import Staffing, on_duty_of, scheduled_for
from .people import Absence, Person, Pin
from .problem import Model
from .roster import Assignment, Roster
from .settings import Settings
from .target import Target
from .timeline import Timeline
from .when import When
from .work import Contract, Shift

__all__ = [
    "Absence",
    "Assignment",
    "Contract",
    "Cover",
    "CoverLimits",
    "Demand",
    "Forecast",
    "Model",
    "Person",
    "Pin",
    "Roster",
    "Settings",
    "Shift",
    "Staffing",
    "Target",
    "Timeline",
    "When",
    "on_duty_of",
    "scheduled_for",
]

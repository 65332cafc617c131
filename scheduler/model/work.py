"""The work rules: shifts and contracts. Durations are seconds."""

from pydantic import Field

from .limits import MOST_BREAKS, MOST_COST
from .units import DAY, HOUR, Clock, Name, Names, Section, WholeDuration


class Break(Section):
    length: WholeDuration = Field(gt=0)
    earliest: WholeDuration
    latest: WholeDuration
    paid: bool = False


class Shift(Section):
    name: Name
    length: WholeDuration = Field(gt=0, le=DAY)
    earliest_start: Clock = 0
    latest_start: Clock | None = None
    start_every: WholeDuration | None = Field(default=None, gt=0)
    breaks: tuple[Break, ...] = Field(default=(), max_length=MOST_BREAKS)

    @property
    def paid_hours(self) -> float:
        return (self.length - sum(rule.length for rule in self.breaks if not rule.paid)) / HOUR

    def start_clocks(self, period: int) -> list[int]:
        """The times of day at which the shift may start. The window may run past midnight."""
        latest = DAY - 1 if self.latest_start is None else self.latest_start
        window = (latest - self.earliest_start) % DAY
        return [(self.earliest_start + late_by) % DAY for late_by in range(0, window + 1, self.start_every or period)]


class Contract(Section):
    name: Name
    shifts: Names = Field(min_length=1)
    days: int = Field(ge=1, le=7)
    min_days: int = Field(default=0, ge=0, le=7)
    consecutive_days_off: int = Field(default=0, ge=0, le=6)
    min_rest: WholeDuration = Field(default=11 * HOUR, le=7 * DAY)
    start_spread: WholeDuration | None = None
    hourly_cost: float = Field(default=1.0, gt=0, le=MOST_COST)
    max_people: int | None = Field(default=None, ge=0)

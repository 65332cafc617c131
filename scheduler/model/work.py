"""The work rules of shifts and contracts. Durations are seconds."""

from collections.abc import Mapping
from datetime import date
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field, PlainSerializer, model_validator

from .limits import MOST_BREAKS, MOST_COST, MOST_DAYS, MOST_FACTOR
from .timeline import Timeline
from .units import DAY, HOUR, Clock, EndClock, Name, Names, RoundedDuration, Section, WholeDuration, duration_text
from .when import Days

OFF = "off"  # a day off in a pattern


class _ByShift(dict[str, int]):
    """Hashable, as the contract that holds it must be."""

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))


CountByShift = Annotated[Mapping[Name, Annotated[int, Field(ge=0, strict=True)]], AfterValidator(_ByShift)]
RestByShift = Annotated[
    Mapping[Name, Annotated[WholeDuration, Field(le=7 * DAY)]],
    AfterValidator(_ByShift),
    PlainSerializer(lambda rests: {name: duration_text(rest) for name, rest in rests.items()}),
]


class Break(Section):
    length: WholeDuration = Field(gt=0)
    earliest: WholeDuration
    latest: WholeDuration
    paid: bool = False


class Shift(Section):
    name: Name
    length: WholeDuration | None = Field(default=None, gt=0, le=DAY)  # None: it has an `end`
    end: EndClock | None = None
    earliest_start: Clock = 0
    latest_start: Clock | None = None
    start_every: WholeDuration | None = Field(default=None, gt=0)
    days: Days | None = None
    not_followed_by: Names = ()
    breaks: tuple[Break, ...] = Field(default=(), max_length=MOST_BREAKS)

    @property
    def unpaid(self) -> int:
        return sum(rule.length for rule in self.breaks if not rule.paid)

    @property
    def paid_hours(self) -> float:
        """From the earliest start, on a day when the clocks don't change."""
        return (self.length_from(self.earliest_start) - self.unpaid) / HOUR

    def start_clocks(self, period: int) -> list[int]:
        """The times of day at which the shift may start. The window may run past midnight."""
        latest = DAY - 1 if self.latest_start is None else self.latest_start
        window = (latest - self.earliest_start) % DAY
        return [(self.earliest_start + late_by) % DAY for late_by in range(0, window + 1, self.start_every or period)]

    def may_start_on(self, day: date) -> bool:
        return self.days is None or self.days.falls_on(day)

    def length_from(self, clock: int) -> int:
        """How long it lasts from that time of day, if the clocks don't change."""
        return self.length or ((self.end or 0) - clock) % DAY or DAY

    def paid_lengths(self, period: int) -> set[int]:
        """The paid time from each start, if the clocks don't change."""
        clocks = [self.earliest_start] if self.length else self.start_clocks(period)
        return {self.length_from(clock) - self.unpaid for clock in clocks}

    def end_after(self, start: int, timeline: Timeline) -> int:
        """When it really ends."""
        if self.length:
            return start + self.length
        clock = timeline.clock(start)
        return timeline.at(timeline.day(start), clock + self.length_from(clock))


class Overtime(Section):
    after: RoundedDuration = Field(le=7 * DAY)  # of paid time in a week
    factor: float = Field(ge=1, le=MOST_FACTOR)


class Contract(Section):
    name: Name
    shifts: Names = Field(min_length=1)
    days: int | None = Field(default=None, ge=1, le=7)  # None: a pattern or the hours decide
    min_days: int = Field(default=0, ge=0, le=7)
    consecutive_days_off: int = Field(default=0, ge=0, le=6)
    min_rest: WholeDuration = Field(default=11 * HOUR, le=7 * DAY)
    start_spread: WholeDuration | None = None
    hourly_cost: float = Field(default=1.0, gt=0, le=MOST_COST)
    max_people: int | None = Field(default=None, ge=0)
    min_hours: RoundedDuration = Field(default=0, le=7 * DAY)
    max_hours: RoundedDuration | None = Field(default=None, le=7 * DAY)
    hours_over: Literal["week", "horizon"] = "week"
    min_consecutive_days: int = Field(default=0, ge=0, le=MOST_DAYS)
    max_consecutive_days: int | None = Field(default=None, ge=1)
    min_consecutive_days_off: int = Field(default=0, ge=0, le=MOST_DAYS)
    max_consecutive: CountByShift = _ByShift()
    max_shifts: CountByShift = _ByShift()
    max_weekends: int | None = Field(default=None, ge=0)
    rest_after: RestByShift = _ByShift()
    pattern: Names = Field(default=(), max_length=MOST_DAYS)
    overtime: Overtime | None = None
    skills: Names = ()

    @model_validator(mode="before")
    @classmethod
    def _read_pattern(cls, keys: Any) -> Any:
        """A day off may be written in any case, and a pattern names the contract's shifts if nothing else does."""
        if not isinstance(keys, dict) or not isinstance(keys.get("pattern"), list | tuple):
            return keys
        pattern = [OFF if str(entry).strip().lower() == OFF else entry for entry in keys["pattern"]]
        worked = list(dict.fromkeys(entry for entry in pattern if isinstance(entry, str) and entry != OFF))
        return ({"shifts": worked} if worked else {}) | keys | {"pattern": pattern}

    @property
    def most_days(self) -> int:
        """The most shifts in a week."""
        return self.days or 7

"""The keys of a model file. Durations are seconds."""

from difflib import get_close_matches
from fractions import Fraction
from typing import Literal
from zoneinfo import ZoneInfo, available_timezones

from pydantic import Field, field_validator

from .demand_settings import DemandSettings
from .limits import MOST_CONTRACTS, MOST_COST, MOST_PEOPLE, MOST_SHIFTS
from .target import Target
from .units import Section, Share, WholeDuration
from .work import Contract, Shift


class Operation(Section):
    period: WholeDuration | None = Field(default=None, gt=0)
    end_of_shift: Literal["hand-over", "finish"] = "hand-over"
    shrinkage: Share = Field(default=0.0, ge=0, lt=1)
    cyclic: bool = False
    min_staff: int = Field(default=1, ge=0, le=MOST_PEOPLE)
    timezone: str | None = None

    @field_validator("timezone")
    @classmethod
    def _known_zone(cls, name: str | None) -> str | None:
        try:
            return None if name is None else ZoneInfo(name).key
        except (KeyError, ValueError, OSError):
            zones = sorted(available_timezones())
            close = [zone for zone in zones if zone.casefold().endswith(str(name).casefold().replace(" ", "_"))]
            example = [*close, *get_close_matches(str(name), zones), "Europe/Berlin"][0]
            raise ValueError(f'"{name}" is not a time zone; write an IANA name, such as "{example}"') from None

    @property
    def share_on_duty(self) -> Fraction:
        """One less shrinkage, exactly as it was written: in floats, 30 × (1 − 0.3) falls short of 21."""
        return 1 - Fraction(str(self.shrinkage))


class PeopleSettings(Section):
    file: str
    previous_roster: str | None = None


class Adaptive(Section):
    server_cost: float = Field(gt=0, le=MOST_COST)
    waiting_cost: float = Field(gt=0, le=MOST_COST)
    max_staff: int = Field(ge=1, le=MOST_PEOPLE)


class Settings(Section):
    name: str = ""
    demand: DemandSettings = DemandSettings()
    target: Target | None = None
    operation: Operation = Operation()
    shift: tuple[Shift, ...] = Field(default=(), max_length=MOST_SHIFTS)
    contract: tuple[Contract, ...] = Field(default=(), max_length=MOST_CONTRACTS)
    people: PeopleSettings | None = None
    adaptive: Adaptive | None = None

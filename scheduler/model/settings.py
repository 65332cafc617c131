"""The keys of a model file. Durations are seconds."""

from difflib import get_close_matches
from fractions import Fraction
from typing import Any, Literal
from zoneinfo import ZoneInfo, available_timezones

from pydantic import Field, field_validator, model_validator

from .cover import Cover, Premium
from .demand_settings import DemandSettings
from .limits import MOST_CONTRACTS, MOST_COST, MOST_COVERS, MOST_PEOPLE, MOST_PREMIUMS, MOST_SHIFTS
from .target import Target
from .units import Section, Share, WholeDuration
from .when import DaysOrNone, Times
from .work import Contract, Shift


class Operation(Section):
    period: WholeDuration | None = Field(default=None, gt=0)
    end_of_shift: Literal["hand-over", "finish"] = "hand-over"
    shrinkage: Share = Field(default=0.0, ge=0, lt=1)
    cyclic: bool = False
    min_staff: int = Field(default=1, ge=0, le=MOST_PEOPLE)
    timezone: str | None = None
    open: Times | None = None
    closed: DaysOrNone | None = None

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
    file: str | None = None  # None: the plan chooses the headcount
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
    cover: tuple[Cover, ...] = Field(default=(), max_length=MOST_COVERS)
    premium: tuple[Premium, ...] = Field(default=(), max_length=MOST_PREMIUMS)
    people: PeopleSettings | None = None
    adaptive: Adaptive | None = None

    @model_validator(mode="before")
    @classmethod
    def _covers_replace_min_staff(cls, keys: Any) -> Any:
        """With no target, the covers say who is needed: an hour that they leave out may be empty."""
        if not isinstance(keys, dict) or not keys.get("cover") or keys.get("target") is not None:
            return keys
        operation = keys.get("operation", {})
        return keys | {"operation": {"min_staff": 0} | operation} if isinstance(operation, dict) else keys

    @property
    def is_cover_only(self) -> bool:
        """Whether the covers alone say who is needed."""
        return bool(self.cover) and self.target is None

    @property
    def has_demand(self) -> bool:
        return any(source is not None for source in (self.demand.file, self.demand.history, self.demand.sinusoid))

    @property
    def has_extra_pay(self) -> bool:
        return bool(self.premium) or any(contract.overtime for contract in self.contract)

    @property
    def has_named_staff(self) -> bool:
        return self.people is not None and self.people.file is not None

"""The keys under [demand]. Durations are seconds."""

from datetime import date
from typing import Literal

from pydantic import Field

from .distributions import Distribution, Shape
from .history_keys import DateRanges, Holidays, Paths
from .limits import MOST_DAYS
from .sinusoid import Sinusoid
from .units import DAY, Names, Section, Share, WholeDuration


class DemandSettings(Section):
    file: str | None = None
    history: Paths | None = None
    sinusoid: Sinusoid | None = None
    start: date | None = Field(default=None, ge=date(1971, 1, 1), lt=date(2198, 1, 1))
    days: int | None = Field(default=None, ge=1, le=MOST_DAYS)
    handle_time: Shape | None = None
    patience: Distribution | None = None
    scale: float = Field(default=1.0, gt=0)
    forecast_error: Share | None = Field(default=None, ge=0, le=1)
    holidays: Holidays | None = None
    ignore: DateRanges | None = None
    # What the file leaves open:
    queue: Names = ()
    sheet: str | None = None
    time_column: Names = ()
    arrivals_column: Names = ()
    handle_time_column: Names = ()
    handle_time_unit: Literal["ms", "s", "min", "h", "day", "mm:ss", "hh:mm"] | None = None
    handle_time_is: Literal["mean", "total"] | None = None
    one_row_per: Literal["interval", "call", "leg"] | None = None
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    decimal_mark: Literal[".", ","] | None = None
    interval: WholeDuration | None = Field(default=None, gt=0, lt=DAY)

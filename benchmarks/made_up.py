"""Made-up histories whose true rates are known, to hold the forecast to."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property
from pathlib import Path

import holidays
import numpy as np
import pandas as pd


@dataclass(frozen=True)
class Place:
    per_hour: float = 200  # at the peak of an ordinary day
    weeks: int = 26  # before `start`; one more follows it
    start: date = date(2026, 10, 12)
    minutes: int = 30
    hours: tuple[float, float] = (8, 20)
    weekdays: tuple[float, ...] = (1.25, 1.05, 1, 0.95, 0.9, 0.5, 0)
    error: float = 0.05  # of each day's rate, and never to be forecast
    growth: float = 0  # a week
    wander: float = 0  # a day
    season: float = 0
    month_start: float = 0
    shift: tuple[int, float] = (0, 1)  # so many days before `start`, by this factor
    freaks: float = 0  # the share of days with an outage, and the share with a surge
    country: str | None = None
    on_holidays: float = 0  # the share of the usual that comes
    zone: str | None = None
    seed: int = 0

    def but(self, **changes) -> "Place":
        return replace(self, **changes)

    @cached_property
    def rows(self) -> pd.DataFrame:
        """By local time: the `mean` that could be known, the `calls` that came, and the handle times."""
        random, count = np.random.default_rng(self.seed), 7 * self.weeks + 7
        first = self.start - timedelta(7 * self.weeks)
        days, age = pd.date_range(first, periods=count), np.arange(count) - 7 * self.weeks
        level = self.growth * age / 7 + np.cumsum(random.normal(0, self.wander, count))
        level += self.season * np.cos(2 * np.pi * days.day_of_year.to_numpy() / 365.25)
        level = np.exp(level) * np.array(self.weekdays)[days.day_of_week]
        level *= np.where(age >= -self.shift[0], self.shift[1], 1)
        level *= 1 + self.month_start * (days.day <= 3)
        if self.country:
            country, _, region = self.country.partition("-")
            named = holidays.country_holidays(country, region or None)
            is_holiday = np.array([day in named for day in days.date])
            level *= np.where(is_holiday, self.on_holidays, np.where(np.roll(is_holiday, 1), 1.2, 1))
        luck = random.lognormal(-(self.error**2) / 2, self.error, count)
        luck *= np.where((random.random(count) < self.freaks) & (age < 0), 2.5, 1)
        outage_from = np.where((random.random(count) < self.freaks) & (age < 0), random.uniform(6, 16, count), 99)

        ends = {"start": first, "end": self.start + timedelta(7), "inclusive": "left"}
        times = pd.date_range(**ends, freq=f"{self.minutes}min", tz=self.zone).tz_localize(None)
        day, hour = (times - days[0]).days.to_numpy(), (times.hour + times.minute / 60).to_numpy()
        is_quiet = np.array(self.weekdays)[times.day_of_week] < 0.8
        shape = np.where(is_quiet, 0.15 + _hump(hour, 13, 3), 0.15 + _hump(hour, 10, 1.5) + 0.7 * _hump(hour, 15, 2.5))
        mean = self.per_hour * self.minutes / 60 * level[day] * shape
        calls = random.poisson(mean * luck[day] * ((hour < outage_from[day]) | (hour >= outage_from[day] + 4)))
        handle_time = 240 * (1 + 0.3 * _hump(hour, 19, 2.5)) * np.exp(self.growth * age[day] / 14)
        seen = np.where(calls > 0, random.gamma(np.maximum(calls, 1), handle_time / np.maximum(calls, 1)), np.nan)
        table = pd.DataFrame({"mean": mean, "calls": calls, "handle_time": handle_time, "aht": seen}, times)
        return table[(hour >= self.hours[0]) & (hour < self.hours[1]) & (mean > 0)].rename_axis("start")

    def write(self, folder: Path, rows: pd.DataFrame | None = None, keys: str = "", *, as_log: bool = False) -> Path:
        """Save the history, or these rows of it, and a model that names it. `keys` go under [demand]."""
        rows = self.rows if rows is None else rows
        if as_log:
            random, calls = np.random.default_rng(self.seed), rows.loc[rows.index.repeat(rows.calls)]
            times = calls.index + pd.to_timedelta(random.integers(0, 60 * self.minutes, len(calls)), "s")
            rows = pd.DataFrame(
                {"duration_seconds": np.ceil(random.exponential(calls.handle_time))}, times
            ).sort_index()
        rows.filter(["calls", "aht", "duration_seconds"]).round(1).to_csv(folder / "history.csv", index_label="start")
        lines = [
            *("[demand]", 'history = "history.csv"', f"start = {self.start}", keys),
            f'holidays = "{self.country}"' if self.country else "",
            *("[target]", "service_level = 0.8", 'within = "20 s"', "[operation]", f'period = "{self.minutes} min"'),
            f'timezone = "{self.zone}"' if self.zone else "",
        ]
        (folder / "model.toml").write_text("\n".join(lines) + "\n", "utf-8")
        return folder / "model.toml"


def _hump(hour: np.ndarray, at: float, spread: float) -> np.ndarray:
    return np.exp(-0.5 * ((hour - at) / spread) ** 2)

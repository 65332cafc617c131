"""A history read once, to be forecast from any day and compared with what came."""

import os
from dataclasses import dataclass
from datetime import date

import numpy as np

from scheduler.errors import InputError
from scheduler.model import Demand, Model, Timeline
from scheduler.model.demand import Counted
from scheduler.model.units import DAY
from scheduler.reading.findings import Findings
from scheduler.reading.horizon import model_of
from scheduler.reading.model_file import read_model
from scheduler.reading.zones import origin_of, walls_of

from .actual import gives_handle_time, on_grid
from .demand import forecast_demand
from .merging import Exports, read_history
from .table import as_table, rows_before


@dataclass(frozen=True, eq=False)
class Past:
    model: Model
    exports: Exports

    @property
    def first_day(self) -> date:
        return self.exports.series.first_day

    @property
    def last_day(self) -> date:
        return self.exports.series.last_day

    def model_from(self, start: date, days: int = 7, until: int = 0) -> Model:
        """The model for another horizon, without its people. Only rows before `until` seconds into it are used."""
        model, findings = self.model, Findings()
        demand_keys = model.settings.demand.model_copy(update={"start": start, "days": days, "scale": 1.0})
        settings = model.settings.model_copy(update={"demand": demand_keys, "people": None, "cover": ()})
        timeline = Timeline(start, days, model.timeline.period, model.timeline.timezone)
        demand, forecast = forecast_demand(self.exports, settings, timeline, model.source, findings, until)
        return model_of(settings, timeline, demand, model.source, findings, forecast)

    def actual(self, model: Model) -> Counted:
        return on_grid(self.exports.series, model)

    def mean_of_weeks(self, model: Model, weeks: int) -> Demand:
        """What planners do by hand: each weekday's mean in the weeks before, leaving out days without arrivals."""
        timeline, origin = model.timeline, origin_of(model.timeline)
        history = as_table(rows_before(self.exports.series, origin), timeline.timezone)
        arrivals, work, timed = np.zeros((3, 7, history.arrivals.shape[1]))
        start, busy = (timeline.start - history.first).days, np.flatnonzero(history.arrivals.any(axis=1))
        for weekday in range(7):
            days = busy[busy % 7 == weekday]
            if len(days := days[(days >= start - 7 * weeks) | (days == days.max(initial=0))]):
                came, seconds = history.arrivals[days], np.nan_to_num(history.handle_time[days])
                arrivals[weekday] = came.sum(axis=0) / np.maximum(history.exposure[days].sum(axis=0), 1)
                work[weekday], timed[weekday] = (came * seconds).sum(axis=0), (came * (seconds > 0)).sum(axis=0)
        walls = walls_of(origin + np.arange(0, timeline.length, round(model.step)), timeline.timezone)
        walls = walls.reshape(model.demand.arrivals.shape)
        at = (walls // DAY - walls[0, 0] // DAY + start) % 7, walls % DAY // history.interval
        handle_time = np.where(timed[at] > 0, work[at] / np.maximum(timed[at], 1e-9), model.demand.handle_time)
        is_open = model.demand.open
        return Demand(arrivals[at] * model.step / history.interval * is_open[:, None], handle_time, is_open)


def read_backtest(model: str | os.PathLike[str] | Model, demand: str | os.PathLike[str] | None = None) -> Past:
    """The model, and all of its history: also the rows from `demand.start` on."""
    problem = read_model(model, demand)
    return Past(problem, exports_of(problem))


def exports_of(model: Model) -> Exports:
    if model.forecast is None or model.forecast.basis is None:
        raise InputError(
            f'{model.source}: no demand.history; name past arrivals under [demand], as in history = "calls.csv"'
        )
    paths = model.forecast.basis.paths
    return read_history(paths, model.settings, not gives_handle_time(model), Findings())

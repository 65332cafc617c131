"""How service responds to one more or one fewer person in each period, measured on the exact queue."""

import math

import numpy as np
from scipy.special import ndtri

from scheduler.arrays import Floats, Ints
from scheduler.bounds.best_case import BestCase
from scheduler.bounds.stages import stage_length
from scheduler.model import Staffing, on_duty_of
from scheduler.model.cuts import Cut
from scheduler.model.linearisation import Linearisation
from scheduler.queueing import Trajectory
from scheduler.queueing.period import LATE, OCCUPANCY
from scheduler.queueing.targets import MARGIN

SMALL_TEAM = 25  # below this, a person more and a person fewer are too unlike to share a slope
LARGE_LOAD = 200  # far above this, probes are slow, and a few periods in a row share the slopes of the first
FIRST_STRIDE = 3  # so do this many in any large team at first, as the staffing will move before they are trusted
AMPLE = 0.5  # a score with so much to spare, as with 9% late where 20% may be, needs no fresh slopes


class Slopes:
    def __init__(self, trajectory: Trajectory, floors: Ints) -> None:
        self.trajectory, self.floors = trajectory, floors
        self.model, self.targets = trajectory.model, trajectory.targets
        self.tightening = 1.0  # the share of each ceiling that counts as the target
        periods = len(floors)
        back = min(stage_length(BestCase(self.model)) + 1, periods // 3)
        memory = 8 * float(self.model.demand.handle_time.mean()) / self.model.timeline.period
        ahead = min(max(8, round(memory)), 32, periods - back - 1)
        self._offsets = np.arange(-back, ahead + 1)
        self._rows = (np.arange(2 * periods)[:, None] + self._offsets) % periods
        # By direction, column, limit and offset from the column's period to the row's.
        self._slopes = np.zeros((2, 2 * periods, len(self.targets.limits), len(self._offsets)))
        self._waits_span_periods = stage_length(BestCase(self.model)) > 1
        self._throughout = Trajectory(self.model)
        self._stride = max(round(math.sqrt(BestCase(self.model).load.max() / LARGE_LOAD)), 1)
        self._measured_at = np.full((3, periods), -1)

    def measure(self) -> None:
        """Renew the slopes of each period whose staff, or whose neighbours', have changed since the last time."""
        trajectory, periods = self.trajectory, len(self.floors)
        on_duty, finish = trajectory.on_duty, self.model.operation.end_of_shift == "finish"
        around = np.array([np.roll(on_duty, 1), on_duty, np.roll(on_duty, -1)])
        stale = (np.abs(around - self._measured_at) > np.sqrt(around) / 8).any(axis=0) & self.model.to_plan
        scores, telling = self._scores(trajectory.measures)
        is_new, is_tight = self._measured_at[1] < 0, np.asarray((scores < AMPLE).any(axis=0))
        if self.targets.limits and not self.targets.averaged:
            stale &= is_new | (on_duty < SMALL_TEAM) | is_tight[self._rows[:periods, self._offsets <= 1]].any(axis=1)
        stride = np.where(is_new & (on_duty >= 2 * SMALL_TEAM), max(FIRST_STRIDE, self._stride), self._stride)
        to_measure = np.flatnonzero(stale).tolist()
        for period, before in zip(to_measure, [-2, *to_measure], strict=False):
            is_next = before == period - 1 and self.model.continues[period] and telling[:, before].all()
            if is_next and period % stride[period]:
                self._slopes[:, period::periods] = self._slopes[:, before::periods]
                continue
            rows, staff = self._rows[period], on_duty[period]

            def slope(more: int, leavers: int, period: int = period, rows: Ints = rows, staff: int = staff) -> Floats:
                tolerance = 0.02 / math.sqrt(staff + 1)
                probed = trajectory.probe(period, more, leavers, tolerance, int(self._offsets[-1]))
                return (self._scores(probed[rows])[0] - scores[:, rows]) * (more + leavers)

            up = slope(1, 0)
            found = {period: np.array([up, slope(-1, 0) if 0 < staff < SMALL_TEAM else up])}
            if finish and self.model.continues[period] and trajectory.leaving[period] < on_duty[period - 1]:
                found[periods + period] = slope(0, 1)
            for column, slopes in found.items():
                self._slopes[:, column] = np.where(telling[:, rows], slopes, self._slopes[:, column])
        self._measured_at[:, stale] = around[:, stale]
        if self._waits_span_periods:
            self._fit_to_whole_shifts(scores, telling)

    def _fit_to_whole_shifts(self, scores: Floats, telling: Floats) -> None:
        """Scale each row's slopes to add up to what one more person throughout gives.

        One more person takes a waiting customer in whichever period they come, but not again in the next. So where
        a wait spans periods, single periods overstate what a shift adds, and understate what losing one costs.
        """
        periods, throughout = len(self.floors), self._throughout
        on_duty = self.trajectory.on_duty + self.model.demand.open
        throughout.update(Staffing(on_duty, on_duty, self.trajectory.leaving), laps=4, tolerance=1e-4)
        gain, rows = self._scores(throughout.measures)[0] - scores, self._rows[:periods]
        for slopes in self._slopes[:, :periods]:
            for limit in range(len(gain)):
                total = np.bincount(rows.ravel(), slopes[:, limit].ravel(), periods)
                fits = telling[limit] & (total > 1e-3) & (gain[limit] > 1e-3)
                slopes[:, limit] *= np.where(fits, gain[limit] / np.maximum(total, 1e-3), 1)[rows]

    def linearisation(self, columns: Ints) -> Linearisation:
        """The slopes, laid through the exact service of the trajectory, whose staffing has these columns."""
        targets, periods, limits = self.targets, len(self.floors), len(self.targets.limits)
        centre = on_duty_of(self.model, columns)
        rows = self._rows[:, None, :] + periods * np.arange(limits)[:, None]
        steepness = np.abs(self._slopes).max(axis=0) * (targets.arrivals > 0)[rows % periods]
        scale = np.zeros(limits * periods)
        np.maximum.at(scale, rows.ravel(), steepness.ravel())
        column, limit, offset = np.nonzero(steepness > 0.02 * scale[rows] + 1e-9)
        row = rows[column, limit, offset]
        scale = np.maximum(scale, 0.1 / np.sqrt(np.tile(centre[:periods], limits) + 1))
        up, down = self._slopes[:, column, limit, offset] / scale[row]
        matters = np.tile(targets.arrivals > 0, limits)
        spare = np.where(matters, self._scores(self.trajectory.measures)[0].ravel() / scale, 1e6)

        group, curve, size, budget = np.arange(len(spare)), np.zeros(len(spare)), np.zeros(len(spare)), spare * 0
        if targets.averaged:
            group = np.concatenate([row * periods + limit.span_of for row, limit in enumerate(targets.limits)])
            matters &= np.repeat([limit.is_averaged for limit in targets.limits], periods)
            weights = [targets.weights(limit, self.trajectory.on_duty) for limit in targets.limits]
            curve, size = scale * matters, np.concatenate([np.zeros(0), *weights])
            # In units of what one more person takes off an average period.
            per_person = np.bincount(group, size * curve) / np.maximum(np.bincount(group, matters), 1)
            size = size * matters / np.maximum(per_person[group], 1e-300)
            budget = np.bincount(group, size)

        # One more row for each period keeps it at its floor.
        own, ones = np.arange(periods), np.ones(periods)
        column = np.concatenate([column, own])
        order = np.argsort(column, kind="stable")
        share = self.model.operation.share_on_duty
        return Linearisation(
            centre=centre,
            first_entry=np.searchsorted(column[order], np.arange(2 * periods + 1)),
            row=np.append(row, own + len(spare))[order],
            up=np.append(up, ones)[order],
            down=np.append(down, ones)[order],
            spare=np.append(spare, centre[:periods] - self.floors),
            group=np.append(group, own + len(budget)),
            curve=np.pad(curve, (0, periods)),
            size=np.pad(size, (0, periods)),
            budget=np.pad(budget, (0, periods)),
            on_duty=share.numerator,
            scheduled=share.denominator,
        )

    def _scores(self, measures: Floats) -> tuple[Floats, Floats]:
        """Each limit's slack on a scale where it is nearly linear in staff, and whether it still responds."""
        targets = self.targets
        values = measures[:, targets.columns].T
        ceilings = targets.ceilings[:, None] * self.tightening * (1 - 3 * MARGIN)
        scores = -np.log(np.clip(values / ceilings, 1e-7, 1e7))
        telling = values > 1e-4 * ceilings
        for row, limit in enumerate(targets.limits):
            if limit.measure == LATE and not limit.is_averaged:
                scores[row] = ndtri(ceilings[row]) - ndtri(np.clip(values[row], 1e-9, 1 - 1e-9))
            if limit.measure in (LATE, OCCUPANCY):
                telling[row] &= values[row] < 1 - 1e-6
        return scores, telling


def tangents(linearisation: Linearisation, rounding: float) -> list[Cut]:
    """The rows that are nearly binding, as cuts that steer the program. The margin counts in spare people.

    `rounding` is what shrinkage is expected to cost a period by rounding down.
    """
    periods = len(linearisation.centre) // 2
    limit_rows = len(linearisation.spare) - periods
    column = np.repeat(np.arange(2 * periods), np.diff(linearisation.first_entry))
    order = np.argsort(linearisation.row, kind="stable")
    first = np.searchsorted(linearisation.row[order], np.arange(limit_rows + 1))
    share, cuts = linearisation.on_duty / linearisation.scheduled, []
    for row in range(limit_rows):
        entries = order[first[row] : first[row + 1]]
        slopes, columns = (linearisation.up[entries] + linearisation.down[entries]) / 2, column[entries]
        if not len(entries):
            continue
        least = float(slopes @ (linearisation.centre[columns] + rounding) - linearisation.spare[row])
        if linearisation.curve[row]:
            cuts += _curve_tangents(linearisation, row, columns, slopes * share, least)
        else:
            cuts.append(Cut(columns, slopes * share, least, margin_weight=1.0))
    for group in np.flatnonzero(linearisation.budget).tolist():
        members = np.flatnonzero((linearisation.group == group) & (linearisation.curve > 0))
        cuts.append(Cut(2 * periods + members, -np.ones(len(members)), -linearisation.budget[group], len(members)))
    return cuts


def _curve_tangents(linearisation: Linearisation, row: int, columns: Ints, weights: Floats, least: float) -> list[Cut]:
    """A spare column stays above the row's load. The row has `weights` · columns − `least` people to spare."""
    curve, cuts = linearisation.curve[row], []
    here = min(max(linearisation.spare[row] * curve, -1.0), 3.0)
    for exponent in (here - 0.4, here + 0.4):
        load = linearisation.size[row] * math.exp(-exponent)
        with_load = np.append(columns, len(linearisation.centre) + row)
        cuts.append(Cut(with_load, np.append(weights * load * curve, 1.0), load * (1 + exponent + curve * least)))
    return cuts

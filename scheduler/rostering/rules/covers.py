"""The place's limits on who is at work, one row for each period or day of each."""

from typing import NamedTuple

import numpy as np

from scheduler.arrays import Bools, Ints
from scheduler.model import Model, Staffing, scheduled_for
from scheduler.model.cover import NO_LIMIT, Cover, CoverLimits
from scheduler.model.cover_counts import cover_counts

from .groups import Team

TOO_MANY = 4  # people missing who are as bad as one above a maximum, which it takes nobody to keep


class Covers(NamedTuple):
    """With K periods, a row counts column k of a `Cut`, or column 2K + day × shifts + shift: those who start it."""

    column: Ints
    counts_team: Bools  # by team and row
    least: Ints  # both are less what the previous roster and the kept shifts give
    most: Ints
    period: Ints  # in which a miss is reported
    shifts: int


def covers_of(model: Model, teams: list[Team]) -> Covers:
    timeline, shifts, covers = model.timeline, list(model.shifts), list(model.covers)
    counts = cover_counts(model, model.kept)
    if model.settings.is_cover_only and model.operation.min_staff:  # with no queue, it is one more cover
        least = int(scheduled_for(model, model.operation.min_staff))
        covers.append(CoverLimits.of(0, Cover(min=least), model.to_plan, least))
        counts.append(Staffing.of_roster(model, model.kept).scheduled)
    rows, counted = [np.zeros((4, 0), np.int64)], [np.zeros((len(teams), 0), bool)]
    for cover, given in zip(covers, counts, strict=True):
        column = places = np.flatnonzero((cover.least > given) | (cover.most < NO_LIMIT))
        if cover.rule.shift:
            column = 2 * timeline.periods + places * len(shifts) + shifts.index(cover.rule.shift)
        most = np.where(cover.most < NO_LIMIT, cover.most - given, NO_LIMIT)
        rows.append(np.array([column, (cover.least - given)[places], most[places], _periods_of(model, cover)[places]]))
        counted.append(np.outer([cover.rule.skill in team.skills for team in teams], places >= 0).astype(bool))
    column, least_of, most_of, period = np.hstack(rows)
    return Covers(column, np.hstack(counted), least_of, most_of, period, len(shifts))


def _periods_of(model: Model, cover: CoverLimits) -> Ints:
    """The period that stands for each of a cover's limits."""
    timeline = model.timeline
    if cover.rule.shift is None:
        return np.arange(timeline.periods)
    clock = model.shifts[cover.rule.shift].earliest_start
    return np.array([timeline.at(day, clock) // timeline.period for day in range(timeline.days)])

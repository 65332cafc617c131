"""Covers needed against those given: in words, for summary.json, and as a table."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import TYPE_CHECKING, Any

import numpy as np

from scheduler.arrays import Bools, Ints
from scheduler.model import CoverLimits, Model, Roster
from scheduler.model.cover import NO_LIMIT
from scheduler.model.cover_counts import cover_counts
from scheduler.model.units import HOUR

from .times import Times, day_text
from .words import amount, count, listed

if TYPE_CHECKING:
    from scheduler.staffing.coverage import Coverage

    from .tables import Table


@dataclass(frozen=True, eq=False)
class CoverResult:
    """All the covers that count the same people, as one. Arrays are by day for a shift, and otherwise by period."""

    covers: Sequence[CoverLimits]
    applies: Bools
    least: Ints
    most: Ints
    given: Ints

    @classmethod
    def of(cls, covers: Sequence[CoverLimits], given: Ints) -> CoverResult:
        applies, least, most = ([getattr(cover, part) for cover in covers] for part in ("applies", "least", "most"))
        return cls(covers, np.any(applies, axis=0), np.max(least, axis=0), np.min(most, axis=0), given)

    @property
    def whom(self) -> str:
        return self.covers[0].rule.whom

    @property
    def by_day(self) -> bool:
        return self.covers[0].by_day

    @property
    def missing(self) -> Ints:
        return np.maximum(self.least - self.given, 0)

    @property
    def excess(self) -> Ints:
        return np.maximum(self.given - self.most, 0)

    @property
    def is_missed(self) -> Bools:
        return self.missing + self.excess > 0


@dataclass(frozen=True)
class CoverMiss:
    start: int
    end: int
    cover: CoverLimits
    limit: int
    given: int


def cover_results(coverage: Coverage, roster: Roster | None) -> list[CoverResult]:
    """A table of people on duty, with no roster, tells nothing of skills or shifts."""
    model, alike, given = coverage.model, defaultdict(list), {}
    counts = [coverage.staffing.scheduled] * len(model.covers) if roster is None else cover_counts(model, roster)
    for cover, people in zip(model.covers, counts, strict=True):
        kind = (cover.rule.skill, cover.rule.shift)
        if roster is not None or kind == (None, None):
            alike[kind].append(cover)
            given[kind] = people
    return [CoverResult.of(covers, given[kind]) for kind, covers in alike.items()]


def apart_from_cover(coverage: Coverage) -> Coverage:
    """A plan counts missed cover among its short periods. In words, it is told apart from the target."""
    misses = {key: periods for key, periods in coverage.service.misses.items() if key != "cover"}
    return replace(coverage, service=replace(coverage.service, misses=misses))


def is_met(results: Sequence[CoverResult]) -> bool:
    return not any(result.is_missed.any() for result in results)


def totals(model: Model, results: Sequence[CoverResult]) -> dict[str, float]:
    hours = model.timeline.period / HOUR
    return {
        "shifts_missing": sum(int(result.missing.sum()) for result in results if result.by_day),
        "hours_missing": hours * sum(int(result.missing.sum()) for result in results if not result.by_day),
        "shifts_over": sum(int(result.excess.sum()) for result in results if result.by_day),
        "hours_over": hours * sum(int(result.excess.sum()) for result in results if not result.by_day),
    }


def shortfall_text(model: Model, results: Sequence[CoverResult]) -> str:
    """Such as "3 shifts missing and 2 staff hours too many"."""
    parts = []
    for key, total in totals(model, results).items():
        unit, side = key.split("_")
        size = count(int(total), "shift") if unit == "shifts" else f"{amount(total)} staff hour{'s' * (total != 1)}"
        parts += [f"{size} {'missing' if side == 'missing' else 'too many'}"] * (total > 0)
    return listed(parts)


def cover_lines(model: Model, results: Sequence[CoverResult]) -> list[str]:
    times, lines = Times(model.timeline), []
    for miss in _misses(model, results):
        when = day_text(times.moment(miss.start)) if miss.cover.by_day else times.stretch(miss.start, miss.end)
        asks = "needs" if miss.given < miss.limit else "allows"
        lines.append(f"{when}: {miss.given} {miss.cover.rule.whom}, and cover {miss.cover.number} {asks} {miss.limit}")
    return lines


def cover_fields(model: Model, results: Sequence[CoverResult]) -> dict[str, Any] | None:
    """For summary.json."""
    if not results:
        return None
    text = model.timeline.text
    misses = [
        {"start": text(m.start), "end": text(m.end), "cover": m.cover.number, "limit": m.limit, "given": m.given}
        for m in _misses(model, results)
    ]
    return {"met": not misses, **totals(model, results), "misses": misses}


def cover_table(model: Model, results: Sequence[CoverResult]) -> Table:
    """A row for each period or day in which a cover holds."""
    table: Table = {name: [] for name in ("start", "skill", "shift", "min", "max", "given", "missing")}
    for result in results:
        slots, rule = np.flatnonzero(result.applies).tolist(), result.covers[0].rule
        table["start"] += [model.timeline.text(_start(model, result, slot)) for slot in slots]
        table["skill"] += [rule.skill] * len(slots)
        table["shift"] += [rule.shift] * len(slots)
        table["max"] += [None if most == NO_LIMIT else most for most in result.most[slots].tolist()]
        for name, values in [("min", result.least), ("given", result.given), ("missing", result.missing)]:
            table[name] += values[slots].tolist()
    return table


def _start(model: Model, result: CoverResult, slot: int) -> int:
    return model.timeline.at(slot) if result.by_day else slot * model.timeline.period


def _misses(model: Model, results: Sequence[CoverResult]) -> list[CoverMiss]:
    return sorted((miss for result in results for miss in _own_misses(model, result)), key=lambda miss: miss.start)


def _own_misses(model: Model, result: CoverResult) -> Iterator[CoverMiss]:
    """Periods in a row with the same figures are one miss."""
    limits = np.where(result.missing > 0, result.least, result.most)

    def run_of(numbered: tuple[int, int]) -> tuple[int, int, int]:
        number, slot = numbered
        return slot if result.by_day else slot - number, int(limits[slot]), int(result.given[slot])

    for (_, limit, given), run in groupby(enumerate(np.flatnonzero(result.is_missed).tolist()), run_of):
        slots = [slot for _, slot in run]
        cover = next(c for c in result.covers if (c.least if given < limit else c.most)[slots[0]] == limit)
        yield CoverMiss(_start(model, result, slots[0]), _start(model, result, slots[-1] + 1), cover, limit, given)

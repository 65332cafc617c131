"""Each row's handle time: its parts added up, for those who were served."""

from dataclasses import dataclass

import numpy as np

from scheduler.arrays import Bools, Floats, Ints
from scheduler.errors import InputError
from scheduler.model.demand_settings import DemandSettings
from scheduler.model.names import listing
from scheduler.model.units import DAY
from scheduler.reading.cells.spelling import plain, quoted
from scheduler.reading.findings import Findings
from scheduler.reading.tables.time_headings import says
from scheduler.reading.tables.timed import Timed, clocks_in

from .columns import DemandColumns
from .counts import owners
from .directions import rows_text
from .figures import read_counts, read_handle_time
from .handle_columns import KEY
from .headings import is_sum
from .labels import is_about_outcome, labels_of, unserved_labels

_ROUNDING = 2  # seconds by which a duration and the stamps at its ends may differ


@dataclass(frozen=True, eq=False)
class HandleTimes:
    timed: Timed
    found: DemandColumns
    given: DemandSettings
    findings: Findings

    def of_intervals(self, indexes: list[int], counts: list[int], arrivals: Floats) -> tuple[Floats, str]:
        """Seconds (NaN where a row has none), and how they were read."""
        if not indexes:
            return np.full(len(arrivals), np.nan), ""
        if owner := self._owners(indexes, counts):
            return self._weighted(indexes, counts, owner)
        answered = [index for index in self.found.having("answered") if index in self.found.numeric]
        seconds, remark = self._read(indexes, self._counts(answered[0]) if answered else arrivals)
        if self.found.roles.get(indexes[0]) == "duration" and (seconds == self.timed.span).all():
            return np.full(len(arrivals), np.nan), ""  # it is the length of the row
        return self._if_served(seconds, f"handle time from {remark}", self._said_unserved())

    def of_calls(self, indexes: list[int], calls: Ints) -> tuple[Floats, str]:
        """`calls` tells which rows are legs of one call."""
        when, unserved = self.found.when, self._said_unserved()
        talk = self._between(when.answer, when.end)
        if when.answer is not None and (answers := clocks_in(self.timed.columns[when.answer]) > 0).any():
            unserved |= ~answers
        is_vague = bool(indexes) and self.found.roles.get(indexes[0]) == "duration"
        stamps = " to ".join(quoted(self.timed.table.names[i]) for i in (when.answer, when.end) if i is not None)
        if not indexes:
            has_stamps = (talk > 0).any()
            return self._if_served(talk, f"handle time from {stamps}", unserved) if has_stamps else self._events(calls)
        seconds, remark = self._read(indexes, None)
        if is_vague and not self.given.handle_time_column:
            whole, unserved = self._read(indexes[:1], None)[0], unserved | self._without_agent()
            if (talk > 0).any() and np.nanmean((whole - talk)[talk > 0]) > _ROUNDING:
                seconds, remark = seconds - whole + talk, f"{remark}, less the time before the answer ({stamps})"
            else:
                seconds, remark = self._less_waiting(seconds, whole, remark, unserved)
            self._warn_of_unknown_outcomes(self.timed.table.names[indexes[0]])
        return self._if_served(seconds, f"handle time from {remark}", unserved)

    def _read(self, indexes: list[int], handled: Floats | None) -> tuple[Floats, str]:
        when, elapsed = self.found.when, None
        if handled is None and when.end is not None:
            elapsed = self._between(when.answer, when.end) if when.answer is not None else self._until(when.end)
        return read_handle_time(self.timed, indexes, handled, elapsed, self.given, self.findings)

    def _counts(self, index: int) -> Floats:
        return read_counts(self.timed, index, self.given, Findings())

    def _between(self, first: int | None, last: int | None) -> Floats:
        if first is None or last is None:
            return np.full(len(self.timed.numbers), np.nan)
        begins, ends = clocks_in(self.timed.columns[first]), clocks_in(self.timed.columns[last])
        return np.where((begins >= 0) & (ends >= 0), (ends - begins) % DAY, np.nan)

    def _until(self, last: int) -> Floats:
        ends = clocks_in(self.timed.columns[last])
        return np.where(ends >= 0, (ends - self.timed.wall) % DAY, np.nan)

    def _owners(self, indexes: list[int], counts: list[int]) -> dict[int, int]:
        """Which of `counts` each time belongs to, by name or else by place. Empty if they are parts of one time."""
        table, roles = self.timed.table, [self.found.roles.get(index) for index in indexes]
        if len(set((owner := owners(table, counts, indexes)).values())) > 1:
            return owner
        is_alike = len(indexes) > 1 and len(set(roles)) == 1
        are_queues = all(self.found.roles.get(index) != "abandoned" for index in counts)
        if is_alike and len(indexes) == len(counts) and are_queues:
            return dict(zip(indexes, counts, strict=True))
        are_totals = self.given.handle_time_is == "total" or all(is_sum(table.names[index]) for index in indexes)
        if is_alike and roles[0] == "handle" and not are_totals:
            raise InputError(
                f"{table.sheet.label}: {listing(table.names[index] for index in indexes)} are each a whole handle "
                f"time, so they can't be added; name one in {KEY}, or list each one's calls in demand.arrivals_column"
            )
        return {}

    def _weighted(self, indexes: list[int], counts: list[int], owner: dict[int, int]) -> tuple[Floats, str]:
        work, weight, remarks = np.zeros(len(self.timed.numbers)), np.zeros(len(self.timed.numbers)), []
        for count in (count for count in counts if count in owner.values()):
            calls = np.nan_to_num(self._counts(count))
            seconds, remark = self._read([index for index in indexes if owner.get(index, count) == count], calls)
            work += np.where(seconds > 0, calls * seconds, 0.0)
            weight += np.where(seconds > 0, calls, 0.0)
            remarks.append(remark)
            if calls.any() and not (seconds > 0).any():
                self.findings.warnings.append(
                    f"{self.timed.table.sheet.label}: {remark} is empty, so the others stand in"
                )
        means = work / np.where(weight > 0, weight, np.nan)
        return means, f"handle time from {' and '.join(remarks)}, each weighted by its own calls"

    def _said_unserved(self) -> Bools:
        unserved = np.zeros(len(self.timed.numbers), bool)
        for column in (self.timed.columns[index] for index in self.found.telling if index not in self.found.queues):
            unserved |= column.spread(unserved_labels(column), bool)
        return unserved

    def _without_agent(self) -> Bools:
        for column in (self.timed.columns[index] for index in self.found.having("staff")):
            if (named := column.where(lambda text: plain(text) not in ("", "-", "none", "n/a"))).mean() > 0.5:
                return ~named
        return np.zeros(len(self.timed.numbers), bool)

    def _events(self, calls: Ints) -> tuple[Floats, str]:
        """Where a row is an event, a call lasts from its first answer to its last event."""
        instant, seconds = self.timed.instant, np.full(len(calls), np.nan)
        for column in (self.timed.columns[index] for index in self.found.telling):
            if says(column.name, r"events?|ereignis|evenement|evento"):
                ends = np.zeros(calls.max() + 1, np.int64)
                np.maximum.at(ends, calls, instant)
                is_answer = column.spread([it == "served" for it in labels_of(column.name, column.texts)], bool)
                answers = np.flatnonzero(is_answer)[np.argsort(instant[is_answer], kind="stable")]
                firsts = answers[np.unique(calls[answers], return_index=True)[1]]
                seconds[firsts] = ends[calls[firsts]] - instant[firsts]
                return seconds, f"handle time from each call's answer to its last {quoted(column.name)}"
        return seconds, ""

    def _less_waiting(self, seconds: Floats, whole: Floats, remark: str, unserved: Bools) -> tuple[Floats, str]:
        """A duration takes in the wait if that is all there is to it where nobody answered."""
        for index in self.found.having("wait"):
            name, scratch = self.timed.table.names[index], Findings()
            with scratch.gathering():
                wait = np.nan_to_num(read_handle_time(self.timed, [index], None, None, self._in_seconds(), scratch)[0])
            if scratch.problems or not wait.any() or (whole < wait - _ROUNDING).any():
                continue
            is_only_wait = (wait > _ROUNDING) & (np.abs(whole - wait) <= _ROUNDING)
            if is_only_wait[unserved].mean() > 0.5 if unserved.any() else is_sum(remark) or is_only_wait.mean() > 0.02:
                return np.where(is_only_wait, np.nan, seconds - wait), f"{remark}, less {quoted(name)}"
            if not unserved.any():
                self.findings.warnings.append(
                    f"{self.timed.table.sheet.label}: the handle time is too long if {remark} takes in {quoted(name)}; "
                    "if so, export the talk time, or set demand.handle_time"
                )
        return seconds, remark

    def _in_seconds(self) -> DemandSettings:
        return self.given.model_copy(update={"handle_time_unit": self.given.handle_time_unit or "s"})

    def _warn_of_unknown_outcomes(self, name: str) -> None:
        for column in (self.timed.columns[index] for index in self.found.telling):
            labels = labels_of(column.name, column.texts)
            unknown = sorted(
                text for text, label in zip(column.texts, labels, strict=True) if text and label in ("", "failed")
            )
            if is_about_outcome(column.name) and unknown and len(column.texts) > 1 and not any(unserved_labels(column)):
                self.findings.warnings.append(
                    f"{self.timed.table.sheet.label}: rows with {listing(unknown)} under {quoted(column.name)} count "
                    f"as served; if their {quoted(name)} is only a wait, set demand.handle_time"
                )

    def _if_served(self, seconds: Floats, remark: str, unserved: Bools) -> tuple[Floats, str]:
        if waits := np.count_nonzero(unserved & (seconds > 0)):
            remark += f", but not from {rows_text(waits)} that nobody answered"
        return np.where(unserved, np.nan, seconds), remark

"""A roster as arrays, which the search can change quickly."""

from dataclasses import dataclass
from itertools import count

import numpy as np

from scheduler.arrays import Bools, Ints
from scheduler.compiling import compiled
from scheduler.model import Assignment, Roster, Staffing

from .rules import Rules
from .rules.covers import TOO_MANY
from .rules.duties import OFF, Duties, break_order


@dataclass(frozen=True, eq=False)
class Draft:
    """A row for each person. The people of a named group are in the order of its names."""

    group: Ints
    duty: Ints  # by person and day, or OFF
    breaks: Ints  # by person, day and break: periods after the duty's start

    @classmethod
    def idle(cls, rules: Rules, group: Ints) -> "Draft":
        shape = len(group), rules.model.timeline.days
        slots = rules.duties.break_length.shape[1]
        return cls(np.array(group, np.int64), np.full(shape, OFF, np.int64), np.zeros((*shape, slots), np.int64))

    @classmethod
    def of_named(cls, rules: Rules) -> "Draft":
        """Every named person, with no shifts."""
        return cls.idle(rules, np.repeat(np.arange(len(rules.groups)), [len(g.names or ()) for g in rules.groups]))

    @classmethod
    def of_roster(cls, rules: Rules, roster: Roster) -> "Draft":
        """The named people's shifts that are not past, as far as they are duties; breaks move into their windows."""
        model, duties, draft = rules.model, rules.duties, cls.of_named(rules)
        period, shifts = model.timeline.period, list(model.shifts)
        row_of = {name: row for row, name in enumerate(draft.names(rules))}
        duty_of = {
            (shifts[s], int(k) * period): d for d, (s, k) in enumerate(zip(duties.shift, duties.first, strict=True))
        }
        for worked in roster:
            duty = duty_of.get((worked.shift, worked.start))
            if duty is None or worked.start < model.kept_until or worked.person not in row_of:
                continue
            shape, place = duties.shape[duty], (row_of[worked.person], duties.day[duty])
            slots = [(begin - worked.start) // period for begin, _ in sorted(worked.breaks)]
            draft.duty[place], free = duty, 0
            for b in range(duties.breaks[shape]):
                wanted = max(slots[b] if b < len(slots) else 0, duties.break_earliest[shape, b], free)
                draft.breaks[place][b] = min(wanted, duties.break_latest[shape, b])
                free = draft.breaks[place][b] + duties.break_length[shape, b]
        return draft

    def rows(self, people: Ints | slice) -> "Draft":
        return Draft(self.group[people].copy(), self.duty[people].copy(), self.breaks[people].copy())

    def copy(self) -> "Draft":
        return self.rows(slice(None))

    def joined(self, other: "Draft") -> "Draft":
        return Draft(*(np.concatenate([getattr(self, part), getattr(other, part)]) for part in vars(self)))

    def contracts(self, rules: Rules) -> Ints:
        return rules.workforce.contract[self.group]

    def cost(self, rules: Rules) -> float:
        duties, workforce, works = rules.duties, rules.workforce, self.duty != OFF
        worked, contracts = self.duty[works], self.contracts(rules)[np.nonzero(works)[0]]
        cost = workforce.cost[contracts, worked].sum()
        if duties.premium[-1] > 0:
            shapes, begins = duties.shape[worked], duties.first[worked, None] + self.breaks[works]
            begins, lengths = (part * duties.break_unpaid[shapes] for part in (begins, duties.break_length[shapes]))
            cost -= workforce.hourly_cost[contracts] @ (duties.premium[begins + lengths] - duties.premium[begins]).sum(
                axis=1
            )
        if workforce.charge.any():
            paid = np.add.reduceat(np.append(duties.paid, 0)[self.duty], range(0, works.shape[1], 7), axis=1)
            cost += workforce.charge[self.group] @ np.maximum(paid - workforce.allowance[self.group], 0).sum(axis=1)
        return float(cost) + rules.kept_cost

    def columns(self, rules: Rules) -> Ints:
        """Those of a `Cut`: the people scheduled in each period, then those going off."""
        return rules.kept_columns + self._tally(rules).sum(axis=0)

    def cover_counts(self, rules: Rules) -> Ints:
        """By row of `rules.covers`."""
        covers, (people, days) = rules.covers, np.nonzero(self.duty != OFF)
        starting = np.zeros((len(rules.teams), self.duty.shape[1] * covers.shifts), np.int64)
        teams, shifts = rules.workforce.team[self.group[people]], rules.duties.shift[self.duty[people, days]]
        np.add.at(starting, (teams, days * covers.shifts + shifts), 1)
        return (np.hstack([self._tally(rules), starting])[:, covers.column] * covers.counts_team).sum(axis=0)

    def cover_misses(self, rules: Rules) -> Ints:
        """By row of `rules.covers`, the people too few. One too many counts for several."""
        covers = rules.covers
        counts = self.cover_counts(rules) if len(covers.column) else covers.least
        return np.maximum(covers.least - counts, 0) + TOO_MANY * np.maximum(counts - covers.most, 0)

    def staffing(self, rules: Rules) -> Staffing:
        return Staffing.of_scheduled(rules.model, *np.split(self.columns(rules), 2))

    def names(self, rules: Rules) -> list[str]:
        """Unnamed people are numbered within their contract, in the order in which they start their day."""
        names = [""] * len(self.group)
        for index, group in enumerate(rules.groups):
            for person, name in zip(np.flatnonzero(self.group == index), group.names or (), strict=False):
                names[person] = name
        taken = {*names, *(worked.person for worked in rules.model.previous)}
        is_hired = np.array([group.names is None for group in rules.groups], bool)[self.group]
        clocks = np.append(rules.duties.clock, 0)[self.duty]
        usual = clocks.sum(axis=1) / np.maximum((self.duty != OFF).sum(axis=1), 1)
        for index, contract in enumerate(rules.model.contracts):
            people = np.flatnonzero(is_hired & (self.contracts(rules) == index))
            digits = max(len(str(len(people))), 2)
            labels = (label for n in count(1) if (label := f"{contract} {n:0{digits}}") not in taken)
            for person, label in zip(people[np.argsort(usual[people], kind="stable")], labels, strict=False):
                names[person] = label
        return names

    def roster(self, rules: Rules) -> Roster:
        model, duties, names = rules.model, rules.duties, self.names(rules)
        period, contracts = model.timeline.period, self.contracts(rules)
        places = [np.argsort(break_order(shift)).tolist() for shift in model.settings.shift]
        assignments = list(model.kept)
        for person, day in zip(*np.nonzero(self.duty != OFF), strict=True):
            duty, slots = self.duty[person, day], self.breaks[person, day].tolist()
            shift, start = model.settings.shift[duties.shift[duty]], int(duties.first[duty]) * period
            begins = [start + slots[place] * period for place in places[duties.shift[duty]]]
            breaks = tuple((begin, begin + rule.length) for begin, rule in zip(begins, shift.breaks, strict=True))
            contract = model.settings.contract[contracts[person]].name
            end = int(duties.stop[duty]) * period
            assignments.append(Assignment(names[person], contract, shift.name, start, end, breaks))
        order = {person.name: index for index, person in enumerate(model.people or ())}
        return tuple(sorted(assignments, key=lambda a: (order.get(a.person, len(order)), a.person, a.start)))

    def _tally(self, rules: Rules) -> Ints:
        """The columns of a `Cut`, by team."""
        serves = rules.workforce.serves
        columns = np.zeros((len(serves), 2 * rules.duties.periods), np.int64)
        _tally(rules.duties, serves, rules.workforce.team[self.group], self.duty, self.breaks, columns)
        return columns


@compiled(inner=True, allocates=False, error_model="numpy")
def count_duty(duties: Duties, serves: Bools, duty: int, breaks: Ints, weight: int, columns: Ints) -> None:
    """Add one person's duty to the columns, `weight` times, in the periods in which they serve."""
    shape, first, periods = duties.shape[duty], duties.first[duty], duties.periods
    begin = first
    for b in range(duties.breaks[shape] + 1):
        end = first + breaks[b] if b < duties.breaks[shape] else duties.stop[duty]
        was_serving = False
        for period in range(begin, end + 1 if duties.cyclic else min(end + 1, periods)):
            column = period if period < periods else period % periods
            is_serving = period < end and serves[column]
            if is_serving or was_serving:
                columns[column if is_serving else periods + column] += weight
            was_serving = is_serving
        if b < duties.breaks[shape]:
            begin = end + duties.break_length[shape, b]


@compiled(allocates=False, error_model="numpy")
def _tally(duties: Duties, serves: Bools, team: Ints, duty: Ints, breaks: Ints, columns: Ints) -> None:
    for person in range(duty.shape[0]):
        for day in range(duty.shape[1]):
            if duty[person, day] != OFF:
                count_duty(
                    duties, serves[team[person]], duty[person, day], breaks[person, day], 1, columns[team[person]]
                )

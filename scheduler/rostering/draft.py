"""A roster as arrays, which the search can change quickly."""

from dataclasses import dataclass

import numpy as np

from scheduler.arrays import Ints
from scheduler.compiling import compiled
from scheduler.model import Assignment, Roster, Staffing

from .rules import Rules
from .rules.duties import Duties, break_order

OFF = -1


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
            shift, place = duties.shift[duty], (row_of[worked.person], duties.day[duty])
            slots = [(begin - worked.start) // period for begin, _ in sorted(worked.breaks)]
            draft.duty[place], free = duty, 0
            for b in range(duties.breaks[shift]):
                wanted = max(slots[b] if b < len(slots) else 0, duties.break_earliest[shift, b], free)
                draft.breaks[place][b] = min(wanted, duties.break_latest[shift, b])
                free = draft.breaks[place][b] + duties.break_length[shift, b]
        return draft

    def rows(self, people: Ints | slice) -> "Draft":
        return Draft(self.group[people].copy(), self.duty[people].copy(), self.breaks[people].copy())

    def copy(self) -> "Draft":
        return self.rows(slice(None))

    def joined(self, other: "Draft") -> "Draft":
        return Draft(*(np.concatenate([getattr(self, part), getattr(other, part)]) for part in vars(self)))

    def contracts(self, rules: Rules) -> Ints:
        return np.array([group.contract for group in rules.groups], np.int64)[self.group]

    def cost(self, rules: Rules) -> float:
        people, days = np.nonzero(self.duty != OFF)
        return float(rules.costs[self.contracts(rules)[people], self.duty[people, days]].sum()) + rules.kept_cost

    def columns(self, rules: Rules) -> Ints:
        """Those of a `Cut`: the people scheduled in each period, then those going off."""
        return rules.kept_columns + _tally(rules.duties, self.duty, self.breaks)

    def staffing(self, rules: Rules) -> Staffing:
        return Staffing.of_scheduled(rules.model, *np.split(self.columns(rules), 2))

    def names(self, rules: Rules) -> list[str]:
        """Unnamed people are numbered within their contract, in the order in which they start their day."""
        names = [""] * len(self.group)
        taken = {name for group in rules.groups for name in group.names or ()}
        clocks = np.where(self.duty == OFF, np.nan, np.append(rules.duties.clock, 0)[self.duty])
        usual = np.nansum(clocks, axis=1) / np.maximum((self.duty != OFF).sum(axis=1), 1)
        for index, group in enumerate(rules.groups):
            people = np.flatnonzero(self.group == index)
            labels = group.names
            if labels is None:
                people = people[np.argsort(usual[people], kind="stable")]
                contract, digits = rules.model.settings.contract[group.contract].name, max(len(str(len(people))), 2)
                numbered = (f"{contract} {n:0{digits}}" for n in range(1, len(people) + len(taken) + 1))
                labels = tuple(label for label in numbered if label not in taken)
            for person, label in zip(people, labels, strict=False):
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
            assignments.append(Assignment(names[person], contract, shift.name, start, start + shift.length, breaks))
        order = {person.name: index for index, person in enumerate(model.people or ())}
        return tuple(sorted(assignments, key=lambda a: (order.get(a.person, len(order)), a.person, a.start)))


@compiled(error_model="numpy")
def count_duty(duties: Duties, duty: int, breaks: Ints, weight: int, columns: Ints) -> None:
    """Add one person's duty to the columns, `weight` times."""
    shift, first, periods = duties.shift[duty], duties.first[duty], duties.periods
    begin = first
    for b in range(duties.breaks[shift] + 1):
        end = first + breaks[b] if b < duties.breaks[shift] else duties.stop[duty]
        for period in range(begin, end):
            if period < periods:
                columns[period] += weight
            elif duties.cyclic:
                columns[period % periods] += weight
        if begin < end and (duties.cyclic or end < periods):
            columns[periods + end % periods] += weight
        if b < duties.breaks[shift]:
            begin = end + duties.break_length[shift, b]


@compiled(error_model="numpy")
def _tally(duties: Duties, duty: Ints, breaks: Ints) -> Ints:
    columns = np.zeros(2 * duties.periods, np.int64)
    for person in range(duty.shape[0]):
        for day in range(duty.shape[1]):
            if duty[person, day] != OFF:
                count_duty(duties, duty[person, day], breaks[person, day], 1, columns)
    return columns

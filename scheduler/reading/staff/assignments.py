"""Shifts as a file gives them, made whole from the model."""

import re
from collections import defaultdict
from dataclasses import dataclass
from datetime import date

from scheduler.model import Assignment, Model, Shift
from scheduler.model.names import fold, listing
from scheduler.model.units import DAY
from scheduler.reading.cells.clocks import Clock, read_clock, read_span
from scheduler.reading.cells.spelling import plain, quoted

from .known import Known
from .moments import Moments


@dataclass(frozen=True)
class Line:
    """A shift worked. Whatever the file leaves out is empty."""

    place: str
    person: str
    contract: str
    shift: str
    day: date
    start: int | None
    end: int | None
    breaks: str


def assignments(model: Model, lines: list[Line], moments: Moments, faults: list[str]) -> list[Assignment]:
    """The lines that make sense. The faults of the others are added to `faults`."""
    names = _Names(model)
    by_person: dict[str, list[tuple[Line, str, Shift]]] = defaultdict(list)
    order = {id(line): number for number, line in enumerate(lines)}
    for line in lines:
        try:
            person, contract = names.person(line), names.contract(line)
            by_person[person].append((line, contract, names.shift(line, contract)))
        except ValueError as error:
            faults.append(f"{line.place}: {error}")
    made = []
    for person, worked in by_person.items():
        for line, contract, shift in worked:
            try:
                contract = contract or _contract_for(model, worked)
                made.append((order[id(line)], _assignment(model, line, person, contract, shift, moments)))
            except ValueError as error:
                faults.append(f"{line.place}: {error}")
    return [assignment for _, assignment in sorted(made, key=lambda pair: pair[0])]


class _Names:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._contracts, self._shifts = Known("contract", model.contracts), Known("shift", model.shifts)
        self._staff = {person.name: person.contract for person in model.people or ()}
        self._people = Known("person", self._staff)
        self._spellings: dict[str, str] = {}

    def person(self, line: Line) -> str:
        if not line.person:
            raise ValueError("no person; add a name, or delete the row")
        if self._model.people is None:
            return self._spellings.setdefault(fold(line.person), line.person)
        return self._people[line.person]

    def contract(self, line: Line) -> str:
        return (
            self._contracts[line.contract]
            if line.contract
            else self._staff.get(self._people.get(line.person) or "", "")
        )

    def shift(self, line: Line, contract: str) -> Shift:
        """Without a name, the shift that the times fit best. Any misfit is then a broken rule."""
        model = self._model
        if line.shift or not model.shifts:
            return model.shifts[self._shifts[line.shift]]
        own = model.contracts[contract].shifts if contract else tuple(model.shifts)
        if line.start is None:
            raise ValueError("neither a shift nor a start; add them, or delete the row")
        clock = model.timeline.clock(line.start)
        starting = [name for name in own if clock in model.shifts[name].start_clocks(model.timeline.period)]
        if line.end is None:
            if len(options := starting or list(own)) > 1:
                raise ValueError(f"could be any of {listing(options)}; add the shift's name or its end")
            return model.shifts[options[0]]
        misfit = {
            name: abs(shift.end_after(line.start, model.timeline) - line.end) for name, shift in model.shifts.items()
        }
        return min(
            model.shifts.values(),
            key=lambda shift: (
                misfit[shift.name] > 0,
                shift.name not in own,
                misfit[shift.name],
                shift.name not in starting,
                not shift.may_start_on(line.day),
                abs(len(shift.breaks) - len(_break_texts(line.breaks))),
            ),
        )


def _contract_for(model: Model, worked: list[tuple[Line, str, Shift]]) -> str:
    """The contract that a person's other rows name, or else the only one that fits their shifts."""
    if given := next((contract for _, contract, _ in worked if contract), None):
        return given
    days = len(worked) / len(model.timeline.weeks)
    fits = {
        name: (
            sum(shift.name in contract.shifts for *_, shift in worked),
            min(contract.most_days, len(model.open_days)) == days,
        )
        for name, contract in model.contracts.items()
    }
    best = [name for name, fit in fits.items() if fit == max(fits.values())]
    if len(best) != 1:
        cure = (
            f'add a column "contract" that says which of {listing(best)}' if best else "add a [[contract]] to the model"
        )
        raise ValueError(f"no contract; {cure}")
    return best[0]


def _assignment(model: Model, line: Line, person: str, contract: str, shift: Shift, moments: Moments) -> Assignment:
    start = line.start
    if start is None:
        if len(clocks := shift.start_clocks(model.timeline.period)) > 1:
            raise ValueError(f'no start, and "{shift.name}" has several; add one such as 08:00')
        start = moments.at(line.day, Clock(clocks[0]))
    end = shift.end_after(start, model.timeline) if line.end is None else line.end
    if not 0 < end - start <= 2 * DAY:
        times = f"{model.timeline.text(start)} to {model.timeline.text(end)}"
        raise ValueError(f"{times} can't be a shift; check the dates, as a night shift ends on the next day")
    return Assignment(person, contract, shift.name, start, end, _breaks(line, start, shift, moments), line.place)


def _break_texts(cell: str) -> list[str]:
    texts = [text.strip() for text in re.split(r"[;,\n|&]| and ", plain(cell.replace("\n", ";")))]
    return [text for text in texts if text not in ("", "-", "none")]


def breaks_with_ends(cell: str) -> str:
    """Those that can be read without the shift's rules."""
    return ";".join(text for text in _break_texts(cell) if read_span(text))


def _breaks(line: Line, start: int, shift: Shift, moments: Moments) -> tuple[tuple[int, int], ...]:
    """In the order of the shift's rules. A break that gives only its start is as long as its rule says."""
    taken: list[tuple[int, int | None]] = []
    for text in _break_texts(line.breaks):
        span, clock = read_span(text), read_clock(text)
        if span and not (clock and moments.needs_offset(clock, start)):
            begin = moments.next(span[0], start)
            taken.append((begin, moments.next(span[1], begin)))
        elif clock and not text.isdecimal():
            taken.append((moments.next(clock, start), None))
        else:
            raise ValueError(f"can't read the break {quoted(text)}; write breaks as in 09:00-09:15;11:30-12:00")

    rules = shift.breaks
    if len(taken) == len(rules) and any(
        not rule.earliest <= begin - start <= rule.latest for (begin, _), rule in zip(taken, rules, strict=True)
    ):
        in_turn = sorted(range(len(rules)), key=lambda index: (rules[index].earliest, rules[index].latest))
        taken = [sorted(taken, key=lambda pair: pair[0])[in_turn.index(index)] for index in range(len(rules))]

    def length(index: int, begin: int) -> int:
        if not rules:
            raise ValueError(f'"{shift.name}" has no breaks to take a length from; write it as in 09:00-09:15')
        nearest = min(rules, key=lambda rule: max(rule.earliest - (begin - start), begin - start - rule.latest))
        return (rules[index] if len(taken) == len(rules) else nearest).length

    return tuple((begin, begin + length(i, begin) if end is None else end) for i, (begin, end) in enumerate(taken))

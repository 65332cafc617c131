"""A roster file: a list of shifts, a wall of people by days, or a workbook with both."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

from scheduler.errors import InputError
from scheduler.model import Assignment, Model, Roster
from scheduler.model.names import fold, listing
from scheduler.reading.cells.dates import DateHints
from scheduler.reading.findings import Findings
from scheduler.reading.tables.fields import Records
from scheduler.reading.tables.files import open_sheets
from scheduler.reading.tables.table import Sheet, Table

from .assignments import Line, assignments, breaks_with_ends
from .known import Known
from .moments import Moments
from .shift_list import VOCABULARY, date_texts, is_shift_list, listed_line, listed_rows
from .wall import Cell, cell_lines, find_wall, wall_cells, wall_days

AS_WRITTEN = "As written"  # the hidden copy of the wall in the workbook that `plan` writes
Slot = tuple[str, date]  # a person's folded name, and a day


def read_roster(model: Model, path: str | Path) -> Roster:
    """A roster that breaks work rules is read as it stands. An unknown person, contract or shift is an error."""
    sheets = open_sheets(Path(path), VOCABULARY.knows, Findings())
    if (roster := roster_in(model, sheets)) is None:
        raise InputError(_no_roster(Path(path).name))
    return roster


def roster_in(model: Model, sheets: list[Sheet]) -> Roster | None:
    timeline = model.timeline
    roster = _read(
        model, sheets, DateHints(model.settings.demand.date_order, timeline.start, timeline.days), lambda line: line
    )
    if roster and not any(shift.end > 0 and shift.start < timeline.length for shift in roster):
        raise InputError(
            f"{roster[0].place}: this shift starts {timeline.text(roster[0].start)}, and none falls between "
            f"{timeline.start} and {timeline.date(timeline.days - 1)}; set demand.start to the roster's first day"
        )
    return roster


def read_previous(model: Model, path: Path, findings: Findings) -> Roster:
    """The shifts before the horizon. People may have left since, and shifts and contracts may have changed."""
    people, shifts, strangers = Known("person", (p.name for p in model.people or ())), Known("shift", model.shifts), []
    contracts = Known("contract", model.contracts)

    def still_true(line: Line) -> Line | None:
        if model.people is not None and not people.get(line.person):
            strangers.append(line.person)
            return None
        shift = line.shift if shifts.get(line.shift) or line.end is None else ""
        contract = contracts.get(line.contract) if model.people is None else ""
        return replace(line, contract=contract or "", breaks=breaks_with_ends(line.breaks), shift=shift)

    hints = DateHints(model.settings.demand.date_order, model.timeline.start - timedelta(7))
    roster = _read(model, open_sheets(path, VOCABULARY.knows, findings), hints, still_true)
    if roster is None:
        raise InputError(_no_roster(path.name))
    before = tuple(shift for shift in roster if shift.start < 0)
    if roster and not before:
        raise InputError(
            f"{path.name}: no shift starts before {model.timeline.start}; give people.previous_roster the roster before"
        )
    if strangers:
        findings.warnings.append(
            f"{path.name}: left out {listing(dict.fromkeys(strangers))}, as not in the people file"
        )
    last = f", the last of which ends {model.timeline.text(max(shift.end for shift in before))}" if before else ""
    findings.notes.append(f"Read {path.name}: {len(before):,} earlier shifts{last}.")
    return before


def _read(model: Model, sheets: list[Sheet], hints: DateHints, adjust: Callable[[Line], Line | None]) -> Roster | None:
    visible = [sheet for sheet in sheets if not sheet.hidden or sheet.name in ("Roster", "Shifts")]
    lists = [found for sheet in visible if (found := VOCABULARY.find(sheet, "person")) and is_shift_list(found)]
    unlisted = [
        sheet for sheet in visible if sheet.name != AS_WRITTEN and all(sheet is not it.table.sheet for it in lists)
    ]
    walls = [wall for sheet in unlisted if (wall := find_wall(sheet))]
    for tables in ([records.table for records in lists], walls):
        if len(tables) > 1:
            names = listing(table.sheet.name for table in tables)
            raise InputError(f"{tables[0].sheet.label}: sheets {names} each hold a roster; hide or delete all but one")
    if not lists and not walls:
        return None
    reader = _Reader(model, lists[0] if lists else None, walls[0] if walls else None, hints, adjust)
    roster = reader.roster(next((find_wall(sheet) for sheet in sheets if sheet.name == AS_WRITTEN), None))
    findings = Findings()
    findings.add_alike(reader.faults, len(reader.faults), reader.label, most=30)
    findings.stop_on_problems()
    return tuple(roster)


class _Reader:
    def __init__(
        self,
        model: Model,
        records: Records | None,
        wall: Table | None,
        hints: DateHints,
        adjust: Callable[[Line], Line | None],
    ) -> None:
        self._model, self._records, self._wall, self._adjust = model, records, wall, adjust
        self._rows = listed_rows(records) if records else []
        self.label = next(table for table in (records and records.table, wall) if table).sheet.label
        self._moments = Moments(
            model.timeline, date_texts(self._rows) + (wall.names if wall else []), hints, self.label
        )
        self.faults: list[str] = []

    def roster(self, as_written: Table | None) -> list[Assignment]:
        if self._wall is None:
            return self._listed()
        cells = wall_cells(self._wall, self._moments)
        if self._records is None:
            return self._from_cells(cells, self.faults)
        return self._merged(self._listed(), cells, set(wall_days(self._wall, self._moments).values()), as_written)

    def _merged(
        self, listed: list[Assignment], cells: list[Cell], days: set[date], copy: Table | None
    ) -> list[Assignment]:
        """Either sheet may have been edited. Where the wall differs from its hidden copy, the wall holds."""
        dates = Moments(self._model.timeline, copy.names if copy else [], DateHints(), self.label)
        now, then = _cells_by_slot(cells), _cells_by_slot(wall_cells(copy, dates) if copy else [])
        by_list = self._by_slot(listed)
        slots = dict.fromkeys([*now, *(then if copy else by_list)])
        edited = [slot for slot in slots if slot[1] in days and (not copy or _gist(now[slot]) != _gist(then[slot]))]
        by_wall = self._by_slot(self._from_cells([cell for slot in edited for cell in now[slot]], self.faults))
        by_copy = self._by_slot(self._from_cells([cell for slot in edited for cell in then[slot]], []))
        for slot in [] if self.faults else edited:
            if copy and by_wall[slot] == by_copy[slot]:
                continue
            if by_list[slot] != by_wall[slot] and (not copy or by_list[slot] != by_copy[slot]):
                person = (now[slot] or then[slot] or by_list[slot])[0].person
                places = [
                    now[slot][0].place if now[slot] else self._wall_label,
                    by_list[slot][0].place if by_list[slot] else self.label,
                ]
                self.faults.append(f"{' and '.join(places)} disagree about {person} on {slot[1]}; make them the same")
            by_list[slot] = by_wall[slot]
        order = {person: rank for rank, person in enumerate(dict.fromkeys(person for person, _ in by_list))}
        return [
            shift for slot in sorted(by_list, key=lambda slot: (order[slot[0]], slot[1])) for shift in by_list[slot]
        ]

    @property
    def _wall_label(self) -> str:
        return self._wall.sheet.label if self._wall else ""

    def _listed(self) -> list[Assignment]:
        lines, is_escaped = [], bool(self._records and self._records.table.sheet.separator)
        for place, cells in self._rows:
            try:
                lines.append(listed_line(place, cells, self._moments, is_escaped))
            except ValueError as error:
                self.faults.append(f"{place}: {error}")
        return self._whole(lines, self.faults)

    def _from_cells(self, cells: list[Cell], faults: list[str]) -> list[Assignment]:
        lines, shifts = [], Known("shift", self._model.shifts)
        for cell in cells:
            try:
                lines += cell_lines(cell, shifts, self._moments)
            except ValueError as error:
                faults.append(f"{cell.place}: {error}")
        return self._whole(lines, faults)

    def _whole(self, lines: list[Line], faults: list[str]) -> list[Assignment]:
        return assignments(self._model, [line for line in map(self._adjust, lines) if line], self._moments, faults)

    def _by_slot(self, shifts: list[Assignment]) -> dict[Slot, list[Assignment]]:
        slots = defaultdict(list)
        for shift in shifts:
            slots[fold(shift.person), self._model.timeline.moment(shift.start).date()].append(shift)
        return slots


def _cells_by_slot(cells: list[Cell]) -> dict[Slot, list[Cell]]:
    slots = defaultdict(list)
    for cell in cells:
        slots[fold(cell.person), cell.day].append(cell)
    return slots


def _gist(cells: list[Cell]) -> list[tuple[str, str]]:
    return [(fold(cell.contract), fold(cell.text)) for cell in cells]


def _no_roster(file: str) -> str:
    return f"{file}: no roster found; head the columns person,contract,shift,start,end,breaks, or person and a day each"

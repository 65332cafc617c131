"""A people file."""

from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from scheduler.errors import InputError
from scheduler.model import Person, Settings
from scheduler.model.limits import MOST_PEOPLE
from scheduler.model.names import fold, listing, nearest
from scheduler.reading.cells.dates import DateHints, UnclearDate
from scheduler.reading.cells.spelling import quoted, words
from scheduler.reading.escaping import unescape
from scheduler.reading.findings import Findings
from scheduler.reading.tables.fields import Records, Vocabulary
from scheduler.reading.tables.files import open_sheets
from scheduler.reading.tables.totals import is_total

from .entries import Entries, as_when, labels
from .known import CONTRACT, PERSON, Known, one_line

T = TypeVar("T")
Cells = dict[str, list[str]]
_ENTRIES = ("unavailable", "prefers", "pinned", "paid_leave", "busy")
VOCABULARY = Vocabulary(
    {
        "name": f"{PERSON}|(first|given) ?name|vorname",
        "surname": r"(last|family) ?name|surname|nachname",
        "contract": CONTRACT,
        "unavailable": r"(unavailable|unavailability|not available)( \w+)?|absent|absences?|(annual )?leave"
        r"|holidays?|vacation|time off|urlaub|abwesend",
        "prefers": r"prefers?|preferred( shifts?)?|preferences?|wish(es)?|requests?|wunsche?",
        "pinned": r"(pinned|pins?|fixed)( shifts?)?",
        "skills": r"skills?|qualifications?",
        "paid_leave": r"paid ?leave",
        "busy": r"busy",
    }
)


def read_people(path: Path, settings: Settings, hints: DateHints, findings: Findings) -> tuple[Person, ...]:
    """The people whose rows can be read. The faults of the others go to `findings`."""
    records = _people_table(path, settings, findings)
    label, rows = records.table.sheet.label, []
    for number, cells in records:
        if cells and not _is_total(cells, records):
            rows.append((number, cells))
        if len(rows) > MOST_PEOPLE:
            raise InputError(f"{label}: more than the limit of {MOST_PEOPLE:,} people; plan each team by itself")
    if not rows:
        raise InputError(f"{label}: nobody under the headings; add a row for each person")
    texts = (text for _, cells in rows for field in _ENTRIES for text in cells.get(field, []))
    try:
        entries = Entries(texts, Known("shift", (shift.name for shift in settings.shift)), hints)
    except UnclearDate as error:
        raise InputError(f"{label}: {error}, or write dates as in 2026-01-06") from None

    reader = _People(records, settings, entries, findings)
    people = tuple(person for number, cells in rows if (person := reader.person(number, cells)))
    findings.add_alike(reader.faults, len(reader.faults), label, most=30)
    unused = [name for name, field in zip(records.table.names, records.fields, strict=True) if name and not field]
    remarks = [
        f"{len(people):,} {'person' if len(people) == 1 else 'people'}",
        entries.date_remark and f"dates {entries.date_remark}",
        unused and f"no use for {listing(unused)}",
        records.table.sheet.encoding == "cp1252" and "Western European (Windows) text",
    ]
    findings.notes.append(f"Read {label}: {'; '.join(str(remark) for remark in remarks if remark)}.")
    return people


class _People:
    def __init__(self, records: Records, settings: Settings, entries: Entries, findings: Findings) -> None:
        self._records, self._entries, self._findings = records, entries, findings
        self._contracts = {contract.name: contract for contract in settings.contract}
        self._known = Known("contract", self._contracts)
        self._skills = {cover.skill for cover in settings.cover if cover.skill}
        self._rows: dict[str, int] = {}
        self.faults: list[str] = []

    def person(self, number: int, cells: Cells) -> Person | None:
        place, before = self._records.table.place(number), len(self.faults)
        name = one_line(unescape(" ".join(cells.get("name", [])[:1] + cells.get("surname", [])[:1])))
        if not fold(name):
            self.faults.append(f"{place}: no name; add one, or delete the row")
        elif (first := self._rows.setdefault(fold(name), number)) != number:
            self.faults.append(f"{place}: {quoted(name)} is also in row {first}; merge the rows, or tell the two apart")
        contracts = self._read(number, cells, "contract", lambda text: [self._known[text]])
        if "contract" not in cells and len(self._contracts) != 1:
            self.faults.append(f"{place}: no contract; use one of {listing(self._contracts)}")
        absences = self._read(number, cells, "unavailable", self._entries.absences)
        wishes = list(dict.fromkeys(self._read(number, cells, "prefers", self._entries.wishes)))
        pins = self._read(number, cells, "pinned", self._entries.pins)
        skills = tuple(dict.fromkeys(self._read(number, cells, "skills", labels)))
        leave = tuple(self._read(number, cells, "paid_leave", self._entries.whole_days))
        busy = as_when(self._read(number, cells, "busy", self._entries.absences))
        if len(self.faults) > before:
            return None
        contract = self._contracts[[*contracts, *self._contracts][0]]
        shifts = tuple(wish for wish in wishes if isinstance(wish, str))
        for shift in (shift for shift in shifts if shift not in contract.shifts):
            self._findings.warnings.append(f'{place}: {name} prefers "{shift}", which "{contract.name}" does not work')
        for skill in (skill for skill in skills if fold(skill) not in map(fold, self._skills)):
            if meant := nearest(skill, self._skills, cutoff=0.8):
                self._findings.warnings.append(f'{place}: no cover asks for "{skill}"; did you mean "{meant}"?')
        days_off = tuple(wish for wish in wishes if not isinstance(wish, str))
        return Person(name, contract.name, tuple(absences), shifts, days_off, tuple(pins), place, skills, leave, busy)

    def _read(self, number: int, cells: Cells, field: str, read: Callable[[str], list[T]]) -> list[T]:
        found: list[T] = []
        for cell in cells.get(field, []):
            try:
                found += read(cell)
            except ValueError as error:
                self.faults.append(f"{self._records.table.place(number, field * (field != 'contract'))}: {error}")
        return found


def _people_table(path: Path, settings: Settings, findings: Findings) -> Records:
    sheets = [sheet for sheet in open_sheets(path, VOCABULARY.knows, findings) if not sheet.hidden]
    tables = [records for sheet in sheets if (records := VOCABULARY.find(sheet, "name"))]
    if not tables:
        raise InputError(f'{path.name}: no column "name"; head the columns name,contract,unavailable,prefers')
    records, *others = [records for records in tables if records.has("contract")] or tables
    if others:
        names = listing(each.table.sheet.name for each in (records, *others))
        raise InputError(f"{path.name}: sheets {names} each list people; hide or delete all but one")
    label, missing = (
        records.table.sheet.label,
        [field for field in ("contract", "skills", *_ENTRIES) if not records.has(field)],
    )
    for name, field in zip(records.table.names, records.fields, strict=True):
        if not field and (meant := nearest(words(name), missing, cutoff=0.75)):
            doubt = f'{label}: unknown column {quoted(name)}; did you mean "{meant}"?'
            if meant in ("contract", "unavailable", "prefers", "pinned"):
                raise InputError(f"{doubt} If not, delete it")
            findings.warnings.append(doubt)  # stored files may have a column such as "skill set" of their own
    if not records.has("contract") and len(settings.contract) > 1:
        raise InputError(f'{label}: no column "contract"; add one, with {listing(c.name for c in settings.contract)}')
    return records


def _is_total(cells: Cells, records: Records) -> bool:
    contract = cells.get("contract", ["0"])[0]
    return records.has("contract") and contract[0].isdigit() and is_total(cells.get("name", [""])[0])

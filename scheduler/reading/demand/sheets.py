"""Which of a file's sheets holds the demand."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path

from scheduler.errors import Ambiguity, InputError, Reading
from scheduler.model.demand_settings import DemandSettings
from scheduler.model.names import fold, listing, suggestion
from scheduler.reading.findings import Findings
from scheduler.reading.tables.files import open_sheets
from scheduler.reading.tables.layout import find_table
from scheduler.reading.tables.stacked import stacked
from scheduler.reading.tables.table import Row, Sheet, Table

from .asterisk import asterisk_table
from .columns import DemandColumns, find_columns
from .headings import is_heading, role_of

_FIGURE = "arrivals"


def demand_table(path: Path, given: DemandSettings, findings: Findings) -> tuple[Table, DemandColumns]:
    tables, failures = [], Findings()
    for sheet in _candidates(open_sheets(path, is_heading, findings), given.sheet, path.name):
        with failures.gathering():
            if table := asterisk_table(sheet) or find_table(sheet, is_heading, _FIGURE):
                tables.append((table, find_columns(table, given)))
    timings = [table for table, _ in tables if _handle_time_title(table) and not given.sheet]
    tables = [pair for pair in tables if pair[0] not in timings]
    # A cover sheet may have a date and a time, but only once.
    tables = [(table, found) for table, found in tables if len(table.samples[found.when.start[-1]]) > 1] or tables
    if len(tables) > 1:
        if whole := stacked([(table, found.when) for table, found in tables], path.name):
            return whole, find_columns(whole, given)
        names = [table.sheet.name for table, _ in tables]
        cure = f'pick one, as in demand.sheet = "{names[0]}"'
        text = f"{path.name}: sheets {listing(names)} each have a table; {cure}"
        choices = [Reading(table.sheet.name, table.sheet.name, _first_rows(table)) for table, _ in tables]
        raise InputError(Ambiguity(text, "demand.sheet", choices))
    if not tables:
        failures.stop_on_problems()
        cure = "it needs headings such as start,arrivals with rows under them"
        raise InputError(f"{path.name}: no rows of demand{', only handle times' * bool(timings)}; {cure}")
    table, found = tables[0]
    if len(timings) == 1 and (timings[0].layout, len(timings[0].names)) == (table.layout, len(table.names)):
        table = _side_by_side(table, timings[0])
        found = find_columns(table, given)
    return table, found


def _first_rows(table: Table) -> tuple[str, ...]:
    return tuple(", ".join(row[:6]) for row in [table.names, *(row for _, row in islice(table.body(), 2))])


def _candidates(sheets: list[Sheet], wanted: str | None, file: str) -> list[Sheet]:
    if not wanted or not any(sheet.name for sheet in sheets):
        return [sheet for sheet in sheets if not sheet.hidden]
    if named := [sheet for sheet in sheets if fold(sheet.name) == fold(wanted)]:
        return named
    cure = suggestion(wanted, (sheet.name for sheet in sheets))
    raise InputError(f'{file}: no sheet "{wanted}", which demand.sheet names; {cure}')


def _handle_time_title(table: Table) -> str | None:
    """With days across, only a title or the sheet's name says that the figures are handle times."""
    if not table.layout or table.names[-1] != _FIGURE or any(role_of(name) == "handle" for name in table.names):
        return None
    titles = [*(row[0] for row in table.titles if not any(row[1:]) and row), table.sheet.name]
    return next((title for title in titles if role_of(title) == "handle"), None)


def _side_by_side(arrivals: Table, timings: Table) -> Table:
    def body() -> Iterator[tuple[int, Row]]:
        by_time = {tuple(row[:-1]): row[-1] for _, row in timings.rows()}
        for number, row in arrivals.rows():
            yield number, [*row, by_time.get(tuple(row[:-1]), "")]

    return replace(arrivals, names=[*arrivals.names, str(_handle_time_title(timings))], body=body)

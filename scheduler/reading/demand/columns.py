"""Which of a demand table's columns hold what."""

from dataclasses import dataclass

from scheduler.errors import InputError
from scheduler.model.demand_settings import DemandSettings
from scheduler.model.names import listing
from scheduler.reading.cells.durations import with_colons, with_units
from scheduler.reading.cells.numbers import is_number
from scheduler.reading.cells.spelling import words
from scheduler.reading.tables.table import Table
from scheduler.reading.tables.time_columns import TimeColumns, find_time_columns, is_time_heading

from .headings import is_average, is_figure, role_of

_MOST_LABELS = 8


@dataclass(frozen=True)
class DemandColumns:
    when: TimeColumns
    roles: dict[int, str]  # of the columns that are not times
    numeric: list[int]
    queues: list[int]
    labels: list[int]  # other columns of a few recurring words, which demand.queue may pick from

    def having(self, *roles: str) -> list[int]:
        return [index for index, role in self.roles.items() if role in roles]


def find_columns(table: Table, settings: DemandSettings) -> DemandColumns:
    when = find_time_columns(table, is_figure, settings.time_column, "demand.time_column")
    roles = {index: role_of(name) for index, name in enumerate(table.names) if index not in when.all}
    numeric = [i for i in roles if table.mostly(i, is_number) or (not table.samples[i] and roles[i] == "arrivals")]
    recurring = [index for index in roles if 2 * len(set(table.samples[index])) <= len(table.samples[index])]
    queues = [index for index in roles if roles[index] == "queue" and (index in recurring or index not in numeric)]
    labels = [
        index
        for index in recurring
        if index not in (*numeric, *queues) and table.mostly(index, lambda text: text[0].isalpha())
    ]
    return DemandColumns(when, roles, numeric, queues, labels[:_MOST_LABELS])


def arrivals_columns(table: Table, found: DemandColumns, settings: DemandSettings) -> list[int]:
    """The columns that add up to the arrivals, by their headings. Empty if none says so."""
    if settings.arrivals_column:
        return list(dict.fromkeys(table.find(name, "demand.arrivals_column") for name in settings.arrivals_column))

    def counts(role: str) -> list[int]:
        return [
            i for i in found.having(role) if i in found.numeric or (role == "arrivals" and _is_plainly_volume(table, i))
        ]

    if offered := counts("arrivals"):
        return [_only(table, offered, "the arrivals", "demand.arrivals_column")]
    parts = [counts("answered"), counts("abandoned")]
    return [_only(table, part, "the arrivals", "demand.arrivals_column") for part in parts if part and parts[0]]


def unnamed_figures(table: Table, found: DemandColumns) -> list[int]:
    """Columns of numbers whose headings say nothing, apart from those that only count the rows."""

    def counts_rows(index: int) -> bool:
        sample = table.samples[index]
        return len(sample) > 2 and any(sample == [str(n) for n in range(at, at + len(sample))] for at in (0, 1))

    return [
        i for i in found.numeric if not found.roles[i] and not is_time_heading(table.names[i]) and not counts_rows(i)
    ]


def handle_columns(table: Table, found: DemandColumns, settings: DemandSettings) -> list[int]:
    """The columns that add up to the handle time. Empty if there are none."""
    if settings.handle_time_column:
        return list(
            dict.fromkeys(table.find(name, "demand.handle_time_column") for name in settings.handle_time_column)
        )

    def pick(role: str) -> list[int]:
        options = [index for index in found.having(role) if _holds_durations(table, index)]
        options = [index for index in options if is_average(table.names[index])] or options
        return [_only(table, options, "the handle time", "demand.handle_time_column")] if options else []

    if whole := pick("handle"):
        return whole
    if talk := pick("talk"):
        return talk + pick("hold") + pick("wrap")
    return (duration := pick("duration")) and duration + pick("wrap")


def _holds_durations(table: Table, index: int) -> bool:
    is_count = words(table.names[index]).endswith(("count", "calls", "contacts"))
    return not is_count and (not table.samples[index] or any(map(_is_duration, table.samples[index])))


def _is_duration(text: str) -> bool:
    return is_number(text) or with_colons(text) is not None or with_units(text) is not None


def _is_plainly_volume(table: Table, index: int) -> bool:
    """Such a column is the arrivals even if its cells are unreadable, which is then the thing to report."""
    return words(table.names[index]) in ("arrivals", "calls", "volume")


def _only(table: Table, options: list[int], what: str, key: str) -> int:
    options = [index for index in options if table.samples[index]] or options
    if len(options) > 1:
        raise InputError(
            f"{table.sheet.label}: {listing(table.names[index] for index in options)} could each be {what}; set {key} "
            f'to the right one, such as "{table.names[options[0]]}", or to a list of those to add up'
        )
    return options[0]

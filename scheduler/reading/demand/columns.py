"""Which of a demand table's columns hold what."""

import re
from dataclasses import dataclass, replace

from scheduler.model.demand_settings import DemandSettings
from scheduler.reading.cells.clocks import split_stamp
from scheduler.reading.cells.durations import with_colons
from scheduler.reading.cells.numbers import is_number
from scheduler.reading.cells.spelling import words
from scheduler.reading.tables.table import Table
from scheduler.reading.tables.time_columns import TimeColumns, find_time_columns

from .headings import identity_rank, is_figure, role_of
from .labels import is_about_direction, is_about_outcome, labels_of

_MOST_LABELS = 8
_MOST_KINDS = 40  # of words in the first rows of a column that says how calls went
_TRUNK = re.compile(r"(?i)(sip|pjsip|local|iax2?|dahdi|zap|sccp|sofia|khomp|dongle)/")


@dataclass(frozen=True)
class DemandColumns:
    when: TimeColumns
    roles: dict[int, str]  # of the columns that are not times
    numeric: list[int]
    queues: list[int]
    labels: list[int]  # other columns of a few recurring words, which demand.queue may pick from
    telling: list[int]  # those that may say which way a call went, or how it ended
    identities: list[int]  # the one that best tells calls apart, then one for the rows where that is empty

    @property
    def identity(self) -> int | None:
        return next(iter(self.identities), None)

    def of_intervals(self) -> "DemandColumns":
        """There a 1 under "Abandoned" is a count, and not a yes."""
        return replace(self, telling=[index for index in self.telling if index not in self.numeric])

    def having(self, *roles: str) -> list[int]:
        return [index for index, role in self.roles.items() if role in roles]


def find_columns(table: Table, settings: DemandSettings) -> DemandColumns:
    when = find_time_columns(table, is_figure, settings.time_column, "demand.time_column")
    roles = {index: _role(table, index) for index in range(_width(table)) if index not in when.all}
    numeric = [i for i in roles if table.mostly(i, is_number) or (not table.samples[i] and roles[i] == "arrivals")]
    recurring = [index for index in roles if 2 * len(set(table.samples[index])) <= len(table.samples[index])]
    queues = [index for index in roles if roles[index] == "queue" and (index in recurring or index not in numeric)]
    labels = [
        index
        for index in recurring
        if index not in (*numeric, *queues) and table.mostly(index, lambda text: text[0].isalpha())
    ]
    telling = [index for index in roles if _is_telling(table, index)]
    return DemandColumns(when, roles, numeric, queues, labels[:_MOST_LABELS], telling, _identities(table, roles))


def _width(table: Table) -> int:
    """Past a column with no heading and no cells, a few cells are a note beside the table."""
    filled = [len(sample) for sample in table.samples]
    gaps = [index for index, name in enumerate(table.names) if name == f"column {index + 1}" and not filled[index]]
    return next((gap for gap in gaps if gap and 2 * max(filled[gap:]) < max(filled)), len(filled))


def _role(table: Table, index: int) -> str:
    """The heading's, unless the cells belie it."""
    name = table.names[index]
    role = role_of(name)
    if role in ("queue", "") and table.mostly(index, _TRUNK.match):
        return "trunk"
    if role == "queue" and table.mostly(index, lambda text: with_colons(text) or _is_stamp(text)):
        return ""
    if role == "arrivals" and table.mostly(index, lambda text: len(text) > 9 and text.lstrip("+").isdecimal()):
        return "caller"
    if not role and words(name) in ("from", "von", "de", "source") and table.mostly(index, is_number):
        return "caller"
    return role


def _is_stamp(text: str) -> bool:
    return text[0].isdigit() and bool(split_stamp(text)[1])


def _is_telling(table: Table, index: int) -> bool:
    name, texts = table.names[index], list(set(table.samples[index]))
    if len(texts) > _MOST_KINDS:
        return False
    return is_about_direction(name) or is_about_outcome(name) or any(labels_of(name, texts))


def _identities(table: Table, roles: dict[int, str]) -> list[int]:
    """That of the whole call, or else of the caller's line, of the row, or of the caller."""
    ranks = {
        index: identity_rank(table.names[index], role)
        for index, role in roles.items()
        # A spreadsheet rounds a long number to 1.76829E+11, which many calls then share.
        if table.samples[index] and not table.mostly(index, lambda text: re.fullmatch(r"\d[.,]\d+E\+\d+", text))
    }
    looks = {"identity": ".", "trunk": r"-[0-9a-f]{8}"}  # a line such as DAHDI/1-1 carries call after call
    options = [i for i in ranks if ranks[i] and table.mostly(i, re.compile(looks.get(roles[i], r"\d")).search)]
    best = sorted(options, key=lambda index: -ranks[index])[:2]
    # The first leg of a call may have no parent's identifier, only its own.
    return best if all(roles[index] == "identity" for index in best) else best[:1]

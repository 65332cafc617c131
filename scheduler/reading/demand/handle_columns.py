"""Which columns make up the handle time."""

from scheduler.model.demand_settings import DemandSettings
from scheduler.model.names import listing
from scheduler.reading.cells.durations import with_colons, with_units
from scheduler.reading.cells.numbers import is_number
from scheduler.reading.cells.spelling import words
from scheduler.reading.findings import Findings
from scheduler.reading.tables.table import Table
from scheduler.reading.tables.time_headings import ANSWER, END, START, is_called, says

from .columns import DemandColumns
from .counts import only, owners
from .headings import DURATIONS, is_average, parts_named, speaks_of_duration

KEY = "demand.handle_time_column"


def handle_columns(table: Table, found: DemandColumns, counts: list[int], settings: DemandSettings) -> list[int]:
    """Empty if there are none. `counts` are the columns of arrivals, each of which may have handle times of its own."""
    if settings.handle_time_column:
        return list(dict.fromkeys(table.find(name, KEY) for name in settings.handle_time_column))
    options = [index for index in found.having(*DURATIONS) if _holds_durations(table, index)]
    all_counts = list(
        dict.fromkeys([*counts, *(index for index in found.having("arrivals") if index in found.numeric)])
    )
    owner = owners(table, all_counts, options)
    if len(set(owner.values())) < 2 or not set(counts) <= set(owner.values()):
        return _parts(table, found, options)
    each = [_parts(table, found, [i for i in options if owner.get(i, count) == count]) for count in counts]
    return list(dict.fromkeys(index for parts in each for index in parts))


def warn_of_other_parts(table: Table, found: DemandColumns, used: list[int], is_log: bool, findings: Findings) -> None:
    """Beside a talk time, a duration with a heading that we don't know may be more of the work."""
    others = [
        table.names[index]
        for index in found.having("", "duration")
        if index not in used and _may_be_work(table, index, index - 1 in used and not is_log)
    ]
    if others and found.roles.get(used[0]) == "talk":
        findings.warnings.append(
            f"{table.sheet.label}: {listing(others)} is not in the handle time; if it is work on the call, list it in "
            f"{KEY} with {listing(table.names[index] for index in used)}"
        )


def _parts(table: Table, found: DemandColumns, options: list[int]) -> list[int]:
    def pick(*roles: str) -> list[int]:
        picked = []
        for role in roles:
            fits = [index for index in options if found.roles[index] == role]
            if fits := [index for index in fits if is_average(table.names[index])] or fits:
                picked.append(only(table, fits, "the handle time", KEY))
        return picked

    for role, rest in [
        ("handle", ()),
        ("talk", ("hold", "wrap")),
        ("consultation", ("wrap",)),
        ("duration", ("wrap",)),
    ]:
        if main := pick(role):
            within, without = parts_named(table.names[main[0]])
            return main + pick(*(part for part in ("hold", "wrap") if part in (*rest, *without) and part not in within))
    # With no talk time before it, work time is the whole of the work.
    return [
        index for index in pick("wrap") if says(table.names[index], "work") and not says(table.names[index], "after")
    ]


def _holds_durations(table: Table, index: int) -> bool:
    is_count = words(table.names[index]).endswith(("count", "calls", "contacts", "code", "codes", "id"))
    is_count = is_count and not speaks_of_duration(table.names[index])
    return not is_count and (not table.samples[index] or any(map(_is_duration, table.samples[index])))


def _may_be_work(table: Table, index: int, is_beside: bool) -> bool:
    name = table.names[index]
    is_whole = is_called(name, r"(avg |average )?(call time|(call |contact )?(duration|length))( \w+)?") or says(
        name, "totals?"
    )
    if is_whole or says(name, f"{START}|{END}|{ANSWER}|zone|interval") or not table.mostly(index, _is_duration):
        return False
    looks_it = table.mostly(index, lambda text: text.startswith(("0:", "00:", ":")))
    is_used = any(text.strip("0:.,") for text in table.samples[index])
    return is_used and (is_beside or looks_it or speaks_of_duration(name) or is_average(name))


def _is_duration(text: str) -> bool:
    return is_number(text) or with_colons(text) is not None or with_units(text) is not None

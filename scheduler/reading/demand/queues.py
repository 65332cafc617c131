"""Files that hold several queues: picking some, or pooling them all."""

from dataclasses import replace

import numpy as np

from scheduler.arrays import Bools, Ints
from scheduler.errors import InputError
from scheduler.model.names import fold, listing, suggestion
from scheduler.reading.cells.spelling import plain, quoted
from scheduler.reading.findings import Findings
from scheduler.reading.tables.table import Column
from scheduler.reading.tables.timed import Timed

from .columns import DemandColumns
from .directions import rows_text
from .labels import EVERYTHING, labels_of


def pick_queues(
    timed: Timed, found: DemandColumns, is_demand: Bools, is_log: bool, wanted: tuple[str, ...], findings: Findings
) -> tuple[Bools, Ints, list[str]]:
    """Which of the rows that are demand count, a number for the queue of each that does, and remarks."""
    queues = [index for index in found.queues if not (is_log and _differs_by_call(timed.columns[index]))]
    columns = {index: timed.columns[index] for index in (*found.queues, *found.labels, *found.telling)}
    names, label = {fold(name) for name in wanted}, timed.table.sheet.label
    if wanted:
        _check_known(wanted, [text for column in columns.values() for text in column.texts if text], label)

    kept, picked, remarks = is_demand.copy(), [], []
    for index, column in columns.items():
        if names and (named := column.spread([fold(text) in names for text in column.texts], bool)).any():
            rest = f", which leaves out {rows_text(count)}" if (count := (kept & ~named).sum()) else ""
            remarks.append(f"only {listing(column.only(named).texts)} under {quoted(column.name)}{rest}")
            kept &= named
            picked.append(index)
            names -= set(map(fold, column.texts))
        elif (
            index in (*queues, *found.telling)
            and not (totals := column.where(lambda text: plain(text) in EVERYTHING)).all()
        ):
            remarks += [f"left out {rows_text(totals.sum())} of totals under {quoted(column.name)}"] * int(totals.any())
            kept &= ~totals
    if not kept.any():
        raise InputError(f"{label}: no row is in all of {listing(wanted)}; name fewer in demand.queue")

    # Rows for calls answered and abandoned, say, are parts of one interval too.
    parts = [] if is_log else [i for i in found.telling if all(labels_of("", columns[i].only(kept).texts))]
    groups = np.zeros(kept.sum(), np.int64)
    for index in dict.fromkeys([*queues, *picked, *parts]):
        column = columns[index].only(kept)
        if len(column.texts) == 1:
            continue
        finer = np.unique(groups * len(column.texts) + column.codes, return_inverse=True)[1]
        if finer.max() > groups.max() and index in queues and index not in picked:
            busiest = column.texts[np.bincount(column.codes).argmax()]
            findings.warnings.append(
                f"{label}: pooled {listing(sorted(column.texts))} (column {quoted(column.name)}), as if everyone "
                f'served them all; to plan for one, set demand.queue = "{busiest}"'
            )
        groups = finer
    return kept, groups, remarks


def _check_known(wanted: tuple[str, ...], known: list[str], label: str) -> None:
    folded = set(map(fold, known))
    if unknown := [name for name in wanted if fold(name) not in folded]:
        cures = [
            suggestion(name, known) if known else "it has no column of queues, so remove the key" for name in unknown
        ]
        raise InputError(
            *(f'{label}: no queue "{n}", which demand.queue names; {c}' for n, c in zip(unknown, cures, strict=True))
        )


def _differs_by_call(column: Column) -> bool:
    return len(column.texts) > max(8, len(column.codes) / 2)


def with_merged_labels(timed: Timed, found: DemandColumns, is_log: bool) -> Timed:
    indexes = found.queues if is_log else (*found.queues, *found.labels, *found.telling)
    return replace(timed, columns=timed.columns | {index: _unmerged(timed.columns[index]) for index in indexes})


def _unmerged(column: Column) -> Column:
    """A report may name a queue only on the first of its rows."""
    named = column.where(bool)
    return column.filled_down() if named[0] and 2 * named.sum() <= len(named) else column

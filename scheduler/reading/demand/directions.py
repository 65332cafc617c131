"""Rows that are not demand at all: calls that the staff made, to others or to each other, and tests."""

import numpy as np

from scheduler.arrays import Bools, Ints
from scheduler.errors import Ambiguity, InputError, Reading
from scheduler.model.names import fold, listing
from scheduler.reading.cells.spelling import plain, quoted
from scheduler.reading.findings import Findings
from scheduler.reading.tables.table import Column
from scheduler.reading.tables.timed import Timed

from .columns import DemandColumns
from .labels import EVERYTHING, is_about_direction, is_about_outcome, labels_of


def demand_rows(
    timed: Timed, found: DemandColumns, first_legs: Ints, wanted: tuple[str, ...], findings: Findings
) -> tuple[Bools, list[str]]:
    """Which rows are demand, and remarks. A call goes the way of its first leg. Labels in `wanted` always count."""
    kept, remarks, label = np.ones(len(timed.numbers), bool), [], timed.table.sheet.label
    names = set(map(fold, wanted))
    for index in found.telling:
        column = timed.columns[index]
        if names & set(map(fold, column.texts)):
            continue
        labels = labels_of(column.name, column.texts)
        others = column.spread(_are_not_demand(column, labels), bool)[first_legs] & kept
        if others.sum() == kept.sum():
            text = (
                f"{label}: every row is {listing(sorted(column.texts))} (column {quoted(column.name)}), so none is an "
                f'arrival; export the incoming calls, or set demand.queue = "{column[0]}" to plan for these'
            )
            raise InputError(Ambiguity(text, "demand.queue", [Reading(it, f"plan for {it}") for it in column.texts]))
        if others.any():
            kinds = listing(sorted(column.only(first_legs[others]).texts))
            remarks.append(f"left out {rows_text(others.sum())} with {kinds} under {quoted(column.name)}")
            kept &= ~others
        left = {text for text in column.only(first_legs[kept]).texts if plain(text) not in EVERYTHING}
        unknown = sorted(text for text, it in zip(column.texts, labels, strict=True) if not it and text in left)
        if is_about_direction(column.name) and unknown and len(column.texts) > 1:
            findings.warnings.append(
                f"{label}: counted {listing(unknown)} (column {quoted(column.name)}) as arrivals; if some are not, "
                "list those that are in demand.queue"
            )
    return kept, remarks


def rows_text(count: int | np.integer) -> str:
    return f"{count:,} row{'s' * int(count != 1)}"


def _are_not_demand(column: Column, labels: list[str]) -> list[bool]:
    """A queue may be called "Internal", so such a word tells only in a column that is about the direction."""
    is_flag = all(len(text) <= 6 for text in column.texts) and any(labels_of(column.name, ["yes"]))
    tells = is_flag or is_about_direction(column.name) or "inbound" in labels
    ways = ("outbound", "internal", "no call") if tells else ("no call",) * is_about_outcome(column.name)
    return [label in ways for label in labels]

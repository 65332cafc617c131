"""The two files that an Asterisk switchboard writes without headings: its call records and its queue log."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

from scheduler.reading.cells.clocks import split_stamp
from scheduler.reading.tables.table import Row, Sheet, Table, tidy

_RECORD = (
    *("accountcode", "src", "dst", "dcontext", "clid", "channel", "dstchannel", "lastapp", "lastdata", "start"),
    *("answer", "end", "duration", "billsec", "disposition", "amaflags", "uniqueid", "userfield"),
)
_DISPOSITIONS = ("ANSWERED", "NO ANSWER", "BUSY", "FAILED", "CONGESTION")
# The events that end a conversation, and how many cells after each its length stands.
_TALK_AT = {"COMPLETEAGENT": 2, "COMPLETECALLER": 2, "TRANSFER": 4, "BLINDTRANSFER": 4, "ATTENDEDTRANSFER": 4}
_EVENTS = {*_TALK_AT, "ENTERQUEUE", "CONNECT", "ABANDON", "RINGNOANSWER", "QUEUESTART", "CONFIGRELOAD", "ADDMEMBER"}


def asterisk_table(sheet: Sheet) -> Table | None:
    rows = [row for row in sheet.head if any(row)]
    if rows and all(len(row) >= 16 and row[14] in _DISPOSITIONS for row in rows):
        width = max(map(len, rows))
        names = [*_RECORD[:width], *(f"column {number + 1}" for number in range(len(_RECORD), width))]
        return replace(sheet.table(names, 0, 0), remarks=("headings as in Asterisk's call records",))
    # An event follows the call's identifier, the queue and the agent.
    for row in rows:
        if event := next((index for index, cell in enumerate(row) if index >= 4 and cell in _EVENTS), None):
            time = next((index for index in range(event - 3) if split_stamp(row[index])[1]), None)
            return None if time is None else _queue_log(sheet, time, event)
    return None


def _queue_log(sheet: Sheet, time: int, event: int) -> Table:
    """A row for each time that a call entered a queue."""

    @cache
    def entries() -> tuple[list[tuple[int, Row]], int]:
        found: list[tuple[int, Row]] = []
        latest: dict[tuple[str, str], Row] = {}
        others = 0
        for number, raw in enumerate(sheet.rows(), 1):
            row = tidy(raw, event + 2)
            call, queue, kind = row[event - 3], row[event - 2], row[event]
            if kind == "ENTERQUEUE":
                latest[call, queue] = [row[time], call, queue, ""]
                found.append((number, latest[call, queue]))
                continue
            others += kind.isupper()
            if kind in _TALK_AT and (call, queue) in latest:
                details = tidy("|".join(row[event + 1 :]).split("|"), 4)  # a database may keep them in one cell
                latest[call, queue][-1] = details[_TALK_AT[kind] - 1]
        return found, others

    def body() -> Iterator[tuple[int, Row]]:
        return iter(entries()[0])

    remark = f"an Asterisk queue log, in which only ENTERQUEUE is an arrival, and not its {entries()[1]:,} other events"
    return Table(sheet, ["entered", "call id", "queue", "talk seconds"], body, [], remarks=(remark,), is_log=True)

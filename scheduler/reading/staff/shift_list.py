"""A roster with a row for each shift."""

from scheduler.reading.cells.clocks import read_span, read_zone, split_stamp
from scheduler.reading.cells.spelling import plain, quoted
from scheduler.reading.escaping import unescape
from scheduler.reading.tables.fields import Records, Vocabulary
from scheduler.reading.tables.totals import is_total

from .assignments import Line
from .known import CONTRACT, PERSON, one_line
from .moments import Moments

Cells = dict[str, str]
DAYS_OFF = (
    "",
    "-",
    "x",
    "off",
    "day off",
    "rest",
    "free",
    "leave",
    "paid leave",
    "holiday",
    "vacation",
    "sick",
    "frei",
)
VOCABULARY = Vocabulary(
    {
        "person": PERSON,
        "contract": CONTRACT,
        "shift": r"shift( (name|type|code))?|duty|schicht|dienst",
        "date": r"((shift|start|work) )?date|day|weekday|datum|tag",
        "end date": r"end date",
        "start": r"(shift )?(starts?|begins?|from|in)( (time|at|date time|datetime))?|time in|beginn|von",
        "end": r"(shift )?(ends?|finish(es)?|to|until|out)( (time|at|date time|datetime))?|time out|ende|bis",
        "times": r"(shift )?(times?|hours)|zeit",
        "breaks": r"breaks?( times?)?|lunch|pausen?",
        "break start": r"(break|lunch)( \d)? (start|from)",
        "break end": r"(break|lunch)( \d)? (end|to)",
        "start offset": r"start offset",
        "end offset": r"end offset",
    }
)


def is_shift_list(records: Records) -> bool:
    return records.has("start") or (records.has("date") and (records.has("shift") or records.has("times")))


def listed_rows(records: Records) -> list[tuple[str, Cells]]:
    """Each row's place and cells, without totals and days off."""
    rows = []
    for number, found in records:
        cells = {field: max(texts, key=len) if field == "date" else texts[0] for field, texts in found.items()}
        spans = zip(found.get("break start", []), [*found.get("break end", []), *[""] * 20], strict=False)
        cells["breaks"] = ";".join([*found.get("breaks", []), *(f"{a} to {b}" if b else a for a, b in spans)])
        when = cells.get("start") or cells.get("times", "")
        is_sum = any(is_total(text) for text in cells.values()) and ":" not in when and "shift" not in cells
        is_off = plain(when) in DAYS_OFF and plain(cells.get("shift", "")) in DAYS_OFF and "end" not in cells
        if not is_sum and not is_off:
            rows.append((records.table.place(number), cells))
    return rows


def date_texts(rows: list[tuple[str, Cells]]) -> list[str]:
    return [cells[field] for _, cells in rows for field in ("date", "end date", "start", "end") if field in cells]


def listed_line(place: str, cells: Cells, moments: Moments, is_escaped: bool) -> Line:
    """Raises ValueError with the cure."""
    shift = cells.get("shift", "")
    day, clock = moments.parts(cells["start"]) if "start" in cells and not _is_span(cells["start"]) else (None, None)
    end_day, end_clock = moments.parts(cells["end"]) if "end" in cells else (None, None)
    if day and not end_clock and not split_stamp(cells["start"])[1]:
        clock = None  # a bare date, rather than midnight
    elif clock is None and (span := read_span(cells.get("start") or cells.get("times") or shift)):
        clock, end_clock = span
        shift = shift if "start" in cells or "times" in cells else ""
    elif clock is None and ":" in cells.get("times", ""):
        clock = moments.parts(cells["times"])[1]
    if day is None and "date" not in cells:
        raise ValueError(f"{quoted(cells.get('start', shift))} has no date; write the start as in 2026-01-06 08:00")
    day = day or moments.day(cells["date"])
    end_day = end_day or (moments.day(cells["end date"]) if "end date" in cells else None)

    start = moments.at(day, clock, _offset(cells.get("start offset"))) if clock else None
    end = None
    if end_clock and start is not None and end_day:
        end = moments.at(end_day, end_clock, _offset(cells.get("end offset")), start + 1)
    elif end_clock and start is not None:
        end = moments.next(end_clock, start + 1)
    person = one_line(unescape(cells.get("person", "")) if is_escaped else cells.get("person", ""))
    return Line(place, person, cells.get("contract", ""), shift, day, start, end, cells["breaks"])


def _is_span(text: str) -> bool:
    return len(text) <= 19 and text.count(":") in (2, 0) and text.count("-") < 2 and read_span(text) is not None


def _offset(text: str | None) -> int | None:
    offset = read_zone(plain(unescape(text or "")))
    return offset if isinstance(offset, int) else None

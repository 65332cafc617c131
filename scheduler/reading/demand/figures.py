"""The numbers in a demand table: arrivals and handle times."""

import math

import numpy as np

from scheduler.arrays import Bools, Floats
from scheduler.errors import Ambiguity, InputError, Reading
from scheduler.model.demand_settings import DemandSettings
from scheduler.model.limits import LONGEST_HANDLE_TIME, MOST_ARRIVALS, SHORTEST_HANDLE_TIME
from scheduler.model.units import HOUR, MINUTE, duration_text
from scheduler.reading.cells.durations import UNITS, unit_in, with_colons, with_units
from scheduler.reading.cells.numbers import UnclearNumber, read_numbers, readings
from scheduler.reading.cells.spelling import plain, quoted
from scheduler.reading.findings import Findings
from scheduler.reading.tables.table import Column
from scheduler.reading.tables.time_headings import says
from scheduler.reading.tables.timed import Timed

from .headings import is_average, is_clinical, is_sum, role_of, speaks_of_phones

_BLANK = ("", "-", "--", "closed")
_UNKNOWN = (*_BLANK, "na", "n/a", "nan", "null", "none", "#n/a", "#div/0!", "#value!", "#nv", "\\n")
_PLAINLY_SECONDS = (60, 3600)  # as minutes this would be over an hour, and as milliseconds under four seconds
_SHORTEST_TALK = 20  # seconds; as minutes, longer than any switchboard's mean


def read_counts(timed: Timed, index: int, settings: DemandSettings, findings: Findings) -> Floats:
    """A column of counts, with NaN for an empty cell."""
    column = timed.columns[index]
    values = column.spread(_numbers(timed, column, settings))
    unreadable = np.isnan(values) & column.where(lambda text: plain(text) not in _BLANK)
    _report(timed, column, unreadable, "is not a number; write the count, or 0 for none", findings)
    _report(timed, column, values < 0, "is negative; write the count, or 0 for none", findings)
    _report(timed, column, values > MOST_ARRIVALS, f"is past the limit of {MOST_ARRIVALS:,}; check it", findings)
    return np.where(unreadable | (values < 0) | (values > MOST_ARRIVALS), 0.0, values)


def read_handle_time(
    timed: Timed,
    indexes: list[int],
    handled: Floats | None,
    elapsed: Floats | None,
    settings: DemandSettings,
    findings: Findings,
) -> tuple[Floats, str]:
    """Seconds per customer (NaN if a row gives none), and how they were read.

    `handled` is None for a call log, whose stamps may give the seconds that `elapsed`, and so the unit.
    """
    parts: list[Floats] = []
    remarks: list[str] = []
    unit: str | None = None
    for index in indexes:
        column = timed.columns[index]
        own = settings.handle_time_unit or unit_in(column.name)
        bare, spelt = _durations(timed, column, own, settings, findings)
        divisor, remark = np.ones(len(bare)), ""
        if handled is not None and _is_total(timed, column, np.fmax(bare, spelt), handled, settings):
            divisor, remark = np.where(handled > 0, handled, np.nan), ", a total over those handled"
        if (bare > 0).any():
            # Wrap-up and hold are short, so their size says nothing: they follow the talk time before them.
            unit = own if own in UNITS else unit if parts and unit in UNITS else _unit_by_stamps(bare, elapsed)
            unit = unit or _guess(timed, column, bare / divisor, handled is None)
            remark = f" (in {unit}{remark})"
        elif remark:
            remark = f" ({remark[2:]})"
        parts.append(np.fmax(bare * UNITS.get(unit or "s", 1.0), spelt) / divisor)
        remarks.append(f"{quoted(column.name)}{remark}")
    main = parts[0]
    if role_of(timed.table.names[indexes[0]]) == "talk":
        main = np.where(main > 0, main, np.nan)  # with no talk, time on hold was a wait
    elif len(parts) > 1:
        main = np.where(np.isnan(parts).all(axis=0), np.nan, np.nan_to_num(main))
    return main + sum(np.nan_to_num(part) for part in parts[1:]), " + ".join(remarks)


def _numbers(timed: Timed, column: Column, settings: DemandSettings) -> list[float]:
    try:
        return read_numbers(column.texts, settings.decimal_mark, timed.table.sheet.separator)
    except UnclearNumber as error:
        row = int(np.argmax(column.codes == column.texts.index(error.args[0])))
        text = (
            f"{timed.place(row, column.name)}: {quoted(column[row])} could be thousands or a fraction; "
            'set demand.decimal_mark to "." or ","'
        )
        choices = [
            Reading(mark, f"a decimal {'point' if mark == '.' else 'comma'}", (f"{column[row]} is {value:g}",))
            for mark, value in readings(column[row]).items()
        ]
        raise InputError(Ambiguity(text, "demand.decimal_mark", choices)) from None


def _durations(
    timed: Timed, column: Column, unit: str | None, settings: DemandSettings, findings: Findings
) -> tuple[Floats, Floats]:
    """The cells that are bare numbers, and the seconds in those that carry their own unit."""
    bare = _numbers(timed, column, settings)
    colons = [with_colons(text) if ":" in text else None for text in column.texts]
    scale = _colon_scale(timed, column, [parts for parts in colons if parts and any(parts)], unit)
    spelt = [math.nan] * len(bare)
    for place, (text, parts) in enumerate(zip(column.texts, colons, strict=True)):
        if parts:
            spelt[place] = sum(part * 60**power for power, part in enumerate(reversed(parts))) * scale[len(parts)]
        elif math.isnan(bare[place]) and (seconds := with_units(text)) is not None:
            spelt[place] = seconds
    numbers, seconds_given = column.spread(bare), column.spread(spelt)
    unreadable = np.isnan(numbers) & np.isnan(seconds_given) & column.where(lambda text: plain(text) not in _UNKNOWN)
    _report(timed, column, unreadable, "is not a duration; write it as in 210 or 00:03:30", findings)
    _report(timed, column, numbers < 0, "is negative; correct it, or leave it empty", findings)
    return numbers, seconds_given


def _colon_scale(timed: Timed, column: Column, cells: list[list[float]], unit: str | None) -> dict[int, float]:
    """By how many parts a cell has, the seconds in one of its last part."""
    two, three = ([parts for parts in cells if len(parts) == count] for count in (2, 3))
    # A spreadsheet turns a typed 3:30 into 03:30:00.
    typed = bool(three) and all(parts[2] == 0 for parts in three) and np.median([parts[0] for parts in three]) >= 1
    under_a_minute = bool(two) and not three and all(parts[0] == 0 for parts in two) and max(two)[1] < 15
    is_main = not is_sum(column.name) and not any(word in plain(column.name) for word in ("acw", "wrap", "hold"))
    in_doubt = is_main and (typed or under_a_minute or (two and is_clinical(timed.table.names)))
    if in_doubt and unit not in ("mm:ss", "hh:mm", "hh:mm:ss"):
        example = next(text for text in column.texts if any(with_colons(text) or ()))
        text = (
            f"{timed.table.sheet.label}, column {quoted(column.name)}: {quoted(example)} could be hours and minutes, "
            'or minutes and seconds; set demand.handle_time_unit to "hh:mm" or "mm:ss"'
        )
        large, small = (with_colons(example) or [0, 0])[:2]
        choices = [
            Reading("hh:mm", "hours and minutes", (f"{example} is {large:g} h {small:g} min",)),
            Reading("mm:ss", "minutes and seconds", (f"{example} is {large:g} min {small:g} s",)),
        ]
        raise InputError(Ambiguity(text, "demand.handle_time_unit", choices))
    slipped = unit == "mm:ss" and all(parts[2] == 0 for parts in three)
    return {2: MINUTE if unit == "hh:mm" else 1, 3: MINUTE / HOUR if slipped else 1}


def _is_total(timed: Timed, column: Column, values: Floats, handled: Floats, settings: DemandSettings) -> bool:
    if settings.handle_time_is:
        return settings.handle_time_is == "total"
    if is_sum(column.name) or is_average(column.name):
        return is_sum(column.name)
    rows = (values > 0) & (handled > 0)
    if rows.sum() >= 4 and np.log(values[rows] / handled[rows]).std() < np.log(values[rows]).std() / 2:
        text = (
            f"{timed.table.sheet.label}, column {quoted(column.name)}: it rises and falls with the arrivals, as a "
            'total would; set demand.handle_time_is to "total" or "mean"'
        )
        few = list(zip(values[rows][:3].tolist(), handled[rows][:3].tolist(), strict=True))
        choices = [
            Reading(
                "total", "the total of a row's calls", tuple(f"{n:g} calls of {time / n:.4g} each" for time, n in few)
            ),
            Reading("mean", "the mean for one call", tuple(f"{n:g} calls of {time:g} each" for time, n in few)),
        ]
        raise InputError(Ambiguity(text, "demand.handle_time_is", choices))
    return False


def _unit_by_stamps(values: Floats, elapsed: Floats | None) -> str | None:
    """The time between the stamps may take in a wait as well, but is nowhere near 60 times as long."""
    if elapsed is None or not (rows := (values > 0) & (elapsed > 0)).any():
        return None
    ratio = float(np.median(elapsed[rows] / values[rows]))
    return next((unit for unit, seconds in UNITS.items() if 0.7 <= ratio / seconds <= 4), None)


def _guess(timed: Timed, column: Column, values: Floats, is_log: bool) -> str:
    known, names = values[values > 0], timed.table.names
    typical = float(np.median(known)) if len(known) else _PLAINLY_SECONDS[0]
    least = _SHORTEST_TALK if role_of(column.name) == "talk" else _PLAINLY_SECONDS[0]
    # Who notes arrivals only to the minute is unlikely to time the service to the second.
    is_coarse = is_log and not (timed.wall % MINUTE).any() and not any(map(speaks_of_phones, names))
    is_of_hospital = is_log and says(timed.table.sheet.label, "ed|emergency|hospital|clinic|patients?")
    is_of_care = is_clinical(names) or (is_of_hospital and not any(map(speaks_of_phones, names)))
    if least <= typical <= _PLAINLY_SECONDS[1] and not is_of_care and not is_coarse:
        return "s"
    text = (
        f"{timed.table.sheet.label}, column {quoted(column.name)}: a handle time of about {typical:.4g} is in no clear "
        'unit; set demand.handle_time_unit to "s", "min", "h", "ms" or "day"'
    )
    choices = [
        Reading(unit, name, tuple(f"{it:.4g} is {_spoken(it * UNITS[unit])}" for it in known[:3].tolist()))
        for unit, name in zip(UNITS, ("milliseconds", "seconds", "minutes", "hours", "days"), strict=True)
        if SHORTEST_HANDLE_TIME <= typical * UNITS[unit] <= LONGEST_HANDLE_TIME
    ]
    raise InputError(Ambiguity(text, "demand.handle_time_unit", choices))


def _spoken(seconds: float) -> str:
    return duration_text(round(seconds, 1) if seconds < 10 * MINUTE else round(seconds / MINUTE) * MINUTE)


def _report(timed: Timed, column: Column, faulty: Bools, text: str, findings: Findings) -> None:
    rows = np.flatnonzero(faulty).tolist()
    problems = (f"{timed.place(row, column.name)}: {quoted(column[row])} {text}" for row in rows)
    findings.add_alike(problems, len(rows), timed.table.sheet.label)

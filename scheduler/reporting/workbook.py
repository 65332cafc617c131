"""roster.xlsx: people by days for the wall, the list of shifts, coverage, and any covers and pay."""

from __future__ import annotations

import io
import math
from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime, timedelta
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np
from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from .answer_sheet import write_answer
from .covers import cover_results, cover_table
from .day_grid import during, meetings_of
from .sections import subtitle_of, title_of
from .tables import Table, coverage_table, people_of
from .times import Times, offset_text
from .work_sections import pay_table

if TYPE_CHECKING:
    from scheduler.model import Assignment, Roster
    from scheduler.staffing.coverage import Coverage

    from .answers import Answer

TINTS = ("#DCE9F7", "#FCE8D2", "#DDF0E2", "#E9E0F5", "#D8F0F2", "#EFE4DC", "#F8E0EE", "#F0F0D2")
PAID_LEAVE = "paid leave"
SHORT_TINT = "#F8D7D4"
DAY_ZERO = datetime(1899, 12, 30)  # of a spreadsheet's dates
LINE_HEIGHT = 14.5  # points
PAGE_WIDTH = 108  # letters, across a landscape page
_RULED = {"border": 1, "border_color": "#C5CCD6", "valign": "vcenter"}
_HEADER = {"bold": True, "bg_color": "#EEF1F5", **_RULED}
_STAMP = {"num_format": "yyyy-mm-dd hh:mm", "align": "left"}
_NUMBERS = (
    dict.fromkeys(["arrivals", "forecast", "mean_wait"], "#,##0.0")
    | dict.fromkeys(["service_level", "min_service_level", "expected_service_level", "abandon", "occupancy"], "0.0%")
    | dict.fromkeys(["paid_hours", "overtime_hours", "base", "premiums", "overtime", "cost"], "#,##0.00")
)


def workbook_bytes(coverage: Coverage, roster: Roster, answer: Answer | None = None) -> bytes:
    """With an `answer`, the workbook opens on it."""
    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as book:
        sheets = _Sheets(book, coverage, roster)
        if answer:
            write_answer(book, coverage.model, answer)
        wall = sheets.wall_cells()
        sheets.wall(wall)
        sheets.shifts()
        sheets.coverage_by_period()
        sheets.covers()
        sheets.pay()
        sheets.as_written(wall)
    return file.getvalue()


Wall = dict[tuple[str, int], tuple[str, str]]  # from person and day to the cell's text and its shift


class _Sheets:
    def __init__(self, book: Workbook, coverage: Coverage, roster: Roster) -> None:
        self.book, self.coverage, self.roster, self.model = book, coverage, roster, coverage.model
        self.times, self.people = Times(self.model.timeline), people_of(self.model, roster)
        self.style = cache(lambda **properties: book.add_format(properties))
        self.meetings = cache(lambda person: meetings_of(self.model, person))
        self.serial = cache(lambda at: (self.times.moment(at).replace(tzinfo=None) - DAY_ZERO) / timedelta(days=1))

    def wall_cells(self) -> Wall:
        worked = defaultdict(list)
        for shift in self.roster:
            worked[shift.person, self.times.day(shift.start)].append(shift)
        leave = {(p.name, day): (PAID_LEAVE, "") for p in self.model.people or () for day in self.model.leave_days(p)}
        return leave | {key: ("\n".join(map(self._cell_text, own)), own[0].shift) for key, own in worked.items()}

    def _cell_text(self, shift: Assignment) -> str:
        breaks = ", ".join(self.times.exact_clock(begin) for begin, _ in shift.breaks)
        busy = ", ".join(self.times.span(*span) for span in during(self.meetings(shift.person), shift))
        lines = [
            self.times.span(shift.start, shift.end),
            shift.shift,
            breaks and f"breaks {breaks}",
            busy and f"busy {busy}",
        ]
        return "\n".join(filter(None, lines))

    def wall(self, cells: Wall) -> None:
        sheet, days = self._sheet("Roster", ["person", "contract"]), self.model.timeline.days
        self._write_dates(sheet)
        # Formatted as text, so that what is typed in later stays as typed.
        plain = {**_RULED, "num_format": "@", "text_wrap": True}
        name, off = self.style(**plain, bold=True), self.style(**plain, align="center", font_size=10)
        tinted = {
            shift: self.style(**plain, align="center", font_size=10, bg_color=TINTS[number % len(TINTS)])
            for number, shift in enumerate(self.model.shifts)
        }
        for row, (person, contract) in enumerate(self.people.items(), 1):
            _write_text(sheet, row, 0, person, name)
            _write_text(sheet, row, 1, contract, self.style(**plain))
            lines = 2
            for day in range(days):
                text, shift = cells.get((person, day), ("", ""))
                _write_text(sheet, row, 2 + day, text, tinted.get(shift, off))
                lines = max(lines, text.count("\n") + 1)
            sheet.set_row(row, LINE_HEIGHT * lines)
        day_width = _width({line for text, _ in cells.values() for line in text.split("\n")}) - 2
        widths = [_width(self.people), _width(self.people.values()), *[day_width] * days]
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        sheet.freeze_panes(1, 2)
        sheet.repeat_columns(0, 1)
        if days > 7:  # a week to a page; fitting to pages would ignore the breaks
            sheet.set_print_scale(min(100 * PAGE_WIDTH // sum(widths[: 2 + 7]), 100))
            sheet.set_v_pagebreaks(list(range(2 + 7, 2 + days, 7)))

    def as_written(self, cells: Wall) -> None:
        """A hidden copy of the wall, from which `evaluate` tells which of its cells were edited."""
        sheet = self._sheet("As written", ["person", "contract"])
        self._write_dates(sheet)
        for row, (person, contract) in enumerate(self.people.items(), 1):
            days = (cells.get((person, day), ("", ""))[0] for day in range(self.model.timeline.days))
            for column, text in enumerate([person, contract, *days]):
                _write_text(sheet, row, column, text)
        sheet.hide()

    def shifts(self) -> None:
        offsets = ["start_offset", "end_offset"] if self.model.timeline.timezone else []
        header = ["person", "contract", "shift", "start", "end", "breaks", *offsets]
        sheet, stamp, text = self._sheet("Shifts", header), self.style(**_STAMP), self.style(num_format="@")
        for row, shift in enumerate(self.roster, 1):
            for column, name in enumerate([shift.person, shift.contract, shift.shift]):
                _write_text(sheet, row, column, name, text)
            _write_text(sheet, row, 5, self.times.breaks(shift), text)
            for column, at in enumerate([shift.start, shift.end]):
                sheet.write_number(row, 3 + column, self.serial(at), stamp)
                if offsets:
                    _write_text(sheet, row, 6 + column, offset_text(self.times.moment(at)), text)
        for column, names in enumerate([self.people, self.people.values(), self.model.shifts]):
            sheet.set_column(column, column, _width(names), text)
        sheet.set_column(3, 4, 18, stamp)
        sheet.set_column(5, 5, 38, text)
        sheet.set_column(6, 7, 14, text)
        sheet.autofilter(0, 0, len(self.roster), len(header) - 1)

    def coverage_by_period(self) -> None:
        table, periods = coverage_table(self.coverage), np.flatnonzero(self.model.demand.open)
        table["start"] = [self.serial(period * self.model.timeline.period) for period in periods.tolist()]
        self._table("Coverage", table, self.coverage.service.short[periods].tolist())

    def _table(self, title: str, table: Table, short: list[bool]) -> None:
        sheet = self._sheet(title, list(table))
        for column, (name, values) in enumerate(table.items()):
            look: dict[str, Any] = _STAMP if name == "start" else {"num_format": _NUMBERS.get(name, "0")}
            styles = [self.style(**look), self.style(**look, bg_color=SHORT_TINT)]
            for row, (value, is_short) in enumerate(zip(values, short, strict=True), 1):
                if isinstance(value, str):
                    _write_text(sheet, row, column, value, styles[is_short])
                elif value is not None and math.isfinite(value):
                    sheet.write_number(row, column, value, styles[is_short])
            texts = {value for value in values if isinstance(value, str)}
            sheet.write_string(
                0, column, name, self.style(**_HEADER, align="right" if column and not texts else "left")
            )
            sheet.set_column(
                column, column, 18 if name == "start" else _width(texts) if texts else max(len(name) + 4, 12)
            )

    def covers(self) -> None:
        if results := cover_results(self.coverage, self.roster):
            table = cover_table(self.model, results)
            table["start"] = [
                self.serial(self.model.timeline.seconds(datetime.fromisoformat(at))) for at in table["start"]
            ]
            missed = np.concatenate([result.is_missed[result.applies] for result in results])
            self._table("Cover", table, missed.tolist())

    def pay(self) -> None:
        if self.model.settings.has_extra_pay:
            table = pay_table(self.model, self.roster, "person")
            self._table("Pay", table, [False] * len(table["person"]))

    def _sheet(self, name: str, header: list[str]) -> Worksheet:
        sheet = self.book.add_worksheet(name)
        sheet.write_row(0, 0, header, self.style(**_HEADER))
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        sheet.set_landscape()
        sheet.set_margins(left=0.4, right=0.4)
        sheet.fit_to_pages(1, 0)
        title = "".join(filter(str.isprintable, title_of(self.model)))[:60].replace("&", "&&")
        sheet.set_header(f"&L&B{title}&R{subtitle_of(self.model, 'Roster')}")
        sheet.set_footer("&CPage &P of &N")
        return sheet

    def _write_dates(self, sheet: Worksheet) -> None:
        style = self.style(**_HEADER, num_format="ddd d mmm", align="center")
        for day in range(self.model.timeline.days):
            sheet.write_datetime(0, 2 + day, self.model.timeline.date(day), style)


def _write_text(sheet: Worksheet, row: int, column: int, text: str, style: Any = None) -> None:
    if not text:
        sheet.write_blank(row, column, None, style)
    elif text.startswith("<r>"):
        # XlsxWriter would take this for its own markup, unless it comes in pieces.
        sheet.write_rich_string(row, column, "<", "r", text[2:], *([style] if style else []))
    else:
        sheet.write_string(row, column, text, style)


def _width(texts: Iterable[str]) -> int:
    return min(max([12, *map(len, texts)]), 40) + 3

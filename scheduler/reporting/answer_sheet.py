"""The answer as a sheet of the workbook."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from xlsxwriter import Workbook

from .sections import subtitle_of

if TYPE_CHECKING:
    from scheduler.model import Model

    from .answers import Answer

_COLUMNS, _COLUMN_WIDTH, _LINE_HEIGHT = 5, 20, 15


def write_answer(book: Workbook, model: Model, answer: Answer) -> None:
    sheet, row = book.add_worksheet("Summary"), 0
    label, cell = book.add_format({"valign": "top"}), book.add_format({"valign": "top", "align": "right"})
    value = book.add_format({"valign": "top", "align": "right", "bold": True})

    def paragraph(text: str, first: int = 0, size: int = 11, **look: object) -> None:
        """Merged cells don't grow with their text, so the row is given its height."""
        nonlocal row
        style = book.add_format({"text_wrap": True, "valign": "top", "font_size": size, **look})
        sheet.merge_range(row, first, row, _COLUMNS - 1, "", style)
        sheet.write_string(row, first, text.replace("`", ""), style)
        lines = math.ceil(len(text) * size / 11 / ((_COLUMNS - first) * _COLUMN_WIDTH))
        sheet.set_row(row, max(lines, 1) * _LINE_HEIGHT * size / 11 + 2)
        row += 1

    paragraph(subtitle_of(model, "Roster"))
    paragraph(answer.verdict, size=14, bold=True)
    paragraph(f"{answer.detail} {answer.remark}".strip())
    row += 1
    for figure in answer.figures:
        sheet.write_string(row, 0, figure.label, label)
        sheet.write_string(row, 1, figure.value, value)
        paragraph(figure.note, first=2, indent=1)
    for table in answer.tables:
        row += 1
        paragraph(table.title, bold=True)
        for line in (table.header, *table.rows):
            for column, text in enumerate(line):
                sheet.write_string(row, column, text, cell if column else label)
            row += 1
        paragraph(table.note, italic=True)
    sheet.set_column(0, _COLUMNS - 1, _COLUMN_WIDTH)
    sheet.ignore_errors({"number_stored_as_text": f"A1:E{row}"})
    sheet.hide_gridlines(2)
    sheet.fit_to_pages(1, 0)

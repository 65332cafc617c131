"""Workbooks in formats that no library of ours writes, built by hand from their specifications."""

import io
import struct
import zipfile

import pytest

ROWS = [(8, 12, 210), (9, 19, 225)]  # the hour on 2026-01-13, calls and seconds
HEADINGS = ("start", "calls", "aht")


def packed(parts):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def ods():
    def cell(kind, attribute, value):
        return f'<table:table-cell office:value-type="{kind}" office:{attribute}="{value}"/>'

    rows = ["".join(cell("string", "string-value", name) for name in HEADINGS)] + [
        cell("date", "date-value", f"2026-01-13T{hour:02}:00:00")
        + cell("float", "value", calls)
        + cell("time", "time-value", f"PT00H{seconds // 60:02}M{seconds % 60:02}S")
        for hour, calls, seconds in ROWS
    ]
    # LibreOffice pads a formatted sheet to its full size.
    rest = '<table:table-cell table:number-columns-repeated="16381"/>'
    table = "".join(f"<table:table-row>{row}{rest}</table:table-row>" for row in rows)
    table += f'<table:table-row table:number-rows-repeated="1048573">{rest}</table:table-row>'
    return packed(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": "<office:document-content><office:body><office:spreadsheet>"
            f'<table:table table:name="Empty"></table:table><table:table table:name="Calls">{table}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        }
    )


def xlsb():
    def record(kind, body=b""):
        return bytes([kind] if kind < 128 else [kind % 128 + 128, kind // 128]) + bytes([len(body)]) + body

    def text(string):
        return struct.pack("<I", len(string)) + string.encode("utf-16-le")

    def cell(column, value):
        place = struct.pack("<II", column, 0)
        return record(6, place + text(value)) if isinstance(value, str) else record(5, place + struct.pack("<d", value))

    rows = [HEADINGS, *((46035 + hour / 24, calls, seconds) for hour, calls, seconds in ROWS)]
    cells = b"".join(
        record(0, struct.pack("<I", number) + bytes(13)) + b"".join(map(cell, range(3), row))
        for number, row in enumerate(rows)
    )
    sheet = record(156, struct.pack("<II", 0, 1) + text("rId1") + text("Calls"))
    link = '<Relationships><Relationship Id="rId1" Type="{}" Target="{}"/></Relationships>'
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    extent = record(148, struct.pack("<4I", 0, 2, 0, 2))
    return packed(
        {
            "_rels/.rels": link.format(f"{kinds}/officeDocument", "xl/workbook.bin"),
            "xl/workbook.bin": record(131) + record(143) + sheet + record(144) + record(157, bytes(26)) + record(132),
            "xl/_rels/workbook.bin.rels": link.format(f"{kinds}/worksheet", "worksheets/sheet1.bin"),
            "xl/worksheets/sheet1.bin": record(129) + extent + record(145) + cells + record(146) + record(130),
        }
    )


@pytest.mark.parametrize("content", [ods, xlsb])
def test_format(read, content):
    model = read(content())
    assert str(model.timeline.start) == "2026-01-13"
    assert model.demand.per_period[8:10].tolist() == [12, 19]
    assert model.demand.handle_time[8:10, 0].tolist() == [210, 225]


def test_an_empty_sheet_is_passed_over(read):
    rows = [(f"2026-01-13 {hour:02}:00", calls, seconds) for hour, calls, seconds in ROWS]
    assert read({"Empty": [], "Calls": [HEADINGS, *rows]}).demand.per_period.sum() == 31


def test_another_archive_is_not_a_workbook(read, refusal):
    assert "not a workbook" in refusal(read, packed({"calls.csv": "start,calls"}))

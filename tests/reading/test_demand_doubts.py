"""Files that can be read in two ways stop with the key that settles them, and faulty ones with the row."""

import io
import zipfile
from datetime import date

import pytest

from scheduler import InputError


def table(header, *rows, day="2026-01-13"):
    return "\n".join([header, *(f"{day} {8 + hour:02}:00{row}" for hour, row in enumerate(rows))]) + "\n"


def arrivals(model):
    return model.demand.per_period[model.demand.open].tolist()


def handle_times(model):
    return model.demand.handle_time[model.demand.open, 0].tolist()


def start(model):
    return model.timeline.start


UNCLEAR_DATE = table("start,calls,aht", ",5,200", ",6,200", day="03/04/2026")
TWO_VOLUMES = table("start,Forecast,Actual,aht", ",5,7,200", ",6,8,200")
TOTALS = table("start,calls,handle time", ",2,400", ",10,2100", ",5,950", ",20,4000")
SHEET = [["start", "calls", "aht"], ["2026-01-13 08:00", 5, 200], ["2026-01-13 09:00", 6, 200]]


@pytest.mark.parametrize(
    ("content", "key", "value", "look", "expected"),
    [
        (UNCLEAR_DATE, "date_order", "dmy", start, date(2026, 4, 3)),
        (UNCLEAR_DATE, "date_order", "mdy", start, date(2026, 3, 4)),
        (table("start,calls,aht", ",5,200", ",6,200", day="26-01-13"), "date_order", "ymd", start, date(2026, 1, 13)),
        (TWO_VOLUMES, "arrivals_column", "actual", arrivals, [7, 8]),
        (
            table("start,Sales,Support,aht", ",5,7,200", ",6,8,200"),
            "arrivals_column",
            ["Sales", "Support"],
            arrivals,
            [12, 14],
        ),
        (table("start,calls,aht", ",5,3.5", ",6,4"), "handle_time_unit", "min", handle_times, [210, 240]),
        (table("start,calls,aht", ",5,210000", ",6,240000"), "handle_time_unit", "ms", handle_times, [210, 240]),
        (table("start,calls,aht", ",5,0.0025", ",6,0.005"), "handle_time_unit", "day", handle_times, [216, 432]),
        (table("start,patients,service time", ",5,90", ",6,75"), "handle_time_unit", "min", handle_times, [5400, 4500]),
        (table("start,calls,aht", ",5,03:30:00", ",6,04:00:00"), "handle_time_unit", "mm:ss", handle_times, [210, 240]),
        (table("start,calls,aht", ",5,00:04", ",6,00:05"), "handle_time_unit", "hh:mm", handle_times, [240, 300]),
        (TOTALS, "handle_time_is", "total", handle_times, [200, 210, 190, 200]),
        (
            table("start,calls,Fcst AHT,Real AHT", ",5,200,210", ",6,200,220"),
            "handle_time_column",
            "Real AHT",
            handle_times,
            [210, 220],
        ),
        (table("start;calls;aht", ";1.250;200", ";980;200"), "decimal_mark", ",", arrivals, [1250, 980]),
        (table("start\tcalls\taht", "\t1,250\t200", "\t2\t200"), "decimal_mark", ",", arrivals, [1.25, 2]),
        (
            table("Local,UTC,calls,aht", ",2026-01-13 13:00,5,200", ",2026-01-13 14:00,6,200"),
            "time_column",
            "UTC",
            lambda m: m.demand.open.argmax(),
            13,
        ),
        ({"A": SHEET, "B": [*SHEET[:2], ["2026-01-13 09:00", 9, 200]]}, "sheet", "b", arrivals, [5, 9]),
        (table("start,calls,aht", ",5,200"), "interval", "30 min", arrivals, [5]),
        ("Time,Calls,AHT\n08:00,5,200\n09:00,6,200\n", "start", date(2026, 5, 4), arrivals, [5, 6]),
        (
            "start,aht\n2026-01-13 08:00,200\n2026-01-13 08:00,100\n2026-01-13 08:15,90\n",
            "one_row_per",
            "call",
            arrivals,
            [2, 1],
        ),
        (
            table("start,kind,calls,aht", ",plan,5,200", ",plan,6,200") + table("", ",real,7,200", ",real,8,200"),
            "queue",
            "real",
            arrivals,
            [7, 8],
        ),
        (table("start,calls", ",5", ",6"), "handle_time", "1 min", handle_times, [60, 60]),
    ],
)
def test_a_doubt_names_the_key_that_settles_it(read, refusal, content, key, value, look, expected):
    assert f"demand.{key}" in refusal(read, content)
    assert look(read(content, **{key: value})) == expected
    if key not in ("start", "handle_time"):  # these take any value
        with pytest.raises(InputError) as caught:
            read(content)
        (doubt,) = caught.value.ambiguities
        assert doubt.key == f"demand.{key}"
        assert str(value).lower() in [str(reading.value).lower() for reading in doubt.readings]


@pytest.mark.parametrize(
    ("days", "keys", "expected"),
    [
        (["03/04/2026", "13/04/2026"], {}, date(2026, 4, 3)),
        (["03/04/2026", "03/13/2026"], {}, date(2026, 3, 4)),
        (["03/04/2026", "04/04/2026", "05/04/2026"], {}, date(2026, 4, 3)),
        (["03/04/2026", "03/05/2026", "03/06/2026"], {}, date(2026, 3, 4)),
        (["Wed 03/04/2026"], {}, date(2026, 3, 4)),
        (["03.04.2026"], {}, date(2026, 4, 3)),
        (["03/04/2026"], {"start": date(2026, 4, 3)}, date(2026, 4, 3)),
    ],
)
def test_what_settles_the_order_of_a_date(read, days, keys, expected):
    model = read("start,calls,aht" + "".join(table("", ",5,200", ",6,200", day=day) for day in days), **keys)
    assert (start(model), arrivals(model)[:2]) == (expected, [5, 6])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (table("start,calls,aht", ",5,200", ",-6,200"), 'row 3, column "calls": "-6" is negative'),
        (table("start,calls,aht", ",5,200", ",many,200"), 'row 3, column "calls": "many" is not a number'),
        (table("start,calls,aht", ",5,200", ",6,long"), 'row 3, column "aht": "long" is not a duration'),
        (table("start,calls,aht", ",5,200", ",6,200") + "2026-01-13 08:00,5,200", "row 4: duplicate of row 2"),
        (table("start,calls,aht", *[",5,200"] * 6) + "2026-01-13 08:20,5,200", "row 8: 2026-01-13 08:20 falls within"),
        (
            table("start,calls,aht", *[",5,200"] * 3) + "2026-02-30 08:00,5,200",
            'row 5: "2026-02-30 08:00" lacks a date',
        ),
        (table("start,calls,aht", *[",5,200"] * 3) + "2026-01-13 25:00,5,200", "row 5"),
        (table("start,calls,aht", *[",5,200"] * 3) + ",4,200", "row 5: no time"),
        (table("start,calls,aht", *[",5,200"] * 3) + "2026-01-13,4,200", "row 5"),
        (table("start,calls,aht", ",5,200", ",6,5,200"), "row 3: 4 cells under 3 headings"),
        (
            table("start,calls,aht,note", ',5,200,"open', ",6,200,", ",7,200,"),
            "line 2: a quotation mark is never closed",
        ),
        ("date,time,calls,aht\n" + "".join(f"2026-01-13,{h}:00,5,200\n" for h in (10, 11, 12, 1, 2)), "no AM or PM"),
        ("start,calls,aht\n13/01/2026 08:00,5,200\n13/01/2026 09:00,5,200\n01/14/2026 08:00,5,200", "row 4"),
        ("date,calls\n2026-01-13,500\n2026-01-14,600\n", "no times of day"),
        (table("start,calls,aht", ",5,200", ",90000000,200"), "the limit is 20,000"),
        (
            table("start,calls,aht", *[",5,200"] * 3) + table("start,staff,aht", ",9,200", day="2026-01-14"),
            "another table",
        ),
        ("Time,2026-01-13,Holiday,2026-01-15\n08:00,5,6,7\n09:00,5,6,7", 'can\'t place the column "Holiday"'),
        ("date,period,calls\n" + "".join(f"2026-01-13,{number},5\n" for number in range(1, 9)), "no times of day"),
        (table("start,visit id,age", ",71,33", ",85,60"), "demand.one_row_per"),
        ("start,calls\n", "no rows of demand"),
        ("", "the file is empty"),
        ("<html><table></table></html>", "web page"),
        (b"\x1f\x8b\x08\x00", "compressed"),
        (bytes(range(256)) * 4, "neither text nor a workbook"),
        (b"PK\x03\x04 cut short", "can't be opened"),
    ],
)
def test_a_fault_names_its_place(read, refusal, content, message):
    problems = refusal(read, content)
    assert problems.startswith("demand.") and message in problems


def test_many_faults_of_a_kind_are_cut_short(read, refusal):
    problems = refusal(read, table("start,calls,aht", *[",-1,200"] * 15)).splitlines()
    assert (len(problems), problems[-1]) == (11, "demand.csv: and 5 more like that")


QUEUES = table("start,queue,calls,aht", ",Sales,10,100", ",Sales,0,") + table("", ",Support,30,300", ",Support,5,200")


def test_queues_are_pooled_by_weight_with_a_warning(read):
    model = read(QUEUES)
    assert (arrivals(model), handle_times(model)) == ([40, 5], [250, 200])
    assert "demand.queue" in model.warnings[0]


def test_a_queue_can_be_picked(read, refusal):
    model = read(QUEUES, queue="support")
    assert (arrivals(model), model.warnings) == ([30, 5], ())
    assert 'did you mean "Support"' in refusal(read, QUEUES, queue="Suport")


def test_the_models_handle_time_leaves_the_files_unread(read):
    assert handle_times(read(table("start,calls,aht", ",5,3.5", ",6,?"), handle_time="1 min")) == [60, 60]


def test_answered_calls_alone_get_a_warning(read):
    assert "only those answered" in read(table("start,Calls handled,aht", ",5,200", ",6,200")).warnings[0]


def test_calls_listed_twice_get_a_warning(read):
    calls = "1,2026-01-13 08:00:11,100\n2,2026-01-13 08:00:11,100\n3,2026-01-13 08:07:43,90\n"
    assert not read(f"call id,arrived,duration\n{calls}").warnings
    assert "3 of its rows repeat" in read(f"call id,arrived,duration\n{calls}{calls}").warnings[0]


def repacked(path, change):
    """The workbook with `change` applied to its first sheet."""
    packed = io.BytesIO()
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name.endswith("sheet1.xml") else old.read(name))
    return packed.getvalue()


def test_a_workbook_that_unpacks_past_the_limit_is_refused(read, write, refusal, monkeypatch):
    monkeypatch.setattr("scheduler.reading.tables.workbook.MOST_FILE_BYTES", 2**20)
    padded = repacked(write({"A": SHEET}), lambda xml: xml + b" " * 2**21)
    assert "unpacks to more than the limit of 1 MiB" in refusal(read, padded)


def test_a_workbook_that_understates_its_size_is_refused(read, write, refusal):
    padded = repacked(write({"A": SHEET}), lambda xml: xml.ljust(2**21))
    assert "damaged" in refusal(read, padded.replace((2**21).to_bytes(4, "little"), (2000).to_bytes(4, "little")))


def test_a_stray_cell_in_the_far_corner_is_refused(read, write, refusal):
    corner = b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>'
    assert "column XFD" in refusal(
        read, repacked(write({"A": SHEET}), lambda xml: xml.replace(b"</sheetData>", corner))
    )


def test_a_file_past_the_limit_is_refused(read, refusal, monkeypatch):
    monkeypatch.setattr("scheduler.reading.tables.files.MOST_FILE_BYTES", 2**20)
    assert "larger than the limit of 1 MiB" in refusal(read, b"0" * (2**20 + 1))

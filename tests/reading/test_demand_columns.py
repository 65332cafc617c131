"""Tables of intervals whose date, count or handle time is spread over several columns or sheets."""

from datetime import date, datetime, timedelta

import numpy as np
import pytest
from builders import SHARED, needs_shared

from scheduler import init

STARTS = [datetime(2026, 1, day, 8) + timedelta(minutes=30 * half) for day in (13, 14) for half in range(3)]
CALLS = [12, 20, 32, 16, 24, 40]
SECONDS = [200, 220, 240, 260, 230, 210]
ROWS = list(zip(STARTS, CALLS, SECONDS, strict=True))
TUESDAY = {"start": date(2026, 1, 13)}


def figures(header, spell):
    return "\n".join([f"start;{header}", *(f"{at};{spell(calls, seconds)}" for at, calls, seconds in ROWS)])


def dated(header, spelling, above=""):
    return "\n".join([f"{above}{header};Calls;AHT", *(f"{at:{spelling}};{n};{s}" for at, n, s in ROWS)])


def sheets(name, title=(), clock="%R", **more):
    return more | {
        f"{rows[0][0]:{name}}": [
            [f"{rows[0][0]:{text}}" for text in title],
            ["Time", "Calls", "AHT"],
            *([f"{at:{clock}}", n, s] for at, n, s in rows),
            ["Total", sum(row[1] for row in rows)],
        ]
        for rows in (ROWS[:3], ROWS[3:])
    }


TWO_QUEUES = figures("A;B;AHT 1;AHT 2", lambda n, s: f"{n * 3 // 4};{n // 4};{s - 10};{s + 30}")
TABLES = {
    "work time": (figures("Offered;AvgTalkTime;AvgHoldTime;AvgWorkTime", lambda n, s: f"{n};{s - 50};20;30"), {}),
    "Nacharbeit": (figures("Anrufe;Ø Gesprächszeit;Ø Nacharbeit", lambda n, s: f"{n};{s - 50};50"), {}),
    "post-appel": (figures("Appels;Durée de communication;Post-appel", lambda n, s: f"{n};{s - 50};50"), {}),
    "hold within talk": (figures("Calls;Talk (incl. hold);Hold;ACW", lambda n, s: f"{n};{s - 50};20;50"), {}),
    "wrap-up outside AHT": (figures("Calls;AHT excl. wrap-up;Wrap-up", lambda n, s: f"{n};{s - 50};50"), {}),
    "a remark on offered": (
        figures("Offered, excluding short abandons;Answered;AHT", lambda n, s: f"{n};{n - 2};{s}"),
        {},
    ),
    "remarks in brackets": (
        figures("Offered (after IVR);Handled;AHT (talk + hold + wrap)", lambda n, s: f"{n};{n - 2};{s}"),
        {},
    ),
    "a sum in brackets": (figures("Received (answered + lost);Answered;AHT", lambda n, s: f"{n};{n - 2};{s}"), {}),
    "a remark in German": (figures("Anrufe (ohne Kurzaufleger);Angenommen;AHT", lambda n, s: f"{n};{n - 2};{s}"), {}),
    "outbound rows": (
        figures("Direction;Calls;AHT", lambda n, s: f"Inbound;{n};{s}") + f"\n{STARTS[0]};Outbound;9;900",
        {},
    ),
    "counts that look like flags": (
        figures("Offered;Abandoned;Outbound;AHT", lambda n, s: f"{n};{n // 4 % 2};{n // 8 % 2};{s}"),
        {},
    ),
    "directions in merged cells, and their total": (
        "Direction;start;Calls;AHT"
        + "".join(
            f"\n{way * (at == STARTS[0])};{at};{n + more};{s}"
            for way, more in [("Inbound", 0), ("Outbound", 1), ("Total", 50)]
            for at, n, s in ROWS
        ),
        {},
    ),
    "abandoned rows": (
        figures("Status;Calls;Avg duration", lambda n, s: f"Answered;{n - 2};{s}")
        + "".join(f"\n{at};Abandoned;2;15" for at in STARTS),
        {},
    ),
    "queues side by side": (
        figures("Sales calls;Sales AHT;Help calls;Help AHT", lambda n, s: f"{n * 3 // 4};{s - 10};{n // 4};{s + 30}"),
        {},
    ),
    "queues paired by place": (TWO_QUEUES, {"arrivals_column": ["A", "B"], "handle_time_column": ["AHT 1", "AHT 2"]}),
    "queues paired by name, with one wrap-up": (
        figures("EN;FR;Talk FR;Talk EN;ACW", lambda n, s: f"{n * 3 // 4};{n // 4};{s};{s - 40};30"),
        {"arrivals_column": ["EN", "FR"], "handle_time_column": ["Talk FR", "Talk EN", "ACW"]},
    ),
    "one queue of two": (
        figures("Sales calls;Sales AHT;Help calls;Help AHT", lambda n, s: f"5;900;{n};{s}"),
        {"arrivals_column": "Help calls"},
    ),
    "hhmm after a date": (dated("Interval", "%d.%m.%Y %H%M"), {}),
    "hhmm after a month's name": (dated("Interval", "%d %b %Y %H%M"), {}),
    "hmm after a short date": (dated("Interval", "%m/%d/%y %H%M").replace(" 0", " "), {}),
    "yymmdd and hhmmss": (dated("Date;Time", "%y%m%d;%H%M%S"), {}),
    "ddmmyy": (dated("calldate;Time", "%d%m%y;%R"), {}),
    "yymmdd with its time": (dated("Start", "%y%m%d %R"), {}),
    "month and day": (dated("Month;Day;Time", "%m;%d;%R"), TUESDAY),
    "day and month in French": (dated("Jour;Mois;Année;Heure", "%d;janvier;%Y;%R"), {}),
    "a month with its year": (dated("Month;Day;Time", "%Y-%m;%d;%R"), {}),
    "a month's name with its year": (dated("Month;Date;Day;Time", "%b-%y;%d;%a;%R"), {}),
    "a year beside the date": (dated("Year;Date;Time", "%Y;%d %b;%R"), {}),
    "a week's Sunday": (dated("W/C;Weekday;Time", "2026-01-11;%A;%R"), {}),
    "a week's Monday, in either order": (dated("Week of;Day;Time", "01/12/2026;%a;%R"), {}),
    "a date that became a float": (dated("Date;Time", "%Y%m%d.0;%R"), {}),
    "a week's end": (dated("Week ending;Day;Time", "18/01/2026;%a;%R"), {}),
    "a week's Monday under any heading": (dated("Date;Day;Time", "2026-01-12;%a;%R"), {}),
    "a week's number": (dated("Jahr;KW;Wochentag;Zeit", "%Y;%V;%a;%R"), {}),
    "an ISO week": (dated("Week;Day;Time", "%G-W%V;%a;%R"), {}),
    "a week's number without a year": (dated("Week;Day;Time", "%V;%a;%R"), TUESDAY),
    "a week beside the date": (dated("Week of;Date;Day;Time", "2026-01-12;%F;%a;%R"), {}),
    "a week in the title": (dated("Day;Time", "%a;%R", above="Week of 12 January 2026\n"), {}),
    "a weekday in the stamp": (dated("Date;Start", "%F;%a %R"), {}),
    "sheets by date": (sheets("%d.%m.%Y"), {}),
    "sheets by day and month": (sheets("%a %d %b"), TUESDAY),
    "sheets by numbers": (sheets("%m-%d"), TUESDAY),
    "sheets by weekday": (sheets("%A"), TUESDAY),
    "sheets by title": (sheets("Sheet%d", title=["Calls on %d %B %Y"]), {}),
    "sheets with their own dates": (sheets("Week %d", clock="%F %R"), {}),
    "sheets and their sum": (
        sheets("Calls %F", Summary=[["Time", "Calls", "AHT"], ["08:00", 28, 230], ["08:30", 44, 225]]),
        {},
    ),
}


@pytest.mark.parametrize("name", TABLES)
def test_table(read, name):
    content, keys = TABLES[name]
    model = read(content, **keys)
    periods = np.flatnonzero(model.demand.open)
    assert [model.timeline.moment(period * model.timeline.period) for period in periods] == STARTS
    assert model.demand.per_period[periods].tolist() == CALLS
    assert model.demand.handle_time[periods, 0].tolist() == pytest.approx(SECONDS)


@pytest.mark.parametrize(
    ("content", "keys", "message"),
    [
        (figures("Tarjotut;Answered;AHT", lambda n, s: f"{n};{n - 2};{s}"), {}, '"Tarjotut" is never below'),
        (
            figures("Plan calls;Plan AHT;Real calls;Real AHT", lambda n, s: f"{2 * n};{s};{n};{s}"),
            {},
            "demand.arrivals_column",
        ),
        (TWO_QUEUES, {"arrivals_column": "A", "handle_time_column": ["AHT 1", "AHT 2"]}, "can't be added"),
        (dated("Week of;Day;Time", "2026-01-12;%u;%R"), {}, "can't tell the day of the week"),
        (figures("Status;Calls;AHT", lambda n, s: f"Draft;{n};{s}") + f"\n{STARTS[0]};Final;9;90", {}, "duplicate"),
        (dated("Week of;Time", "2026-01-12;%R"), {}, "but not the day"),
        (dated("Month;Day;Time", "%B;%d;%R"), {}, "demand.start"),
        (
            sheets("%F") | {"2026-01-15": [[], ["Time", "Calls", "AHT"], ["08:00", 1, 90], ["08:30", -1, 90]]},
            {},
            'sheet "2026-01-15", row 4',
        ),
    ],
)
def test_what_can_not_be_settled_is_refused(read, refusal, content, keys, message):
    assert message in refusal(read, content, **keys)


@pytest.mark.parametrize(
    ("header", "warning"),
    [("Offered;Talk;Jälkityö", '"Jälkityö" is not in the handle time'), ("Calls;AHT;Outbound calls", "too high")],
)
def test_a_column_that_may_bear_on_the_answer_gets_a_warning(read, header, warning):
    assert warning in read(figures(header, lambda n, s: f"{n};{s};9")).warnings[0]


@needs_shared
@pytest.mark.parametrize(
    ("file", "arrivals", "seconds"),
    [
        *[("outbound.csv", 16, 232), ("legs.csv", 12, 216), ("billsec.csv", 24, 44), ("yymmdd.txt", 24, 220)],
        *[("abandoned-in-aht.csv", 24, 232), ("aht-part-missed.csv", 264, 232), ("aht-summed.csv", 264, 223)],
        *[("offered-missed.csv", 264, 232), ("side-note.csv", 24, 220), ("phone-as-time.csv", 24, 220)],
        *[("date-dropped.csv", 24, 220), ("date-hhmm.csv", 264, 232), ("month-day.csv", 264, 232)],
        *[("week-of.csv", 264, 232), ("sheet-per-day.xlsx", 264, 232), ("ed-minutes.csv", 24, 6600)],
    ],
)
def test_sample_exports(tmp_path, file, arrivals, seconds):
    keys = {"month-day.csv": TUESDAY, "ed-minutes.csv": {"handle_time_unit": "min"}}.get(file, {})
    summary = init(demand=SHARED / "misread" / file, out=tmp_path, keys=keys).notes[1]
    assert f"It has {arrivals} arrivals" in summary and "from 2026-01-13" in summary
    assert float(summary.split()[-2].replace(",", "")) == pytest.approx(seconds, rel=0.002)

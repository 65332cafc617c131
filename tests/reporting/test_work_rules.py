"""What `evaluate` writes for a ward with covers and no queue. Its figures are worked out by hand."""

import csv
import json
from datetime import date

import pytest
from icalendar import Calendar
from openpyxl import load_workbook
from work_models import ward

import scheduler
from scheduler.reading import read_roster
from scheduler.reporting.answers import evaluation_answer
from scheduler.reporting.day_grid import shift_codes
from scheduler.reporting.workbook import workbook_bytes

MORE = """
[[cover]]
when = "2026-01-05 12:00-16:00"
skill = "senior"
min = 1
[[cover]]
max = 1
[[premium]]
when = "Sat-Sun"
factor = 1.5
"""
PEOPLE = "name,skills,paid_leave,busy\nAnn,senior,,Tue 15:00-16:00\n<Bo>,,2026-01-06,\nCy,,2026-01-07,"
OVERTIME = ("days = 5", 'days = 5\novertime = { after = "16 h", factor = 2 }')
SHIFTS = "person,date,shift\nAnn,2026-01-05,early\nAnn,2026-01-06,late\nAnn,2026-01-10,early\n<Bo>,2026-01-10,early"


@pytest.fixture(scope="module")
def scored(tmp_path_factory):
    folder = tmp_path_factory.mktemp("ward")
    model = ward(folder, OVERTIME, ("days = 14", "days = 8"), more=MORE, people=PEOPLE, shifts=SHIFTS)
    return scheduler.evaluate(model, folder / "shifts.csv", out=folder / "out"), folder / "out"


def test_the_summary_has_the_pay_and_the_cover_and_no_service(scored):
    summary = json.loads((scored[1] / "summary.json").read_text())
    assert summary["pay"] == {"base": 320, "premiums": 80, "overtime": 80, "overtime_hours": 8}
    assert (summary["cost"], summary["status"], summary["service"]) == (480, "short", None)
    totals = {"met": False, "shifts_missing": 6, "hours_missing": 2, "shifts_over": 0, "hours_over": 8}
    assert summary["cover"].items() >= totals.items()


def test_the_answer_names_each_miss(scored):
    answer = evaluation_answer(scored[0])
    assert "with 6 shifts missing, 2 staff hours missing and 8 staff hours too many" in answer.verdict
    assert answer.figures[0].note == "32 paid hours, with 80 in premiums and 80 for overtime"
    lines = answer.lists["Cover missed"]
    assert lines[:2] == [
        "Mon 5 Jan 14:00-16:00: 0 senior at work, and cover 2 needs 1",
        "Tue 6 Jan: 0 on early, and cover 1 needs 1",
    ]
    assert "Sat 10 Jan 06:00-14:00: 2 at work, and cover 3 allows 1" in lines


def test_nothing_speaks_of_a_queue(scored):
    page = (scored[1] / "report.html").read_text().partition("<main>")[2].partition("</main>")[0].lower()
    assert not [word for word in ("service", "arrivals", "customer", "target", "wait") if word in page]
    assert "<bo>" not in page and page.count('title="paid leave"') == 2 and "busy 15:00-16:00" in page
    assert (scored[1] / "coverage.csv").read_text().startswith("start,scheduled,on_duty\n")


def test_the_cover_table_has_a_row_wherever_a_cover_holds(scored):
    rows = list(csv.DictReader((scored[1] / "cover.csv").read_text().splitlines()))
    assert len(rows) == 8 + 4 + 8 * 24
    assert [row["given"] for row in rows if row["shift"]] == list("10000200")


def test_calendars_hold_leave_and_meetings(scored):
    ann, cy = (Calendar.from_ical((scored[1] / f"calendars/{name}.ics").read_bytes()).events for name in ("Ann", "Cy"))
    assert ["Busy: 15:00-16:00" in event["DESCRIPTION"] for event in ann] == [False, True, False]
    assert [(event.start, event.end) for event in cy] == [(date(2026, 1, 7), date(2026, 1, 8))]


def test_the_workbook_shows_leave_meetings_and_pay_and_reads_back(scored, tmp_path):
    evaluation, file = scored[0], tmp_path / "roster.xlsx"
    file.write_bytes(workbook_bytes(evaluation.coverage, evaluation.roster))
    book = load_workbook(file)
    assert (book["Roster"]["D2"].value, book["Roster"]["D3"].value) == (
        "14:00-22:00\nlate\nbusy 15:00-16:00",
        "paid leave",
    )
    assert list(book["Pay"].values)[1] == ("Ann", 24, 8, 240, 40, 80, 360)
    assert read_roster(evaluation.coverage.model, file) == evaluation.roster
    del book["Shifts"], book["As written"]
    book.save(file)
    assert read_roster(evaluation.coverage.model, file) == evaluation.roster


def test_a_table_of_people_is_judged_on_the_covers_that_it_can_tell_of(scored):
    model, out = scored[0].coverage.model, scored[1]
    lines = evaluation_answer(scheduler.evaluate(model, out / "coverage.csv")).lists["Cover missed"]
    assert lines == ["Sat 10 Jan 06:00-14:00: 2 at work, and cover 3 allows 1"]


@pytest.mark.parametrize("command", ["staff", "adapt", "simulate"])
def test_commands_that_need_a_queue_say_so(scored, command):
    with pytest.raises(scheduler.InputError, match="needs a queue, and the model has only covers"):
        getattr(scheduler, command)(scored[0].coverage.model, *["roster.csv"] * (command == "simulate"))


def test_each_shift_has_a_code_of_its_own():
    codes = shift_codes(["early", "late", "long", "D1", "night 8 h", "night 12 h"])
    assert list(codes.values()) == ["E", "La", "Lo", "D1", "N5", "N6"]

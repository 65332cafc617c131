"""The app in Chromium, used as a planner would."""

import openpyxl
import pytest
from help_desk import HOSTILE, write_desk, write_roster
from playwright.sync_api import expect

import scheduler
from scheduler.reporting.answers import evaluation_answer

pytestmark = pytest.mark.slow
A_SEARCH = 300_000  # milliseconds, as the first one compiles the solver
EXPORT = "When;Offered;AHT (s)\n" + "".join(f"02/03/2026 {hour:02}:00;12;300\n" for hour in range(8, 17))


def press(scope, name):
    scope.get_by_role("button", name=name, exact=True).first.click()


def go_to(page, step):
    page.get_by_role("navigation", name="Steps").get_by_role("link", name=step).click()
    expect(page.get_by_role("heading", name=step, exact=True, level=1)).to_be_attached()


def shift(page, words):
    return page.locator(f".slot[aria-label*='{words}']")


def drag(page, source, across, down):
    box = source.bounding_box()
    x, y = box["x"] + min(box["width"] / 2, 30), box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + across, y + down, steps=3)
    page.mouse.up()


def test_from_an_upload_to_a_downloaded_workbook(start_server, open_page, tmp_path):
    page = open_page(start_server().address)
    page.get_by_label("A forecast").check()
    export = {"name": "export.csv", "mimeType": "text/csv", "buffer": EXPORT.encode()}
    page.locator("input[type=file]").set_input_files(export)
    page.get_by_role("button", name="day first").click()
    expect(page.get_by_text("108 arrivals on 1 open day.")).to_be_visible()
    expect(page.get_by_role("img", name="Arrivals per hour")).to_be_visible()

    go_to(page, "Rules")
    level = page.get_by_label("Service level", exact=True)
    level.fill("120%")
    expect(level).to_have_attribute("aria-invalid", "true")
    expect(page.locator(".field", has=level)).to_contain_text("less than 1")
    level.fill("80%")
    press(page, "Remove contract 2")
    expect(page.get_by_role("group", name="Contract 2")).to_have_count(0)
    page.get_by_label("Most people").fill("1")
    press(page, "Save")
    expect(page.get_by_text("Saved in model.toml.")).to_be_visible()

    go_to(page, "Plan")
    press(page, "Plan the roster")
    page.get_by_role("heading", name="What is in the way").wait_for(timeout=A_SEARCH)
    expect(page.locator(".cures")).to_contain_text("max_people")
    press(page.locator(".cures li", has_text="max_people"), "Apply and plan")
    page.get_by_text("This roster meets the target.").wait_for(timeout=A_SEARCH)
    assert "max_people = 1\n" not in (text := (tmp_path / "model.toml").read_text())
    assert "# Fitted to" in text

    go_to(page, "Roster")
    page.locator(".shift").first.press("Delete")
    expect(page.locator(".standing")).to_contain_text("misses the target")
    scored = scheduler.evaluate(tmp_path / "model.toml", tmp_path / "plans" / "2" / "edited.csv")
    answer = evaluation_answer(scored)
    expect(page.locator(".standing strong")).to_have_text(answer.verdict)
    expect(page.locator(".score .value")).to_have_text(
        [*(it.value for it in answer.figures), str(len(scored.broken_rules))]
    )

    go_to(page, "Compare")
    expect(page.get_by_role("row", name="Contract full-time: Most people")).to_be_visible()

    go_to(page, "Publish")
    with page.expect_download() as download:
        press(page, "Download the workbook")
    download.value.save_as(tmp_path / download.value.suggested_filename)
    assert openpyxl.load_workbook(tmp_path / "roster.xlsx")["Shifts"].max_row == len(scored.roster) + 1
    assert scheduler.evaluate(tmp_path / "model.toml", tmp_path / "roster.xlsx").cost == scored.cost


def test_from_an_example_to_its_people(start_server, open_page, tmp_path):
    page = open_page(start_server().address)
    page.get_by_role("button", name="Emergency nurses").click()
    go_to(page, "People")
    cell = page.get_by_label("Unavailable of Nurse 01")
    cell.fill("whenever")
    press(page, "Save")
    expect(page.locator("td", has=cell)).to_contain_text('can\'t read "whenever"')
    cell.fill("Fri")
    press(page, "Save")
    expect(cell).not_to_have_attribute("aria-invalid", "true")
    assert scheduler.read_model(tmp_path / "model.toml").people[0].unavailable[0].text == "Fri"


def test_editing_by_mouse_and_by_keyboard(start_server, open_page, tmp_path):
    write_roster(write_desk(tmp_path))
    page = open_page(start_server().address)
    row = shift(page, "Agent A, Mon").locator("xpath=ancestor::*[@class='person']").bounding_box()["height"]
    drag(page, shift(page, "Agent D, Mon"), 0, row)
    expect(shift(page, "Agent D, Mon 16 Mar, half, 11:30")).to_be_visible()
    page.keyboard.press("Control+z")
    expect(shift(page, "Agent D, Mon 16 Mar, half, 08:00")).to_be_visible()

    press(page, "Tue 17")
    period = page.locator(".lane").first.bounding_box()["width"] / 16
    drag(page, shift(page, "Agent A"), 2 * period, 0)
    expect(shift(page, "Agent A, Tue 17 Mar, half, 09:00")).to_be_focused()
    drag(page, shift(page, "Agent A").locator(".break"), period, 0)
    expect(page.get_by_label("Start of break 1").locator(":checked")).to_have_text("10:30")
    for key in ("ArrowDown", "ArrowLeft", "ArrowLeft", "p"):
        page.keyboard.press(key)
    expect(shift(page, "Agent B, Tue 17 Mar, half, 07:00–11:30, pinned, edited, breaks a rule")).to_be_focused()
    page.keyboard.press("Enter")
    expect(page.get_by_role("combobox", name="Shift")).to_be_focused()
    page.keyboard.press("ArrowDown")
    expect(shift(page, "Agent B, Tue 17 Mar, brief, 08:00")).to_be_visible()
    page.keyboard.press("Tab")
    expect(page.get_by_role("combobox", name="Start", exact=True)).to_be_focused()
    page.keyboard.press("Escape")
    expect(shift(page, "Agent B")).to_be_focused()

    shift(page, "Reserve").click()
    press(page, "+ Add half")
    press(page, "Drop break 1")
    expect(page.get_by_role("complementary")).to_contain_text("breaks, but half has 1")
    page.reload()
    expect(shift(page, "Reserve, Tue 17 Mar, half, 08:00–12:30, edited, breaks a rule")).to_be_visible()


def test_someone_falls_ill(start_server, open_page, tmp_path):
    write_roster(write_desk(tmp_path))
    page = open_page(start_server().address)
    shift(page, "Agent A, Tue").click()
    press(page, "Mark ill…")
    press(page, "Find the fewest changes")
    page.get_by_text("Agent A no longer works half, Tue 17 Mar").wait_for(timeout=A_SEARCH)
    go_to(page, "Roster")
    expect(shift(page, "Agent A, Tue 17 Mar, away")).to_be_visible()


def test_names_stay_text_and_every_control_has_a_label(start_server, open_page, tmp_path):
    model = write_desk(tmp_path) / "model.toml"
    model.write_text(model.read_text().replace("Help desk", HOSTILE).replace("brief", HOSTILE))
    write_roster(tmp_path)
    page = open_page(start_server().address)
    for step in ("Demand", "Rules", "People", "Plan", "Compare", "Publish", "Roster"):
        go_to(page, step)
        if step == "Roster":
            shift(page, f"{HOSTILE}, Mon").click()
            expect(page.get_by_role("heading", name=HOSTILE)).to_be_visible()
        controls = page.locator("input, select, button")
        assert not controls.evaluate_all(
            "all => all.filter(it => !(it.ariaLabel || it.labels.length || it.matches('button') && it.textContent))"
        )
        assert page.locator("img").count() == 1  # the icon
    press(page, "Charts")
    expect(page.get_by_role("img", name="People on duty")).to_be_visible()
    assert page.locator("img").count() == 1


def test_a_second_tab_overwrites_nothing(start_server, open_page, tmp_path):
    write_desk(tmp_path)
    address = start_server().address
    tabs = {level: open_page(f"{address}#rules") for level in ("70%", "90%")}
    for level, page in tabs.items():
        page.get_by_label("Service level", exact=True).fill(level)
    press(tabs["70%"], "Save")
    expect(tabs["70%"].get_by_text("Saved in model.toml.")).to_be_visible()
    press(page, "Save")
    expect(page.get_by_role("alert")).to_contain_text("was changed elsewhere")
    assert "service_level = 0.7 " in (tmp_path / "model.toml").read_text()
    press(page, "Load that version, and drop my changes")
    expect(page.get_by_label("Service level", exact=True)).to_have_value("70%")

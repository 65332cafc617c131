"""The report in headless Chromium, which must log no error and ask for no other file."""

from contextlib import contextmanager

import pytest
from invented import AWKWARD_NAMES, HOUR, full_shift, plan_of, rotation, small_model

from scheduler.model import Absence, Person
from scheduler.reporting.roster_pages import plan_page

ROWS = ".roster tbody tr:visible th"


@pytest.fixture
def opened(browser, tmp_path):
    @contextmanager
    def open_report(plan, width=1200):
        file, faults, requests = tmp_path / "report.html", [], []
        file.write_text(plan_page(plan), encoding="utf-8")
        with browser.new_page(viewport={"width": width, "height": 800}, offline=True) as page:
            for event in ("console", "pageerror", "dialog"):
                page.on(event, lambda fault: faults.append(fault))
            page.on("request", lambda request: requests.append(request.url))
            page.goto(file.as_uri())
            yield page
        assert not faults
        assert requests == [file.as_uri()]

    return open_report


def plan_for(people, days=7):
    model = small_model(days, arrivals=people / 10, operation={"cyclic": True})
    names = AWKWARD_NAMES + [f"agent {number}" for number in range(people - len(AWKWARD_NAMES))]
    return plan_of(model, rotation(model, names))


@pytest.mark.parametrize("people", [30, 500])
@pytest.mark.parametrize("width", [1400, 360])
def test_the_page_opens_with_the_answer_and_fits_the_window(opened, people, width):
    with opened(plan_for(people), width) as page:
        figures = page.locator(".figures").bounding_box()
        assert figures["y"] + figures["height"] < 800
        assert page.evaluate("document.documentElement.scrollWidth") == width
        names = page.locator(ROWS).all_text_contents()
        assert (len(names), names[: len(AWKWARD_NAMES)]) == (people, AWKWARD_NAMES)


def test_the_filter_finds_people_in_every_week(opened):
    with opened(plan_for(30, days=14)) as page:
        for query, found in {"agent 1": ["agent 1"], "ZOE": ["Zoë Ångström"], "<b": ["<b>"], "nobody": []}.items():
            page.fill("#person-filter", query)
            assert page.locator(ROWS).all_text_contents() == 2 * found
        page.fill("#person-filter", "=1+1")
        assert page.locator("#people-shown").text_content() == "1 of 30 people"
        shifts = page.locator("#chosen li").all_text_contents()
        assert (len(shifts), shifts[0]) == (10, "Mon 5 Jan 00:00-08:00, full, breaks 01:00-01:15, 04:00-04:30")
        page.fill("#person-filter", "")
        assert page.locator(ROWS).count() == 60


def test_people_past_the_first_rows_can_be_found_and_shown(opened):
    with opened(plan_for(650)) as page:
        assert page.locator("#people-shown").text_content() == "600 of 650 people"
        page.fill("#person-filter", "agent 630")
        assert page.locator(ROWS).all_text_contents() == ["agent 630"]
        page.fill("#person-filter", "")
        page.get_by_text("Show all").click()
        assert page.locator(ROWS).count() == 650


def test_a_bar_lies_at_its_time_and_a_chart_tells_its_values(opened):
    ann = Person("Ann", "staff", unavailable=(Absence("Mon 15:00-18:00", 0, 15 * HOUR, 18 * HOUR),))
    with opened(plan_of(small_model(1, people=[ann]), [full_shift("Ann", 6 * HOUR)])) as page:
        day, *bars = (page.locator(f".roster tbody {part}").bounding_box() for part in ("td", "i", "u"))
        hours = [24 * length / day["width"] for bar in bars for length in (bar["x"] - day["x"], bar["width"])]
        assert hours == pytest.approx([6, 8, 15, 3], abs=0.05)
        plot = page.locator("figure", has_text="People on duty").locator(".plot")
        plot.hover(position={"x": plot.bounding_box()["width"] * 9.125 / 24, "y": 50})
        assert plot.locator(".cursor").text_content() == "Mon 5 Jan 09:00-09:15\nOn duty: 1\nLower bound: 1"


@pytest.mark.slow
def test_nothing_is_cut_off_in_print(opened):
    with opened(plan_for(100), width=700) as page:
        page.emulate_media(media="print")
        hidden = "box => Math.max(box.scrollHeight - box.clientHeight, box.scrollWidth - box.clientWidth)"
        assert page.locator("#roster .scroll").evaluate(hidden) == 0
        assert page.evaluate("document.documentElement.scrollWidth") == 700
        assert not page.locator("#person-filter").is_visible()


@pytest.mark.slow
def test_a_month_is_a_grid_that_fits_the_page_and_can_be_filtered(opened):
    with opened(plan_for(30, days=28), width=1100) as page:
        grid, hidden = page.locator("#roster .scroll").first, "box => box.scrollWidth - box.clientWidth"
        assert grid.evaluate(hidden) == 0 and page.locator(ROWS).count() == 0
        page.fill("#person-filter", "=1+1")
        days = page.locator(".days tbody tr:visible td").all_text_contents()
        assert [bool(day) for day in days] == 4 * [True, True, True, True, True, False, False]
        page.set_viewport_size({"width": 700, "height": 800})
        page.emulate_media(media="print")
        assert grid.evaluate(hidden) == 0

"""The app as a planner runs it: its own process, in a folder, with Chromium in front."""

import re
import signal
import subprocess
import sys
from contextlib import ExitStack
from dataclasses import dataclass

import pytest

PATIENCE = 40_000  # milliseconds


@dataclass
class Server:
    process: subprocess.Popen
    address: str


@pytest.fixture
def start_server(tmp_path):
    started = []

    def start():
        command = [sys.executable, "-m", "scheduler", "serve", "--no-browser"]
        started.append(
            subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
        )
        return Server(started[-1], re.search(r"http://\S+", started[-1].stdout.readline())[0])

    yield start
    for process in started:
        process.send_signal(signal.SIGINT)
        assert "Traceback" not in process.communicate(timeout=60)[1]


@pytest.fixture
def open_page(browser):
    """No page may have a script fail, show a dialog of the browser's, or ask another host for anything."""
    from playwright.sync_api import expect

    expect.set_options(timeout=PATIENCE)
    faults = []
    with ExitStack() as pages:

        def open_at(address):
            page = pages.enter_context(browser.new_page(viewport={"width": 1366, "height": 768}))
            page.set_default_timeout(PATIENCE)
            for event in ("pageerror", "dialog"):
                page.on(event, lambda fault: faults.append(fault))
            page.on("console", lambda line: "Failed to load resource" in line.text or faults.append(line.text))
            page.on("request", lambda request: address.partition("#")[0] in request.url or faults.append(request.url))
            page.goto(address)
            return page

        yield open_at
    assert not faults

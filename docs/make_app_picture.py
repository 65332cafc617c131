"""Remakes app.png from the nurses example. Needs Chromium and the dev extra."""

import io
import queue
import shutil
import tempfile
import threading
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

import scheduler


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        model, address = scheduler.init("nurses", out=folder).model, queue.SimpleQueue()
        scheduler.plan(model, out=Path(folder, "plans", "1"), gap=0.1, time_limit=40)
        options = {"browser": False, "on_ready": address.put}
        threading.Thread(target=scheduler.serve, args=(model,), kwargs=options, daemon=True).start()
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1280, "height": 640})
        page.goto(address.get())
        page.get_by_role("button", name="Tue 3", exact=True).click()
        page.locator(".shift").nth(3).press("ArrowRight")
        page.locator(".shift.edited").wait_for()
        picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    picture.quantize(128, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(
        Path(__file__).with_name("app.png"), optimize=True
    )


if __name__ == "__main__":
    main()

"""The files to publish, for a roster as it now stands."""

import io
import time
import zipfile
from dataclasses import replace
from typing import Literal

from scheduler.planning.evaluation import evaluation_of
from scheduler.planning.replanning.changes import changes
from scheduler.reading import read_roster
from scheduler.reporting.answers import evaluation_answer
from scheduler.reporting.calendars import calendar_files
from scheduler.reporting.roster_pages import evaluation_page
from scheduler.reporting.workbook import workbook_bytes

from .plans import EDITED, PLANNED, StoredPlan

Download = Literal["roster.xlsx", "report.html", "calendars.zip", "roster.csv"]


def download(plan: StoredPlan, name: Download) -> bytes:
    """The plan's own files, unless its roster has been edited."""
    if name == "roster.csv":
        return plan.roster_file.read_bytes()
    if not plan.has(EDITED):
        return _zipped(_planned_calendars(plan)) if name == "calendars.zip" else plan.file(name).read_bytes()
    model = plan.folder.model()
    roster = read_roster(model, plan.roster_file)
    if name == "calendars.zip":
        # Whoever has imported the planned calendar needs its dropped shifts cancelled.
        planned = replace(model, published=read_roster(model, plan.file(PLANNED)))
        return _zipped(
            {path: text.encode() for path, text in calendar_files(model, roster, changes(planned, roster)).items()}
        )
    evaluation = evaluation_of(model, roster, time.monotonic())
    if name == "report.html":
        return evaluation_page(evaluation).encode()
    coverage = evaluation.coverage
    return workbook_bytes(coverage, roster, evaluation_answer(evaluation) if coverage.expected else None)


def _planned_calendars(plan: StoredPlan) -> dict[str, bytes]:
    names = (f"calendars/{path.name}" for path in sorted(plan.file("calendars").glob("*.ics")))
    return {name: plan.file(name).read_bytes() for name in names}


def _zipped(files: dict[str, bytes]) -> bytes:
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as zipped:
        for name, data in files.items():
            zipped.writestr(name, data)
    return archive.getvalue()

"""The plans in a folder. Each is a folder of results as `plan` writes them, and none is ever replaced."""

import json
import os
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from scheduler.errors import InputError
from scheduler.reporting.words import amount

from .folder import Folder, version_of, write_over

PLANS = "plans"
PLANNED, EDITED, PINNED = "roster.csv", "edited.csv", "pinned.csv"
BASIS = ".edited-from"  # the digest of the planned roster that the edits and pins belong to
RECORD = "answer.json"  # what the app shows of a plan, beyond its summary


@dataclass(frozen=True)
class Listed:
    name: str  # its path from the model's folder
    title: str
    note: str


class StoredPlan:
    def __init__(self, folder: Folder, name: str) -> None:
        self.folder, self.name = folder, name
        self.summary = self._json("summary.json")
        if self.summary.get("command") != "plan" or self.summary.get("model") != folder.model_file.name:
            raise InputError(f"{name}: no plan of {folder.model_file.name} is there; choose another")

    @property
    def title(self) -> str:
        return self.name.replace(f"{PLANS}/", "Plan ")

    @property
    def record(self) -> dict[str, Any]:
        """Empty for a plan that the command line wrote, also over one of the app's."""
        record = self._json(RECORD)
        return record if record.get("seconds") == self.summary.get("seconds") else {}

    @property
    def is_up_to_date(self) -> bool:
        """Whether the model and its files are those that it was made from."""
        try:
            model = self.folder.model()
        except InputError:
            return False
        read, then = model.digests, self.summary.get("sha256", {})
        same_keys = model.settings.model_dump(mode="json", exclude_none=True) == self.summary.get("settings")
        return all(then.get(name) == read[name] or (name == model.source and same_keys) for name in read)

    @property
    def made(self) -> float:
        return self.file("summary.json").stat().st_mtime

    @property
    def roster_file(self) -> Path:
        return self.file(EDITED if self.has(EDITED) else PLANNED)

    def has(self, name: str) -> bool:
        """Whether it has edits, or pins. They lapse if the command line plans into the same folder again."""
        basis = self.file(BASIS)
        return self.file(name).exists() and (not basis.exists() or basis.read_text() == version_of(self.file(PLANNED)))

    def begin_editing(self) -> None:
        """Lapsed edits and pins move to a free name."""
        for name in (name for name in (EDITED, PINNED) if self.file(name).exists() and not self.has(name)):
            self.file(name).rename(self.folder.free_name(f"{self.name}/earlier-{name}"))
        write_over(self.file(BASIS), version_of(self.file(PLANNED)).encode(), version_of(self.file(BASIS)))

    def file(self, name: str) -> Path:
        return self.folder.inside(Path(self.name, name))

    def _json(self, name: str) -> dict[str, Any]:
        path = self.file(name)
        with suppress(OSError, ValueError):
            if isinstance(found := json.loads(path.read_bytes()), dict):
                return found
        return {}


def listed_plans(folder: Folder) -> list[Listed]:
    """The latest first. Those of the command line count too, if they lie in a folder beside the model."""
    plans = []
    for summary in (*folder.root.glob("*/summary.json"), *folder.root.glob(f"{PLANS}/*/summary.json")):
        with suppress(InputError):
            plans.append(StoredPlan(folder, summary.parent.relative_to(folder.root).as_posix()))
    return [Listed(plan.name, plan.title, _note(plan)) for plan in sorted(plans, key=lambda plan: -plan.made)]


def next_plan(folder: Folder) -> str:
    plans = folder.inside(PLANS)
    numbers = [int(name) for name in (os.listdir(plans) if plans.is_dir() else ()) if name.isdecimal()]
    return f"{PLANS}/{max(numbers, default=0) + 1}"


def _note(plan: StoredPlan) -> str:
    outcome = "falls short" if plan.summary["status"] == "short" else f"cost {amount(plan.summary['cost'])}"
    edited = ", edited" * plan.has(EDITED)
    return f"{outcome}{edited}, {datetime.fromtimestamp(plan.made):%d %b %H:%M}"

"""A plan's roster while it is edited by hand. Every step is saved at once, beside the roster as planned."""

import hashlib
import time
from collections import deque
from dataclasses import replace
from typing import Literal

from scheduler.model import Roster
from scheduler.planning.evaluation import Scorer
from scheduler.planning.result import Evaluation
from scheduler.reading import read_roster
from scheduler.reporting.tables import csv_text, roster_table
from scheduler.reporting.times import Times

from .folder import ChangedOnDisk, version_of, write_over
from .plans import EDITED, PINNED, PLANNED, StoredPlan
from .roster_edits import Draft, RosterEdit, edited

Step = Literal["undo", "redo", "reset"]
MOST_UNDONE = 200


class Editor:
    """It scores under the model as it is now, as `evaluate` would."""

    def __init__(self, plan: StoredPlan) -> None:
        self.plan, self.model = plan, plan.folder.model()
        self.version = self._version_on_disk()
        self.times, self._scorer = Times(self.model.timeline), Scorer(self.model)
        self.planned = self._read(PLANNED)
        roster = self._read(EDITED) if plan.has(EDITED) else self.planned
        self.draft = Draft(roster, frozenset(self._read(PINNED) if plan.has(PINNED) else ()) & set(roster))
        self.evaluation = self._scored(roster)
        self.past: deque[Draft] = deque(maxlen=MOST_UNDONE)
        self.undone: list[Draft] = []

    @property
    def is_current(self) -> bool:
        return self.version == self._version_on_disk()

    @property
    def is_edited(self) -> bool:
        return self.draft.roster != self.planned

    def change(self, edit: RosterEdit | Step, version: str) -> None:
        """`version` is the one that the planner was looking at."""
        if version != self.version:
            raise ChangedOnDisk("The roster or its model")
        before = self.draft
        if edit in ("undo", "redo"):
            source, other = (self.past, self.undone) if edit == "undo" else (self.undone, self.past)
            if source:
                self._become(source[-1])
                source.pop()
                other.append(before)
            return
        if isinstance(edit, RosterEdit):
            draft = edited(self.model, before, edit)
        else:
            draft = Draft(self.planned, before.pinned.intersection(self.planned))
        if draft != before:
            self._become(draft)
            self.past.append(before)
            self.undone.clear()

    def _become(self, draft: Draft) -> None:
        evaluation = self.evaluation if draft.roster is self.draft.roster else self._scored(draft.roster)
        if not self.is_current:
            raise ChangedOnDisk("The roster or its model")
        self.plan.begin_editing()
        self._write(EDITED, None if draft.roster == self.planned else draft.roster)
        self._write(PINNED, tuple(shift for shift in draft.roster if shift in draft.pinned) if draft.pinned else None)
        self.draft, self.evaluation, self.version = draft, evaluation, self._version_on_disk()

    def _scored(self, roster: Roster) -> Evaluation:
        """A broken rule then starts with its shift's number."""
        numbered = tuple(replace(shift, place=f"#{index}") for index, shift in enumerate(roster))
        return self._scorer.evaluation(numbered, time.monotonic())

    def _read(self, name: str) -> Roster:
        return read_roster(self.model, self.plan.file(name))

    def _write(self, name: str, roster: Roster | None) -> None:
        path = self.plan.file(name)
        if roster is None:
            path.unlink(missing_ok=True)
        else:
            write_over(path, csv_text(roster_table(roster, self.times)).encode(), version_of(path))

    def _version_on_disk(self) -> str:
        own = [version_of(self.plan.file(name)) for name in (PLANNED, EDITED, PINNED)]
        return hashlib.sha256(repr([own, self.plan.folder.stamps()]).encode()).hexdigest()

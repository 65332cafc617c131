"""One model's folder, with the search and the edits that are under way in it."""

import functools
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field, validate_call

from scheduler.commands.init import MODEL_FILE
from scheduler.errors import InputError
from scheduler.reporting.figures import Figure

from . import demand, revisions, rules
from .board import board_of, charts_of, expected_figures
from .comparison import Comparison, compare
from .cures import apply_cure
from .downloads import Download, download
from .editor import Editor, Step
from .folder import Folder
from .forms import label_of
from .outcome import outcome_of
from .people_form import PeopleForm, people_form, save_people, use_people_file
from .plans import StoredPlan, listed_plans
from .roster_edits import RosterEdit
from .searches import Job, Search

ACTIONS: dict[str, Callable[..., Any]] = {}  # each takes the workspace, and checks its other arguments
_OPEN_EDITORS = 4
_SECONDS_TO_WIND_UP = 30.0
Seconds = Annotated[float, Field(gt=0, le=86_400)]
Gap = Annotated[float, Field(ge=0, lt=1)]


def _action(method: Callable[..., Any]) -> Callable[..., Any]:
    checked = validate_call(method)

    @functools.wraps(method)
    def in_turn(workspace: "Workspace", /, *arguments: Any, **named: Any) -> Any:
        if "self" in named:  # all but the latest pydantic stumble over this name
            raise InputError("self: there is no such argument")
        with workspace.lock:
            return checked(workspace, *arguments, **named)

    ACTIONS[method.__name__] = in_turn
    return in_turn


class Workspace:
    """Safe to call from several threads."""

    def __init__(self, model: str | Path = MODEL_FILE) -> None:
        path = Path(model)
        if path.is_dir():
            path /= MODEL_FILE
        if not path.is_file() and (path.name != MODEL_FILE or not path.absolute().parent.is_dir()):
            raise InputError(f"{path}: no such file; check the path, or leave it out to start in this folder")
        self.folder, self.lock = Folder(path), threading.RLock()
        self._editors: dict[str, Editor] = {}
        self._search: Search | None = None

    @_action
    def overview(self) -> dict[str, Any]:
        folder, title = self.folder, ""
        with suppress(InputError):
            title = str(folder.table().get("name", ""))
        has_model = folder.model_file.exists()
        return {
            "title": title,
            "file": str(folder.model_file),
            "hasModel": has_model,
            "examples": {} if has_model else demand.examples_to_plan(),
            "plans": listed_plans(folder),
            "searching": bool(self._search and self._search.is_running),
        }

    @_action
    def start_example(self, name: str) -> None:
        demand.start_example(self.folder, name)

    @_action
    def show_demand(self) -> demand.DemandView:
        return demand.demand_view(self.folder)

    @_action
    def take_export(self, file: str, holds: demand.Holds, choices: demand.Choices) -> demand.DemandView:
        return demand.take_export(self.folder, file, holds, choices)

    @_action
    def settle(self, choices: demand.Choices) -> demand.DemandView:
        return demand.settle(self.folder, choices)

    @_action
    def edit_rules(self, edits: tuple[rules.Edit, ...] = (), version: str | None = None, save: bool = False) -> Any:
        return rules.rules(self.folder, edits, version, save)

    @_action
    def show_people(self) -> PeopleForm:
        return people_form(self.folder)

    @_action
    def save_people(self, rows: list[list[str]], version: str) -> PeopleForm:
        return save_people(self.folder, rows, version)

    @_action
    def use_people(self, file: str | None) -> PeopleForm:
        return use_people_file(self.folder, file)

    @_action
    def start_search(
        self,
        seconds: Seconds = 60,
        gap: Gap = 0,
        how: Literal["afresh", "around pins", "fewest changes"] = "afresh",
        plan: str = "",
        illness: revisions.Illness | None = None,
        cure: int | None = None,
        what_if: rules.Edit | None = None,
    ) -> None:
        """All but a fresh search start from `plan`, and so does one that first applies a `cure`.

        `what_if` is an edit to the model for this search alone.
        """
        if self._search and self._search.is_running:
            raise InputError("A search is running already; wait for it, or stop it.")
        if cure is not None:
            apply_cure(StoredPlan(self.folder, plan), cure)
            job = revisions.after_a_cure(self._editor(plan))
        elif how == "around pins":
            job = revisions.around_pins(self._editor(plan))
        elif how == "fewest changes":
            job = revisions.fewest_changes(self._editor(plan), illness)
        elif what_if:
            purpose = f"A trial of “{label_of(what_if.key)}” as {what_if.text.strip() or 'not set'}."
            job = Job(rules.model_with(self.folder, (what_if,)), purpose, is_trial=True)
        else:
            job = Job(self.folder.model())
        self._search = Search(self.folder, job, seconds, gap)

    @_action
    def stop_search(self) -> None:
        if self._search:
            self._search.stop()

    def watch_search(self, wait: float = 0.5) -> dict[str, Any] | None:
        return self._search.watch(wait) if self._search else None

    @_action
    def show_outcome(self, plan: str) -> dict[str, Any]:
        return outcome_of(StoredPlan(self.folder, plan))

    @_action
    def show_roster(self, plan: str) -> dict[str, Any]:
        return board_of(self._editor(plan))

    @_action
    def edit_roster(self, plan: str, version: str, edit: RosterEdit | Step) -> dict[str, Any]:
        editor = self._editor(plan)
        editor.change(edit, version)
        return board_of(editor)

    @_action
    def show_charts(self, plan: str) -> str:
        return charts_of(self._editor(plan).evaluation)

    @_action
    def compare(self, first: str, second: str) -> Comparison:
        return compare(StoredPlan(self.folder, first), StoredPlan(self.folder, second))

    def expected_service(self, plan: str) -> Sequence[Figure]:
        """No edit waits for this."""
        with self.lock:
            evaluation = self._editor(plan).evaluation
        return expected_figures(evaluation)

    def download(self, plan: str, name: Download) -> bytes:
        with self.lock:
            return download(StoredPlan(self.folder, plan), name)

    def close(self) -> None:
        """A search that is still running keeps its best roster."""
        if self._search:
            self._search.stop(_SECONDS_TO_WIND_UP)

    def _editor(self, plan: str) -> Editor:
        editor = self._editors.pop(plan, None)
        if editor is None or not editor.is_current:
            editor = Editor(StoredPlan(self.folder, plan))
        self._editors = dict([*self._editors.items(), (plan, editor)][-_OPEN_EDITORS:])
        return editor

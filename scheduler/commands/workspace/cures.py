"""Making the edits that cure a shortage."""

from itertools import count, islice
from typing import Any

from pydantic import TypeAdapter

from scheduler.errors import InputError
from scheduler.model.names import fold
from scheduler.planning.result import AddPeople, DropEntry, Remedy, SetKey

from .model_text import Key, ModelText, Setting
from .people import PeopleFile
from .plans import StoredPlan


def apply_cure(plan: StoredPlan, number: int) -> None:
    """A cure was found for the files as they were, so it is refused once they have changed."""
    folder, remedies = plan.folder, plan.record.get("remedies", [])
    if not 0 <= number < len(remedies):
        raise InputError(f"{plan.title} has no such cure.")
    if not plan.is_up_to_date:
        raise InputError(f"The model has changed since {plan.title}; plan again to see what would cure it now.")
    edits = TypeAdapter(Remedy).validate_python(remedies[number]).edits
    text, people = ModelText(folder), PeopleFile.read(folder)
    settings = [Setting(_key_of(edit, text.table), edit.value) for edit in edits if isinstance(edit, SetKey)]
    text.change(settings)
    for edit in edits:
        if isinstance(edit, DropEntry):
            people.drop_entry(edit.person, edit.column, edit.entry)
        elif isinstance(edit, AddPeople):
            taken = {fold(cell) for row in people.rows for cell in row}
            names = (name for index in count(1) if fold(name := f"New {edit.contract} {index}") not in taken)
            for name in islice(names, edit.count):
                people.add(name, edit.contract)
    if settings:
        text.save()
    if len(settings) < len(edits):
        people.save()


def _key_of(edit: SetKey, table: dict[str, Any]) -> Key:
    entry, inner = edit.entry, edit.key.split(".")
    if isinstance(entry, str):
        entry = [fold(given["name"]) for given in table[edit.table]].index(fold(entry))
    return (edit.table, *inner) if entry is None else (edit.table, entry, *inner)

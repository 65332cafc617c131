"""Planning again from a roster: round its pinned shifts, or with the fewest changes."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date

from scheduler.errors import InputError
from scheduler.model import Absence, Model, Person, Pin, Roster
from scheduler.model.units import clock_text
from scheduler.reading.staff.pins import pin_conflicts
from scheduler.reporting.tables import people_of
from scheduler.reporting.times import day_text
from scheduler.reporting.words import count

from .editor import Editor
from .people import PeopleFile
from .plans import StoredPlan
from .searches import Job


@dataclass(frozen=True)
class Illness:
    person: str
    first: int  # days of the horizon
    last: int


def around_pins(editor: Editor) -> Job:
    pinned = _pinned(editor)
    purpose = f"Planned round {count(len(pinned), 'pinned shift')} of {editor.plan.title}."
    return Job(_holding(editor.model, editor.draft.roster, pinned, {}), purpose, pinned=pinned)


def fewest_changes(editor: Editor, illness: Illness | None = None) -> Job:
    """An illness is written to the people file, if there is one. The days before it stay as they are."""
    plan, roster, timeline, pinned = editor.plan, editor.draft.roster, editor.model.timeline, _pinned(editor)
    absences: dict[str, list[str]] = dict(plan.record.get("absences", {}))
    keep_until = date.fromisoformat(plan.record["keep_until"]) if plan.record.get("keep_until") else None
    purpose = f"{plan.title}, mended with the fewest changes."
    if illness:
        if (
            illness.person not in people_of(editor.model, roster)
            or not 0 <= illness.first <= illness.last < timeline.days
        ):
            raise InputError("Choose someone in the roster, and a last day that is not before the first.")
        days = [timeline.date(day) for day in range(illness.first, illness.last + 1)]
        pinned = tuple(
            shift
            for shift in pinned
            if shift.person != illness.person
            or shift.end <= timeline.at(illness.first)
            or shift.start >= timeline.at(illness.last + 1)
        )
        _holding(editor.model, roster, pinned, {})  # pins that can't be kept are refused before anything is written
        if editor.model.people is None:
            absences[illness.person] = [*absences.get(illness.person, []), *map(str, days)]
        else:
            _write_absence(editor, illness.person, days)
        keep_until, span = days[0], " to ".join(dict.fromkeys(map(day_text, (days[0], days[-1]))))
        purpose = f"{plan.title}, with {illness.person} ill on {span}."
    model = _holding(plan.folder.model(), roster, pinned, absences)
    return Job(model, purpose, plan, keep_until, pinned, absences)


def after_a_cure(editor: Editor) -> Job:
    """The search that fell short, once more."""
    plan = editor.plan
    if published := plan.record.get("published"):
        job = replace(fewest_changes(editor), published=StoredPlan(plan.folder, published))
    else:
        job = around_pins(editor)
    return replace(job, purpose=f"{plan.title} again, with a cure.")


def _pinned(editor: Editor) -> Roster:
    return tuple(shift for shift in editor.draft.roster if shift in editor.draft.pinned)


def _write_absence(editor: Editor, name: str, days: list[date]) -> None:
    """The person's own pins on those dates go, as the model would be refused with both."""
    people, person = PeopleFile.read(editor.plan.folder), editor.model.people_by_name[name]
    for text in dict.fromkeys(pin.text for pin in person.pins if pin.when in days):
        people.drop_entry(name, "pinned", text)
    people.add_entry(name, "unavailable", " to ".join(dict.fromkeys(map(str, (days[0], days[-1])))))
    people.save()


def _holding(model: Model, roster: Roster, pinned: Roster, absences: dict[str, list[str]]) -> Model:
    """The model with these pins added. Unnamed people who have a pin or an absence count as hired."""
    timeline, pins = model.timeline, defaultdict(list)
    for shift in pinned:
        day, clock = timeline.date(timeline.day(shift.start)), timeline.clock(shift.start)
        pins[shift.person].append(Pin(f"{day} {clock_text(clock)} {shift.shift}", day, shift.shift, clock))
    people = model.people or tuple(
        Person(name, contract, tuple(Absence(day, date.fromisoformat(day)) for day in absences.get(name, ())))
        for name, contract in people_of(model, roster).items()
        if name in pins or name in absences
    )
    people = tuple(replace(person, pins=(*person.pins, *pins.get(person.name, ()))) for person in people)
    if clashes := list(pin_conflicts(replace(model, people=tuple(replace(one, place="Pins") for one in people)))):
        raise InputError(*clashes)
    return replace(model, people=people) if model.people else replace(model, hired=people)

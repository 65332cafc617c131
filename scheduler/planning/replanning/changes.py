"""A published roster: the part that is past, and how a new roster differs from it."""

from dataclasses import replace

from scheduler.model import Model, Roster
from scheduler.planning.result import Change


def with_past(model: Model, published: Roster, keep_until: int) -> Model:
    kept = tuple(shift for shift in published if shift.start < keep_until)
    return replace(model, published=published, kept=kept, kept_until=keep_until)


def changes(model: Model, roster: Roster) -> tuple[Change, ...]:
    """The differences from the published roster, by person and day, in order of time."""
    before, after = (
        {(s.person, model.timeline.day(s.start)): s for s in shifts} for shifts in (model.published or (), roster)
    )
    days = sorted(before.keys() | after.keys(), key=lambda key: key[::-1])
    return tuple(Change(before.get(key), after.get(key)) for key in days if before.get(key) != after.get(key))

"""The changes to a model that a diagnosis tries."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from scheduler.arrays import Ints
from scheduler.model import Contract, Model, Person
from scheduler.planning.result import AddPeople, DropEntry, Obstacle, Remedy, SetKey
from scheduler.rostering.rules.keys import easings_of
from scheduler.rostering.rules.kinds import Easing

MOST_PERSONAL = 12  # entries of the people file that are tried, those nearest the short periods first
MOST_APART = 4  # where more entries than this have a key, it is eased on all of them at once


@dataclass(frozen=True)
class Trial:
    obstacle: Obstacle
    remedy: Remedy
    model: Model
    size: float  # roughly how much it asks of the planner


def more_people(model: Model, contract: Contract, more: int, skills: tuple[str, ...] = ()) -> Trial:
    name, most = contract.name, contract.max_people
    listed = sum(
        p.contract == name and all(model.has_skill(s, name, p.name) for s in skills) for p in model.people or ()
    )
    who = f"on `{name}`" + f" with the `skills` {', '.join(skills)}" * bool(skills)
    cure = f"{'one' if more == 1 else more} more {who}"
    obstacle = Obstacle("people.file", f"`people.file` has only {listed} {who}.")
    if most is not None and (model.people is None or most <= listed):
        obstacle = Obstacle("max_people", f"`max_people` allows only {most} on `{name}`.")
        cure += f" (`max_people` = {most + more})"
    edits: list[SetKey | AddPeople] = []
    if most is not None:
        edits.append(SetKey("contract", name, "max_people", most + more))
        model = _with(model, "contract", name, {"max_people": most + more})
    if model.people is not None:
        edits.append(AddPeople(name, more))
        model = replace(model, people=(*model.people, *(Person(f"\0{n}", name, skills=skills) for n in range(more))))
    return Trial(obstacle, Remedy(cure, () if skills else tuple(edits)), model, more)


def personal_trials(model: Model, short: Ints) -> list[Trial]:
    people, period = model.people or (), model.timeline.period

    def trial(person: Person, key: str, text: str, eased: Person) -> Trial:
        place = f" in {person.place}" if person.place else ""
        others = tuple(eased if other is person else other for other in people)
        obstacle = Obstacle(key, f"{person.name} is {'on ' * (key == 'paid_leave')}`{key}` ({text}){place}.")
        remedy = Remedy(f"lift the `{key}` of {person.name} ({text})", (DropEntry(person.name, key, text),))
        return Trial(obstacle, remedy, replace(model, people=others), 1.5)

    def overlap(spans: Sequence[tuple[int, int]]) -> int:
        return sum(int(((short * period < end) & ((short + 1) * period > begin)).sum()) for begin, end in spans)

    found: list[tuple[int, Trial]] = []
    for person in people:
        for key, absences in [("unavailable", person.unavailable), ("paid_leave", person.paid_leave)]:
            for text in dict.fromkeys(absence.text for absence in absences):
                spans = [s for a in absences if a.text == text for s in a.spans(model.timeline, model.operation.cyclic)]
                rest = tuple(absence for absence in absences if absence.text != text)
                eased = replace(person, unavailable=rest) if key == "unavailable" else replace(person, paid_leave=rest)
                found.append((overlap(spans), trial(person, key, text, eased)))
        if person.busy:
            spans = person.busy.spans(model.timeline, model.operation.cyclic)
            found.append((overlap(spans), trial(person, "busy", person.busy.text, replace(person, busy=None))))
        for pin in person.pins:
            eased = replace(person, pins=tuple(other for other in person.pins if other != pin))
            found.append((0, trial(person, "pinned", pin.text, eased)))
    return [trial for _, trial in sorted(found, key=lambda pair: -pair[0])[:MOST_PERSONAL]]


def rule_trials(model: Model) -> Iterator[Trial]:
    by_key: dict[str, list[Easing]] = defaultdict(list)
    for key, easing in [*_shift_easings(model), *easings_of(model)]:
        by_key[key].append(easing)
    for key, easings in by_key.items():
        if len(easings) <= MOST_APART:
            for easing in easings:
                obstacle = Obstacle(key, f"`{key}` of `{easing.name}` {easing.obstacle}.")
                yield _trial(model, obstacle, f"{easing.cure} on `{easing.name}`", [easing])
        else:
            where = f"{len(easings)} {easings[0].table}s"
            cures = {easing.cure for easing in easings}
            cure = cures.pop() if len(cures) == 1 else f"`{key}` eased by one"
            yield _trial(model, Obstacle(key, f"`{key}` limits what {where} allow."), f"{cure} on {where}", easings)


def cover_trials(model: Model) -> Iterator[Trial]:
    """A maximum is lifted. So is a minimum for some people, which may draw them from where the queue needs them."""
    for index, cover in enumerate(model.covers):
        keys = ["max"] * (cover.rule.max is not None) + ["min"] * bool(cover.rule.min and model.settings.target)
        for key in keys:
            rules = list(model.settings.cover)
            rules[index] = cover.rule.model_copy(update={key: None})
            eased = replace(model, settings=model.settings.model_copy(update={"cover": tuple(rules)}))
            value = 0 if key == "min" else None
            edits = (SetKey("cover", index, key, value),) if key == "min" or cover.rule.min or cover.rule.file else ()
            obstacle = Obstacle("cover", f"The `{key}` of {cover.label} can't be kept with the rest.")
            yield Trial(obstacle, Remedy(f"no `{key}` in {cover.label}", edits), eased, 3.0)


def _shift_easings(model: Model) -> Iterator[tuple[str, Easing]]:
    period = model.timeline.period
    for shift in model.settings.shift:

        def easing(
            key: str, obstacle: str, cure: str = "", name: str = shift.name, **change: object
        ) -> tuple[str, Easing]:
            return key, Easing("shift", name, change or {key: None}, obstacle, cure or f"no `{key}`")

        if shift.earliest_start and shift.length:
            earliest = shift.earliest_start % (shift.start_every or period)
            latest = max(shift.start_clocks(period)[-1], shift.earliest_start)
            cure = "an earlier `earliest_start`"
            yield easing(
                "earliest_start", "rules out earlier starts", cure, earliest_start=earliest, latest_start=latest
            )
        if shift.latest_start is not None and shift.length:
            yield easing("latest_start", "rules out later starts", "a later `latest_start`")
        if (shift.start_every or 0) > period:
            yield easing("start_every", "leaves few starts")
        if shift.breaks:
            yield easing("breaks", "take people off duty", breaks=())
        if shift.days:
            yield easing("days", "rules out some days")


def _trial(model: Model, obstacle: Obstacle, cure: str, easings: Sequence[Easing]) -> Trial:
    edits = []
    for easing in easings:
        edits += [SetKey(easing.table, easing.name, key, _as_written(key, new)) for key, new in easing.change.items()]
        model = _with(model, easing.table, easing.name, easing.change)
    return Trial(obstacle, Remedy(cure, tuple(edits)), model, 2.5)


def _as_written(key: str, value: object) -> object:
    if key.endswith("_start") and isinstance(value, int):
        return f"{value // 3600:02}:{value % 3600 // 60:02}"
    return "0 h" if key == "min_rest" else value or None


def _with(model: Model, table: str, name: str, change: dict[str, object]) -> Model:
    entries = [
        entry.model_copy(update=change) if entry.name == name else entry for entry in getattr(model.settings, table)
    ]
    return replace(model, settings=model.settings.model_copy(update={table: tuple(entries)}))

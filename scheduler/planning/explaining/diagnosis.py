"""Why the target is out of reach: ease one rule at a time, and see what that does."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from scheduler.arrays import Ints
from scheduler.bounds.best_case import fewest_passing
from scheduler.model import Contract, Model, Person, Shift, scheduled_for
from scheduler.planning.result import AddPeople, DropEntry, Obstacle, Remedy, SetKey
from scheduler.planning.searching.heuristic import PrimalHeuristic
from scheduler.planning.searching.requirements import QueueRequirement
from scheduler.planning.searching.steps import finish
from scheduler.rostering.program import Program, Solution
from scheduler.rostering.rules import Rules

MOST_PERSONAL = 12  # entries of the people file that are tried, those nearest the short periods first
MOST_CURES = 4


@dataclass(frozen=True)
class Easing:
    obstacle: Obstacle
    remedy: Remedy
    model: Model
    size: float  # roughly how much it asks of the planner


def diagnose(
    rules: Rules, requirement: QueueRequirement, needed: Ints
) -> Iterator[tuple[tuple[Obstacle, ...], tuple[Remedy, ...]]]:
    """Yield the obstacles and cures known so far. A cure is named only once a roster has been found with it."""
    model = rules.model
    for extra in range(3):
        wanted = needed + extra * (needed > 0)
        base = _shortage(rules, wanted)
        if base.missing > 0.1:
            break
    obstacles: list[Obstacle] = []
    cures: list[Easing] = []

    def known() -> tuple[tuple[Obstacle, ...], tuple[Remedy, ...]]:
        return tuple(obstacles), tuple(easing.remedy for easing in sorted(cures, key=lambda e: e.size)[:MOST_CURES])

    def helps(easing: Easing) -> bool:
        return _shortage(Rules(easing.model), wanted).missing < base.missing - 0.1

    def is_enough(eased: Model) -> bool:
        return finish(PrimalHeuristic(Program(Rules(eased)), requirement, needed).first_roster(rounds=8)) is not None

    def missing_with(contract: Contract, more: int) -> float:
        return _shortage(Rules(_more_people(model, contract, more).model), wanted).missing

    for contract in model.settings.contract:
        if model.people is None and contract.max_people is None:
            continue
        plenty = 6 * int(scheduled_for(model, wanted).max()) + 2
        gain = base.missing - missing_with(contract, 1)
        if gain > 0.1:
            obstacles.append(_more_people(model, contract, 1).obstacle)
            yield known()
            if missing_with(contract, plenty) < 0.1 * base.missing:
                guess = 0
                for _ in range(3):  # Newton's method, on what is missing
                    left = missing_with(contract, guess)
                    gain = left - missing_with(contract, guess + 1)
                    guess = min(guess + math.ceil(left / gain - 0.1), plenty) if gain > 0.01 else guess
                cures += _fewest_more(model, contract, guess, plenty, is_enough)
                yield known()
    short = np.flatnonzero(base.missing_by_period > 1e-6)
    for easing in [*_personal_easings(model, short), *_rule_easings(model)]:
        if helps(easing):
            obstacles.append(easing.obstacle)
            cures += [easing] if is_enough(easing.model) else []
            yield known()
    least = model.operation.min_staff
    if least > 0 and (needed[short] == least).any():
        obstacles.append(Obstacle("min_staff", f"`min_staff` asks for {least} on duty whenever the place is open."))
    if not obstacles:
        obstacles.append(
            Obstacle("shifts", "No one rule is to blame: the `shifts` of the contracts can't cover these periods.")
        )
    yield known()


def _shortage(rules: Rules, needed: Ints) -> Solution:
    program = Program(rules)
    program.require(scheduled_for(rules.model, needed))
    program.minimise_cost(missing_price=rules.missing_price)
    return program.solve(whole=False)


def _fewest_more(
    model: Model, contract: Contract, guess: int, plenty: int, is_enough: Callable[[Model], bool]
) -> list[Easing]:
    def usage(more: int) -> float:
        return 0.5 if more > plenty or is_enough(_more_people(model, contract, more).model) else 2.0

    fewest = fewest_passing(usage, 1, guess, load=0)
    return [_more_people(model, contract, fewest)] if fewest <= plenty else []


def _more_people(model: Model, contract: Contract, more: int) -> Easing:
    name, most = contract.name, contract.max_people
    listed = sum(person.contract == name for person in model.people or ())
    cure = f"{'one' if more == 1 else more} more on `{name}`"
    obstacle = Obstacle("people.file", f"`people.file` has only {listed} on `{name}`.")
    if most is not None and (model.people is None or most <= listed):
        obstacle = Obstacle("max_people", f"`max_people` allows only {most} on `{name}`.")
        cure += f" (`max_people` = {most + more})"
    edits: list[SetKey | AddPeople] = []
    if most is not None:
        edits.append(SetKey("contract", name, "max_people", most + more))
        model = _with(model, "contract", contract, max_people=most + more)
    if model.people is not None:
        edits.append(AddPeople(name, more))
        model = replace(model, people=(*model.people, *(Person(f"\0{n}", name) for n in range(more))))
    return Easing(obstacle, Remedy(cure, tuple(edits)), model, more)


def _personal_easings(model: Model, short: Ints) -> list[Easing]:
    people, period = model.people or (), model.timeline.period

    def easing(person: Person, key: str, text: str, eased: Person) -> Easing:
        place = f" in {person.place}" if person.place else ""
        others = tuple(eased if other is person else other for other in people)
        obstacle = Obstacle(key, f"{person.name} is `{key}` ({text}){place}.")
        remedy = Remedy(f"lift the `{key}` of {person.name} ({text})", (DropEntry(person.name, key, text),))
        return Easing(obstacle, remedy, replace(model, people=others), 1.5)

    found: list[tuple[int, Easing]] = []
    for person in people:
        for absence in person.unavailable:
            spans = absence.spans(model.timeline, model.operation.cyclic)
            overlap = sum(int(((short * period < end) & ((short + 1) * period > begin)).sum()) for begin, end in spans)
            eased = replace(person, unavailable=tuple(other for other in person.unavailable if other != absence))
            found.append((overlap, easing(person, "unavailable", absence.text, eased)))
        for pin in person.pins:
            eased = replace(person, pins=tuple(other for other in person.pins if other != pin))
            found.append((0, easing(person, "pinned", pin.text, eased)))
    return [easing for _, easing in sorted(found, key=lambda pair: -pair[0])[:MOST_PERSONAL]]


def _rule_easings(model: Model) -> Iterator[Easing]:
    def easing(table: str, entry: Contract | Shift, key: str, rule: str, cure: str, **change: object) -> Easing:
        obstacle = Obstacle(key, f"`{key}` of `{entry.name}` {rule}.")
        edits = tuple(SetKey(table, entry.name, name, _as_written(name, value)) for name, value in change.items())
        return Easing(obstacle, Remedy(f"{cure} on `{entry.name}`", edits), _with(model, table, entry, **change), 2.5)

    for shift in model.settings.shift:
        if shift.earliest_start:
            latest = shift.start_clocks(model.timeline.period)[-1]
            step = shift.start_every or model.timeline.period
            change = {"earliest_start": shift.earliest_start % step, "latest_start": max(latest, shift.earliest_start)}
            yield easing(
                "shift", shift, "earliest_start", "rules out earlier starts", "an earlier `earliest_start`", **change
            )
        if shift.latest_start is not None:
            yield easing(
                "shift", shift, "latest_start", "rules out later starts", "a later `latest_start`", latest_start=None
            )
        if (shift.start_every or 0) > model.timeline.period:
            yield easing("shift", shift, "start_every", "leaves few starts", "no `start_every`", start_every=None)
        if shift.breaks:
            yield easing("shift", shift, "breaks", "take people off duty", "no `breaks`", breaks=())
    for contract in model.settings.contract:
        days, days_off = contract.days, contract.consecutive_days_off
        if days + days_off < 7 and days < len(model.open_days):
            yield easing("contract", contract, "days", f"is {days}", f"`days` = {days + 1}", days=days + 1)
        if days_off > 1:
            key = "consecutive_days_off"
            yield easing("contract", contract, key, "limits the working days", f"no `{key}`", consecutive_days_off=0)
        if contract.start_spread is not None:
            yield easing(
                "contract", contract, "start_spread", "ties starts together", "no `start_spread`", start_spread=None
            )
        if contract.min_rest:
            yield easing("contract", contract, "min_rest", "keeps shifts apart", "no `min_rest`", min_rest=0)


def _as_written(key: str, value: object) -> object:
    if key.endswith("_start") and isinstance(value, int):
        return f"{value // 3600:02}:{value % 3600 // 60:02}"
    return "0 h" if key == "min_rest" else value or None


def _with(model: Model, table: str, entry: Contract | Shift, **change: object) -> Model:
    entries = [
        other.model_copy(update=change) if other.name == entry.name else other
        for other in getattr(model.settings, table)
    ]
    return replace(model, settings=model.settings.model_copy(update={table: tuple(entries)}))

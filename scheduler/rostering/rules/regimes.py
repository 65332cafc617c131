"""One person's rules and availability together, and what to do when they can't all be kept."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from scheduler.arrays import Bools, Floats

from .availability import Availability, availability_of, open_to
from .calendars import Calendar, calendar_of, sees_shifts
from .duties import Duties
from .graphs import Graph, graph_of, packed
from .keys import rules_of
from .kinds import Count, Rule, Worked
from .shortest_path import cheapest_path
from .terms import Terms


@dataclass(frozen=True, eq=False)
class Regime:
    terms: Terms
    rules: tuple[Rule, ...]  # from day 0 on
    free: Availability

    @property
    def key(self) -> tuple:
        return self.terms.contract.name, self.rules, self.free.key

    @property
    def sees_shifts(self) -> bool:
        return any(sees_shifts(rule, self.free.days) and rule.binds(self.free.days) for rule in self.rules)

    @property
    def has_long_counts(self) -> bool:
        return any(isinstance(r, Count) and len(r.days) > 7 and r.binds(self.free.days) for r in self.rules)

    @property
    def ruled_out(self) -> Floats:
        """By choice of a graph: 0, or infinity."""
        return np.where(np.append(self.free.allowed, ~self.free.must_work), 0.0, np.inf)


def regimes_of(terms: Terms, duties: Duties, kept: tuple[Worked, ...]) -> Iterator[Regime]:
    """A person has one. Those whom the plan hires have one for each place at which they can enter a rotation."""
    previous = {worked.day: worked for worked in terms.previous}
    variants = [tuple(rule.after(previous) for rule in rules_of(terms))]
    for index, rule in enumerate(variants[0] if terms.person is None else ()):
        if len(rule.starts) != 1:
            parts = [replace(rule, starts=(start,)) for start in rule.starts]
            variants = [(*rules[:index], part, *rules[index + 1 :]) for rules in variants for part in parts]
    free = availability_of(terms, duties, kept)
    for rules in variants:
        allowed: Bools = free.allowed.copy()
        for rule in rules:
            allowed &= rule.permits(duties.day, duties.shift)
        is_stuck = free.must_work & (np.bincount(duties.day[allowed], minlength=len(free.must_work)) == 0)
        yield Regime(terms, rules, replace(free, allowed=allowed | (free.allowed & is_stuck[duties.day])))


class Automata:
    """Builds each calendar and graph once. People share a graph whatever their absences, as prices keep those."""

    def __init__(self, by_graphs: bool) -> None:
        self.by_graphs = by_graphs
        self._calendars: dict[tuple, Calendar] = {}
        self._graphs: dict[tuple, Graph] = {}

    def calendar(self, regime: Regime) -> Calendar:
        if regime.key not in self._calendars:
            rules = [rule for rule in regime.rules if rule.binds(regime.free.days)]
            self._calendars[regime.key] = calendar_of(rules, regime.free)
        return self._calendars[regime.key]

    def graph(self, regime: Regime) -> Graph:
        free = regime.free
        anyone = replace(free, allowed=open_to(regime.terms, free.duties, free.kept), must_work=free.must_work & False)
        if (key := (regime.rules, anyone.key)) not in self._graphs:
            self._graphs[key] = graph_of(regime.rules, anyone)
        return self._graphs[key]

    def is_workable(self, regime: Regime) -> bool:
        if not self.by_graphs:
            return not self.calendar(regime).is_empty
        graphs, path = packed([self.graph(regime)], [0]), np.zeros(len(regime.free.must_work), np.int64)
        return cheapest_path(graphs, 0, regime.ruled_out, 0.0, 1, 64, path)[0] < np.inf


def settled(regime: Regime, is_workable: Callable[[Regime], bool]) -> Regime | None:
    """The regime with as much of each lenient rule as can be kept. None if the others can't be."""
    rules = tuple(rule.within_reach(regime.free.days) if rule.is_lenient else rule for rule in regime.rules)
    if is_workable(whole := replace(regime, rules=rules)):
        return whole
    firm = replace(regime, rules=tuple(rule for rule in rules if not rule.is_lenient))
    if not is_workable(firm):
        return None
    for rule in (rule for rule in rules if rule.is_lenient):
        trials = (replace(firm, rules=(*firm.rules, version)) for version in (rule, *rule.weaker()))
        firm = next(filter(is_workable, trials), firm)
    return firm


def conflict_in(regime: Regime, is_workable: Callable[[Regime], bool]) -> str:
    """Name a person, and rules of theirs that can't all hold, though they could without any one."""
    terms, person = regime.terms, regime.terms.person
    assert person is not None

    def holds(terms: Terms, keys: Sequence[str]) -> bool:
        (whole,) = regimes_of(terms, regime.free.duties, regime.free.kept)
        rules = tuple(rule for rule in whole.rules if rule.key in keys and not rule.is_lenient)
        return is_workable(Regime(terms, rules, availability_of(terms, whole.free.duties, whole.free.kept)))

    keys = list(dict.fromkeys(rule.key for rule in regime.rules))
    for key in list(keys):
        if not holds(terms, others := [other for other in keys if other != key]):
            keys = others
    columns = {"unavailable": "unavailable", "paid_leave": "paid_leave", "pins": "pinned"}
    without = {f"their `{name}`": {"person": replace(person, **{part: ()})} for part, name in columns.items()}  # type: ignore[arg-type]
    without["the previous roster"] = {"model": replace(terms.model, previous=()), "previous": ()}  # type: ignore[dict-item]
    given = [name for name, change in without.items() if holds(replace(terms, **change), keys)]  # type: ignore[arg-type]
    return (
        f"{person.place or terms.model.source}: {person.name} has no roster that keeps "
        f"{' and '.join(f'`{key}`' for key in keys)} of `{terms.contract.name}`"
        f"{', given ' * bool(given)}{' and '.join(given)}; ease one of these"
    )

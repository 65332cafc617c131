"""People whom the rules treat alike, and what each such group may work."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from scheduler.arrays import Bools, Floats
from scheduler.errors import InputError
from scheduler.model import Model
from scheduler.model.units import DAY

from .calendars import PATTERNS, Calendar
from .duties import Duties, are_few
from .kinds import Count
from .regimes import Automata, Regime, conflict_in, regimes_of, settled
from .terms import Terms, bands_of, worked_by_person

_BITS = np.arange(PATTERNS)[:, None] >> np.arange(7) & 1


class Team(NamedTuple):
    """People whose duties add the same to the staffing, and whose breaks save the same."""

    skills: frozenset[str | None]  # of those that covers ask for; everyone has None
    busy: frozenset[int]  # periods
    hourly_cost: float  # 0 unless premiums make the times of breaks matter


@dataclass(frozen=True, eq=False)
class Group:
    contract: int
    team: int
    names: tuple[str, ...] | None  # None: the plan chooses how many
    regime: Regime
    calendar: Calendar | None  # None where the patterns of different weeks are not tied together
    duties: Bools  # those allowed
    patterns: Bools  # by week and pattern
    bands: Bools  # by week and band of start times
    allowance: Floats  # by week: the seconds of pay still to come before any are charged for
    charge: float  # for each second more
    least_charges: Floats  # by week and pattern


class Staff(NamedTuple):
    groups: list[Group]
    teams: list[Team]
    automata: Automata


def staff_of(model: Model, duties: Duties) -> Staff:
    """A group for each set of people with the same rules, and for each contract on which the plan may hire."""
    previous, published, kept = (
        worked_by_person(model, r) for r in (model.previous, model.published or (), model.kept)
    )
    everyone = [
        Terms(model, model.contracts[p.contract], p, previous.get(p.name, ()), published.get(p.name, ()))
        for p in (model.on_the_books if model.people is None else model.people)
    ]
    everyone += [Terms(model, contract) for contract in model.contracts.values() if model.people is None]
    teams: dict[Team, int] = {}
    alike: dict[tuple, list[Regime]] = defaultdict(list)
    for terms in everyone:
        team = teams.setdefault(_team_of(terms, duties), len(teams))
        for regime in regimes_of(terms, duties, kept.get(terms.person.name, ()) if terms.person else ()):
            alike[team, terms.person is None, regime.key].append(regime)

    automata = Automata(any(r.sees_shifts or (are_few(duties) and r.has_long_counts) for r, *_ in alike.values()))
    groups: dict[tuple, Group] = {}
    conflicts: list[str] = []
    for (team, is_for_hire, _), same in alike.items():
        workable = settled(same[0], automata.is_workable)
        if workable is None and not is_for_hire:
            conflicts += [conflict_in(own, automata.is_workable) for own in same]
            continue
        names = None if is_for_hire else tuple(own.terms.person.name for own in same if own.terms.person)
        regime = workable or same[0]  # nobody is hired under rules that can't be met
        group = _group_of(_optional(regime) if is_for_hire else regime, team, names, automata)
        key = (group.contract, team, is_for_hire, group.regime.key if automata.by_graphs else _weekly_key(group))
        groups[key] = replace(group, names=names and (groups[key].names or ()) + names) if key in groups else group
    if conflicts:
        raise InputError(*conflicts)
    return Staff(list(groups.values()), list(teams), automata)


def pooled(groups: Sequence[Group], by: Callable[[Group], tuple[int, int]]) -> list[Group]:
    """One group for each contract and team that `by` gives, which may work whatever any of its people may."""
    pools: dict[tuple[int, int], list[Group]] = defaultdict(list)
    for group in groups:
        pools[by(group)].append(group)
    return [
        replace(
            same[0],
            team=team,
            names=None if any(group.names is None for group in same) else sum((g.names or () for g in same), ()),
            calendar=None,
            duties=np.any([group.duties for group in same], axis=0),
            patterns=np.any([group.patterns for group in same], axis=0),
            bands=np.any([group.bands for group in same], axis=0),
            least_charges=np.min([group.least_charges for group in same], axis=0),
        )
        for (_, team), same in sorted(pools.items())
    ]


def _team_of(terms: Terms, duties: Duties) -> Team:
    model, contract, person = terms.model, terms.contract, terms.person
    asked_for = {None, *(cover.skill for cover in model.settings.cover)}
    has_unpaid_breaks = any(model.shifts[name].unpaid for name in contract.shifts)
    return Team(
        frozenset(
            skill for skill in asked_for if model.has_skill(skill, contract.name, person.name if person else None)
        ),
        frozenset(np.flatnonzero(model.busy_periods(person)).tolist() if person and person.busy else ()),
        contract.hourly_cost if has_unpaid_breaks and duties.premium[-1] > 0 else 0.0,
    )


def _optional(regime: Regime) -> Regime:
    """In re-planning, someone who is hired may turn out not to be needed."""
    rules = (replace(r, or_none=True) if isinstance(r, Count) and r.is_lenient else r for r in regime.rules)
    return replace(regime, rules=tuple(rules))


def _group_of(regime: Regime, team: int, names: tuple[str, ...] | None, automata: Automata) -> Group:
    model, contract, free = regime.terms.model, regime.terms.contract, regime.free
    weeks, bands = model.timeline.weeks, bands_of(model, contract)
    fitting = np.ones((len(weeks), len(bands)), bool)
    for index, week in enumerate(weeks):
        clocks = [worked.clock for worked in free.kept if worked.day in week]
        fits = [all((clock - first) % DAY <= width for clock in clocks) for first, width in bands]
        fitting[index] = fits if any(fits) else True

    allowance, charge, least_charges = np.zeros(len(weeks)), 0.0, np.zeros((len(weeks), PATTERNS))
    for rule in (rule for rule in regime.rules if isinstance(rule, Count) and rule.price):
        index, charge = rule.days.start // 7, rule.price
        allowance[index] = max((rule.most or 0) - sum(w.paid for w in free.kept if w.day in rule.days), 0)
        shortest = [min(free.days[day].paid[free.days[day].works], default=0) for day in rule.days]
        least_charges[index] = charge * np.maximum(_BITS[:, : len(shortest)] @ shortest - allowance[index], 0)

    if automata.by_graphs and are_few(free.duties):  # no tours will be made
        calendar, patterns = None, np.zeros((len(weeks), PATTERNS), bool)
    else:
        days = automata.calendar(regime)
        calendar, patterns = days if days.crosses_weeks else None, days.patterns
    index = list(model.contracts).index(contract.name)
    return Group(
        index, team, names, regime, calendar, free.allowed, patterns, fitting, allowance, charge, least_charges
    )


def _weekly_key(group: Group) -> tuple:
    arrays = group.duties, group.patterns, group.bands, group.allowance
    return group.calendar and group.calendar.key, *(array.tobytes() for array in arrays)

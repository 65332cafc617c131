"""From the program's counts to who works what. Sorting does it: the first to be free takes the first start."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.rostering.draft import OFF, Draft
from scheduler.rostering.rules import Rules
from scheduler.rostering.rules.automaton import DEAD
from scheduler.rostering.rules.groups import Group
from scheduler.rostering.rules.tours import Family, Tours, rest_periods


@dataclass(frozen=True, eq=False)
class Counts:
    """A solution by tours has `tours`, `picks` and `links`, and one by paths has `paths`."""

    people: Floats  # by group
    breaks: dict[tuple[int, int, int, int], float]  # by team, shape, break and period
    tours: list[Floats] = field(default_factory=list)  # by group and family
    picks: list[Floats] = field(default_factory=list)  # by layer and duty
    links: dict[tuple[int, int, int, int], float] = field(default_factory=dict)  # by group, week, node and pattern
    paths: list[tuple[int, Ints, float]] = field(default_factory=list)  # the group, each day's duty, and how many


def deal_paths(rules: Rules, counts: Counts) -> Draft:
    sizes = np.ceil(counts.people - 1e-4).astype(np.int64)
    draft = Draft.idle(rules, np.repeat(np.arange(len(sizes)), sizes))
    for g, size in enumerate(sizes):
        own = sorted(((amount, duty) for group, duty, amount in counts.paths if group == g), key=lambda pair: -pair[0])
        if own:
            amounts, duties = map(np.array, zip(*own, strict=True))
            draft.duty[draft.group == g] = duties[_quantiles(amounts, size) if size > 1 else slice(size)]
    _deal_breaks(rules, counts, draft, rules.workforce.team[draft.group])
    return draft


def deal(
    rules: Rules, tours: Tours, groups: Sequence[Group], families: Sequence[list[Family]], counts: Counts
) -> Draft:
    """What the program relaxes may come out against the rules: rest between weeks, and pooled people."""
    sizes = np.ceil(counts.people - 1e-4).astype(np.int64)
    draft = Draft.idle(rules, np.repeat(np.arange(len(groups)), sizes))
    entering: list[list[tuple[int, int]]] = [[] for _ in tours.layers]
    for g, of_group in enumerate(families):
        for week in range(len(rules.model.timeline.weeks)):
            in_week = [f for f, family in enumerate(of_group) if family.week == week]
            chosen = np.array(in_week, np.int64)[_quantiles(counts.tours[g][in_week], sizes[g] if in_week else 0)]
            for person, f in zip(np.flatnonzero(draft.group == g).tolist(), chosen.tolist(), strict=False):
                for run in of_group[f].runs:
                    entering[run].append((0, person))
    _deal_duties(rules, tours, counts, entering, draft)
    links: dict[int, dict[tuple[int, int], dict[int, float]]] = defaultdict(lambda: defaultdict(dict))
    for (g, week, node, pattern), amount in counts.links.items():
        links[g][week, node][pattern] = amount
    for g, group in enumerate(groups):
        people = np.flatnonzero(draft.group == g)
        if group.calendar and g in links and len(people) > 1:
            _follow_links(rules, group, links[g], people, draft)
        else:
            _join_weeks(rules, people, draft)
    _deal_breaks(rules, counts, draft, np.array([group.team for group in groups], np.int64)[draft.group])
    return draft if groups is rules.groups else _unpooled(rules, groups, draft)


def _quantiles(amounts: Floats, count: int) -> Ints:
    """`count` indices in rising order, each as often as its share of the amounts."""
    if count == 0:
        return np.zeros(0, np.int64)
    totals = np.cumsum(np.maximum(amounts, 0) + 1e-9)
    return np.searchsorted(totals, (np.arange(count) + 0.5) * totals[-1] / count)


def _deal_duties(
    rules: Rules, tours: Tours, counts: Counts, entering: list[list[tuple[int, int]]], draft: Draft
) -> None:
    owed = np.zeros(len(rules.duties.day))  # by duty: what rounding has so far left out
    for index in reversed(range(len(tours.layers))):
        layer = tours.layers[index]
        duties = list(layer.duties)
        owed[duties] += counts.picks[index]
        wanted = np.where(counts.picks[index] > 1e-6, np.maximum(owed[duties], 1e-3), 0)
        people = sorted(entering[index])
        for (earliest, person), i in zip(people, _quantiles(wanted, len(people)).tolist(), strict=True):
            i = max(i, earliest)
            draft.duty[person, rules.duties.day[duties[i]]] = duties[i]
            owed[duties[i]] -= 1
            if layer.following >= 0:
                entering[layer.following].append((layer.then[i], person))


def _join_weeks(rules: Rules, people: Ints, draft: Draft) -> None:
    """Give the latest starters of each week to those who ended the week before the latest."""
    first, stop = np.append(rules.duties.first, 10**9), np.append(rules.duties.stop, 0)
    for week in rules.model.timeline.weeks[1:]:
        days = slice(week.start, week.stop)
        ends, starts = stop[draft.duty[people, : week.start]].max(axis=1), first[draft.duty[people, days]].min(axis=1)
        draft.duty[people[np.argsort(ends, kind="stable")], days] = draft.duty[
            people[np.argsort(starts, kind="stable")], days
        ]


def _follow_links(
    rules: Rules, group: Group, links: dict[tuple[int, int], dict[int, float]], people: Ints, draft: Draft
) -> None:
    """Hand out each week's tours so that people take the patterns that the links give them, and are rested."""
    from scipy.optimize import linear_sum_assignment  # slow to import, and seldom needed

    assert group.calendar is not None
    first, stop = np.append(rules.duties.first, 10**9), np.append(rules.duties.stop, -(10**9))
    rest, starts = rest_periods(rules.model, group.contract), range(len(group.calendar.following[0]))
    nodes = _quantiles(np.array([sum(links[0, node].values()) for node in starts]), len(people))
    for week, days in enumerate(rules.model.timeline.weeks):
        tours, wanted = draft.duty[people, days.start : days.stop], np.zeros(len(people), np.int64)
        for node in np.unique(nodes).tolist():
            options, amounts = map(np.array, zip(*links[week, node].items(), strict=True))
            wanted[nodes == node] = options[_quantiles(amounts, (nodes == node).sum())]
        patterns, after = (tours != OFF) @ (1 << np.arange(len(days))), group.calendar.after(week)
        free_from = stop[draft.duty[people, : days.start]].max(axis=1, initial=-(10**9)) + rest
        is_unlawful = (after[nodes][:, patterns] == DEAD) | (free_from[:, None] > first[tours].min(axis=1))
        taken = linear_sum_assignment((wanted[:, None] != patterns) + 10 * is_unlawful)[1]
        draft.duty[people, days.start : days.stop] = tours[taken]
        reached = after[nodes, patterns[taken]]
        nodes = np.where(reached == DEAD, after[nodes, wanted], reached)


def _deal_breaks(rules: Rules, counts: Counts, draft: Draft, teams: Ints) -> None:
    duties = rules.duties
    slots = defaultdict(list)
    for (team, shape, b, slot), count in counts.breaks.items():
        slots[team, shape, b].append((slot, count))
    people, days = np.nonzero(draft.duty != OFF)
    order = np.argsort(draft.duty[people, days], kind="stable")
    people, days = people[order], days[order]
    for (team, shape, b), taken in slots.items():
        is_theirs = (duties.shape[draft.duty[people, days]] == shape) & (teams[people] == team)
        who, when = people[is_theirs], days[is_theirs]
        periods, amounts = np.array(taken).T
        after = periods[_quantiles(amounts, len(who))].astype(np.int64) - duties.first[draft.duty[who, when]]
        earliest = duties.break_earliest[shape, b]
        if b > 0:
            earliest = np.maximum(earliest, draft.breaks[who, when, b - 1] + duties.break_length[shape, b - 1])
        draft.breaks[who, when, b] = np.clip(after, earliest, duties.break_latest[shape, b])


def _unpooled(rules: Rules, pools: Sequence[Group], draft: Draft) -> Draft:
    """Hand each contract's tours to its people, so that as few shifts as possible clash with their own rules."""
    from scipy.optimize import linear_sum_assignment  # slow to import, and seldom needed

    rows, own_groups = [], []
    for index, pool in enumerate(pools):
        tours = np.flatnonzero(draft.group == index)
        key = pool.contract, pool.team
        members = [g for g, group in enumerate(rules.groups) if (group.contract, group.team) == key]
        places = [g for g in members for _ in rules.groups[g].names or ()]
        clashes = {g: (~np.append(rules.groups[g].duties, True)[draft.duty[tours]]).sum(axis=1) for g in members}
        rows += tours[linear_sum_assignment(np.array([clashes[g] for g in places]))[1]].tolist()
        own_groups += places
    handed = draft.rows(np.array(rows, np.int64))
    return Draft(np.array(own_groups, np.int64), handed.duty, handed.breaks)

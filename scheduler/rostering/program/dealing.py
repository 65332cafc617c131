"""From the program's counts to who works what. Sorting does it: the first to be free takes the first start."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.rostering.draft import OFF, Draft
from scheduler.rostering.rules import Rules
from scheduler.rostering.rules.groups import Group
from scheduler.rostering.rules.tours import Family, Tours


@dataclass(frozen=True, eq=False)
class Counts:
    people: Floats  # by group
    tours: list[Floats]  # by group and family
    picks: list[Floats]  # by layer and duty
    breaks: dict[tuple[int, int, int], float]  # by shift, break and period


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
    for g in range(len(groups)):
        _join_weeks(rules, np.flatnonzero(draft.group == g), draft)
    _deal_breaks(rules, counts, draft)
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


def _deal_breaks(rules: Rules, counts: Counts, draft: Draft) -> None:
    duties = rules.duties
    slots = defaultdict(list)
    for (shift, b, slot), count in counts.breaks.items():
        slots[shift, b].append((slot, count))
    people, days = np.nonzero(draft.duty != OFF)
    order = np.argsort(draft.duty[people, days], kind="stable")
    people, days = people[order], days[order]
    for (shift, b), taken in slots.items():
        on_shift = duties.shift[draft.duty[people, days]] == shift
        who, when = people[on_shift], days[on_shift]
        periods, amounts = np.array(taken).T
        after = periods[_quantiles(amounts, len(who))].astype(np.int64) - duties.first[draft.duty[who, when]]
        earliest = duties.break_earliest[shift, b]
        if b > 0:
            earliest = np.maximum(earliest, draft.breaks[who, when, b - 1] + duties.break_length[shift, b - 1])
        draft.breaks[who, when, b] = np.clip(after, earliest, duties.break_latest[shift, b])


def _unpooled(rules: Rules, pools: Sequence[Group], draft: Draft) -> Draft:
    """Hand each contract's tours to its people, so that as few shifts as possible clash with their own rules."""
    from scipy.optimize import linear_sum_assignment  # slow to import, and seldom needed

    rows, own_groups = [], []
    for index, pool in enumerate(pools):
        tours = np.flatnonzero(draft.group == index)
        members = [g for g, group in enumerate(rules.groups) if group.contract == pool.contract]
        places = [g for g in members for _ in rules.groups[g].names or ()]
        clashes = {g: (~np.append(rules.groups[g].duties, True)[draft.duty[tours]]).sum(axis=1) for g in members}
        rows += tours[linear_sum_assignment(np.array([clashes[g] for g in places]))[1]].tolist()
        own_groups += places
    handed = draft.rows(np.array(rows, np.int64))
    return Draft(np.array(own_groups, np.int64), handed.duty, handed.breaks)

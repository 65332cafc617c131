"""Who takes the starts: people counted on families of weekly tours. No tour is ever listed.

It relaxes rest between weeks, and the rules that need graphs.
"""

from collections import defaultdict
from itertools import pairwise
from typing import Any

import numpy as np

from scheduler.arrays import Floats
from scheduler.model.units import HOUR
from scheduler.rostering.draft import Draft
from scheduler.rostering.rules import Rules
from scheduler.rostering.rules.automaton import DEAD
from scheduler.rostering.rules.groups import pooled
from scheduler.rostering.rules.kinds import Count
from scheduler.rostering.rules.tours import Tours

from .dealing import Counts, deal
from .formulation import Lists, counts, saved_by_breaks, starts_make_the_staffing
from .solver import Solver, linear, times

MOST_FAMILIES = 25_000  # past this, the named people of a contract and team are counted as one group
MOST_LINKS = 25_000  # past this, the patterns of different weeks are not tied together


class ByTours:
    whole_parts = ("tours", "links", "picks", "worked")

    def __init__(self, block: Any, rules: Rules, going_off: bool) -> None:
        self.block, self.rules, self.tours = block, rules, Tours(rules.model, rules.duties)
        size = sum(int(group.patterns.sum(axis=1) @ group.bands.sum(axis=1)) for group in rules.groups)
        is_pooled = size > MOST_FAMILIES and rules.model.people is not None
        self.groups = pooled(rules.groups, lambda group: (group.contract, group.team)) if is_pooled else rules.groups
        self.families = [list({(f.week, f.runs): f for f in self.tours.families(g)}.values()) for g in self.groups]
        self._people_work_a_family_each_week()
        self._weeks_follow_one_another()
        self._runs_pick_a_duty_each_day()
        if rules.graphs is not None:
            self._counts_hold_on_average()
        cost = self._picks_are_paid()
        starts_make_the_staffing(block, rules, going_off)
        block.rules.add(linear([(-1, block.cost), *cost, *saved_by_breaks(block, rules)]) == 0)

    @property
    def size(self) -> int:
        return len(self.block.tours) + len(self.block.links) + len(self.block.picks) + len(self.block.breaks)

    def counts(self, solver: Solver, people: Floats, breaks: dict) -> Counts:
        block = self.block
        return Counts(
            people,
            breaks,
            np.split(solver.values(block.tours.values()), np.cumsum(list(map(len, self.families)))[:-1]),
            np.split(solver.values(block.picks.values()), np.cumsum([len(x.duties) for x in self.tours.layers])[:-1]),
            dict(zip(block.links, solver.values(block.links.values()).tolist(), strict=True)),
        )

    def draft(self, counts: Counts) -> Draft:
        return deal(self.rules, self.tours, self.groups, self.families, counts)

    def _people_work_a_family_each_week(self) -> None:
        block, model = self.block, self.rules.model
        block.people = counts(range(len(self.groups)))
        block.tours = counts((g, f) for g, of_group in enumerate(self.families) for f in range(len(of_group)))
        at_work: Lists = defaultdict(list)
        for g, group in enumerate(self.groups):
            if group.names is not None:
                block.people[g].bounds = len(group.names), len(group.names)
            for week in range(len(model.timeline.weeks)):
                chosen = [
                    (family, block.tours[g, f]) for f, family in enumerate(self.families[g]) if family.week == week
                ]
                block.rules.add(linear([(-1, block.people[g]), *times(1, (count for _, count in chosen))]) == 0)
                at_work[group.contract, week] += [count for family, count in chosen if family.pattern]
        for (contract, _), working in at_work.items():
            most = model.settings.contract[contract].max_people
            if most is not None and working:
                block.rules.add(linear(times(1, working)) <= most)

    def _weeks_follow_one_another(self) -> None:
        """People flow through their calendar: a link is a week's pattern, from one of its nodes."""
        block, weeks = self.block, range(len(self.rules.model.timeline.weeks))
        tied = [(g, group.calendar) for g, group in enumerate(self.groups) if group.calendar]
        after = {(g, week): calendar.after(week) for g, calendar in tied for week in weeks}
        if sum(int((heads != DEAD).sum()) for heads in after.values()) > MOST_LINKS:
            tied, after = [], {}
        block.links = counts(
            (*at, *link) for at, heads in after.items() for link in np.argwhere(heads != DEAD).tolist()
        )
        by_pattern: Lists = defaultdict(list)
        by_node: Lists = defaultdict(list)
        for (g, week, node, pattern), link in block.links.items():
            by_pattern[g, week, pattern].append((1, link))
            by_node[g, week, node].append((-1, link))
            by_node[g, week + 1, after[g, week][node, pattern]].append((1, link))
        for g, _ in tied:
            for f, family in enumerate(self.families[g]):
                by_pattern[g, family.week, family.pattern].append((-1, block.tours[g, f]))
        for terms in [*by_pattern.values(), *(terms for (_, week, _), terms in by_node.items() if week in weeks[1:])]:
            block.rules.add(linear(terms) == 0)

    def _runs_pick_a_duty_each_day(self) -> None:
        """Whoever enters a layer takes one of its duties, no earlier than their rest allows.

        `spare` counts the late duties that are left for people who could also have started earlier.
        """
        block, layers = self.block, self.tours.layers
        block.picks = counts((index, i) for index, layer in enumerate(layers) for i in range(len(layer.duties)))
        entering: list[Lists] = [defaultdict(list, {0: []}) for _ in layers]
        for g, of_group in enumerate(self.families):
            for f, family in enumerate(of_group):
                for run in family.runs:
                    entering[run][0].append(block.tours[g, f])
        for index, layer in enumerate(layers):
            for i, earliest in enumerate(layer.then):
                entering[layer.following][earliest].append(block.picks[index, i])

        block.spare = counts((index, i) for index, by_earliest in enumerate(entering) for i in by_earliest if i > 0)
        for index, layer in enumerate(layers):
            edges = [*sorted(entering[index]), len(layer.duties)]
            for earliest, later in pairwise(edges):
                terms = times(1, (block.picks[index, i] for i in range(earliest, later)))
                terms += times(-1, entering[index][earliest])
                terms += [(1, block.spare[index, later])] if later < len(layer.duties) else []
                terms += [(-1, block.spare[index, earliest])] if earliest > 0 else []
                block.rules.add(linear(terms) == 0)

    def _counts_hold_on_average(self) -> None:
        """Families can't keep a count of hours or of one shift, but a contract's people together keep the sum."""
        block, rules, duties = self.block, self.rules, self.rules.duties
        if rules.model.published is not None:  # the past would have to come off each limit
            return
        limits: dict[tuple, dict[int, Count]] = defaultdict(dict)
        for g, group in enumerate(rules.groups):
            for rule in group.regime.rules:
                if isinstance(rule, Count) and not rule.price and (rule.is_paid_time or rule.shift is not None):
                    limits[group.contract, rule.days, rule.shift, rule.most is None][g] = rule
        for (contract, days, shift, is_least), by_group in limits.items():
            weights = duties.paid / HOUR if shift is None else duties.shift == shift
            terms = [
                (float(weights[duty]), block.picks[index, i])
                for index, layer in enumerate(self.tours.layers)
                if layer.contract == contract and duties.day[layer.duties[0]] in days
                for i, duty in enumerate(layer.duties)
            ]
            named = 0.0
            for g, rule in by_group.items():
                limit = (rule.least if rule.most is None else rule.most) / (HOUR if shift is None else 1)
                named += limit * len(rules.groups[g].names or ())
                terms += [(-limit, block.people[g])] if rules.groups[g].names is None else []
            if terms:
                block.rules.add(linear(terms) >= named if is_least else linear(terms) <= named)

    def _picks_are_paid(self) -> list[tuple[float, Any]]:
        """Return the terms of the cost: each shift at its least, what dearer duties add, and what weeks charge."""
        block, rules = self.block, self.rules
        shifts, costs = rules.duties.shift.tolist(), rules.workforce.cost.tolist()
        by_duty: Lists = defaultdict(list)
        by_pay: Lists = defaultdict(list)
        for index, layer in enumerate(self.tours.layers):
            for i, duty in enumerate(layer.duties):
                by_duty[layer.team, duty].append(block.picks[index, i])
                by_pay[layer.contract, shifts[duty]].append((costs[layer.contract][duty], block.picks[index, i]))
        block.starts, block.worked = counts(sorted(by_duty)), counts(sorted(by_pay))
        for key, picks in by_duty.items():
            block.rules.add(linear([(-1, block.starts[key]), *times(1, picks)]) == 0)
        terms = []
        for key, paid in by_pay.items():
            block.rules.add(linear([(-1, block.worked[key]), *times(1, (pick for _, pick in paid))]) == 0)
            least = min(cost for cost, _ in paid)
            terms += [(least, block.worked[key]), *((cost - least, pick) for cost, pick in paid if cost > least)]
        for g, group in enumerate(self.groups):
            for f, family in enumerate(self.families[g] if group.charge else ()):
                terms.append((group.least_charges[family.week, family.pattern], block.tours[g, f]))
        return [(rules.in_units(cost), variable) for cost, variable in terms]

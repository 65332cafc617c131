"""All of a person's rules as a graph with resources, in arrays that compiled code can read.

An arc is a *choice*: a duty, or the number of duties plus a day, for that day off. Long counts would multiply the
nodes, so they are resources that a path uses up instead.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from scheduler.arrays import Bools, Floats, Ints

from .automaton import DEAD, unfold
from .availability import Availability
from .duties import OFF
from .kinds import Count, Rule


class Graph(NamedTuple):
    nodes: Ints  # how many on each day, and after the last
    arcs: Ints  # by node: how many
    head: Ints  # by arc
    choice: Ints
    charge: Floats
    to_come: Ints  # by node: the most of the first resource that any path from it uses
    usage: Ints  # by resource and choice
    least: Ints  # by resource
    most: Ints


class Graphs(NamedTuple):
    """Several graphs end to end, and room to work in. Nodes are numbered within their own."""

    graph: Ints  # by group
    first_node: Ints  # by graph and day, with two more at the end
    base: Ints  # by graph: where its nodes begin in the next two
    first_arc: Ints
    to_come: Ints
    head: Ints
    choice: Ints
    charge: Floats
    first_resource: Ints  # by graph
    usage: Ints
    least: Ints
    most: Ints
    to_go: Floats  # by node and use so far of the first resource: the least price of the rest of the path
    low: Ints  # by node: the range of that use
    high: Ints


def is_resource(rule: Rule) -> bool:
    return isinstance(rule, Count) and len(rule.days) > 7 and not (rule.occasions or rule.price or rule.or_none)


def graph_of(rules: Sequence[Rule], free: Availability) -> Graph:
    rules = [rule for rule in rules if rule.binds(free.days)]
    automaton = unfold([rule for rule in rules if not is_resource(rule)], free.days, free.past)
    choices = [np.where(own == OFF, len(free.allowed) + day, own) for day, own in enumerate(free.options)]
    usage, least, most = _resources([r for r in rules if isinstance(r, Count) and is_resource(r)], free, choices)

    nodes = np.array([*map(len, automaton.following), 1])
    first_node, to_come = np.cumsum(nodes) - nodes, [np.zeros(1, np.int64)]
    arcs, heads, taken, charges = [], [], [], []
    for day, (following, charge) in enumerate(zip(automaton.following, automaton.charges, strict=True)):
        tail, column = np.nonzero(following != DEAD)
        arcs.append(np.bincount(tail, minlength=len(following)))
        heads.append(first_node[day + 1] + following[tail, column])
        taken.append(choices[day][column])
        charges.append(charge[tail, column])
    for following, own in zip(reversed(automaton.following), reversed(choices), strict=True):
        to_come.append(((np.append(to_come[-1], 0)[following] + usage[0, own]) * (following != DEAD)).max(axis=1))
    parts = map(np.concatenate, ([*arcs, np.zeros(1, np.int64)], heads, taken, charges, to_come[::-1]))
    return Graph._make([nodes, *parts, usage, least, most])


def packed(graphs: Sequence[Graph], of_group: Sequence[int]) -> Graphs:
    def joined(part: str) -> np.ndarray:
        return np.concatenate([getattr(graph, part) for graph in graphs])

    def firsts(counts: Sequence[int] | Ints) -> Ints:
        return np.append(0, np.cumsum(counts))

    nodes = max(len(graph.arcs) for graph in graphs)
    return Graphs(
        np.array(of_group, np.int64), np.array([firsts(graph.nodes) for graph in graphs]),
        firsts([len(graph.arcs) for graph in graphs]), firsts(joined("arcs")), joined("to_come"), joined("head"),
        joined("choice"), joined("charge"), firsts([len(graph.most) for graph in graphs]), joined("usage"),
        joined("least"), joined("most"), np.empty(max(len(graph.arcs) * (graph.most[0] + 1) for graph in graphs)),
        np.empty(nodes, np.int64), np.empty(nodes, np.int64),
    )  # fmt: skip


def all_paths(graphs: Graphs, group: int, is_open: Bools, most: int) -> Ints | None:
    """The choices of every lawful path that takes only open ones. None if there may be more than `most`."""
    g = graphs.graph[group]
    resources = slice(*graphs.first_resource[g : g + 2])
    usage, least, limit = graphs.usage[resources].T, graphs.least[resources], graphs.most[resources]
    nodes = np.arange(graphs.first_node[g, 1])
    paths = np.zeros((len(nodes), 0), np.int64)
    for _ in range(graphs.first_node.shape[1] - 2):
        first, stop = (graphs.first_arc[graphs.base[g] + nodes + after] for after in (0, 1))
        tails = np.repeat(np.arange(len(nodes)), stop - first)
        arcs = np.arange(len(tails)) + (stop - np.cumsum(stop - first))[tails]
        nodes, paths = graphs.head[arcs], np.column_stack([paths[tails], graphs.choice[arcs]])
        used = usage[paths].sum(axis=1)
        can_end = (used <= limit).all(axis=1) & (used[:, 0] + graphs.to_come[graphs.base[g] + nodes] >= least[0])
        nodes, paths = (part[can_end & is_open[paths[:, -1]]] for part in (nodes, paths))
        if len(paths) > most:
            return None
    return paths


def _resources(counts: Sequence[Count], free: Availability, choices: list[Ints]) -> tuple[Ints, Ints, Ints]:
    """In the largest units that keep them whole. The first has a minimum if any has, and is there even if idle."""
    width = len(free.allowed) + len(choices)
    limits: dict[tuple[int, ...], tuple[int, int]] = {}
    for count in counts:
        usage = np.zeros(width, np.int64)
        for day in count.days:
            usage[choices[day]] = count.letters(free.days[day])
        settled = slice(len(free.allowed), len(free.allowed) + free.past)
        used, usage[settled] = int(usage[settled].sum()), 0
        unit = max(math.gcd(*usage.tolist()), 1)
        least = max(-(-(count.least - used) // unit), 0)
        most = max(min(count.largest(free.days), math.inf if count.most is None else count.most) - used, 0) // unit
        before = limits.get(key := tuple((usage // unit).tolist()), (least, most))
        limits[key] = max(before[0], least), int(min(before[1], most))
    ranked = sorted(limits.items(), key=lambda pair: (-pair[1][0], pair[1][1])) or [((0,) * width, (0, 0))]
    least_of, most_of = np.array([limit for _, limit in ranked], np.int64).T.copy()
    return np.array([usage for usage, _ in ranked], np.int64), least_of, most_of

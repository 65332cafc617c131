"""One person's cheapest horizon at given prices: a shortest path with resources.

Dynamic programming is exact for the graph and its first resource. If its path uses too much of another, those are
tolled as in a Lagrangian relaxation, and a beam of labels that it guides finds a path within all the limits.
"""

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.compiling import compiled

from .graphs import Graphs

MOST_ROUNDS = 12  # of raising tolls, while no lawful path is known
FIRST_TOLL = 0.1  # as a share of the mean price; it doubles in each round


@compiled(error_model="numpy")
def cheapest_path(
    graphs: Graphs, group: int, price: Floats, rate: float, rounds: int, width: int, path: Ints
) -> tuple[float, float]:
    """Write each day's choice to `path`. Return its price (infinite if none is found), and a bound on any path's.

    `price` is by choice, and infinite for one that is ruled out. Charges on arcs count `rate` times.
    """
    g = graphs.graph[group]
    first, stop = graphs.first_resource[g], graphs.first_resource[g + 1]
    _reach(graphs, g, price)
    tolled, arcs = price.copy(), np.zeros(len(path), np.int64)
    best, bound, refund, toll = np.inf, -np.inf, 0.0, FIRST_TOLL * _mean_size(price)
    for turn in range(MOST_ROUNDS):
        _fill_to_go(graphs, g, tolled, rate)
        relaxed = _trace(graphs, g, tolled, rate, arcs)
        if relaxed == np.inf:
            return np.inf, np.inf
        bound, is_lawful = max(bound, relaxed - refund), True
        for resource in range(first + 1, stop):
            is_lawful &= _used(graphs, resource, arcs) <= graphs.most[resource]
        found, passed_over = arcs, -np.inf
        if not is_lawful:
            found = np.zeros(len(path), np.int64)
            passed_over = _beam(graphs, g, price, tolled, rate, width << max(turn - rounds, 0) // 2, found)
        value = 0.0
        for arc in found:
            value += np.inf if arc < 0 else price[graphs.choice[arc]] + rate * graphs.charge[arc]
        if value < best:
            best = value
            for day in range(len(path)):
                path[day] = graphs.choice[found[day]]
        bound = max(bound, min(best, passed_over - refund))
        if is_lawful or best <= bound + 1e-9 * toll or (turn + 1 >= rounds and best < np.inf):
            break
        for resource in range(first + 1, stop):
            if _used(graphs, resource, arcs) > graphs.most[resource]:
                refund += toll * graphs.most[resource]
                for choice in range(len(price)):
                    tolled[choice] += toll * graphs.usage[resource, choice]
        toll *= 2
    return best, min(bound, best)


@compiled(inner=True, allocates=False, error_model="numpy")
def is_path(graphs: Graphs, group: int, path: Ints) -> bool:
    """Whether these choices, one for each day, keep all the rules."""
    g = graphs.graph[group]
    base, start, node, day = graphs.base[g], 0, 0, 0
    while day < len(path) and start < graphs.first_node[g, 1]:
        arc, stop = graphs.first_arc[base + node], graphs.first_arc[base + node + 1]
        while arc < stop and graphs.choice[arc] != path[day]:
            arc += 1
        start, node, day = (start, graphs.head[arc], day + 1) if arc < stop else (start + 1, start + 1, 0)
    is_lawful = day == len(path)
    for resource in range(graphs.first_resource[g], graphs.first_resource[g + 1] if is_lawful else 0):
        used = 0
        for day in range(len(path)):
            used += graphs.usage[resource, path[day]]
        is_lawful &= graphs.least[resource] <= used <= graphs.most[resource]
    return is_lawful


@compiled(inner=True, allocates=False, error_model="numpy")
def _reach(graphs: Graphs, g: int, price: Floats) -> None:
    """Find the use of the first resource with which each node can be reached, and still end within its limits."""
    base, resource, nodes = graphs.base[g], graphs.first_resource[g], graphs.first_node[g, -1]
    low, high, usage = graphs.low, graphs.high, graphs.usage[resource]
    for node in range(nodes):
        low[node], high[node] = (0, 0) if node < graphs.first_node[g, 1] else (graphs.most[resource] + 1, -1)
    for node in range(nodes):
        low[node] = max(low[node], graphs.least[resource] - graphs.to_come[base + node])
        high[node] = min(high[node], graphs.most[resource])
        if low[node] <= high[node]:
            for arc in range(graphs.first_arc[base + node], graphs.first_arc[base + node + 1]):
                head, choice = graphs.head[arc], graphs.choice[arc]
                if price[choice] < np.inf:
                    low[head] = min(low[head], low[node] + usage[choice])
                    high[head] = max(high[head], high[node] + usage[choice])


@compiled(inner=True, allocates=False, error_model="numpy")
def _fill_to_go(graphs: Graphs, g: int, price: Floats, rate: float) -> None:
    base, resource, last = graphs.base[g], graphs.first_resource[g], graphs.first_node[g, -1] - 1
    low, high, to_go, usage, span = (
        graphs.low,
        graphs.high,
        graphs.to_go,
        graphs.usage[resource],
        graphs.most[resource] + 1,
    )
    for node in range(last, -1, -1):
        if low[node] > high[node]:
            continue
        for used in range(low[node], high[node] + 1):
            to_go[node * span + used] = 0.0 if node == last else np.inf
        for arc in range(graphs.first_arc[base + node], graphs.first_arc[base + node + 1]):
            head, choice = graphs.head[arc], graphs.choice[arc]
            if price[choice] < np.inf:
                step, more = price[choice] + rate * graphs.charge[arc], usage[choice]
                begin, end = max(low[node], low[head] - more), min(high[node], high[head] - more) + 1
                # Unsigned places spare the test for a negative index, so that the loop is vectorised.
                here, there = np.uint64(node * span + begin), np.uint64(head * span + begin + more)
                for i in range(np.uint64(max(end - begin, 0))):
                    total = step + to_go[there + i]
                    to_go[here + i] = total if total < to_go[here + i] else to_go[here + i]


@compiled(inner=True, allocates=False, error_model="numpy")
def _to_go(graphs: Graphs, span: int, node: int, used: int) -> float:
    return graphs.to_go[node * span + used] if graphs.low[node] <= used <= graphs.high[node] else np.inf


@compiled(inner=True, allocates=False, error_model="numpy")
def _trace(graphs: Graphs, g: int, price: Floats, rate: float, arcs: Ints) -> float:
    """Write the arcs of the path that dynamic programming has found, and return its price."""
    base, resource = graphs.base[g], graphs.first_resource[g]
    usage, span = graphs.usage[resource], graphs.most[resource] + 1
    node, used, total = 0, 0, np.inf
    for start in range(graphs.first_node[g, 1]):
        if _to_go(graphs, span, start, 0) < total:
            node, total = start, _to_go(graphs, span, start, 0)
    for day in range(len(arcs) if total < np.inf else 0):
        least = np.inf
        for arc in range(graphs.first_arc[base + node], graphs.first_arc[base + node + 1]):
            choice = graphs.choice[arc]
            value = (
                price[choice] + rate * graphs.charge[arc] + _to_go(graphs, span, graphs.head[arc], used + usage[choice])
            )
            if value < least:
                least, arcs[day] = value, arc
        node, used = graphs.head[arcs[day]], used + usage[graphs.choice[arcs[day]]]
    return total


@compiled(inner=True, error_model="numpy")
def _beam(graphs: Graphs, g: int, price: Floats, tolled: Floats, rate: float, width: int, arcs: Ints) -> float:
    """Keep each day's most promising labels. Write the best path, or -1s; return the best promise turned away."""
    base, first, days = graphs.base[g], graphs.first_resource[g], len(arcs)
    resources, span, passed_over = graphs.first_resource[g + 1] - first, graphs.most[first] + 1, np.inf
    width = max(width, graphs.first_node[g, 1])
    node, arc_in, parent = np.zeros((3, days + 1, width), np.int64)
    paid, with_tolls, promise = np.zeros((3, days + 1, width))
    used, trial = np.zeros((days + 1, width, resources), np.int64), np.zeros(resources, np.int64)
    count = graphs.first_node[g, 1]
    for label in range(count):
        node[0, label] = label
    for day in range(1, days + 1):
        labels, count, worst = count, 0, 0
        for label in range(labels):
            tail = base + node[day - 1, label]
            for arc in range(graphs.first_arc[tail], graphs.first_arc[tail + 1]):
                head, choice = graphs.head[arc], graphs.choice[arc]
                so_far = with_tolls[day - 1, label] + tolled[choice] + rate * graphs.charge[arc]
                value = so_far + _to_go(graphs, span, head, used[day - 1, label, 0] + graphs.usage[first, choice])
                fits = value < np.inf
                if count == width and value >= promise[day, worst]:
                    passed_over = min(passed_over, value)
                    continue
                for r in range(resources):
                    trial[r] = used[day - 1, label, r] + graphs.usage[first + r, choice]
                    fits &= trial[r] <= graphs.most[first + r]
                place = _twin(node, used, day, count, head, trial) if fits else -1
                if not fits or (place < count and value >= promise[day, place]):
                    continue
                if place == width:
                    place, passed_over = worst, min(passed_over, promise[day, worst])
                count = max(count, place + 1)
                node[day, place], arc_in[day, place], parent[day, place] = head, arc, label
                paid[day, place] = paid[day - 1, label] + price[choice] + rate * graphs.charge[arc]
                with_tolls[day, place], promise[day, place] = so_far, value
                for r in range(resources):
                    used[day, place, r] = trial[r]
                for other in range(count if count == width else 0):
                    worst = other if other == 0 or promise[day, other] > promise[day, worst] else worst
    label = 0
    for other in range(count):
        label = other if paid[days, other] < paid[days, label] else label
    for day in range(days, 0, -1):
        arcs[day - 1], label = arc_in[day, label] if count else -1, parent[day, label]
    return passed_over


@compiled(inner=True, allocates=False, error_model="numpy")
def _twin(node: Ints, used: Ints, day: int, count: int, head: int, trial: Ints) -> int:
    """The day's label at the same node with the same use of each resource, or else `count`."""
    place = count
    for label in range(count):
        if node[day, label] == head:
            is_same = True
            for r in range(len(trial)):
                is_same &= used[day, label, r] == trial[r]
            place = label if is_same else place
    return place


@compiled(inner=True, allocates=False, error_model="numpy")
def _used(graphs: Graphs, resource: int, arcs: Ints) -> int:
    used = 0
    for arc in arcs:
        used += graphs.usage[resource, graphs.choice[arc]]
    return used


@compiled(inner=True, allocates=False, error_model="numpy")
def _mean_size(price: Floats) -> float:
    total, count = 0.0, 0
    for value in price:
        if 0 < abs(value) < np.inf:
            total, count = total + abs(value), count + 1
    return total / count if count else 1.0

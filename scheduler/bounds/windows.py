"""Valid inequalities over windows of periods, found by projecting a fractional staffing onto a diagram's paths."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.compiling import compiled
from scheduler.model.cuts import Cut

from .diagram import Layer

LEAST_VIOLATION = 2e-3  # people


class _Graph(NamedTuple):
    first_arc: Ints  # by layer
    tail: Ints  # vertices are numbered within their layer
    head: Ints
    amounts: Floats


class Windows:
    """The cuts of one opening."""

    def __init__(self, layers: Sequence[Layer]) -> None:
        self._sums = [layer.sums for layer in layers]
        width = max(map(len, self._sums))
        self._graph = _Graph(
            np.cumsum([0, *(len(layer.tail) for layer in layers)]),
            np.concatenate([layer.tail for layer in layers]),
            np.concatenate([layer.head for layer in layers]),
            np.concatenate([np.pad(layer.amounts, [(0, 0), (0, width - len(layer.sums))]) for layer in layers]),
        )
        self._turn = 0

    def violated(self, columns: Floats, length: int) -> list[Cut]:
        """For windows of `length` layers, the cut that `columns` break most. Long windows take turns."""
        point = np.zeros((len(self._sums), self._graph.amounts.shape[1]))
        for row, sums in zip(point, self._sums, strict=True):
            row[: len(sums)] = [columns[terms].sum() for terms in sums]
        stride, cuts = max(length // 4, 1), []
        self._turn += 1
        for stop in sorted(
            {*range(length + self._turn % stride, len(point), stride), min(length, len(point)), len(point)}
        ):
            first = max(stop - length, 0)
            weights, least = _deepest_cut(self._graph, first, point[first:stop])
            if least - float((weights * point[first:stop]).sum()) > LEAST_VIOLATION:
                cuts.append(self._cut(first, weights, least))
        return cuts

    def _cut(self, first: int, weights: Floats, least: float) -> Cut:
        terms: dict[int, float] = defaultdict(float)
        for sums, row in zip(self._sums[first:], weights.tolist(), strict=False):
            for columns, weight in zip(sums, row, strict=False):
                for column in columns if weight > 0 else ():
                    terms[column] += weight
        return Cut(np.array(list(terms)), np.array(list(terms.values())), least * (1 - 1e-9))


@compiled()
def _deepest_cut(graph: _Graph, first: int, point: Floats) -> tuple[Floats, float]:
    """Weights of at most 1, and the least weighted sum on any path. Frank-Wolfe steps choose the weights."""
    most_paths = min(12 + 3 * point.size, 80)
    paths, shares = np.zeros((most_paths, point.size)), np.zeros(most_paths)
    target = point.ravel()
    best, best_least, best_depth = np.zeros(point.size), 0.0, 0.0
    weights, mixture = np.ones(point.size), np.zeros(point.size)
    for count in range(1, most_paths + 1):
        least = _shortest_path(graph, first, weights.reshape(point.shape), paths[count - 1].reshape(point.shape))
        depth = (least - (weights * target).sum()) / np.sqrt((weights**2).sum())
        if depth > best_depth:
            best, best_least, best_depth = weights, least, depth
        if count == 1:
            shares[0], mixture = 1.0, paths[0].copy()
        _approach(paths[:count], shares[:count], mixture, target)
        weights = np.maximum(mixture - target, 0.0)
        distance = np.sqrt((weights**2).sum())
        if distance < LEAST_VIOLATION or best_depth > 0.9 * distance:
            break
        weights /= weights.max()
        weights[weights < 1e-3] = 0.0
    return best.reshape(point.shape), best_least


@compiled(fastmath=True)
def _approach(paths: Floats, shares: Floats, mixture: Floats, target: Floats) -> None:
    """Shift shares between the paths, so that their mixture exceeds the target as little as it can."""
    for _ in range(60):
        best, worst, lowest, highest, excess = 0, 0, np.inf, -np.inf, 0.0
        for path in range(len(paths)):
            slope = 0.0
            for i in range(len(target)):
                slope += paths[path, i] * max(mixture[i] - target[i], 0.0)
            if slope < lowest:
                best, lowest = path, slope
            if shares[path] > 0 and slope > highest:
                worst, highest = path, slope
        length = 1e-12
        for i in range(len(target)):
            excess += max(mixture[i] - target[i], 0.0) ** 2
            if mixture[i] > target[i] or paths[best, i] > paths[worst, i]:
                length += (paths[best, i] - paths[worst, i]) ** 2
        if highest - lowest < 0.005 * excess + 1e-9:
            return
        step = min((highest - lowest) / length, shares[worst])
        shares[best] += step
        shares[worst] -= step
        for i in range(len(target)):
            mixture[i] += step * (paths[best, i] - paths[worst, i])


@compiled()
def _shortest_path(graph: _Graph, first: int, weights: Floats, path: Floats) -> float:
    """The least weighted sum over the layers from `first` on, from any vertex to any. Its amounts go in `path`."""
    layers = len(weights)
    begin, end = graph.first_arc[first], graph.first_arc[first + layers]
    widest = max(graph.tail[begin:end].max(), graph.head[begin:end].max()) + 1
    distance, via = np.full((layers + 1, widest), np.inf), np.zeros((layers + 1, widest), np.int64)
    distance[0] = 0.0
    for layer in range(layers):
        for arc in range(graph.first_arc[first + layer], graph.first_arc[first + layer + 1]):
            reached = distance[layer, graph.tail[arc]]
            for i in range(weights.shape[1]):
                reached += weights[layer, i] * graph.amounts[arc, i]
            if reached < distance[layer + 1, graph.head[arc]]:
                distance[layer + 1, graph.head[arc]], via[layer + 1, graph.head[arc]] = reached, arc
    vertex = np.argmin(distance[layers])
    least = distance[layers, vertex]
    for layer in range(layers, 0, -1):
        for i in range(weights.shape[1]):
            path[layer - 1, i] = graph.amounts[via[layer, vertex], i]
        vertex = graph.tail[via[layer, vertex]]
    return least

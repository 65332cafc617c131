"""Valid inequalities over windows of periods, found by projecting a fractional staffing onto a diagram's paths."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.model.cuts import Cut

from .layers import Layer
from .pooling import clusters, least_of
from .projection import LEAST_VIOLATION, Graph, deepest_cut

OVERLAP = 3  # windows that cover each layer


class Windows:
    """The cuts of one opening."""

    def __init__(self, layers: Iterable[Layer]) -> None:
        self._sums, arcs, amounts = [], [], []
        first_vertex, first_arc, first_kind = [0, 1], [0], [0]
        for layer in layers:
            least, kind = _kinds(layer.amounts)
            arcs.append(np.array([layer.tail + first_vertex[-2], layer.head + first_vertex[-1], kind], np.uint32))
            self._sums.append(layer.sums)
            amounts.append(least)
            first_vertex.append(first_vertex[-1] + int(layer.head.max()) + 1)
            first_arc.append(first_arc[-1] + len(kind))
            first_kind.append(first_kind[-1] + len(least))
        table = np.zeros((max(map(len, self._sums)), first_kind[-1]))
        for first, rows in zip(first_kind, amounts, strict=False):
            table[: rows.shape[1], first : first + len(rows)] = rows.T
        self._graph = Graph(np.array(first_vertex), np.array(first_arc), np.array(first_kind), np.hstack(arcs), table)
        self._paths: dict[tuple[int, int], Floats] = {}  # by window: those that were nearest to the last point
        self.arcs_followed = 0

    def violated(self, columns: Floats, length: int) -> list[Cut]:
        """For windows of `length` layers that overlap, the cut that `columns` break most."""
        point = np.zeros((len(self._sums), len(self._graph.amounts)))
        for row, sums in zip(point, self._sums, strict=True):
            row[: len(sums)] = [sum(columns[term] for term in terms) for terms in sums]
        cuts = []
        for stop in [*range(length, len(point), max(length // OVERLAP, 1)), len(point)]:
            first = max(stop - length, 0)
            target = point[first:stop].ravel()
            known = self._paths.get((first, stop), np.zeros((0, len(target))))
            weights, least, self._paths[first, stop], searches = deepest_cut(self._graph, first, target, known)
            self.arcs_followed += searches * int(self._graph.first_arc[stop] - self._graph.first_arc[first])
            if least - float(weights @ target) > LEAST_VIOLATION:
                cuts.append(self._cut(first, weights.reshape(stop - first, -1), least))
        return cuts

    def _cut(self, first: int, weights: Floats, least: float) -> Cut:
        terms: dict[int, float] = defaultdict(float)
        for sums, row in zip(self._sums[first:], weights.tolist(), strict=False):
            for columns, weight in zip(sums, row, strict=False):
                for column in columns if weight > 0 else ():
                    terms[column] += weight
        return Cut(np.array(list(terms), np.int64), np.array(list(terms.values())), least * (1 - 1e-9))


def compile_windows() -> None:
    """Have the compiled code made or loaded now, by a diagram of one arc."""
    tails, tail = np.ones((1, 1)), np.zeros(1, np.int64)
    head = clusters(tails, np.ones(1), tail, 1)
    Windows([Layer([[0]], tail, head, least_of(tails, head))]).violated(np.ones(1), 1)


def _kinds(amounts: Floats) -> tuple[Floats, Ints]:
    """The distinct rows, and which each is. A hash tells them apart, and any that it confuses get their least."""
    distinct, kind = np.unique(amounts @ np.sqrt(np.arange(amounts.shape[1]) + np.pi), return_inverse=True)
    least = np.full((amounts.shape[1], len(distinct)), np.inf)
    for of_kinds, of_arcs in zip(least, amounts.T, strict=True):
        np.minimum.at(of_kinds, kind, of_arcs)
    return least.T, kind

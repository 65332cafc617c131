"""Many distributions through the same periods, for the work of a few.

The queue is linear in the distribution that it starts from. So if each of many is nearly a combination of a few,
only those few need be run. docs/bounds.md shows how the remainder is kept on the safe side.
"""

from collections.abc import Callable

import numpy as np

from scheduler.arrays import Floats, Ints

from .pooling import chances_of, tails_of

NEAR = 1e-3  # in each tail of the most important rows; an arc's share of late customers may then be this much too low
QUADRATURE = 1e-5  # of a measure: the evaluator's error, which large weights could magnify
NEGLIGIBLE = 1e-13
RARE = 1e-4  # longer queues than this tail are cut short, which only lowers them; they would double the kernel's work

# A distribution to the one that it leaves, and its usage of each limit by period.
Run = Callable[[Floats], tuple[Floats, Floats]]


class Batch:
    def __init__(self, tails: Floats, importance: Floats, is_linear: bool) -> None:
        """`is_linear` says that every usage is a mean over the starting distribution, and rises with it."""
        self.size, self._starts = len(tails), [_distribution(row) for row in tails]
        self._basis, self._weights = self._starts, np.eye(len(tails))
        if is_linear and len(tails) > 3:
            rows, weights = _interpolation(tails, (importance / importance.max()) ** 2)
            excess = np.maximum(weights @ tails[rows] - tails, 0).max(axis=1)
            # Moving this much from the highest number to the lowest puts each combination below its distribution.
            lowest, highest = np.zeros(int((tails.min(axis=0) > 1 - 1e-11).sum())), np.zeros(tails.shape[1])
            lowest[-1] = highest[-1] = 1.0
            self._basis = [*(self._starts[row] for row in rows), lowest, highest]
            self._weights = np.column_stack([weights, excess, -excess])

    def run(self, run: Run, rows: Ints) -> tuple[Floats, Floats]:
        """For each of these rows, tails below those of the distribution that it leaves, and its least usage."""
        if len(rows) > len(self._basis):
            tails, usage = _each(run, self._basis)
            if np.isfinite(usage).all():
                weights = self._weights[rows]
                least = np.tensordot(weights - QUADRATURE * np.abs(weights), usage, 1)
                return weights @ tails, np.maximum(least, 0)
        return _each(run, [self._starts[row] for row in rows])


def stacked(blocks: list[Floats]) -> Floats:
    """Rows of tails, padded to one length."""
    whole, first = np.zeros((sum(map(len, blocks)), max(block.shape[1] for block in blocks))), 0
    for block in blocks:
        whole[first : first + len(block), : block.shape[1]] = block
        first += len(block)
    return whole


def tidied(tails: Floats) -> Floats:
    """The tails of real distributions. Whatever lies above a row is at least as likely to reach any lower number."""
    tails = np.maximum.accumulate(tails.clip(0, 1)[:, ::-1], axis=1)[:, ::-1]
    tails[:, 0] = 1.0
    tails[tails < RARE] = 0.0
    return tails[:, : int(tails.any(axis=0).sum())]


def _distribution(tails: Floats) -> Floats:
    chances = chances_of(tails[: int((tails > NEGLIGIBLE).sum())])
    return np.where(chances > NEGLIGIBLE / 10, chances, 0.0)  # less is rounding, and would widen the kernel's window


def _each(run: Run, starts: list[Floats]) -> tuple[Floats, Floats]:
    ends, usage = zip(*map(run, starts), strict=True)
    return stacked([tails_of(end)[None] for end in ends]), np.array(usage)


def _interpolation(tails: Floats, importance: Floats) -> tuple[list[int], Floats]:
    """A few rows, and weights that add up to 1 with which they come `NEAR` each row. Pivoted Gram-Schmidt."""
    rows = [int(importance.argmax())]
    left = tails - tails[rows]
    weights = np.zeros((len(tails), len(tails)))
    weights[:, 0] = 1.0
    while (errors := np.abs(left).max(axis=1) * importance).max() > NEAR:
        row = int(errors.argmax())
        shares = left @ left[row] / (left[row] @ left[row])
        # What is left of that row is the row itself, less its combination so far.
        weights += np.outer(shares, (np.arange(len(tails)) == len(rows)) - weights[row])
        left -= np.outer(shares, left[row])
        rows.append(row)
    return rows, weights[:, : len(rows)]

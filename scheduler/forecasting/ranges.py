"""The range in which an interval's count is likely to fall."""

import numpy as np

from scheduler.arrays import Floats

TAIL = 0.1


def count_range(mean: Floats, error: Floats) -> tuple[Floats, Floats]:
    """The 10% and 90% points of a Poisson count whose rate has this mean and error (a negative binomial).

    Counts are whole, so each end is the one that leaves the share beyond it nearest to a tenth.
    """
    from scipy.special import betainc, nbdtrik  # slow to import

    size = 1 / np.maximum(error**2, 1e-6)
    chance = size / (size + np.maximum(mean, 1e-6))

    def at_most(count: Floats) -> Floats:
        return np.where(count < 0, 0, betainc(size, np.maximum(count, 0) + 1, chance))

    def nearest(share: float) -> Floats:
        above = np.where(chance**size >= share, 0, np.ceil(nbdtrik(share, size, chance)))
        return above - (share - at_most(above - 1) < at_most(above) - share)

    high = np.maximum(nearest(1 - TAIL), 0)
    return np.minimum(nearest(TAIL) + 1, high), high

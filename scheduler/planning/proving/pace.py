"""A diagram gives no cut until it is whole, so on a slow or busy machine it narrows in order to end in time."""

import time
from collections.abc import Callable, Iterator
from itertools import repeat

CHECKS = 20  # of the clock, in one diagram
LEAST_SHARE = 1 / 4  # of the width; a layer's matrices cost the same at any, so narrowing saves ever less


def paced_widths(widest: int, layers: int, seconds: float, now: Callable[[], float] = time.monotonic) -> Iterator[int]:
    """A width for each layer as it is begun, such that so many `layers` take about `seconds` at most. It never ends."""
    yield widest  # the first layer may have to compile
    width, stretch, checked = widest, max(layers // CHECKS, 1), now()
    ends = checked + seconds
    for left in range(layers - 1 - stretch, 0, -stretch):
        yield from repeat(width, stretch)
        before, checked = checked, now()
        to_spare = (ends - checked) / left / max((checked - before) / stretch, 1e-9)
        width = round(min(max(width * to_spare, LEAST_SHARE * widest), widest))
    yield from repeat(width)

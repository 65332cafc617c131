"""Long searches are generators, which pause after each step and return their result."""

from collections.abc import Callable, Generator
from typing import TypeVar

Step = TypeVar("Step")
Report = TypeVar("Report")
Result = TypeVar("Result")


def relay(steps: Generator[Step, None, Result], report: Callable[[Step], Report]) -> Generator[Report, None, Result]:
    while True:
        try:
            step = next(steps)
        except StopIteration as end:
            return end.value
        yield report(step)


def finish(steps: Generator[Step, None, Result]) -> Result:
    while True:
        try:
            next(steps)
        except StopIteration as end:
            return end.value

"""Stopping on the gap, in a way that doesn't depend on which process happens to run faster."""

from collections import deque
from collections.abc import Iterator

from scheduler.planning.result import Stop
from scheduler.processes.streams import Stream

from .best_known import BestKnown
from .updates import Effort, Update


class Feed:
    """One stream's updates, each stamped with the work that it had done by then."""

    def __init__(self, stream: Stream[Update]) -> None:
        self.stream = stream
        self.waiting: deque[Update] = deque()  # received, but not yet in their turn
        self.effort = Effort()  # as of the last one received

    @property
    def holds_up_others(self) -> bool:
        return not self.waiting and not self.stream.has_ended

    def receive(self, seconds: float) -> list[Update]:
        updates = self.stream.receive(seconds)
        self.waiting += updates
        self.effort = updates[-1].effort if updates else self.effort
        return updates


def in_turn(feeds: list[Feed]) -> Iterator[Update]:
    """The updates received so far that no feed can still precede, in order of work done."""
    while not any(feed.holds_up_others for feed in feeds):
        waiting = [feed.waiting for feed in feeds if feed.waiting]
        if not waiting:
            return
        yield min(waiting, key=lambda updates: updates[0].effort.work).popleft()


class GapCriterion:
    """Met once the gap is closed that far, or once the target is proven out of reach and that is explained."""

    def __init__(self, feeds: list[Feed], gap: float) -> None:
        self._feeds, self._gap = feeds, gap
        self.known = BestKnown()  # from the updates whose turn has come

    def met(self) -> Stop | None:
        known = self.known
        for update in in_turn(self._feeds):
            known.take(update)
            if known.is_within(0) or (known.is_impossible and known.diagnosed):
                return "proof"
            if known.is_within(self._gap):
                return "gap"
        return None

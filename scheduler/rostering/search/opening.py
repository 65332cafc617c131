"""At equal cost, nobody works while the place is closed."""

import numpy as np

from scheduler.model.linearisation import requirement_linearisation
from scheduler.rostering.draft import OFF, Draft
from scheduler.rostering.rules import Rules

from .local import Search


def closed_periods(rules: Rules, draft: Draft) -> int:
    return int(rules.duties.closed[draft.duty[draft.duty != OFF]].sum())


def into_opening_hours(rules: Rules, draft: Draft) -> Draft | None:
    """A draft with less work while closed, no fewer people while open, and no more cost; if one is readily found."""
    duties = rules.duties
    least = np.full((draft.duty.shape[1], rules.covers.shifts), duties.periods)
    np.minimum.at(least, (duties.day, duties.shift), duties.closed)
    worked = draft.duty[draft.duty != OFF]
    is_on_closed_day = ~np.isin(duties.day[worked], list(rules.model.open_days))
    if not ((duties.closed[worked] > least[duties.day[worked], duties.shift[worked]]) | is_on_closed_day).any():
        return None
    search, moved, columns = Search(rules), draft.copy(), draft.columns(rules)
    search.settle(moved, requirement_linearisation(columns, [columns[: duties.periods] * rules.model.demand.open]))
    is_no_dearer = search.is_within(moved, (draft.cost(rules), np.inf))
    return moved if is_no_dearer and closed_periods(rules, moved) < closed_periods(rules, draft) else None

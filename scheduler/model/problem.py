"""The whole problem: settings, with the files that they name already read."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from scheduler.arrays import Bools, Floats, Ints
from scheduler.errors import InputError

from .cover import CoverLimits, premium_factors
from .demand import Demand
from .forecast import DEFAULT_CONFIDENCE, Forecast
from .names import fold
from .people import Person, falls_on
from .roster import Roster
from .settings import Operation, Settings
from .target import Target
from .timeline import Timeline
from .work import Contract, Shift


@dataclass(frozen=True, eq=False)
class Model:
    settings: Settings
    timeline: Timeline
    demand: Demand  # with a forecast, at the planned rate
    people: tuple[Person, ...] | None = None  # None: the plan chooses the headcount
    previous: Roster = ()  # shifts before the horizon, from which rest counts
    published: Roster | None = None  # the roster to re-plan from
    kept: Roster = ()  # the published shifts that began before `kept_until`
    kept_until: int = 0
    source: str = "model"  # the model file's name, for messages
    notes: tuple[str, ...] = ()  # how the files were read
    warnings: tuple[str, ...] = ()
    digests: dict[str, str] = field(default_factory=dict)  # SHA-256 of each file read, by name
    forecast: Forecast | None = None  # None: the demand is taken as exact
    hired: tuple[Person, ...] = ()  # without `people`: those already taken on, with their pins and absences
    # The minimums in each file that a cover names:
    required_by_period: dict[str, Ints] = field(default_factory=dict)
    required_by_day: dict[str, Ints] = field(default_factory=dict)

    @property
    def target(self) -> Target:
        if self.settings.target is None:
            self.require_queue()
            raise InputError(f'{self.source}: no target; add [target] with service_level = 0.8 and within = "20 s"')
        return self.settings.target

    @property
    def has_queue(self) -> bool:
        return self.settings.has_demand or not self.settings.is_cover_only

    def require_queue(self) -> None:
        if not self.has_queue:
            raise InputError(
                f"{self.source}: this command needs a queue, and the model has only covers; use plan or evaluate, "
                'or add file = "demand.csv" under [demand], and a [target]'
            )

    @property
    def operation(self) -> Operation:
        return self.settings.operation

    @property
    def confidence(self) -> float:
        return self.settings.target.confidence if self.settings.target else DEFAULT_CONFIDENCE

    def at_confidence(self, confidence: float) -> "Model":
        """The same problem, planned for another confidence."""
        target = self.target.model_copy(update={"confidence": confidence})
        demand = replace(self.demand, arrivals=self.forecast.planned(confidence)) if self.forecast else self.demand
        return replace(self, settings=self.settings.model_copy(update={"target": target}), demand=demand)

    @property
    def on_the_books(self) -> tuple[Person, ...]:
        """Without `people`, those who stay in any roster, each for all their days. The plan hires the rest."""
        published = {shift.person: Person(shift.person, shift.contract) for shift in self.published or ()}
        return tuple((published | {person.name: person for person in self.hired}).values())

    @cached_property
    def shifts(self) -> dict[str, Shift]:
        return {shift.name: shift for shift in self.settings.shift}

    @cached_property
    def contracts(self) -> dict[str, Contract]:
        return {contract.name: contract for contract in self.settings.contract}

    @property
    def step(self) -> float:
        """The seconds for which demand is constant."""
        return self.timeline.period / self.demand.arrivals.shape[1]

    @property
    def patience_rate(self) -> float:
        patience = self.settings.demand.patience
        return 1 / patience.mean if patience else 0.0

    @cached_property
    def following(self) -> Ints:
        """The period that each period's queue runs on into, or -1 where the place closes."""
        is_open = self.demand.open
        following = np.roll(np.arange(len(is_open)), -1)
        following[~(is_open & np.roll(is_open, -1))] = -1
        if not self.operation.cyclic:
            following[-1] = -1
        return following

    @cached_property
    def continues(self) -> Bools:
        """Whether each period inherits a queue from the one before."""
        return np.roll(self.following >= 0, 1)

    @cached_property
    def openings(self) -> list[Ints]:
        """The periods of each opening, in order. A cyclic horizon that never closes is one opening."""
        firsts = np.flatnonzero(self.demand.open & ~self.continues)
        if not len(firsts):
            return [np.flatnonzero(self.demand.open)]
        lasts, periods = np.flatnonzero(self.demand.open & (self.following < 0)), self.timeline.periods
        return [(first + np.arange(((lasts - first) % periods).min() + 1)) % periods for first in firsts]

    @property
    def never_closes(self) -> bool:
        return bool(self.continues.all())

    @cached_property
    def to_plan(self) -> Bools:
        """The open periods that are not yet past. Targets and `min_staff` apply to these."""
        return self.demand.open & (np.arange(self.timeline.periods) * self.timeline.period >= self.kept_until)

    @cached_property
    def open_days(self) -> frozenset[int]:
        return frozenset(self.timeline.day_of_period[self.demand.open].tolist())

    @cached_property
    def covers(self) -> tuple[CoverLimits, ...]:
        """Each holds only where the place is open, and the roster can still change."""
        timeline, covers = self.timeline, []
        for number, rule in enumerate(self.settings.cover, 1):
            applies = self.to_plan & (rule.when.periods(timeline, self.operation.cyclic) if rule.when else True)
            if rule.shift:
                applies = np.bincount(timeline.day_of_period[applies], minlength=timeline.days) > 0
                applies &= self._can_still_start(self.shifts[rule.shift])
            required = self.required_by_day if rule.shift else self.required_by_period
            covers.append(CoverLimits.of(number, rule, applies, required[rule.file] if rule.file else rule.min or 0))
        return tuple(covers)

    def _can_still_start(self, shift: Shift) -> Bools:
        latest, days = max(shift.start_clocks(self.timeline.period)), range(self.timeline.days)
        return np.array([not self.kept_until or self.timeline.at(day, latest) >= self.kept_until for day in days])

    @cached_property
    def pay_factors(self) -> Floats:
        """What premiums multiply pay by in each period, to two days past the horizon."""
        return premium_factors(self.settings.premium, self.timeline, self.operation.cyclic)

    @cached_property
    def people_by_name(self) -> dict[str, Person]:
        return {person.name: person for person in self.people or ()}

    def has_skill(self, skill: str | None, contract: str, person: str | None = None) -> bool:
        """Everyone has the skill None."""
        own = self.people_by_name[person].skills if person in self.people_by_name else ()
        return skill is None or fold(skill) in map(fold, own + self.contracts[contract].skills)

    def leave_days(self, person: Person) -> frozenset[int]:
        """The days of the horizon that are paid leave, whether the place is open or not."""
        dates = enumerate(map(self.timeline.date, range(self.timeline.days)))
        return frozenset(day for day, date in dates if any(falls_on(leave.when, date) for leave in person.paid_leave))

    def busy_periods(self, person: Person) -> Bools:
        """The periods that overlap one of the person's meetings."""
        if person.busy is None:
            return np.zeros(self.timeline.periods, bool)
        return person.busy.periods(self.timeline, self.operation.cyclic)

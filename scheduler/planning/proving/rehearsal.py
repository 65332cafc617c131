"""A quick stand-in for a program that takes seconds to solve, on which to gather cuts.

They come from the real model's diagrams, so are valid wherever they were found. The stand-in's cost is no bound.
"""

from dataclasses import replace

from scheduler.model import Contract, Model
from scheduler.rostering.program import Program
from scheduler.rostering.rules import Rules


def stand_in(model: Model, going_off: bool) -> Program:
    """The same shifts and rates of pay, each shift worked by someone who is hired for it alone."""
    settings = model.settings
    casual = tuple(
        Contract(name=contract.name, shifts=contract.shifts, days=1, hourly_cost=contract.hourly_cost)
        for contract in settings.contract
    )
    shifts = tuple(shift.model_copy(update={"not_followed_by": ()}) for shift in settings.shift)
    settings = settings.model_copy(update={"contract": casual, "shift": shifts, "cover": (), "people": None})
    return Program(Rules(replace(model, settings=settings, people=None, hired=())), going_off)

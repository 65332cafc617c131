"""`scheduler forecast`, as a function."""

from pathlib import Path

from scheduler.errors import InputError
from scheduler.forecasting import Prediction
from scheduler.model import Model
from scheduler.reading import read_model
from scheduler.reporting.forecast import write_forecast


def forecast(
    model: str | Path | Model, *, out: str | Path | None = None, demand: str | Path | None = None
) -> Prediction:
    """The arrivals and handle time of the horizon, from `demand.history`. The model needs no shifts."""
    problem = read_model(model, demand)
    if (prediction := Prediction.of(problem)) is None:
        raise InputError(
            f"{problem.source}: no demand.history to forecast from; name past arrivals under [demand], as in "
            'history = "calls.csv", in place of a file that is taken as exact'
        )
    if out is not None:
        write_forecast(prediction, out)
    return prediction

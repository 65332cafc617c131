"""`scheduler forecast`."""

from . import console
from .options import DEFAULT_MODEL, DEFAULT_OUT, DemandFile, ModelFile, Out
from .progress import status


def forecast(model: ModelFile = DEFAULT_MODEL, out: Out = DEFAULT_OUT, demand: DemandFile = None) -> None:
    """Forecast the horizon from the model's history, and say what it shows.

    The model needs no shifts. Exits 2 on bad input.
    """
    with status("Forecasting"):
        from scheduler.commands.forecast import forecast as predict
        from scheduler.reporting.forecast import forecast_answer

        prediction = predict(model, out=out, demand=demand)
    console.show_reading(prediction.model)
    console.show_answer(forecast_answer(prediction))
    console.show_written(out)

"""A forecast again, from the rows that have come since the horizon began."""

from dataclasses import replace

from scheduler.model import Model
from scheduler.reading.findings import Findings
from scheduler.reading.horizon import model_of

from .demand import forecast_demand
from .past import exports_of


def reforecast(model: Model, until: int) -> Model:
    """The model with its demand updated by the history's rows before the time `until`. One without a history stays."""
    before = model.forecast
    if before is None or before.basis is None or before.basis.until == until:
        return model
    timeline, findings, exports = model.timeline, Findings(), exports_of(model)
    demand, forecast = forecast_demand(exports, model.settings, timeline, model.source, findings, until)
    updated = model_of(model.settings, timeline, demand, model.source, findings, forecast)
    after = updated.forecast
    assert after is not None and after.basis is not None
    if after.basis.last_day < timeline.start:
        note = (
            f"{exports.series.file} has no rows from {timeline.start} to {timeline.text(until)}, so the forecast is "
            "as it was. To update it, add the newest export to demand.history."
        )
        before = replace(before, basis=replace(before.basis, until=until))
        return replace(model, forecast=before, notes=(*model.notes, note))
    ahead = slice(-(-until // timeline.period), None)
    was, now = before.mean[ahead].sum(), after.mean[ahead].sum()
    change = f", {abs(now / was - 1):.1%} {'more' if now > was else 'fewer'} than before" if was else ""
    note = f"Forecast again with the rows up to {timeline.text(until)}: {now:,.0f} arrivals are still to come{change}."
    aside = [text for text in after.basis.lessons.set_aside if text[:10] >= f"{timeline.start}"]
    notes = (*model.notes, note, *(f"Set aside {text}." for text in aside))
    return replace(model, demand=updated.demand, forecast=after, notes=notes)

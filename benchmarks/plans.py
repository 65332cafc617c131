"""Cost and proven gap on the real models, beside Erlang staffing under the same rules."""

from benchmarks.runs import COLUMNS, NO_DATA, SHARED, model_text, run_plan, table, warm_up

WEEKS = {
    "bank": ["2003-03-03", "2003-05-26"],  # the second has a public holiday
    "bank-impatient": ["2003-03-03"],
    "contact-centre": ["2022-12-05"],
    "emergency": ["2017-10-02", "2017-07-03"],
    "emergency-named": ["2017-10-02"],
    "bank-history": ["2003-10-20"],
    "emergency-history": ["2017-12-11"],
}
OWN_FORECAST = {"days": "7\nforecast_error = 0.05", "service_level": "0.8\nconfidence = 0.9"}


def run() -> str:
    if not SHARED.is_dir():
        return NO_DATA
    warm_up()
    models = {f"{name}, {week}": model_text(name, start=week) for name, weeks in WEEKS.items() for week in weeks}
    models["contact-centre, 5% error at 90%"] = model_text("contact-centre", **OWN_FORECAST)
    rows = []
    for name, text in models.items():
        result = run_plan(text)
        erlang = result.summary["erlang"]
        ratio = erlang and f"{erlang['cost'] / result.summary['cost']:.3f}, misses {erlang['periods_short']}"
        rows.append([name, *result.cells(), ratio or "–"])
    return table(["Model and week", *COLUMNS, "Erlang's cost ÷ ours"], rows)


if __name__ == "__main__":
    print(run())

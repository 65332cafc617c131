"""The proven gap under other targets, short limits and poor conditions."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from unittest.mock import patch

import psutil

from benchmarks.runs import COLUMNS, NO_DATA, SHARED, model_text, run_plan, table, warm_up


@contextmanager
def cold_cache() -> Iterator[None]:
    with tempfile.TemporaryDirectory() as folder, patch.dict(os.environ, NUMBA_CACHE_DIR=folder):
        yield


@contextmanager
def one_core() -> Iterator[None]:
    process = psutil.Process()
    cores = process.cpu_affinity()
    process.cpu_affinity(cores[:1])
    try:
        yield
    finally:
        process.cpu_affinity(cores)


def run() -> str:
    if not SHARED.is_dir():
        return NO_DATA
    warm_up()
    runs = {
        f"{name}, {seconds} s": run_plan(model_text(name), "--time-limit", seconds)
        for name in ("bank", "contact-centre")
        for seconds in ("10", "30")
    }
    for name, conditions in {"nothing compiled": cold_cache, "one core": one_core}.items():
        with conditions():
            runs[f"bank, 10 s, {name}"] = run_plan(model_text("bank"), "--time-limit", "10")
    models = {
        "bank, 80% a day and 50% a period": model_text("bank-daily"),
        "bank, 80% a week and 50% a period": model_text("bank-daily", over='"week"'),
        "emergency, per period": model_text("emergency", over='"period"'),
        "emergency, 15-minute periods": model_text("emergency", period='"15 min"'),
        "emergency, `finish`": model_text("emergency", cyclic='true\nend_of_shift = "finish"'),
    }
    runs |= {name: run_plan(text) for name, text in models.items()}
    return table(["Model", *COLUMNS], [[name, *result.cells()] for name, result in runs.items()])


if __name__ == "__main__":
    print(run())

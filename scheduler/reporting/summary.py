"""summary.json: what every command's has in common."""

from __future__ import annotations

import dataclasses
import json
import math
import platform
from collections.abc import Mapping
from functools import cache
from importlib import metadata
from os import PathLike, fspath
from typing import TYPE_CHECKING, Any

import numpy as np

from .performance import neglected_periods, overall, short_ranges

if TYPE_CHECKING:
    from scheduler.model import Model
    from scheduler.staffing.coverage import Coverage

FORMAT = 1
_LIBRARIES = ("numpy", "scipy", "numba", "pyomo", "highspy")


def summary_text(command: str, model: Model | None, fields: Mapping[str, Any]) -> str:
    """The command's own fields, then what it takes to repeat the run. Strict JSON: NaN and infinity become null."""
    summary = {"format": FORMAT, "command": command, **fields}
    if model is not None:
        timeline = model.timeline
        summary |= {
            "model": model.source,
            "horizon": {"start": timeline.start, "days": timeline.days, "period_seconds": timeline.period},
            "settings": model.settings.model_dump(mode="json", exclude_none=True),
            "sha256": model.digests,
            "notes": model.notes,
            "warnings": model.warnings,
        }
    summary["versions"] = versions()
    return json.dumps(_plain(summary), indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def service_fields(coverage: Coverage) -> dict[str, Any]:
    """Whether the target is met, where it is not, and the service over the whole horizon."""
    model, service = coverage.model, coverage.service
    text = model.timeline.text
    return {
        "meets_target": service.meets_target,
        "periods": model.demand.open.sum(),
        "periods_short": service.short.sum(),
        "short": [
            {"start": text(span.begin), "end": text(span.end), "misses": span.keys} for span in short_ranges(coverage)
        ],
        "periods_neglected": neglected_periods(coverage).sum(),
        "overloaded": service.overloaded,
        "service": overall(coverage) if model.has_queue else None,
        "truncation_error": service.truncation_error,
    }


@cache
def versions() -> dict[str, str | None]:
    found = {"scheduler": _version("shift-scheduler"), "python": platform.python_version()}
    return found | {name: _version(name) for name in _LIBRARIES}


def _version(distribution: str) -> str | None:
    try:
        return metadata.version(distribution)
    except metadata.PackageNotFoundError:
        return None


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        value = dataclasses.asdict(value)
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, PathLike):
        return fspath(value)
    return value if value is None or isinstance(value, str | int) else str(value)

"""Plans of real weeks, held to the independent check that comes with their data."""

import subprocess
import sys

import pytest
from builders import SHARED, needs_shared

import scheduler


@pytest.mark.slow
@needs_shared
@pytest.mark.parametrize(
    ("name", "gap", "most"),
    [
        ("bank", 0.005, 329_000),
        ("bank-impatient", 0.1, 378_000),
        ("contact-centre", 0.02, 414_000),
        ("emergency", 0.2, 180_000),
        ("emergency-named", 0.2, 186_000),
    ],
)
def test_the_check_finds_no_fault(tmp_path, name, gap, most):
    model = SHARED / "models" / f"{name}.toml"
    plan = scheduler.plan(model, out=tmp_path, gap=gap, time_limit=600)
    assert plan.gap <= gap and plan.cost <= most
    check = subprocess.run(
        [sys.executable, "-B", SHARED / "check" / "check_plan.py", model, tmp_path], capture_output=True, text=True
    )
    assert check.returncode == 0, check.stdout + check.stderr
    score = scheduler.evaluate(model, tmp_path / "roster.csv")
    assert (score.cost, score.broken_rules, score.coverage.service.meets_target) == (plan.cost, (), True)

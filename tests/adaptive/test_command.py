import json
import re
import tomllib

import numpy as np
import pandas as pd
import pytest
from builders import PROJECT, SHARED, needs_shared
from counters import counter
from typer.testing import CliRunner

import scheduler
from scheduler.cli.app import app
from scheduler.reporting.thresholds import MOST_STEPS, Rules

EXAMPLE = PROJECT / "models" / "post-office.toml"
COSTS = "[adaptive]\nserver_cost = 20\nwaiting_cost = 15\nmax_staff = 8\n"


def write_model(folder, tables=COSTS, demand=""):
    rows = [
        f"2026-01-05 {9 + n // 4:02}:{15 * (n % 4):02},{arrivals}" for n, arrivals in enumerate([8, 12, 20, 16] * 2)
    ]
    (folder / "demand.csv").write_text("\n".join(["start,arrivals", *rows]))
    (folder / "model.toml").write_text(f'[demand]\nfile = "demand.csv"\nhandle_time = "4 min"\n{demand}\n{tables}')
    return folder / "model.toml"


def run(model, *options):
    return CliRunner().invoke(app, ["adapt", str(model), "--out", str(model.parent / "out"), *options])


@pytest.mark.slow
@needs_shared
def test_the_reference_post_office():
    costs = scheduler.adapt(SHARED / "models" / "post-office.toml").expected_cost
    assert costs["optimal"] == pytest.approx(2801.18, abs=0.005)
    assert costs["myopic"] == pytest.approx(3347.13, abs=0.005)
    assert costs["optimal"] < costs["fixed"] < costs["myopic"]


@pytest.mark.slow
def test_the_example_compares_all_five():
    result = scheduler.adapt(EXAMPLE, plan_time_limit=20)
    costs = result.expected_cost
    assert list(costs) == ["optimal", "myopic", "fixed", "repair", "plan"]
    assert costs["optimal"] < costs["fixed"] < min(costs["repair"], costs["plan"])
    assert all(result.contenders[name].exact.min_service_level >= 0.8 for name in ("repair", "plan"))
    assert result.warnings == ()


@pytest.mark.slow
def test_a_plan_with_no_roster_is_left_out():
    result = scheduler.adapt(EXAMPLE, plan_time_limit=1e-6)
    assert "plan" not in result.contenders
    assert "plan is left out, as it found no roster; raise --plan-time-limit." in result.notes


def test_the_files_say_the_same_as_each_other(tmp_path):
    ran, out = run(write_model(tmp_path)), tmp_path / "out"
    assert ran.exit_code == 0
    summary, policy = json.loads((out / "summary.json").read_text()), pd.read_csv(out / "policy.csv")
    assert list(summary["expected_cost"]) == ["optimal", "myopic", "fixed"]
    assert summary["simulation_agrees"]
    assert list(policy) == ["start", "in_system", "optimal", "myopic"]
    assert len(policy) == 8 * summary["states"]["reported"]

    bands = pd.read_csv(out / "thresholds.csv")
    assert np.repeat(bands.servers, bands.to - bands["from"] + 1).tolist() == policy.optimal.tolist()
    expected = (bands.chance * bands.servers).groupby(bands.start).sum()
    assert expected.to_numpy() == pytest.approx(pd.read_csv(out / "staffing.csv").optimal, abs=1e-3)
    assert expected.sum() / 4 == pytest.approx(summary["staff_hours"]["optimal"], abs=1e-3)

    words = (out / "thresholds.txt").read_text()
    longest = int(re.search(r"cover up to (\d+) people", words)[1])
    for (_, rows), rule in zip(policy.groupby("start"), re.findall(r"At \S+ put on (.*)", words), strict=True):
        first, *numbers = map(int, re.findall(r"\d+", rule))
        by_rule = np.full(longest + 1, first)
        for servers, people in zip(numbers[::2], numbers[1::2], strict=True):
            by_rule[people:] = servers
        assert by_rule.tolist() == rows.optimal.tolist()[: longest + 1]

    page = (out / "report.html").read_text()
    for text in (ran.stdout, page):
        assert "A policy ignores shift rules" in text
        assert f"{summary['expected_cost']['optimal']:,.2f}" in text
    assert "Servers to put on" in page


def test_long_rules_are_abridged_to_true_steps():
    result = scheduler.adapt(counter([250, 300, 280], most=140).model, plan_time_limit=0)
    rules = Rules(result)
    first, *numbers = map(int, re.findall(r"\d+", rules.rule(1)))
    servers, people = np.array(numbers[::2]), np.array(numbers[1::2])
    assert 3 < len(servers) < MOST_STEPS
    assert (result.optimal.table[1, people] == servers).all()
    assert (result.optimal.table[1, people - 1] < servers).all()
    assert first == result.optimal.table[1, rules.ranges[1][0]]
    assert "round steps" in rules.guide()


@pytest.mark.parametrize(
    ("tables", "options", "message"),
    [
        ("", [], r"add \[adaptive\] with server_cost"),
        ('[target]\nservice_level = 0.8\nwithin = "20 s"', [], r"add \[adaptive\] with server_cost"),
        (COSTS.replace("waiting_cost = 15", ""), [], "waiting_cost"),
        (COSTS.replace("15", "0"), [], "waiting_cost"),
        (COSTS.replace("20", "-1"), [], "server_cost"),
        (COSTS.replace("20", "nan"), [], "server_cost"),
        (COSTS.replace("8", "3"), [], r"can't keep up.*112 customers come and at most 90.*at least 4, or to 6"),
        (COSTS + "[operation]\nmin_staff = 9", [], "min_staff"),
        (COSTS, ["--seed", "-1"], "--seed"),
        (COSTS, ["--plan-time-limit", "nan"], "--plan-time-limit"),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(tmp_path, tables, options, message):
    ran = run(write_model(tmp_path, tables), *options)
    assert ran.exit_code == 2
    assert re.search(message, ran.stderr)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("tables", "demand", "message"),
    [
        (COSTS.replace("8", "5"), "", "can't keep up in 2 of 8 periods, the first at 2026-01-05 09:30. It takes 6"),
        (COSTS.replace("8", "2"), 'patience = "10 min"', "can't keep up in 8 of 8"),
        (COSTS.replace("20", "2000"), "", "never pays to put on more than min_staff"),
        (COSTS.replace("20", "40"), "", "lets the queue grow at the end: from 2026-01-05 10:45 it has 1.0 on duty"),
        (COSTS, 'patience = "1 min"', "patience is shorter than the handle time"),
        (COSTS, 'patience = { distribution = "deterministic", mean = "9 min" }', "as exponential"),
        (COSTS + '[operation]\nend_of_shift = "finish"', "", 'worked out under "hand-over"'),
        (COSTS + "[operation]\nshrinkage = 0.2", "", "schedule 1.25 for each"),
        (COSTS.replace("20", "30") + "[operation]\nmin_staff = 0", "", "waits without end"),
    ],
)
def test_what_the_model_cannot_honour_is_said(tmp_path, tables, demand, message):
    ran = run(write_model(tmp_path, tables, demand))
    summary = json.loads((tmp_path / "out" / "summary.json").read_text())
    assert ran.exit_code == 0
    assert message in ran.output
    assert message in " ".join(summary["warnings"] + summary["notes"])


def test_a_cyclic_myopic_queue_without_end_has_no_cost(tmp_path):
    keys = {"period": "6 h", "handle_time": 7200.0, "costs": (20, 10), "operation": {"cyclic": True}}
    scheduler.adapt(counter([4, 8, 9, 5], **keys).model, out=tmp_path)
    costs = json.loads((tmp_path / "summary.json").read_text())["expected_cost"]
    assert costs["myopic"] is None
    assert costs["optimal"] < costs["fixed"]


@pytest.mark.slow
def test_the_suite_runs(tmp_path):
    suite = (PROJECT / "models" / "adaptive-suite.toml").read_text().replace("../data", (PROJECT / "data").as_posix())
    for name, value in [("ratio", 1), ("period", 60), ("load", 0.5)]:
        suite = re.sub(rf"(?m)^{name} = .*", f"{name} = [{value}]", suite)
    (tmp_path / "suite.toml").write_text(suite)
    table = scheduler.batch(tmp_path / "suite.toml", jobs=1).table().set_index("method")
    assert list(table.index) == tomllib.loads(suite)["methods"]
    assert table.cost.idxmin() == "adapt-optimal"
    assert len(table.servers["adapt-fixed"].split()) == 9

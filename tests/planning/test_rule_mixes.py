"""Random mixes of work rules against enumeration: the audit, the pay, the plan and its bound."""

import itertools

import numpy as np
import pytest
from rule_mixes import HOURS, MONDAY, best, day_text, lawful_lines, members_of, pay, random_mix, span

from scheduler import InputError, plan
from scheduler.model import Assignment
from scheduler.reading import build_model
from scheduler.reporting.covers import cover_results
from scheduler.rostering.audit import broken_rules
from scheduler.rostering.pay import cost_of

HOUR = 3600
SECONDS = 30  # a plan this small ends at a proof, long before


def model_of(mix, folder, with_queue=False):
    """The queue, if any, is so quiet that its target asks for nobody whom the covers don't."""
    table = {
        "demand": {"start": MONDAY, "days": mix.days},
        "operation": {"period": "1 h", "cyclic": mix.is_cyclic, "closed": list(map(day_text, mix.closed))},
        "shift": [_shift(name, keys) for name, keys in mix.shifts.items()],
        "contract": mix.contracts,
        "cover": mix.covers,
        "premium": mix.premiums,
    }
    if with_queue:
        rows = [f"{day_text(h // 24)} {h % 24:02}:00,{0.5 * (h % 24 == 13)}\n" for h in range(24 * mix.days)]
        (folder / "demand.csv").write_text("start,arrivals\n" + "".join(rows))
        table["demand"] |= {"file": "demand.csv", "handle_time": "2 min"}
        table["operation"] |= {"min_staff": 0}
        table["target"] = {"service_level": 0.8, "within": "5 min"}
    if mix.people:
        rows = [
            [
                p.name,
                p.contract["name"],
                ";".join(p.skills),
                *(";".join(map(day_text, d)) for d in (p.leave, p.unavailable)),
                "Tue 10:00-11:00" * p.is_busy,
            ]
            for p in mix.people
        ]
        (folder / "people.csv").write_text(
            "name,contract,skills,paid_leave,unavailable,busy\n" + "\n".join(map(",".join, rows))
        )
        table["people"] = {"file": "people.csv"}
    if past := [(p.name, day, name) for p in mix.people or () for day, name in enumerate(p.before or (), -7) if name]:
        (folder / "last.csv").write_text(
            "person,date,shift\n" + "".join(f"{p},{day_text(d)},{n}\n" for p, d, n in past)
        )
        table["people"]["previous_roster"] = "last.csv"
    return build_model(table, folder, "model.toml")


def _shift(name, keys):
    start, end = (f"{hour % 24:02}:00" for hour in HOURS[name])
    ending = {"end": end} if name == "night" else {"length": f"{len(span(0, name))} h"}
    return {"name": name, "earliest_start": start, "latest_start": start, **ending, **keys}


def case(seed, folder, with_queue=False):
    """The first mix from this seed on that the reader takes, its model, and everyone's lawful lines."""
    for mix in map(random_mix, itertools.count(1000 * seed)):
        try:
            model = model_of(mix, folder, with_queue)
        except InputError:
            continue
        return mix, model, {member.name: lawful_lines(mix, member) for member in members_of(mix)}


def shifts_of(member, line):
    hours = [(name, span(day, name)) for day, name in enumerate(line) if name]
    return tuple(Assignment(member.name, member.contract["name"], n, h.start * HOUR, h.stop * HOUR) for n, h in hours)


def seeds(quick, all_of_them):
    return [*range(quick), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(quick, all_of_them))]


@pytest.mark.parametrize("seed", seeds(3, 30))
def test_the_audit_and_the_pay_agree_with_enumeration(tmp_path, seed):
    (mix, model, lines), random = case(seed, tmp_path), np.random.default_rng(seed)
    for member in (member for member in members_of(mix) if "pattern" not in member.contract):
        lawful = lines[member.name]
        for line in (list(lawful[index]) for index in random.permutation(len(lawful))[:15]):
            for _ in range(3):  # a lawful line, then its neighbours
                shifts = shifts_of(member, line)
                broken = [text for text in broken_rules(model, shifts) if member.name in text or not mix.people]
                assert not shifts or bool(broken) == (tuple(line) not in lawful), (member, line, broken)
                assert cost_of(model, shifts) == pytest.approx(pay(mix, member, line))
                day = random.choice([day for day in range(mix.days) if day not in mix.closed])
                line[day] = [None, *mix.shifts][random.integers(3)]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_a_plan_is_the_best_that_enumeration_finds(tmp_path, seed):
    mix, model, lines = case(seed, tmp_path, with_queue=seed % 4 == 3)
    expected = best(mix, lines)
    if mix.people and not all(lines.values()):
        with pytest.raises(InputError, match=next(name for name, own in lines.items() if not own)):
            plan(model, time_limit=SECONDS)
        return
    result = plan(model, time_limit=SECONDS)
    worked = {member.name: [None] * mix.days for member in mix.people or ()}
    contracts = {shift.person: shift.contract for shift in result.roster}
    for shift in result.roster:
        worked.setdefault(shift.person, [None] * mix.days)[shift.start // (24 * HOUR)] = shift.shift
    assert all(tuple(line) in lines[name if mix.people else contracts[name]] for name, line in worked.items())
    if expected is None:
        assert result.status == "short"
        return
    missing, cost = expected
    assert (result.status == "short") == (missing > 0)
    if missing == 0:
        assert result.cost == pytest.approx(cost) and result.lower_bound <= cost + 1e-6
    elif not model.has_queue:
        assert sum(cover.missing.sum() for cover in cover_results(result.coverage, result.roster)) == missing

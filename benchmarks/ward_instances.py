"""Nurse rostering instances as models: Curtois and Qu's files, and larger ones that are made up in their manner."""

import json
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path

import numpy as np

FIRST_DAY = date(2026, 1, 5)  # every instance starts on a Monday


@dataclass(frozen=True)
class Nurse:
    most_of: dict[str, int]  # by shift
    minutes: tuple[int, int]  # the least and the most in the horizon
    run: tuple[int, int]  # of working days
    least_days_off: int
    most_weekends: int
    days_off: list[int]


@dataclass(frozen=True)
class Instance:
    """Only the hard rules and the cover: the requests and their weights are left out."""

    days: int
    shifts: dict[str, tuple[int, list[str]]]  # minutes, and the shifts that may not follow
    nurses: list[Nurse]
    needed: dict[tuple[int, str], int]  # by day and shift

    def files(self) -> dict[str, str]:
        weeks = self.days / 7
        tables = [
            ("[demand]", {"start": _day(0), "days": self.days}),
            ("[people]", {"file": "people.csv"}),
        ]
        for name, (minutes, barred) in self.shifts.items():
            times = {"length": f"{minutes} min", "earliest_start": "08:00", "latest_start": "08:00"}
            tables.append(("[[shift]]", {"name": name, **times, "not_followed_by": barred}))
        for number, nurse in enumerate(self.nurses):
            rules = {
                "name": f"contract {number}",
                "shifts": [shift for shift, most in nurse.most_of.items() if most],
                "hours_over": "horizon",
                "min_hours": f"{nurse.minutes[0] / weeks:f} min",
                "max_hours": f"{nurse.minutes[1] / weeks:f} min",
                "min_consecutive_days": nurse.run[0],
                "max_consecutive_days": nurse.run[1],
                "min_consecutive_days_off": nurse.least_days_off,
                "max_weekends": nurse.most_weekends,
                **{f'max_shifts."{shift}"': most for shift, most in nurse.most_of.items()},
            }
            tables.append(("[[contract]]", rules))
        tables += [("[[cover]]", {"when": _day(d), "shift": shift, "min": n}) for (d, shift), n in self.needed.items()]
        tables.append(("[operation]", {"period": "1 h"}))
        lines = [line for head, keys in tables for line in [head, *(f"{k} = {json.dumps(v)}" for k, v in keys.items())]]
        people = [
            f"nurse {i},contract {i},{';'.join(map(_day, nurse.days_off))}" for i, nurse in enumerate(self.nurses)
        ]
        return {"model.toml": "\n".join(lines), "people.csv": "\n".join(["name,contract,unavailable", *people])}


def _day(day: int) -> str:
    return str(FIRST_DAY + timedelta(day))


def read_instance(path: Path) -> Instance:
    blocks = [block.splitlines() for block in path.read_text("ascii").split("SECTION_")[1:]]
    rows = {title: [line.split(",") for line in lines if line and line[0] != "#"] for title, *lines in blocks}
    off = {row[0]: list(map(int, row[1:])) for row in rows["DAYS_OFF"]}
    nurses = []
    for name, by_shift, *figures in rows["STAFF"]:
        most, least, longest, shortest, days_off, weekends = map(int, figures)
        most_of = {entry.partition("=")[0]: int(entry.partition("=")[2]) for entry in by_shift.split("|")}
        nurses.append(Nurse(most_of, (least, most), (shortest, longest), days_off, weekends, off.get(name, [])))
    shifts = {row[0]: (int(row[1]), list(filter(None, row[2].split("|")))) for row in rows["SHIFTS"]}
    return Instance(int(rows["HORIZON"][0][0]), shifts, nurses, {(int(r[0]), r[1]): int(r[2]) for r in rows["COVER"]})


def made_up(people: int, kinds: int, seed: int) -> Instance:
    """Four weeks. No shift may be followed by one of an earlier part of the day, and the cover asks for nearly all."""
    random, days = np.random.default_rng(seed), 28
    names = [f"s{number}" for number in range(kinds)]
    part = {name: 3 * number // kinds for number, name in enumerate(names)}
    shifts = {name: (600 if part[name] == 2 else 480, [n for n in names if part[n] < part[name]]) for name in names}
    nurses = []
    for number in range(people):
        most_of = {name: (4 if part[name] == 2 else days) * int(random.random() < 0.75) for name in names}
        minutes, run = ((7560, 8640), (2, 5)) if number % 5 else ((3240, 4320), (1, 5))
        days_off = sorted(random.choice(days, 2, replace=False).tolist())
        nurses.append(Nurse(most_of | {names[0]: days}, minutes, run, 2, 2 if number % 5 else 3, days_off))
    by_kind = np.array([0.5 if part[name] == 2 else 1 for name in names])
    shares = np.outer([0.85 if day % 7 >= 5 else 1 for day in range(days)], by_kind)
    needed = random.poisson(0.95 * sum(nurse.minutes[1] for nurse in nurses) / 500 * shares / shares.sum())
    return Instance(
        days, shifts, nurses, {(day, name): int(needed[day, i]) for day in range(days) for i, name in enumerate(names)}
    )

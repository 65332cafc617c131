"""A small help desk's folder, for the tests of the app."""

from invented import plan_of

from scheduler.commands.workspace import Workspace
from scheduler.reading import read_model, read_roster
from scheduler.reporting import write_plan

MODEL = """\
# Agreed with the works council.
name = "Help desk"

[demand]
file = "calls.csv"
handle_time = "5 min"  # measured in May

[target]  # from the contract
service_level = 0.80  # never lower
within = "20 s"

[operation]
period = "30 min"

[[shift]]
name = "half"
length = "4.5 h"
earliest_start = "08:00"
latest_start = "11:30"
breaks = [{ length = "30 min", earliest = "1 h", latest = "3 h" }]

[[shift]]
name = "brief"
length = "2 h"
earliest_start = "08:00"
latest_start = "14:00"

# Everyone is on this one.
[[contract]]
name = "staff"
shifts = ["half", "brief"]
days = 3
hourly_cost = 20
"""
DAYS = ("2026-03-16", "2026-03-17", "2026-03-18")
HOSTILE = "<img src=x onerror=alert(1)>"
NAMES = [*(f"Agent {letter}" for letter in "ABCDEFG"), HOSTILE, "Reserve"]


def write_desk(folder, named=True):
    rows = (f"{day} {hour:02}:00,12\n" for day in DAYS for hour in range(8, 16))
    (folder / "calls.csv").write_text("start,calls\n" + "".join(rows))
    (folder / "model.toml").write_text(MODEL + '\n[people]\nfile = "people.csv"\n' * named)
    if named:
        (folder / "people.csv").write_text("Name,Contract,Phone\n" + "".join(f"{name},staff,+44 1\n" for name in NAMES))
    return folder


def write_roster(folder):
    """Four early and four late each day, with their breaks apart, as the command line would leave it in `out`."""
    early = [("08:00", at) for at in ("09:00", "09:30", "10:00", "10:30")]
    late = [("11:30", at) for at in ("12:30", "13:00", "13:30", "14:00")]
    rows = [
        f"{name},staff,half,{day} {start},{pause}\n"
        for name, (start, pause) in zip(NAMES, early + late, strict=False)
        for day in DAYS
    ]
    (folder / "by-hand.csv").write_text("person,contract,shift,start,breaks\n" + "".join(rows))
    model = read_model(folder / "model.toml")
    write_plan(plan_of(model, read_roster(model, folder / "by-hand.csv")), folder / "out")
    return folder


def searched(workspace: Workspace, **how):
    """The name of the plan that a search leaves."""
    workspace.start_search(**how)
    while (state := workspace.watch_search())["running"]:
        pass
    assert not state["problems"]
    return state["plan"]

"""The processor time that the app takes to score and save one edit, against `evaluate` on the file that it saved."""

import statistics
import sys
import tempfile
import time
from pathlib import Path

from pydantic_core import to_json

import scheduler
from scheduler.commands.workspace import Workspace

EDITS = 20


def run(model: Path | None = None) -> str:
    """A `model` of your own needs a plan in a folder beside it. Its roster is left as it was."""
    with tempfile.TemporaryDirectory() as folder:
        if model is None:
            model = scheduler.init("call-centre", out=folder).model
            scheduler.plan(model, out=Path(folder, "out"), gap=0.05)
        workspace = Workspace(model)
        plan = workspace.overview()["plans"][0].name
        board, ours, peers = workspace.show_roster(plan), [], []
        shifts = len(board["shifts"])
        for index in (shifts * step // EDITS for step in range(EDITS)):
            edit = {"action": "move", "shifts": [index], "start": board["shifts"][index]["start"] + board["period"]}
            began = time.process_time()
            to_json(edited := workspace.edit_roster(plan, board["version"], edit))
            ours.append((scored := time.process_time()) - began)
            scheduler.evaluate(model, model.parent / plan / "edited.csv")
            peers.append(time.process_time() - scored)
            board = workspace.edit_roster(plan, edited["version"], "undo")
    edit_time, peer_time = statistics.median(ours), statistics.median(peers)
    figures = f"{edit_time:.2f} s | {max(ours):.2f} s | {peer_time:.2f} s | {edit_time / peer_time:.2f}"
    heading = "| People | Shifts | An edit | The slowest | `evaluate` | Ratio |\n" + "| ---: " * 6 + "|"
    return f"{heading}\n| {len(board['people']):,} | {shifts:,} | {figures} |"


if __name__ == "__main__":
    print(run(*map(Path, sys.argv[1:])))

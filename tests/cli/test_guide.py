"""Follows the manual: writes its files, runs its commands, and looks for the output that it quotes."""

import csv
import re
import shlex
import shutil
import subprocess
import sys

import pytest
from builders import PROJECT

BLOCK = re.compile(r"(?:<!-- (\w+) (\S+) -->\n)?```(\w+)\n(.*?)```", re.DOTALL)


def edit(file, action, text):
    if action == "append":
        text = f"{file.read_text()}\n{text}"
    elif action == "change":  # the row that has the same first cell
        text = re.sub(rf"(?m)^{re.escape(text.partition(',')[0])},.*\n", text, file.read_text())
    file.write_text(text)


@pytest.mark.slow
def test_the_guide_leads_from_an_export_to_a_revised_roster(tmp_path):
    export = shutil.copy(PROJECT / "data" / "phone-export.csv", tmp_path)
    with open(export) as file:
        shown = file.read()
    for action, name, language, text in BLOCK.findall((PROJECT / "docs" / "guide.md").read_text("utf-8")):
        if action:
            edit(tmp_path / name, action, text)
        elif language == "sh":
            command = [sys.executable, "-m", *shlex.split(text)]
            done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
            assert done.returncode == 0, f"{text}{done.stdout}{done.stderr}"
            assert "Warning" not in done.stderr
            shown = done.stdout
        else:
            for line in text.splitlines():
                assert " ".join(line.removesuffix("...").split()) in " ".join(shown.split())

    with (tmp_path / "revised" / "roster.csv").open() as file:
        worked = {(row["person"], row["start"][:10]) for row in csv.DictReader(file)}
    assert ("Agent A", "2026-03-19") not in worked
    assert "Agent A,dropped" in (tmp_path / "revised" / "changes.csv").read_text()


@pytest.mark.slow
def test_the_python_example_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = BLOCK.findall((PROJECT / "docs" / "commands.md").read_text("utf-8"))
    [example] = [text for _, _, language, text in blocks if language == "python"]
    exec(example, names := {})
    assert (names["score"].cost, names["score"].broken_rules) == (names["plan"].cost, ())

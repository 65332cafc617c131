"""What Windows does differently, imitated here."""

import errno
import os
import re
import stat
import subprocess
import sys
from pathlib import Path

import pytest
from builders import PROJECT
from typer.testing import CliRunner

from scheduler import InputError, read_model
from scheduler.cli import console
from scheduler.cli.app import app
from scheduler.reporting import write_files

TWO_QUEUES = "start,Sales,Tech help\n2026-01-13 08:00,5,1\n2026-01-13 09:00,7,2\n"


def hold_open(monkeypatch, file, tries):
    """Windows refuses to move a file while another program has it open."""
    replace, refusals = os.replace, iter(range(tries))

    def move(source, target):
        if source == file and next(refusals, None) is not None:
            error = PermissionError(errno.EACCES, "It is being used by another process", str(source))
            error.winerror = 32
            raise error
        replace(source, target)

    monkeypatch.setattr(os, "replace", move)
    monkeypatch.setattr("time.sleep", lambda _: None)


def test_a_workbook_left_open_costs_neither_the_old_results_nor_the_new(tmp_path, monkeypatch):
    write_files(tmp_path / "out", {"roster.csv": "old", "roster.xlsx": "old"})
    hold_open(monkeypatch, tmp_path / "out" / "roster.xlsx", tries=99)
    with pytest.raises(InputError, match=r"roster\.xlsx is open in another program.*out-2"):
        write_files(tmp_path / "out", {"roster.csv": "new", "roster.xlsx": "new"})
    assert [path.read_text() for path in sorted(tmp_path.glob("out*/roster.*"))] == ["old", "old", "new", "new"]


def test_a_file_that_a_virus_scanner_holds_for_a_moment_is_waited_for(tmp_path, monkeypatch):
    write_files(tmp_path, {"roster.csv": "old"})
    hold_open(monkeypatch, tmp_path / "roster.csv", tries=2)
    write_files(tmp_path, {"roster.csv": "new"})
    assert (tmp_path / "roster.csv").read_text() == "new"


def test_results_are_not_made_in_a_private_folder_whose_rights_they_would_keep(tmp_path, monkeypatch):
    replace, modes = os.replace, set()
    monkeypatch.setattr(os, "replace", lambda old, new: (modes.add(old.parent.stat().st_mode), replace(old, new)))
    write_files(tmp_path / "out", {"roster.csv": "new"})
    assert set(map(stat.S_IMODE, modes)) == {stat.S_IMODE((tmp_path / "out").stat().st_mode)}


def test_a_file_that_excel_has_locked_against_reading(tmp_path, monkeypatch):
    def refuse(*_):
        raise PermissionError(errno.EACCES, "Permission denied")

    monkeypatch.setattr(Path, "open", refuse)
    with pytest.raises(InputError, match="close it in Excel"):
        read_model(tmp_path / "model.toml")


def test_a_closed_pipe_stops_nothing(tmp_path, monkeypatch):
    def refuse(*_, **__):
        raise OSError(errno.EINVAL, "Invalid argument")

    with (tmp_path / "pipe").open("w") as pipe:
        monkeypatch.setattr(sys, "stdout", pipe)
        monkeypatch.setattr("typer.echo", refuse)
        console.emit("unread")
        assert os.path.samestat(os.fstat(pipe.fileno()), os.stat(os.devnull))


def test_init_takes_and_gives_arguments_as_the_command_prompt_does(tmp_path, monkeypatch):
    (tmp_path / "calls.csv").write_text(TWO_QUEUES)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("scheduler.cli.init.sys", type("sys", (), {"platform": "win32"}))
    listed = "demand.arrivals_column=[Sales, Tech help]"
    output = CliRunner().invoke(app, ["init", "--demand", "calls.csv", "--out", "my plans", "--set", listed]).output
    assert "15 arrivals" in output and f'scheduler plan "{Path("my plans", "model.toml")}"' in output


@pytest.mark.slow
def test_a_run_depends_on_no_code_page(tmp_path):
    (tmp_path / "calls.csv").write_text(TWO_QUEUES.replace("Sales", "Calls 山"), "utf-8")
    environment = os.environ | {"PYTHONIOENCODING": "cp437", "PYTHONPATH": str(PROJECT)}
    python = [sys.executable, "-X", "warn_default_encoding", "-m", "scheduler", "--traceback"]  # warnings name files
    for command in (
        ["--help"],
        ["init", "--demand", "calls.csv"],
        ["plan"],
        ["evaluate", "model.toml", "out/roster.xlsx"],
    ):
        run = subprocess.run([*python, *command], cwd=tmp_path, env=environment, capture_output=True)
        assert run.returncode == 0, run.stderr
        assert not re.search(rb"[/\\]scheduler[/\\](?!.*site-packages).*EncodingWarning", run.stderr)

"""Messages for the terminal. Results go to standard output; progress, warnings and errors to standard error.

Everything is printed as plain text, so a name such as `[red]` or one with an escape code stays as it is.
"""

from __future__ import annotations

import errno
import os
import re
import shutil
import sys
import textwrap
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

import typer

if TYPE_CHECKING:
    from scheduler.model import Model
    from scheduler.reporting.answers import Answer

_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_COLOURS = {"good": "green", "warn": "yellow", "bad": "red"}


def printable(text: str, stream: TextIO) -> str:
    """The text with control codes, and letters that the stream can't encode, spelt out."""
    text = _CONTROLS.sub(lambda match: match[0].encode("unicode_escape").decode(), text)
    encoding = getattr(stream, "encoding", None) or "utf-8"
    return text.encode(encoding, "backslashreplace").decode(encoding)


def emit(line: str, *, err: bool = False) -> None:
    """If the reader has gone, as after `| head`, the command still carries on and writes its results."""
    try:
        typer.echo(line, err=err)
    except OSError as error:
        if error.errno != errno.EINVAL and not isinstance(error, BrokenPipeError):  # the first is Windows' word for it
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), (sys.stderr if err else sys.stdout).fileno())


def say(text: str = "", tone: str = "", *, hang: int = 0) -> None:
    """Print a line. A tone ("good", "warn", "bad" or "bold") makes it stand out."""
    line = _wrapped(printable(text, sys.stdout), sys.stdout, hang)
    emit(_styled(line, tone))


def complain(kind: str, text: str) -> None:
    """Print a line such as "Error: ..." or "Warning: ..." to standard error."""
    line = _wrapped(printable(f"{kind}: {text}", sys.stderr), sys.stderr, 2)
    label = _styled(kind, "bad" if kind == "Error" else "warn")
    emit(label + line.removeprefix(kind), err=True)


def show_facts(facts: Iterable[tuple[str, str]]) -> None:
    """Labels and their values, in two columns."""
    facts = list(facts)
    width = max((len(label) for label, _ in facts), default=0)
    for label, value in facts:
        say(f"  {label:<{width}}  {value}", hang=width + 4)


def show_list(title: str, items: Sequence[str], most: int = 12) -> None:
    if items:
        say()
        say(title, "bold")
        for item in items[:most]:
            say(f"  - {item}", hang=4)
        if len(items) > most:
            say(f"  and {len(items) - most:,} more, listed in the report")


def show_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """The first column is aligned left, and the others right."""
    lines = [header, *rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for first, *rest in lines:
        cells = [first.ljust(widths[0]), *map(str.rjust, rest, widths[1:])]
        emit(printable("  " + "  ".join(cells), sys.stdout))


def show_reading(model: Model, shown: Model | None = None) -> None:
    """How the files were read, so that a misreading is caught. What was said of `shown` is not repeated."""
    said = {*shown.notes, *shown.warnings} if shown else set()
    for note in model.notes:
        if note not in said:
            say(note, hang=2)
    for warning in model.warnings:
        if warning not in said:
            complain("Warning", warning)


def show_answer(answer: Answer) -> None:
    """The closing summary, in the words that open the report."""
    say()
    say(answer.verdict, answer.tone or "bold")
    if answer.detail:
        say(answer.detail)
    say()
    show_facts((figure.label, figure.value + (f" ({figure.note})" if figure.note else "")) for figure in answer.figures)
    if answer.remark:
        say()
        say(answer.remark)
    for table in answer.tables:
        say()
        say(table.title, "bold")
        show_table(table.header, table.rows)
        say(f"  {table.note}", hang=2)
    for title, items in answer.lists.items():
        show_list(title, items)


def show_written(out: Path) -> None:
    """What the run left in the folder, and what it moved out of the way."""
    from scheduler.reporting.folder import Record

    record = Record.read(out)
    names = dict.fromkeys("".join(name.partition("/")[:2]) for name in record.written)
    say()
    say(f"Written to {out}: {', '.join(names)}", hang=2)
    for name, place in record.set_aside.items():
        say(f"The earlier {name} is now {out / place}", hang=2)
    if "report.html" in names:
        say(f"Open {out / 'report.html'} for the whole picture.", hang=2)


def _styled(text: str, tone: str) -> str:
    return typer.style(text, fg=_COLOURS.get(tone), bold=True) if tone and not os.environ.get("NO_COLOR") else text


def _wrapped(text: str, stream: TextIO, hang: int) -> str:
    """Lines are broken only on a terminal, so that a log can be searched."""
    if not stream.isatty():
        return text
    width = max(min(shutil.get_terminal_size().columns, 120), hang + 20)
    wrapper = textwrap.TextWrapper(width, subsequent_indent=" " * hang, break_long_words=False, break_on_hyphens=False)
    return "\n".join(map(wrapper.fill, text.split("\n")))

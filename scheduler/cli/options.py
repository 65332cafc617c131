"""Arguments and options that several commands take."""

from pathlib import Path
from typing import Annotated

import typer

DEFAULT_MODEL = Path("model.toml")
DEFAULT_OUT = Path("out")

ModelFile = Annotated[Path, typer.Argument(metavar="MODEL", help="The model file.")]
StaffingFile = Annotated[
    Path, typer.Argument(metavar="FILE", help="A roster, or a table of start and on_duty, as CSV or xlsx.")
]
Out = Annotated[Path, typer.Option("--out", metavar="DIR", help="The folder for the results.")]
DemandFile = Annotated[
    Path | None,
    typer.Option("--demand", metavar="FILE", help="Use this in place of the model's demand file, or history."),
]

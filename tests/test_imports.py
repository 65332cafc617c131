"""Data flows one way: a package imports only from those before it."""

import ast
from importlib.util import resolve_name
from pathlib import Path

import pytest

import scheduler

SOURCE = Path(scheduler.__file__).parent
ORDER = [
    "errors", "arrays", "compiling", "model", "forecasting", "reading", "queueing", "bounds", "staffing", "adaptive",
    "rostering", "processes", "planning", "experiments", "reporting", "commands", "web", "cli",
]  # fmt: skip
KNOWS_NOTHING_OF = {
    "queueing": {"reading", "pyomo", "highspy"},
    # Nothing approximate may reach a proof.
    "bounds": {"reading", "pyomo", "highspy", "queueing.coarse", "queueing.expected", "queueing.tabulated",
               "model.linearisation"},
    "staffing": {"reading", "pyomo", "highspy"},
    "rostering": {"reading", "queueing", "bounds", "staffing"},
    "processes": {"model", "rostering"},
    "planning": {"reading", "subprocess", "pickle"},
    "planning/proving": {"staffing", "model.linearisation", "queueing.coarse", "queueing.tabulated"},
    "reporting": {"pyomo", "highspy"},
    "commands": {"typer", "rich", "starlette"},
}  # fmt: skip


def imports(folder):
    """Each file below the folder, with each module that it imports; ours are named from inside the package."""
    for file in (SOURCE / folder).rglob("*.py"):
        package = ".".join(file.relative_to(SOURCE.parent).parent.parts)
        for node in ast.walk(ast.parse(file.read_bytes())):
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import | ast.ImportFrom) else []
            if isinstance(node, ast.ImportFrom):
                module = resolve_name("." * node.level + (node.module or ""), package)
                names = [f"{module}.{name}" for name in names]
            yield from ((file.relative_to(SOURCE).as_posix(), name.removeprefix("scheduler.")) for name in names)


def test_every_package_has_its_place():
    assert {file.parent.name for file in SOURCE.glob("*/__init__.py")} <= set(ORDER)


@pytest.mark.parametrize("package", ORDER[3:])
def test_a_package_imports_only_from_those_before_it(package):
    later = set(ORDER[ORDER.index(package) + 1 :])
    assert [(file, name) for file, name in imports(package) if name.partition(".")[0] in later] == []


@pytest.mark.parametrize("folder", KNOWS_NOTHING_OF)
def test_a_package_keeps_to_its_job(folder):
    barred = tuple(f"{name}." for name in KNOWS_NOTHING_OF[folder])
    found = list(imports(folder))
    assert found and [(file, name) for file, name in found if f"{name}.".startswith(barred)] == []

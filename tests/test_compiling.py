import ast
import inspect
import os
import pickle
import pkgutil
import runpy
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import numba
import pytest
from numba.extending import is_jitted

import scheduler

PROGRAM = """
from scheduler.compiling import compiled

@compiled(fastmath=True)
def double(x):
    return 2 * x

print(double(21), double.stats.cache_path)
"""


@pytest.mark.slow
def test_code_is_compiled_and_run_with_nowhere_to_cache_it(tmp_path):
    # A file where each folder should be stops root too, which read-only folders would not.
    for blocked in ("__pycache__", "home"):
        (tmp_path / blocked).touch()
    (tmp_path / "program.py").write_text(PROGRAM)
    homes = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"), str(tmp_path / "home"))
    environment = os.environ | homes | {"PYTHONPATH": str(Path(scheduler.__file__).parents[1])}
    run = subprocess.run([sys.executable, tmp_path / "program.py"], env=environment, capture_output=True, text=True)
    assert run.stdout.split() == ["42", "None"], run.stderr


def test_a_cache_that_names_a_module_of_an_earlier_version_is_made_again(tmp_path):
    (tmp_path / "program.py").write_text(PROGRAM)
    [index] = Path(runpy.run_path(str(tmp_path / "program.py"))["double"].stats.cache_path).glob("program.*.nbi")
    index.write_bytes(pickle.dumps(numba.__version__) + b"cscheduler.gone\nDuties\n.")
    assert runpy.run_path(str(tmp_path / "program.py"))["double"](4) == 8
    assert b"gone" not in index.read_bytes()


def test_no_module_asks_numba_for_a_cache_itself():
    sources = Path(scheduler.__file__).parent.rglob("*.py")
    assert [path.name for path in sources if "cache=True" in path.read_text(encoding="utf-8")] == ["compiling.py"]


def test_python_never_calls_a_function_that_has_no_wrapper_for_it():
    """Such a call would crash the process."""
    modules = [module.name for module in pkgutil.walk_packages(scheduler.__path__, "scheduler.")]
    inner = 0
    for module in map(import_module, (name for name in modules if not name.endswith("__main__"))):
        unwrapped = {name for name, value in vars(module).items() if is_inner(value)}
        inner += len(unwrapped)
        for node in ast.parse(inspect.getsource(module)).body if unwrapped else ():
            if not is_jitted(getattr(module, getattr(node, "name", ""), None)):
                assert not unwrapped & {part.id for part in ast.walk(node) if isinstance(part, ast.Name)}, module
    assert inner


def is_inner(value):
    return is_jitted(value) and value.targetoptions["no_cpython_wrapper"]


def test_an_inner_function_is_linked_into_its_callers_whether_fresh_or_cached(tmp_path):
    inner = "from scheduler.compiling import compiled\n@compiled(inner=True)\ndef half(x): return x / 2\n"
    (tmp_path / "program.py").write_text(
        inner + "".join(f"@compiled()\ndef less_{n}(x): return half(x) - {n}\n" for n in (1, 2))
    )
    first, second = (runpy.run_path(str(tmp_path / "program.py")) for _ in range(2))
    assert first["less_1"](10) == 4 and second["less_2"](10) == 3
    assert second["half"].stats.cache_hits
    [result] = first["half"].overloads.values()
    assert not list(result.library.get_defined_functions())

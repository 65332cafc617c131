"""Importing this first saves the second that Pyomo spends on SciPy subpackages which a linear model never uses.

Empty modules stand in while Pyomo asks for them. SciPy still loads the real ones if anyone uses them.
"""

import sys
from importlib import import_module
from types import ModuleType

import_module("scipy")  # Pyomo asks as soon as it finds this loaded
_stand_ins = {f"scipy.{part}" for part in ("stats", "integrate", "spatial")} - sys.modules.keys()
sys.modules.update({name: ModuleType(name) for name in _stand_ins})
try:
    import_module("pyomo.common.dependencies")
finally:
    for _name in _stand_ins:
        del sys.modules[_name]

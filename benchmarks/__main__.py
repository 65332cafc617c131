"""Prints the tables of the docs: all of them, or those named as arguments."""

import sys
from importlib import import_module

PAGES = {
    "plans": "benchmarks",
    "targets": "benchmarks",
    "forecasts": "forecasting",
    "promises": "forecasting",
    "growth": "benchmarks",
    "evaluator": "benchmarks",
    "workforce": "benchmarks",
    "work_rules": "benchmarks",
    "simulation": "methods",
    "adaptive": "adaptive",
    "myopic": "adaptive",
    "reading": "files",
    "reports": "outputs",
    "editing": "app",
}

if __name__ == "__main__":
    for name in sys.argv[1:] or PAGES:
        if name not in PAGES:
            sys.exit(f"no benchmark {name!r}; there are {', '.join(PAGES)}")
        print(f"## {name} (docs/{PAGES[name]}.md)\n\n{import_module(f'benchmarks.{name}').run()}\n", flush=True)

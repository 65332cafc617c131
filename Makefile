PYTHON ?= python3
BIN := .venv/bin
LOWEST ?= build/lowest
QUICK := -q -n 2 --dist worksteal -m "not slow"
# As pip does for a wheel. Where Python may not write its own, each start would take most of a second longer.
BYTECODE := $(BIN)/python -m compileall -q scheduler

.PHONY: demo test test-all test-lowest lint bench published

demo: .venv/installed ## Plan next week from the example help desk's history
	$(BIN)/scheduler plan models/help-desk.toml --out out/demo

test: .venv/installed-dev ## The quick tests, which touch every command
	$(BIN)/pytest $(QUICK)

test-all: test ## Then the slow ones, one at a time, as they use both cores and have time limits
	$(BIN)/pytest -q -m slow

test-lowest: ## The quick tests with the lowest versions that pyproject.toml allows
	$(PYTHON) -m venv --clear $(LOWEST)
	$(PYTHON) .ci/lowest.py >$(LOWEST)/constraints.txt
	$(LOWEST)/bin/python -m pip install -q -c $(LOWEST)/constraints.txt -e ".[dev]"
	NUMBA_CACHE_DIR=$(abspath $(LOWEST))/numba $(LOWEST)/bin/pytest $(QUICK)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: .venv/installed-bench ## Print the measured tables of the docs; ONLY="plans growth" picks some
	$(BIN)/python -m benchmarks $(ONLY)

published: .venv/installed ## Remake docs/published.md
	$(BIN)/python -m benchmarks.published

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e .
	$(BYTECODE)
	touch $@

.venv/installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e ".[$*]"
	$(BYTECODE)
	touch $@

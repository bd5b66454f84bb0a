VENV = .venv
BIN = $(VENV)/bin
# The environment keeps its Python until another is named.
PYTHON ?= $(shell $(BIN)/python -c "" 2>/dev/null && echo $(BIN)/python || echo python3)
# Takes the names of the locks in requirements/ that a target needs.
INSTALL = $(PYTHON) requirements/install.py $(VENV)

.PHONY: book install pdf lab edit test quick lowest wheel lint format bench lock

book: install
	$(BIN)/halieutics build

install:
	@$(INSTALL) book

pdf: install
	$(BIN)/halieutics build --pdf

lab:
	@$(INSTALL) book lab
	$(BIN)/halieutics lab

# The chapters' sources, opened as notebooks by Jupytext. It must see pyproject.toml.
edit:
	@$(INSTALL) book lab
	JUPYTER_CONFIG_PATH="$(CURDIR)/.jupyter" PATH="$(abspath $(BIN)):$$PATH" \
		jupyter lab --LabApp.default_url=/lab/tree/book

test: lint
	@$(INSTALL) book test
	$(BIN)/halieutics check
	$(BIN)/pytest $(TESTS)

quick: TESTS = -m "not slow"
quick: test

# Each dependency at its lower bound. Use Python 3.11, for which they all have wheels.
lowest: override VENV := $(VENV)-lowest
lowest:
	@$(INSTALL) lowest
	$(BIN)/halieutics check
	$(BIN)/halieutics build --out _build/lowest
	$(BIN)/pytest -m "not slow"

wheel: install
	PYTHON=$(BIN)/python bash .ci/wheel

lint:
	@$(INSTALL) book lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/python .ci/cells.py
	$(BIN)/mypy

format:
	@$(INSTALL) book lint
	$(BIN)/ruff format .
	$(BIN)/ruff check --fix .
	$(BIN)/python .ci/cells.py --fix

bench:
	@$(INSTALL) book test bench
	$(BIN)/python benchmarks/speed.py

lock:
	$(PYTHON) requirements/lock.py

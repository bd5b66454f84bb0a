PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready

.PHONY: book pdf test wheel lint format lab bench lock

book: $(READY)
	$(BIN)/halieutics build

pdf: $(READY)
	$(BIN)/halieutics build --pdf

test: lint
	$(BIN)/halieutics check
	$(BIN)/pytest

wheel: $(READY)
	PYTHON=$(BIN)/python bash .ci/wheel

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/python .ci/cells.py
	$(BIN)/mypy

format: $(READY)
	$(BIN)/ruff format .
	$(BIN)/ruff check --fix .
	$(BIN)/python .ci/cells.py --fix

lab: $(READY)
	JUPYTER_CONFIG_PATH="$(CURDIR)/.jupyter" PATH="$(CURDIR)/$(BIN):$$PATH" jupyter lab book

bench: $(READY)
	$(BIN)/pip install --quiet --no-build-isolation --editable ".[bench]"
	$(BIN)/python benchmarks/speed.py

# Needs uv, which nothing else does.
lock:
	uv pip compile --quiet --universal --generate-hashes --no-header --python-version 3.11 \
		--extra dev --extra lab pyproject.toml --output-file requirements.txt

$(READY): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11+ is needed")'
	@echo "Setting up .venv from the lock; the first time takes a few minutes."
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --require-hashes --no-deps --requirement requirements.txt
	$(BIN)/pip install --quiet --no-deps --no-build-isolation --editable .
	touch $@

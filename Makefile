# Each target is a task of tasks.py, which works without make: python tasks.py --help
VENV = .venv
# The environment keeps its Python until another is named.
PYTHON ?= $(shell $(VENV)/bin/python -c "" 2>/dev/null && echo $(VENV)/bin/python || echo python3)
TASKS = book pdf install lab edit test quick sweep released lint format lowest wheel colab bench lock

.PHONY: $(TASKS)
$(TASKS): export TESTS := $(TESTS)
$(TASKS):
	@$(PYTHON) tasks.py --venv "$(VENV)" --tests="$$TESTS" $@

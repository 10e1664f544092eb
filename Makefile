PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PIP_INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check
BIOME := npx --yes @biomejs/biome@2.6.11

.PHONY: install tools demo serve check test lint lint-js format-js openapi messages lock

install: $(VENV)/.installed

tools: $(VENV)/.tools

$(VENV)/.installed: pyproject.toml requirements.lock
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "dualtier needs Python 3.11 or later. Name one: make PYTHON=python3.12")'
	@echo "Installing into $(VENV), which takes a minute or two."
	@$(PYTHON) -m venv $(VENV)
	@$(PIP_INSTALL) -r requirements.lock -e .
	@touch $@

$(VENV)/.tools: $(VENV)/.installed requirements-dev.lock
	@echo "Installing the tools for tests."
	@$(PIP_INSTALL) -r requirements-dev.lock
	@touch $@

demo: install
	@$(BIN)/python scripts/demo.py

serve: install
	$(BIN)/dualtier serve

check: lint
	$(BIN)/pytest --quick --numprocesses 2 --quiet -r fE

test: tools
	$(BIN)/pytest --numprocesses 2 --dist loadfile

lint: tools lint-js
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

lint-js:
	@command -v npx >/dev/null || { echo "Linting JavaScript needs Node.js. Install the package npm." >&2; exit 1; }
	$(BIOME) ci --error-on-warnings --no-errors-on-unmatched

format-js:
	$(BIOME) check --write --no-errors-on-unmatched

openapi: install
	$(BIN)/python scripts/write_openapi.py

messages: install
	$(BIN)/python -m scripts.update_messages

# Needs uv.
COMPILE := uv pip compile pyproject.toml --universal --python-version 3.11 --no-header --no-annotate -q
lock:
	$(COMPILE) -o requirements.lock
	$(COMPILE) --group dev -c requirements.lock -o requirements-dev.lock

PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
RUNNABLE := $(VENV)/.runnable
READY := $(VENV)/.ready
LOWEST := $(VENV)/lowest
SCRIPT_TOOLS := node_modules/.ready
SMOKE_TESTS := tests/cli/test_commands.py tests/cli/test_program.py tests/test_formats.py \
	tests/inputs/tables tests/inputs/demand tests/models/test_network_examples.py

# Without bytecode, every process that a test starts would compile pandas and numba anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test test-lowest lint lint-python lint-scripts benchmark docs reports lock

run: $(RUNNABLE) ## Find the best plan and the whole front for the paper's case
	$(BIN)/throughrun-moo weighted
	$(BIN)/throughrun-moo pareto

test: $(READY)
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -n auto --dist worksteal

test-lowest: $(READY) ## A short test on the lowest version of each direct dependency
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python $(LOWEST)
	$(BIN)/uv pip install --quiet --python $(LOWEST) --resolution lowest-direct --editable ".[omx]"
	$(BIN)/uv pip install --quiet --python $(LOWEST) --constraint requirements-dev.txt \
		hypothesis openpyxl pytest xlwt
	OPENBLAS_NUM_THREADS=1 $(LOWEST)/bin/python -m pytest $(SMOKE_TESTS)

lint: lint-python lint-scripts

lint-python: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

lint-scripts: $(SCRIPT_TOOLS) ## Lint and type-check the page scripts that tsconfig.json lists
	npm run --silent lint
	npm run --silent types

benchmark: $(READY) ## PARTS="default network-rivals rivals" adds the slow rivals
	$(BIN)/python -m pip install --quiet --constraint requirements-dev.txt --editable ".[benchmark]"
	$(BIN)/python -m benchmarks $(PARTS)

docs: $(READY) ## Rewrite the generated parts of the reference
	$(BIN)/python -m docs.generate

reports: $(READY) ## Rewrite the reproduction and the screenshots
	$(BIN)/python -m reports.refresh

lock: ## Pin the development environment anew; needs uv
	uv pip compile pyproject.toml --extra dev --universal --python-version 3.11 \
		--no-header --no-annotate --output-file requirements-dev.txt

$(RUNNABLE): pyproject.toml requirements-dev.txt
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --constraint requirements-dev.txt --editable .
	touch $@

$(READY): pyproject.toml requirements-dev.txt
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --no-compile --requirement requirements-dev.txt --editable .
	touch $@ $(RUNNABLE)

$(SCRIPT_TOOLS): package.json
	npm install --loglevel=error --no-package-lock --no-audit --no-fund
	touch $@

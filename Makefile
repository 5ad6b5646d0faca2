PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
READY := $(VENV)/.ready

.PHONY: run test lint benchmark reports lock

run: $(READY) ## Find the best plan and the whole front for the paper's case
	$(BIN)/throughrun-moo weighted
	$(BIN)/throughrun-moo pareto

test: $(READY)
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -n auto

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: $(READY)
	$(BIN)/python -m pip install --quiet --constraint requirements-dev.txt --editable ".[benchmark]"
	$(BIN)/python -m benchmarks $(PARTS)

reports: $(READY) ## Rewrite the reproduction and the screenshots
	$(BIN)/python -m reports.refresh

lock: ## Pin the development environment anew; needs uv
	uv pip compile pyproject.toml --extra dev --universal --python-version 3.11 \
		--no-header --no-annotate --output-file requirements-dev.txt

$(READY): pyproject.toml requirements-dev.txt
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --requirement requirements-dev.txt --editable .
	touch $@

# Each target sets up what it needs. Only Python 3.11 or later, with pip, must be there.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo dissertation dissertation-tiny test check format

demo: .venv/.installed
	$(BIN)/wag run studies/demo.wag
	@echo
	@echo "To see the run in MLflow: $(BIN)/wag ui"

dissertation: .venv/.installed
	$(BIN)/python -m benchmarks.dissertation $(ARGS)

dissertation-tiny: .venv/.installed
	$(BIN)/python -m benchmarks.dissertation --tiny --tracking-uri sqlite:///build/dissertation/mlflow.db $(ARGS)

test: .venv/.installed-dev
	$(BIN)/pytest -n auto --dist worksteal $(ARGS)

check: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

format: .venv/.installed-dev
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/.installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	@touch $@ .venv/.installed

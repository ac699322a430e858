PYTHON ?= python3
ifeq ($(OS),Windows_NT)
PYTHON = python
BIN = .venv/Scripts
else
BIN = .venv/bin
endif

.PHONY: demo test test-windows lint

demo: .venv/run-ready
	$(BIN)/proctorlab curve examples/worksheet.csv --report out/report.pdf --plot out/curve.png

test: .venv/dev-ready
	$(BIN)/python -m pytest -q

test-windows: .venv/dev-ready
	$(BIN)/python windows/under_wine.py

lint: .venv/dev-ready
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

.venv/run-ready: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -c constraints.txt -e .
	touch $@

.venv/dev-ready: .venv/run-ready
	$(BIN)/python -m pip install --quiet -c constraints.txt -e ".[dev]"
	touch $@

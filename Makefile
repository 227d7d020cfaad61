PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin

.PHONY: run test walks promises erp lint pictures compiled env

run: env
	$(BIN)/fillrate serve --demo --port $(PORT)

test: env
	$(BIN)/pytest -q -n 2 --dist loadfile -m 'not long' --ignore tests/releases --ignore tests/erp --ignore tests/browser --ignore tests/faults

walks: compiled
	$(BIN)/pytest -q -n 2 --dist loadfile tests/browser tests/faults
	$(BIN)/pytest -q -n 2 --dist loadfile -m long

promises: compiled
	$(BIN)/pytest -q tests/releases

erp: compiled .venv/tryton/.ready
	FILLRATE_TRYTON=.venv/tryton $(BIN)/pytest -q -n 2 tests/erp

# Tryton has an environment of its own, and an empty database that is made once.
.venv/tryton/.ready: tests/erp/prepare-tryton
	tests/erp/prepare-tryton $(PYTHON) .venv/tryton
	touch $@

lint: env
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	DJANGO_SETTINGS_MODULE=tests.settings $(BIN)/python manage.py makemigrations --check --dry-run

pictures: env
	$(BIN)/python -m docs.pictures.make

# These tests start the command many times, and it would compile every file each time where byte code is not written.
compiled: env
	$(BIN)/python -m compileall -q fillrate $(dir $(wildcard */migrations))

env: .venv/.ready

.venv/.ready: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check -c constraints.txt -e '.[dev]'
	touch $@

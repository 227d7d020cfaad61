PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test promises erp lint pictures env

run: env
	$(BIN)/fillrate serve --demo

# Many tests start the command, which would compile every file each time where byte code is not written.
test: env
	$(BIN)/python -m compileall -q $(wildcard */migrations/..) fillrate
	$(BIN)/pytest -q -n 2 --dist loadfile --ignore tests/releases --ignore tests/erp

promises: env
	$(BIN)/pytest -q tests/releases

erp: env .venv/tryton/.ready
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

env: .venv/.ready

.venv/.ready: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check -c constraints.txt -e '.[dev]'
	touch $@

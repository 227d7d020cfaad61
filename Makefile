PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test promises lint env

run: env
	$(BIN)/fillrate serve --demo

test: env
	$(BIN)/pytest -q -n 2 --dist loadfile --ignore tests/releases

promises: env
	$(BIN)/pytest -q tests/releases

lint: env
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	DJANGO_SETTINGS_MODULE=tests.settings $(BIN)/python manage.py makemigrations --check --dry-run

env: .venv/.ready

.venv/.ready: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check -c constraints.txt -e '.[dev]'
	touch $@

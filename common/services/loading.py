"""Loading sheets: every table in dependency order, in one transaction. Every door comes through here."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from graphlib import TopologicalSorter

from django.db import DataError, IntegrityError, transaction

from common.documents.tables.base import TABLES, Table, require_importable
from common.documents.tables.cleaning import clean_cells
from common.documents.tables.frame import Outcome, Problem
from common.documents.tables.layout import layout_report
from common.documents.tables.reading import read_cells
from common.documents.tables.source import Source
from common.methods.errors import Forbidden, Refused
from common.models import User
from common.models.roles import ADMINS, require_role

Progress = Callable[[float, str], None]
#: By table, what a higher app does around its loading, in the same transaction.
AROUND_LOAD: dict[str, Callable[[Table, Outcome], AbstractContextManager[None]]] = {}


def sources_read(user: User | None, sources: list[Source], *, whole: bool, progress: Progress) -> None:
    """Put the sources in order and read their cells. This needs no transaction, so no one waits for it."""
    order = list(TopologicalSorter({name: kind.after for name, kind in TABLES.items()}).static_order())
    sources.sort(key=lambda source: order.index(source.kind.name))
    for at, source in enumerate(sources):
        kind, sheet, outcome = source.kind, source.sheet, source.outcome
        require_role(user, ADMINS, f"import {kind.name}")
        require_importable(kind)
        progress(0.4 * at / len(sources), f"Reading {sheet.source}")
        if sheet.code_page:
            advice = "if accented letters look wrong, save it as UTF-8 or name its --encoding"
            outcome.warn(None, "", f"is not UTF-8 and was read as {sheet.code_page}; {advice}")
        if (whole or source.whole) and at and sources[at - 1].kind is kind:
            outcome.error(None, "", f"only one file can replace {kind.name}, and {sources[at - 1].sheet.source} does")
        layout_report(kind, source.layout, outcome)
        if not outcome.errors:
            try:
                source.cells = read_cells(kind, sheet, source.layout, outcome)
            except Refused as error:
                outcome.errors.append(Problem("", None, "", str(error)))


def sources_store(user: User | None, sources: Sequence[Source], *, whole: bool, progress: Progress) -> list[Outcome]:
    """Inside the caller's transaction, which it rolls back if any outcome has faults.

    With `whole`, each source replaces its table.
    """
    blocked = False
    for at, source in enumerate(sources):
        table, outcome, cells = source.kind(user), source.outcome, source.cells
        table.as_of = source.as_of or table.as_of
        progress(0.4 + 0.6 * at / len(sources), f"Loading {table.name}")
        if cells is None:
            blocked = True
            continue
        # After a sheet that could not be read, every code that it would have added would be reported as unknown.
        frame, source.cells = clean_cells(table, cells, source.answers, references=not blocked), None
        blocked = blocked or bool(outcome.questions)
        cleaned = len(outcome.errors)
        if not blocked:
            try:
                around = AROUND_LOAD.get(table.name, lambda *_: nullcontext())
                with transaction.atomic(), around(table, outcome):
                    table.load_coded(frame, replace=whole or source.whole)
                outcome.counted = True
            except Forbidden:
                raise
            except (Refused, IntegrityError, DataError) as error:
                outcome.error(None, "", f"cannot be stored: {str(error).splitlines()[0]}")
                blocked = True
        outcome.errors[cleaned:] = [
            replace(p, column=cells.labels.get(p.column, p.column)) for p in outcome.errors[cleaned:]
        ]
        outcome.errors.sort(key=lambda problem: problem.row or 0)
    return [source.outcome for source in sources]

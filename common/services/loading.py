"""Loading sheets: every table in dependency order, in one transaction. Every door comes through here."""

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from contextlib import AbstractContextManager, ExitStack, nullcontext
from dataclasses import replace
from graphlib import TopologicalSorter

from django.db import DataError, IntegrityError, transaction

from common.documents.tables.answers import answer_to
from common.documents.tables.aside import keep_only
from common.documents.tables.base import TABLES, Table, require_importable
from common.documents.tables.cleaning import clean_cells
from common.documents.tables.columns import Reference
from common.documents.tables.frame import CodedFrame, Outcome, Problem
from common.documents.tables.layout import layout_report
from common.documents.tables.reading import read_cells
from common.documents.tables.rollups import pass_over_rollups
from common.documents.tables.source import Source
from common.documents.tables.tallying import report_conflicts, tally, with_earlier
from common.methods.errors import Forbidden, Refused
from common.methods.wording import counted
from common.models import Touch, User
from common.models.roles import ADMINS, require_role
from common.services.adding import columns_supply, unknown_add, unknown_offer
from common.services.bulk import insert_rows

Progress = Callable[[float, str], None]
#: Beyond so many items, planning them apart saves little over a whole plan.
MOST_TOUCHED = 2500
#: By table, what a higher app does around its loading, in the same transaction.
AROUND_LOAD: dict[str, Callable[[Table, Outcome], AbstractContextManager[None]]] = {}
#: The same around all the tables of an import.
AROUND_IMPORT: list[Callable[[Sequence[Source]], AbstractContextManager[None]]] = []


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
        if sheet.unchecked:
            outcome.doubt(None, "", "could not be checked for error cells, which would read as empty; save it as CSV")
        if hidden := [row for row in sheet.hidden if row > source.layout.row]:
            cause = f"is hidden or filtered out, and was read like any other ({counted(len(hidden), 'such row')})"
            outcome.warn(hidden[0], "", cause)
        for step in sheet.steps:
            outcome.step("", step)
        given = {name for name in source.layout.missing if answer_to(source.answers, "every", name)}
        layout_report(kind, source.layout, outcome, given)
        if not outcome.errors:
            try:
                source.cells = read_cells(kind, sheet, source.layout, outcome, source.answers)
            except Refused as error:
                outcome.errors.append(Problem("", None, "", str(error)))


def sources_store(user: User | None, sources: Sequence[Source], *, whole: bool, progress: Progress) -> list[Outcome]:
    """Inside the caller's transaction, which it rolls back if any outcome has faults.

    With `whole`, each source replaces its table.
    """
    with ExitStack() as stack:
        for around in AROUND_IMPORT:
            stack.enter_context(around(sources))
        _store_each(user, sources, whole, progress)
    return [source.outcome for source in sources]


def _store_each(user: User | None, sources: Sequence[Source], whole: bool, progress: Progress) -> None:
    blocked = False
    earlier: dict[type[Table], list[CodedFrame]] = defaultdict(list)
    for at, source in enumerate(sources):
        table, outcome = source.kind(user), source.outcome
        table.as_of, table.answers, table.previewed = source.as_of or table.as_of, source.answers, source.previewed
        table.saved_answers = source.saved_answers.keys()
        progress(0.4 + 0.6 * at / len(sources), f"Loading {table.name}")
        labels = source.cells.labels if source.cells else {}
        # After a sheet that could not be read, every code that it would have added would be reported as unknown.
        frame = _checked(table, source, references=not blocked)
        marks, asked = (len(outcome.errors), len(outcome.warnings)), len(outcome.questions)
        blocked = blocked or frame is None or bool(outcome.questions)
        if frame is not None and not blocked:
            table.review(frame)
            blocked = bool(outcome.questions)
        if frame is not None and not blocked:
            tally(frame)
            blocked = not _stored(table, frame, earlier[source.kind], whole=whole or source.whole)
            if any(later.kind is source.kind for later in sources[at + 1 :]):
                earlier[source.kind].append(frame)
        # A table speaks of its own columns, and people of their file's.
        for problems, mark in zip((outcome.errors, outcome.warnings), marks, strict=True):
            problems[mark:] = [replace(p, column=labels.get(p.column, p.column)) for p in problems[mark:]]
        outcome.questions[asked:] = [
            replace(q, column=labels.get(q.column, q.column)) for q in outcome.questions[asked:]
        ]
        outcome.errors.sort(key=lambda problem: problem.row or 0)
        outcome.report_passed()


def _checked(table: Table, source: Source, *, references: bool) -> CodedFrame | None:
    cells, source.cells = source.cells, None
    if cells is None or not columns_supply(table, cells):
        return None
    for name, how in cells.derived.items():
        if isinstance(widget := table.readable[name].widget, Reference):
            widget.described = how == "headings"
    if table.adds_up:
        keep_only(table, cells)
        pass_over_rollups(table, cells)
    table.sift(cells)
    if references:
        unknown_add(table, cells)
    frame = clean_cells(table, cells, references=references)
    if references and source.outcome.errors:
        unknown_offer(table, cells)
    if not source.outcome.errors:
        # The rows that lacked a cell were passed over for another reason.
        source.outcome.remedies = [one for one in source.outcome.remedies if one.topic != "blanks"]
    return frame


def _stored(table: Table, frame: CodedFrame, earlier: list[CodedFrame], *, whole: bool) -> bool:
    outcome = frame.outcome
    if earlier and table.adds_up:
        frame = with_earlier(frame, earlier, table.adds_up)
    elif earlier and table.identity():
        report_conflicts(frame, earlier, table.identity())
    try:
        with transaction.atomic(), AROUND_LOAD.get(table.name, lambda *_: nullcontext())(table, outcome):
            table.load_coded(frame, replace=whole)
    except Forbidden:
        raise
    except (Refused, IntegrityError, DataError) as error:
        outcome.error(None, "", f"cannot be stored: {str(error).splitlines()[0]}")
        return False
    outcome.counted = True
    _touch(table, frame)
    return True


def _touch(table: Table, frame: CodedFrame) -> None:
    outcome = frame.outcome
    traced = table.leaves_traces or hasattr(getattr(table, "model", None), "history")
    if traced or not outcome.new + outcome.changed + outcome.closed:
        return
    by_item = "sku" in frame.columns and isinstance(table.readable["sku"].widget, Reference)
    # The file does not say which item lost what was closed or moved.
    items_touch(set(frame.columns["sku"].values) if by_item and not (outcome.closed or outcome.moved) else {None})


def items_touch(items: Collection[int | None]) -> None:
    """Have them planned again. None stands for every item."""
    insert_rows(Touch, ["item_id"], [(item,) for item in items] if len(items) <= MOST_TOUCHED else [(None,)])

"""django-import-export's own way in: a `Dataset` through the same checks as a file, and its `Result`."""

from collections import OrderedDict, defaultdict
from collections.abc import Mapping
from contextlib import nullcontext
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import connection, transaction
from import_export.exceptions import ImportError as RowError
from import_export.results import Error, Result, RowResult
from tablib import Dataset

from common.documents.tables.answers import checked_answers
from common.documents.tables.base import Table
from common.documents.tables.files import Sheet
from common.documents.tables.frame import Outcome
from common.documents.tables.layout import sheet_head
from common.documents.tables.recognising import recognise
from common.documents.tables.source import Source
from common.methods.errors import Refused
from common.models import Import
from common.models.locks import process_lock
from common.services.imports import import_record_loaded, sheet_record
from common.services.jobs import PLAN_LOCK
from common.services.loading import sources_read, sources_store


def dataset_import(
    table: Table,
    dataset: Dataset,
    dry_run: bool,
    raise_errors: bool,
    collect_failed_rows: bool,
    *,
    replace: bool = False,
    answers: Mapping[str, str] | None = None,
    **kwargs: Any,
) -> Result:
    """The result also has the `outcome`, with the warnings and the control totals."""
    user, kind = kwargs.get("user", table.user), type(table)
    table.before_import(dataset, **kwargs)
    rows = [["" if cell is None else cell for cell in row] for row in [dataset.headers or [], *dataset]]
    sheet = Sheet("dataset", "", lambda: map(list, rows))
    source = Source(sheet, kind, recognise(kind, sheet, sheet_head(sheet), {}), checked_answers(answers or {}))
    source.outcome.fates, source.as_of, source.previewed = {}, table.as_of, dry_run
    sources_read(user, [source], whole=replace, progress=lambda *_: None)
    # A caller that holds the database already must not wait for a plan, which may be waiting for it.
    with nullcontext() if connection.in_atomic_block else process_lock(f"run-{PLAN_LOCK}"), transaction.atomic():
        (outcome,) = sources_store(user, [source], whole=replace, progress=lambda *_: None)
        result = _result(table, dataset, outcome, collect_failed_rows)
        if not outcome.faults:
            record = Import(file_names=[sheet.file], replace=replace, sheets=[sheet_record(source)])
            import_record_loaded(user, record, [outcome])
        table.after_import(dataset, result, dry_run=dry_run, **kwargs)
        transaction.set_rollback(dry_run or bool(outcome.faults))
    if raise_errors and result.base_errors:
        raise RowError(result.base_errors[0].error)
    if raise_errors and result.invalid_rows:
        first = result.invalid_rows[0]
        raise RowError(first.error, number=first.number, row=dataset.dict[first.number - 1])
    return result


def _result(table: Table, dataset: Dataset, outcome: Outcome, collect_failed_rows: bool) -> Result:
    result = table.get_result_class()()
    result.outcome, result.total_rows, result.diff_headers = outcome, len(dataset), list(dataset.headers or [])
    causes: dict[int, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for problem in outcome.errors:
        if problem.row and problem.row > 1:
            causes[problem.row][problem.column or NON_FIELD_ERRORS].append(problem.message)
        else:
            result.append_base_error(Error(Refused(str(problem))))
    for question in outcome.questions:
        result.append_base_error(Error(Refused(str(question.as_problem()))))
    if collect_failed_rows:
        result.add_dataset_headers(dataset.headers)
    # A table that merges rows cannot say what became of each, only of them all.
    usual = "update" if outcome.changed else "new" if outcome.new else "skip"
    for number, cells in enumerate(dataset, 1):
        row, one = OrderedDict(zip(result.diff_headers, cells, strict=False)), RowResult()
        one.import_type, record = (outcome.fates or {}).get(number + 1, ("skip" if outcome.fates else usual, None))
        one.row_values, one.diff = row, ["" if cell is None else str(cell) for cell in cells]
        one.add_instance_info(record)
        if number + 1 in causes:
            one.import_type, one.validation_error = "invalid", ValidationError(dict(causes[number + 1]))
            result.append_invalid_row(number, row, one.validation_error)
            if collect_failed_rows:
                result.append_failed_row(row, one.validation_error)
        result.append_row_result(one)
    result.totals.update(new=outcome.new, update=outcome.changed, skip=outcome.unchanged, delete=outcome.closed)
    result.totals["invalid"] = len(causes)
    return result

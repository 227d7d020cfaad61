"""Loading files straight away, all or nothing, as the command does."""

import tempfile
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from typing import Any

from django.db import transaction
from django.utils import timezone

from common.documents.tables.frame import ImportRefused, Outcome, Totals
from common.documents.tables.source import Source
from common.methods.amounts import plain
from common.models import Import, User
from common.models.locks import process_lock
from common.services.audit import audit
from common.services.jobs import PLAN_LOCK
from common.services.loading import sources_read, sources_store
from common.services.runs import place_in_line
from common.services.sources import Choices, layouts_remember, sources_of_paths

#: How many errors and warnings of a sheet its record keeps. The download of bad rows has every error.
KEPT = 200


def import_files(
    *,
    user: User | None,
    paths: Sequence[Path],
    dry_run: bool = False,
    replace: bool = False,
    choices: Choices | None = None,
    strict: bool = False,
    note: Callable[[str], None] = lambda message: None,
) -> list[Outcome]:
    """Raises `ImportRefused`, with every problem, unless all is well. With `strict`, a doubt is one too.

    `note` hears of progress, warnings and control totals.
    """
    choices = choices or Choices()
    # A dry run stores nothing, so it needs no place in the line, and must not carry out the runs that are in it.
    line = nullcontext(partial(process_lock, f"run-{PLAN_LOCK}")) if dry_run else place_in_line(PLAN_LOCK, note)
    with line as turn:
        with tempfile.TemporaryDirectory() as scratch:
            sources, passed = sources_of_paths(paths, choices, Path(scratch))
            if passed:
                note(f"Passed over, as no table to import: {', '.join(passed)}")
            for source in sources:
                source.previewed = dry_run
            sources_read(user, sources, whole=replace, progress=lambda _, step: note(step))
        with turn(), transaction.atomic():
            outcomes = sources_store(user, sources, whole=replace, progress=lambda _, step: note(step))
            for outcome in outcomes:
                for warning in outcome.warnings:
                    note(f"{'Note' if warning.kind in ('step', 'added') else 'Warning'}: {warning}")
                outcome.errors += outcome.doubts * strict
            if any(outcome.faults for outcome in outcomes):
                raise ImportRefused(outcomes)
            for outcome in outcomes:
                for said in [outcome.totals, *outcome.remedies]:
                    note(f"{outcome.source}: {said}")
            if choices.save_answers:
                layouts_remember(sources, choices)
            names = list(dict.fromkeys(source.sheet.file for source in sources))
            record = Import(user=user, file_names=names, replace=replace, sheets=[sheet_record(s) for s in sources])
            import_record_loaded(user, record, outcomes)
            transaction.set_rollback(dry_run)
    return outcomes


def import_record_loaded(user: User | None, record: Import, outcomes: Sequence[Outcome]) -> None:
    record.status, record.loaded_at, record.user = Import.Status.LOADED, timezone.now(), user
    record.summary = "; ".join(map(str, outcomes))
    record.save()
    audit(user, "import", record, f"Imported {record.summary}")


def sheet_record(source: Source) -> dict[str, Any]:
    outcome, layout = source.outcome, source.layout
    columns = {at: name for name, places in layout.found.items() for at in places}
    months = [layout.labels[at] for at in layout.periods]
    return {
        "source": outcome.source,
        "table": outcome.table,
        "header_row": layout.row,
        "columns": [
            {"position": at, "header": label, "column": columns.get(at, ""), "samples": []}
            for at, label in enumerate(layout.labels)
            if label and at not in layout.periods
        ],
        "months": months,
        **{name: getattr(outcome, name) for name in ("counted", "new", "changed", "unchanged", "closed")},
        "error_count": len(outcome.errors) + outcome.unlisted,
        "errors": [vars(problem) for problem in outcome.errors[:KEPT]],
        "warnings": [vars(problem) for problem in sorted(outcome.warnings, key=lambda one: not one.kind)[:KEPT]],
        "questions": [vars(question) for question in outcome.questions],
        "doubts": [vars(problem) for problem in outcome.doubts[:KEPT]],
        "remedies": [vars(remedy) for remedy in outcome.remedies],
        "lacks": outcome.lacks,
        "answers": {key: answer for key, answer in source.answers.items() if answer},
        "added": outcome.added,
        "totals": _totals_record(outcome.totals) if outcome.counted else None,
    }


def _totals_record(totals: Totals) -> dict[str, Any]:
    return {
        "read": totals.read,
        "used": totals.used,
        "passed_over": totals.passed_over,
        "in_error": max(totals.read - totals.used - totals.passed_over, 0),
        "reasons": {reason: passed.count for reason, passed in totals.passed.items()},
        "quantity": None if totals.quantity is None else plain(totals.quantity),
        "first": totals.first and totals.first.isoformat(),
        "last": totals.last and totals.last.isoformat(),
        "months": totals.months,
        "stored_months": totals.stored_months,
    }

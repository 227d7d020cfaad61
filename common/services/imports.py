"""Loading files: every table in dependency order, in one transaction."""

from collections.abc import Sequence
from graphlib import TopologicalSorter
from pathlib import Path

from django.db import transaction

from common.errors import Refused
from common.models import Company, User
from common.roles import require_role
from common.services.audit import audit
from common.tables.base import TABLES, table_named
from common.tables.frame import ImportRefused, Outcome
from common.tables.reading import SUFFIXES, read_frame, read_sheets


def import_files(
    *, user: User | None, paths: Sequence[Path], table: str = "", dry_run: bool = False, replace: bool = False
) -> list[Outcome]:
    sheets = []
    for path in paths:
        inside = sorted(path.iterdir()) if path.is_dir() else []
        files = [f for f in inside if f.suffix.lower() in SUFFIXES and f.stem.casefold() in TABLES]
        for file in files if path.is_dir() else [path]:
            sheets += [(table_named(table or sheet.name), sheet) for sheet in read_sheets(file)]
    order = list(TopologicalSorter({name: kind.after for name, kind in TABLES.items()}).static_order())
    outcomes = []
    with transaction.atomic():
        for kind, sheet in sorted(sheets, key=lambda pair: order.index(pair[0].name)):
            require_role(user, kind.import_roles, f"import {kind.name}")
            if not kind.importable:
                raise Refused(f"{kind.name} is made by Fillrate and can only be exported.")
            resource = kind(user)
            frame = read_frame(resource, sheet)
            if frame.columns:
                resource.load(frame, replace=replace)
            outcomes.append(frame.outcome)
        if problems := [problem for outcome in outcomes for problem in outcome.errors]:
            raise ImportRefused(problems)
        audit(user, "import", Company.current(), "Imported " + "; ".join(map(str, outcomes)))
        transaction.set_rollback(dry_run)
    return outcomes

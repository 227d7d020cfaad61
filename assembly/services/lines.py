"""Changing a line, its elements, models, options and jobs. A change that would leave it unsound is refused."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models, transaction

from assembly.models import Element, Job, Line, Option, ProductModel
from assembly.selectors.checks import design_flaws, job_flaws, refuse
from assembly.selectors.design import Design, codes
from assembly.services.changes import begin_change
from common.methods.amounts import plain
from common.methods.errors import Conflict, Refused
from common.methods.wording import dated
from common.models import User
from common.services.audit import audit, audit_trail
from inventory.selectors.access import require_location

Row = Element | ProductModel | Option | Job
#: What each kind of row is called in a `Design`.
PARTS: dict[type[Row], str] = {Element: "elements", ProductModel: "models", Option: "options"}


def require_version(subject: Any, version: int | None) -> None:
    if version != subject.version:
        last = audit_trail(subject).filter(details__has_key="version").first()
        change = f" {last.user or 'Fillrate'}: {last.summary}" if last else ""
        raise Conflict(f"{subject} has changed since you read it.{change} Check that, then try again.")


def record_change(user: User | None, action: str, subject: Any, summary: str) -> None:
    """Save a line or a balance as its next version."""
    subject.version += 1
    subject.save()
    place = getattr(subject, "line", subject).location_id
    audit(user, action, subject, summary, location_id=place, version=subject.version)


def _assign(record: models.Model, values: dict[str, Any]) -> str:
    """Set the values, and say which of them differ."""

    def words(value: Any) -> str:
        return "blank" if value in (None, "") else plain(value) if hasattr(value, "is_finite") else str(value)

    changes = []
    for name, value in values.items():
        if (old := getattr(record, name)) != value:
            label = getattr(record._meta.get_field(name), "verbose_name", name)
            changes.append(f"{label} from {words(old)} to {words(value)}")
            setattr(record, name, value)
    return "; ".join(changes)


def _validate(record: models.Model, exclude: Sequence[str] = ()) -> None:
    try:
        record.full_clean(exclude=exclude)
    except ValidationError as error:
        named = (f"{name}: {text}" for name, texts in error.message_dict.items() for text in texts)
        raise Refused(" ".join(text.removeprefix("__all__: ") for text in named)) from None


@transaction.atomic
def line_save(*, user: User | None, line: Line | None = None, version: int | None = None, **values: Any) -> Line:
    begin_change(user, "change a line", line)
    if line is not None:
        require_version(line, version)
    line = line or Line(version=0)
    changes = _assign(line, values)
    if line.location_id is not None:
        require_location(user, line.location_id)
    _validate(line)
    if any(
        code.casefold() == line.code.casefold()
        for code in Line.objects.exclude(pk=line.pk).values_list("code", flat=True)
    ):
        raise Refused("That code is taken.")
    if changes:
        record_change(user, "line.save", line, f"Changed {changes}." if line.pk else f"Added line {line}.")
    return line


def _stored(row: Row) -> None:
    try:
        row.refresh_from_db()
    except row.DoesNotExist:
        raise Conflict(f"{row} has been deleted.") from None
    if isinstance(row, Job) and row.sequence is not None:
        raise Conflict(f"Job {row} is in the sequence for {dated(row.sequence.day)}. Withdraw that sequence first.")


def _rewire(design: Design, old: str, new: Sequence[str]) -> None:
    """Have the elements that follow `old` follow `new` instead."""
    for element in design.elements:
        named = codes(element.predecessors, design.index)
        if old.casefold() in map(str.casefold, named):
            kept = (code for own in named for code in (new if own.casefold() == old.casefold() else [own]))
            element.predecessors = " ".join(dict.fromkeys(kept))
            element.save(update_fields=["predecessors"])


@transaction.atomic
def row_save(*, user: User | None, row: Row, version: int | None = None, **values: Any) -> Row:
    """Add or change an element, a model, an option or a job. A change needs the line's version."""
    line, new = row.line, row.pk is None
    begin_change(user, "change a line", line)
    if not new:
        require_version(line, version)
        _stored(row)
    design, old_code = Design.of(line), row.code
    if isinstance(row, Element) and not new and values.get("code", old_code) != old_code:
        _rewire(design, old_code, [values["code"]])
        for balance in line.balances.all():
            balance.stations = [[values["code"] if c == old_code else c for c in own] for own in balance.stations]
            balance.save(update_fields=["stations"])
    changes = _assign(row, values)
    _validate(row, exclude=["line"])
    if isinstance(row, Job):
        if row.code.casefold() in map(str.casefold, line.jobs.exclude(pk=row.pk).values_list("code", flat=True)):
            raise Refused(f"Job {row} is on this line already.")
        refuse(job_flaws(design, row))
    else:
        name = PARTS[type(row)]
        rows: Any = [own for own in getattr(design, name) if own.pk != row.pk] + [row]
        refuse(design_flaws(replace(design, **{name: rows})))
    if isinstance(row, Element) and new:
        row.position = max((element.position for element in design.elements), default=0) + 1
    row.save()
    what = f"{row._meta.verbose_name} {row}"
    if new and isinstance(row, Job):
        # Orders arrive all day, and must not get in the way of someone who is editing the line.
        audit(user, "line.job", line, f"Added {what}.", location_id=line.location_id)
    elif changes:
        record_change(user, "line.change", line, f"Added {what}." if new else f"Changed {what}: {changes}.")
    return row


@transaction.atomic
def row_delete(*, user: User | None, row: Row, version: int | None) -> None:
    """What followed a deleted element follows its predecessors, so the rest keep their order."""
    line = row.line
    begin_change(user, "change a line", line)
    require_version(line, version)
    _stored(row)
    if isinstance(row, Element):
        design = Design.of(line)
        _rewire(design, row.code, codes(row.predecessors, design.index))
    what = f"{row._meta.verbose_name} {row}"
    type(row).objects.filter(pk=row.pk).delete()
    try:
        refuse(design_flaws(Design.of(line)))
    except Refused as error:
        raise Refused(f"The line still uses {what}. Without it: {error}") from None
    record_change(user, "line.change", line, f"Deleted {what}.")

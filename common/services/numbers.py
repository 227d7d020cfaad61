"""Numbers that people outside already hold, such as orders', are never given out again after a restore."""

import json
from collections.abc import Callable
from contextlib import suppress

from django.conf import settings
from django.db import DatabaseError, connection

from common.models import AuditEntry, Numbered, NumberFloor
from common.selectors.installation import stored_models

GAP = 10_000


def _series() -> list[type[Numbered]]:
    return [model for model in stored_models() if issubclass(model, Numbered)]


def origin() -> object:
    """Two databases that have the same first decision are the same company's, one further on than the other."""
    return AuditEntry.objects.order_by("pk").values_list("at", flat=True).first()


def numbers_given() -> dict[str, tuple[object, int]]:
    """The last number of each series that can still be read, and whose it is."""
    found = {}
    for model in _series():
        with suppress(DatabaseError):
            found[model._meta.label_lower] = origin(), model.last_number()
    return found


def _ids_from(model: type[Numbered], last: int) -> None:
    table = model._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(
                f"SELECT setval(pg_get_serial_sequence(%s, 'id'), greatest(%s, max(id))) FROM {table}", [table, last]
            )
        else:
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s AND seq < %s", [table, last])
            cursor.execute(
                "INSERT INTO sqlite_sequence SELECT %s, %s "
                "WHERE NOT EXISTS (SELECT 1 FROM sqlite_sequence WHERE name = %s)",
                [table, last, table],
            )


def numbers_skip(given: dict[str, tuple[object, int]], gap: int, note: Callable[[str], None]) -> None:
    """In the restored data, go on from the numbers that were `given`; where they are not known, leave a gap."""
    unknown, own, file = [], origin(), settings.FILLRATE_HOME / "restored-numbers.json"
    # The gap of an earlier restore is recorded outside the database, which may be lost again.
    floors = {}
    with suppress(OSError, ValueError):
        floors = json.loads(file.read_text())
    for model in _series():
        restored = model.last_number()
        whose, last = given.get(model._meta.label_lower, (None, -1))
        if last < restored or own not in (None, whose):
            unknown.append(str(model._meta.verbose_name_plural))
            last = max(last, max(restored, floors.get(model._meta.label_lower, 0)) + gap)
        if last:
            NumberFloor.objects.update_or_create(series=model._meta.label_lower, defaults={"last": last})
            _ids_from(model, last)
            floors[model._meta.label_lower] = last
    file.write_text(json.dumps(floors))
    if unknown and gap:
        note(
            f"The numbers given to {', '.join(unknown)} since this backup cannot be read here, "
            f"so the next {gap:,} of each are left out."
        )

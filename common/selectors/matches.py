from typing import TypeVar

from django.db.models import Model, QuerySet

Record = TypeVar("Record", bound=Model)


def matches(rows: QuerySet[Record], most: int) -> list[Record]:
    """The first few. A search finds nothing in most tables, and asking that takes neither their joins nor sorting."""
    return list(rows[:most]) if rows.exists() else []

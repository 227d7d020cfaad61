from collections.abc import Iterable
from typing import Any

from common.services.bulk import delete_all, insert_objects, insert_rows
from replenishment.models import LineAdvice, Outlook
from replenishment.planning.outlook import OUTLOOK_FIELDS


def outlook_publish(rows: Iterable[tuple[Any, ...]], advice: list[LineAdvice]) -> None:
    delete_all(Outlook)
    insert_rows(Outlook, OUTLOOK_FIELDS, rows)
    delete_all(LineAdvice)
    insert_objects(advice)

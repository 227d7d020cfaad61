from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django.db.models import Q

from common.selectors.bulk import listed


@dataclass(frozen=True)
class Scope:
    """The item-locations whose results are published: `ids`, or else all but those."""

    ids: frozenset[int] = frozenset()
    inside: bool = False

    def __contains__(self, pk: int) -> bool:
        return (pk in self.ids) == self.inside

    def own(self, records: Iterable[Any]) -> list[Any]:
        return [record for record in records if record.item_location_id in self]

    @property
    def filter(self) -> Q:
        among = Q(item_location__in=listed(self.ids))
        return among if self.inside else ~among if self.ids else Q()


EVERYWHERE = Scope()

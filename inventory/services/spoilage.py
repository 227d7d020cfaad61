from collections.abc import Sequence

from common.services.bulk import delete_all, insert_objects
from inventory.models import Spoilage


def spoilage_publish(found: Sequence[Spoilage]) -> None:
    delete_all(Spoilage)
    insert_objects(found)

from collections.abc import Sequence

from common.services.bulk import delete_where, insert_objects
from inventory.models import Spoilage
from inventory.selectors.scope import Scope


def spoilage_publish(found: Sequence[Spoilage], scope: Scope) -> None:
    delete_where(Spoilage, scope.filter)
    insert_objects(scope.own(found))

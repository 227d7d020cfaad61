"""Bringing the late orders up to date with the shop, between plans."""

from datetime import date

from django.utils import timezone

from common.selectors.bulk import listed
from common.services.bulk import insert_objects
from inventory.methods.timeline import Events
from manufacturing.models import LateOrder
from manufacturing.planning.late_orders import late_orders
from manufacturing.planning.supply import supply_of
from manufacturing.selectors.progress import progress_of
from manufacturing.selectors.relatives import with_ancestors, with_descendants
from manufacturing.selectors.standing import Standing, published_standing


def items_of(*standings: Standing | None) -> set[int]:
    return {one.order.item_location.item_id for found in standings if found for one in found.floor.orders}


def late_orders_follow(standing: Standing | None, items: set[int], as_of: date) -> None:
    """Date these items' orders again, and those of all that they go into. Call it under `lock_stock`."""
    if not (above := with_ancestors(items)):
        return
    supply = supply_of(as_of, with_descendants(above))
    ids = {pk for pk, item in supply.now.catalogue.records("ids", "item_id") if item in above}
    late = late_orders(supply, progress_of(standing, as_of), Events.of())
    LateOrder.objects.filter(item_location__in=listed(ids)).delete()
    insert_objects([one for one in late if one.item_location_id in ids])


def late_orders_follow_the_shop() -> None:
    if standing := published_standing():
        late_orders_follow(standing, items_of(standing), timezone.localdate(standing.floor.start))

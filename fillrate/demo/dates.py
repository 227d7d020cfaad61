"""An ordinary Tuesday: big orders, deliveries that come at the wrong time, and a part that holds up a pump."""

from fillrate.demo.context import Demo
from inventory.models import CustomerOrderLine, ItemLocation, Order, OrderLine


def build(demo: Demo) -> None:
    # The best-selling valves that no other part of the demo has a story for.
    sold = ItemLocation.objects.filter(
        location__code="CENTRAL", item__sku__startswith="VLV-", order_lines=None, customer_orders=None
    )
    sold = sold.exclude(item__sku="VLV-406").filter(stock__on_hand__gt=20, item__terms__preferred=True)
    rush, project, far, dead, early, unwanted, retail = sold.select_related("item", "stock").order_by(
        "-stock__on_hand", "pk"
    )[:7]
    for number, customer, where, times, days, extra in [
        ("C7001", "Example Waterworks", rush, 3, 6, False),
        ("C7002", "Example Harbour Project", project, 5, 150, True),
        ("C7003", "Example Farm Supplies", far, 2, 30, False),
    ]:
        quantity = round(where.stock.on_hand * times, -1)
        CustomerOrderLine.objects.create(
            order=number, customer=customer, item_location=where, quantity=quantity, due_on=demo.day(days), extra=extra
        )
    for number, where, times, days in [
        ("P7001", far, 3, 120),
        ("P7002", dead, 1, -200),
        ("P7003", early, 2, 2),
        ("P7004", unwanted, 40, 20),
    ]:
        vendor = where.item.terms.get(preferred=True).vendor
        OrderLine.objects.create(
            order=Order.objects.create(number=number, kind="purchase", vendor=vendor, imported=True),
            line="1",
            item_location=where,
            quantity=round(where.stock.on_hand * times, -1),
            unit_cost=where.item.unit_cost,
            ordered_on=demo.day(min(days, 0) - 20),
            due_on=demo.day(days),
        )
    ItemLocation.objects.filter(pk=retail.pk).update(shortage="lost")

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

from django.db.models import F

from common.documents.tables.base import Table, register
from common.documents.tables.columns import Choice, Code, Column, Day, Number
from common.documents.tables.frame import Frame
from common.methods.batches import batches
from common.services.bulk import insert_objects, update_objects
from inventory.models import Order, OrderLine
from inventory.resources.columns import LOCATION, SKU, VENDOR, item_location_ids
from inventory.selectors.access import within
from inventory.services.ledger import lock_stock

Row = dict[str, Any]
PLAIN = ["quantity", "due_on", "ordered_on", "received_on", "unit_cost"]


@register
class PurchaseOrders(Table):
    name = "purchase_orders"
    description = "Open and past purchases, a row per line. Imported receipts do not move stock."
    after = ["item_locations", "vendors"]
    columns = [
        Column("order", Code(), required=True, aliases=["po", "po number", "purchase order"]),
        VENDOR,
        SKU,
        LOCATION,
        Column("quantity", Number(least=0), required=True, aliases=["order qty", "qty ordered"]),
        Column("due_on", Day(), required=True),
        Column("ordered_on", Day()),
        Column("received_on", Day()),
        Column("received_quantity", Number(least=0)),
        Column("unit_cost", Number(least=0), aliases=["price", "unit price"]),
        Column("line", Code()),
        Column("status", Choice(OrderLine.Status.values)),
    ]

    def load(self, frame: Frame, *, replace: bool) -> None:
        lock_stock()
        grouped: dict[str, list[Row]] = defaultdict(list)
        for (number, row), pk in zip(frame.rows(), item_location_ids(frame), strict=True):
            grouped[row["order"].casefold()].append(row | {"number": number, "item_location_id": pk})
            if row.get("ordered_on") and row["due_on"] < row["ordered_on"]:
                frame.warn(number, "due_on", "is before ordered_on")
        orders = self._orders(frame, grouped)
        stored: dict[int, list[OrderLine]] = defaultdict(list)
        for batch in batches(order.pk for order in orders.values()):
            for line in OrderLine.objects.filter(order_id__in=batch):
                stored[line.order_id].append(line)
        new: list[OrderLine] = []
        changed, dropped = [], []
        for key, order in orders.items():
            left = stored[order.pk]
            for row, line in self._match(frame, order, grouped[key], left):
                if self._apply(row, line) and line.pk:
                    line.version += 1
                    changed.append(line)
                elif line.pk is None:
                    new.append(line)
            dropped += [line.pk for line in left]
        outcome = frame.outcome
        outcome.new, outcome.changed = len(new), len(changed)
        outcome.unchanged = len(frame) - len(new) - len(changed)
        update_objects(changed, [*PLAIN, "item_location", "received_quantity", "status", "version"])
        insert_objects(new)
        outcome.closed = self._drop(dropped)
        if replace:
            named = {order.pk for order in orders.values()}
            waiting = OrderLine.objects.filter(order__imported=True, status="open").values_list("pk", "order_id")
            outcome.closed += self._close([pk for pk, order_id in waiting if order_id not in named])

    def _orders(self, frame: Frame, grouped: dict[str, list[Row]]) -> dict[str, Order]:
        stored = {order.number.casefold(): order for order in Order.objects.all()}
        orders, moved = {}, []
        for key, rows in grouped.items():
            first = rows[0]
            order = stored.get(key) or Order(
                number=first["order"], kind="purchase", vendor_id=first["vendor"], imported=True
            )
            for row in rows:
                if row["vendor"] != first["vendor"]:
                    frame.error(row["number"], "vendor", f"row {first['number']} gives this order another vendor")
            if order.vendor_id != first["vendor"] and not order.imported:
                frame.error(first["number"], "order", f"{order} was raised in Fillrate, with another supplier")
                continue
            if order.vendor_id != first["vendor"]:
                order.vendor_id = first["vendor"]
                moved.append(order)
            orders[key] = order
        update_objects(moved, ["vendor"])
        Order.objects.bulk_create([order for order in orders.values() if order.pk is None], batch_size=2000)
        return orders

    def _match(
        self, frame: Frame, order: Order, rows: list[Row], left: list[OrderLine]
    ) -> Iterable[tuple[Row, OrderLine]]:
        """Pair each row with its line: by number where it has one, else by item. Paired lines leave `left`."""
        taken = {line.line for line in left} | {row["line"] for row in rows if row.get("line")}
        seen, counter = set(), 0
        for row in sorted(rows, key=lambda row: not row.get("line")):
            if label := row.get("line"):
                if label in seen:
                    frame.error(row["number"], "line", f"{order} has line {label} twice")
                    continue
                seen.add(label)
                line = next((line for line in left if line.line == label), None)
            else:
                line = next((line for line in left if line.item_location_id == row["item_location_id"]), None)
            if line is not None:
                left.remove(line)
                yield row, line
                continue
            while not label:
                counter += 1
                label = None if str(counter) in taken else str(counter)
            yield row, OrderLine(order=order, line=label)

    def _apply(self, row: Row, line: OrderLine) -> bool:
        values = {name: row[name] for name in [*PLAIN, "item_location_id"] if name in row}
        if row.get("status"):
            values["status"] = row["status"]
        elif "received_on" in row or "status" in row:
            values["status"] = "received" if row.get("received_on") else "open"
        if row.get("received_quantity") is not None:
            values["received_quantity"] = row["received_quantity"]
        elif "received_quantity" in row or (values.get("status") == "received" and line.status != "received"):
            values["received_quantity"] = row["quantity"] if values.get("status") == "received" else Decimal(0)
        differences = {name: value for name, value in values.items() if getattr(line, name) != value}
        vars(line).update(differences)
        return bool(differences)

    def _drop(self, ids: list[int]) -> int:
        """Remove lines that their order no longer has. One that something refers to is closed instead."""
        count = 0
        for batch in batches(ids):
            unused = OrderLine.objects.filter(pk__in=batch)
            for relation in OrderLine._meta.related_objects:
                users = relation.related_model._default_manager.filter(**{f"{relation.field.name}__in": batch})
                unused = unused.exclude(pk__in=users.values(relation.field.name))
            count += unused.delete()[0] + self._close(batch)
        return count

    def _close(self, ids: list[int]) -> int:
        return sum(
            OrderLine.objects.filter(pk__in=batch, status="open").update(status="closed", version=F("version") + 1)
            for batch in batches(ids)
        )

    def rows(self) -> Iterable[Sequence[Any]]:
        lines = within(OrderLine.objects.filter(order__kind="purchase").order_by("order_id", "id"), self.user)
        names = [
            "order__number",
            "order__vendor__code",
            "item_location__item__sku",
            "item_location__location__code",
        ]
        return lines.values_list(*names, *self.header[4:]).iterator(5000)

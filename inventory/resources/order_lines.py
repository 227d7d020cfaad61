"""What the tables of purchases and transfers share: a file replaces the lines of each order that it names."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import cached_property
from typing import Any, ClassVar

from django.db.models import F, Q
from django.db.models.functions import Coalesce

from common.documents.tables.base import Table
from common.documents.tables.frame import Frame
from common.methods.amounts import exact
from common.methods.batches import batches
from common.models import Company
from common.selectors.bulk import listed
from common.services.bulk import insert_objects, update_objects
from common.services.loading import items_touch
from inventory.models import Order, OrderLine, TimelineOptions, VendorItem
from inventory.resources.columns import item_location_ids
from inventory.selectors.access import within
from inventory.services.ledger import lock_stock

Row = dict[str, Any]
PLAIN = ["quantity", "due_on", "ordered_on", "received_on", "unit_cost", "item_location_id"]
DERIVED = [
    "received_quantity",
    "shipped_quantity",
    "status",
    "reference",
    "vendor_price",
    "expected_on",
    "date_fixed",
    "version",
]


class OrderLines(Table):
    kind: ClassVar[str]
    #: The column, and the order's field, that names who supplies it.
    supplier: ClassVar[str]

    @cached_property
    def _beside_an_erp(self) -> bool:
        return bool(Company.current().erp_name)

    @cached_property
    def _doubt_days(self) -> int:
        return TimelineOptions.current().doubt_days

    def load(self, frame: Frame, *, replace: bool) -> None:
        lock_stock()
        grouped: dict[str, list[Row]] = defaultdict(list)
        for (number, row), pk in zip(frame.rows(), item_location_ids(frame), strict=True):
            grouped[row["order"].casefold()].append(row | {"number": number, "item_location_id": pk})
            if row.get("ordered_on") and row["due_on"] < row["ordered_on"]:
                frame.warn(number, "due_on", "is before ordered_on")
        orders = self._orders(frame, grouped)
        self.priced(frame, orders, grouped)
        stored: dict[int, list[OrderLine]] = defaultdict(list)
        for batch in batches(order.pk for order in orders.values()):
            for line in OrderLine.objects.filter(order_id__in=batch):
                stored[line.order_id].append(line)
        new: list[OrderLine] = []
        changed, dropped = [], []
        for key, order in orders.items():
            left = stored[order.pk]
            for row, line in self._match(frame, order, grouped[key], left):
                if self._apply(frame, row, line, replace) and line.pk:
                    line.version += 1
                    changed.append(line)
                elif line.pk is None:
                    new.append(line)
            dropped += [line.pk for line in left]
        outcome = frame.outcome
        outcome.new, outcome.changed = len(new), len(changed)
        outcome.unchanged = len(frame) - len(new) - len(changed)
        update_objects(changed, [*PLAIN, *DERIVED, "line"])
        insert_objects(new)
        self._touch_late_vendors([*new, *changed])
        outcome.closed = self._drop(dropped)
        if replace:
            named = {order.pk for order in orders.values()}
            theirs = Q(order__imported=True) | Q(order__listed=True)
            waiting = OrderLine.objects.filter(theirs, order__kind=self.kind, status="open").values_list("pk", "order")
            outcome.closed += self._close([pk for pk, order_id in waiting if order_id not in named])

    def _touch_late_vendors(self, lines: list[OrderLine]) -> None:
        """A vendor's lateness is in the safety stock of all its items, so those are planned again too."""
        if late := {line.order_id for line in lines if line.received_on and line.received_on > line.due_on}:
            sold = VendorItem.objects.filter(vendor__in=Order.objects.filter(pk__in=listed(late)).values("vendor"))
            items_touch(set(sold.values_list("item", flat=True)))

    def priced(self, frame: Frame, orders: dict[str, Order], grouped: dict[str, list[Row]]) -> None:
        """Bring each row's `unit_cost` into the company's currency."""

    def _orders(self, frame: Frame, grouped: dict[str, list[Row]]) -> dict[str, Order]:
        ids = [pk for pk, number in Order.objects.values_list("pk", "number") if number.casefold() in grouped]
        stored = {one.number.casefold(): one for batch in batches(ids) for one in Order.objects.filter(pk__in=batch)}
        orders, changed, field = {}, [], f"{self.supplier}_id"
        for key, rows in grouped.items():
            first, order = rows[0], stored.get(key)
            supplier = first[self.supplier]
            for row in rows:
                if row[self.supplier] != supplier:
                    cause = f"row {first['number']} gives this order another {self.supplier}"
                    frame.error(row["number"], self.supplier, cause)
            if order and self._beside_an_erp and self._only_shares_its_number(order, rows):
                Order.objects.filter(pk=order.pk).update(number=f"{order.number[:50]} ({order.kind})")
                frame.warn(
                    first["number"], "order", f"{order} is also another {order.kind}'s number, which now says so"
                )
                order = None
            if order is None:
                orders[key] = Order(number=first["order"], kind=self.kind, imported=True, **{field: supplier})
            elif order.kind != self.kind:
                frame.error(first["number"], "order", f"{order} is the number of a {order.kind}")
            elif getattr(order, field) != supplier and not (order.imported or self._beside_an_erp):
                frame.error(first["number"], "order", f"{order} was raised in Fillrate, with another supplier")
            else:
                if (getattr(order, field), order.listed) != (supplier, not order.imported):
                    vars(order).update({field: supplier, "listed": not order.imported})
                    changed.append(order)
                orders[key] = order
        update_objects(changed, [field, "listed"])
        insert_objects([order for order in orders.values() if order.pk is None])
        return orders

    def _only_shares_its_number(self, order: Order, rows: list[Row]) -> bool:
        """An ERP that numbers as Fillrate does can give one of our numbers to an order for other items."""
        if order.imported or order.listed:
            return False
        return order.kind != self.kind or not order.lines.filter(item_location__item__in={r["sku"] for r in rows})

    def _match(
        self, frame: Frame, order: Order, rows: list[Row], left: list[OrderLine]
    ) -> Iterable[tuple[Row, OrderLine]]:
        """Pair each row with its line: by number where it has one, else by item. Paired lines leave `left`."""
        named = {row["line"] for row in rows if row.get("line")}
        taken = named | {line.line for line in left}
        seen, counter = set(), 0
        for row in sorted(rows, key=lambda row: not row.get("line")):
            if label := row.get("line"):
                if label in seen:
                    frame.error(row["number"], "line", f"{order} has line {label} twice")
                    continue
                seen.add(label)
                line = next((line for line in left if line.line == label), None)
                if line is None and not order.imported:
                    # An ERP numbers the lines of our order in its own way.
                    same = (one for one in left if one.item_location_id == row["item_location_id"])
                    line = next((one for one in same if one.line not in named), None)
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

    def _apply(self, frame: Frame, row: Row, line: OrderLine, whole: bool) -> bool:
        values = {name: row[name] for name in PLAIN if name in row}
        values |= {
            name: row[name] or blank for name, blank in (("reference", ""), ("shipped_quantity", 0)) if name in row
        }
        values["line"] = row.get("line") or line.line
        values |= {"vendor_price": row["vendor_price"]} if "vendor_price" in row else {}
        if row.get("status"):
            values["status"] = row["status"]
        elif "received_on" in row or "status" in row or (whole and line.status == "closed"):
            values["status"] = self._status(frame, row)
        if row.get("received_quantity") is not None:
            values["received_quantity"] = row["received_quantity"]
        elif "received_quantity" in row or (values.get("status") == "received" and line.status != "received"):
            values["received_quantity"] = row["quantity"] if values.get("status") == "received" else Decimal(0)
        if self.kind == Order.Kind.TRANSFER:
            moved = (values.get(name, getattr(line, name)) for name in ("shipped_quantity", "received_quantity"))
            values["shipped_quantity"] = max(moved)
        differences = {name: value for name, value in values.items() if getattr(line, name) != value}
        if line.expected_on and differences.keys() & {"quantity", "due_on"}:
            # The file's version is the newer, and a line must not mix two.
            differences |= {"expected_on": None, "date_fixed": False}
        frame.outcome.moved |= bool(line.pk) and "item_location_id" in differences
        vars(line).update(differences)
        return bool(differences)

    def _status(self, frame: Frame, row: Row) -> str:
        """Of a row that names none."""
        if not row.get("received_on"):
            return "open"
        if row.get("received_quantity") is None or (rest := row["quantity"] - row["received_quantity"]) <= 0:
            return "received"
        history = (self.as_of - max(row["received_on"], row["due_on"])).days > self._doubt_days
        taken = "are long past, and taken never to come" if history else "are taken to be still open"
        frame.warn(row["number"], "status", f"is not given, and {exact(rest)} that were not received {taken}")
        return "received" if history else "open"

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
        lines = within(OrderLine.objects.filter(order__kind=self.kind).order_by("order_id", "id"), self.user)
        names = [
            "order__number",
            f"order__{self.supplier}__code",
            "item_location__item__sku",
            "item_location__location__code",
        ]
        paths: dict[str, Any] = {"unit_cost": Coalesce("vendor_price", "unit_cost"), "currency": "order__currency"}
        return lines.values_list(*names, *(paths.get(name, name) for name in self.header[4:])).iterator(5000)

"""Kanban loops and rebuild set-ups. Each row goes through its page's service, and so meets the same rules."""

from collections.abc import Iterable, Sequence
from typing import Any, ClassVar

from django.db import transaction
from django.db.models import Count

from common.documents.tables.base import Table, register
from common.documents.tables.columns import Column, Number, Reference, Text, Whole, YesNo
from common.documents.tables.frame import Frame
from common.methods.errors import Refused
from inventory.models import Item, ItemLocation, Location
from inventory.resources.columns import LOCATION, SKU
from inventory.resources.located import PLACE
from inventory.selectors.access import within
from manufacturing.models import CorePart, KanbanLoop, Programme
from manufacturing.services.kanban import MOST_CARDS, kanban_loop_save
from manufacturing.services.programmes import (
    MOST_CORES,
    MOST_IN_A_CORE,
    core_part_set,
    programme_change,
    programme_create,
)

AMOUNT, SHARE = Number(least=0), Number(least=0, most=1)
Row = dict[str, Any]


class SetUpTable(Table):
    model: ClassVar[Any]
    #: The columns that identify a record, and those that are its fields of the same name.
    key: ClassVar[Sequence[str]]
    settings: ClassVar[Sequence[str]]

    def stored(self, row: Row) -> Any:
        raise NotImplementedError

    def differs(self, record: Any, row: Row) -> bool:
        """In anything but its `settings`."""
        return False

    def store(self, record: Any, row: Row, values: Row) -> None:
        raise NotImplementedError

    def retire(self, keys: Iterable[tuple[Any, ...]]) -> int:
        """For `--replace`: deal with the records that have none of these keys, and count them."""
        return 0

    def load(self, frame: Frame, *, replace: bool) -> None:
        seen: dict[tuple[Any, ...], tuple[int, Row]] = {}
        fields, outcome = (
            {name: self.model._meta.get_field(name) for name in self.settings if name in frame},
            frame.outcome,
        )
        for number, row in frame.rows():
            first, same = seen.setdefault(tuple(row[name] for name in self.key), (number, row))
            if first != number:
                if same != row:
                    frame.error(number, "", f"names the same record as row {first}, with other values")
                continue
            values = {
                name: field.to_python(field.get_default()) if row[name] is None else row[name]
                for name, field in fields.items()
            }
            values = {"active": True} | values if replace and "active" in self.settings else values
            record = self.stored(row)
            if (
                record
                and not self.differs(record, row)
                and all(getattr(record, n) == value for n, value in values.items())
            ):
                outcome.unchanged += 1
                continue
            try:
                with transaction.atomic():
                    self.store(record, row, values)
            except Refused as error:
                frame.error(number, "", str(error))
            outcome.changed, outcome.new = outcome.changed + bool(record), outcome.new + (not record)
        if replace and not outcome.errors:
            outcome.closed = self.retire(seen)


@register
class KanbanLoops(SetUpTable):
    name, model, key = "kanban_loops", KanbanLoop, ["sku", "location"]
    settings = ["container", "used_at", "daily_demand", "lead_time_days", "safety", "active"]
    description = "Items that cards order, with their containers."
    after = ["item_locations", "vendor_items", "stock", "demand", "bom"]
    columns = [
        SKU,
        LOCATION,
        Column(
            "container", Number(above=0), required=True, aliases=["container size", "container quantity", "bin size"]
        ),
        Column("cards", Whole(least=1, most=MOST_CARDS), help="Empty lets the formula decide."),
        Column("used_at", Text(100)),
        Column("daily_demand", AMOUNT),
        Column("lead_time_days", AMOUNT),
        Column("safety", Number(least=0, most=10)),
        Column("active", YesNo()),
    ]

    def stored(self, row: Row) -> KanbanLoop | None:
        return KanbanLoop.objects.filter(
            item_location__item=row["sku"], item_location__location=row["location"]
        ).first()

    def differs(self, record: KanbanLoop, row: Row) -> bool:
        return row.get("cards") not in (None, record.cards.count())

    def store(self, record: KanbanLoop | None, row: Row, values: Row) -> None:
        where = ItemLocation.objects.get_or_create(item_id=row["sku"], location_id=row["location"])[0]
        cards = row["cards"] if "cards" in row else record.cards.count() if record else None
        values = values if record else values | {"imported": True}
        kanban_loop_save(user=self.user, where=where, version=record.version if record else 0, cards=cards, **values)

    def retire(self, keys: Iterable[tuple[Any, ...]]) -> int:
        loops, named = KanbanLoop.objects.filter(imported=True, active=True).select_related("item_location"), set(keys)
        absent = [loop for loop in loops if (loop.item_location.item_id, loop.item_location.location_id) not in named]
        for loop in absent:
            kanban_loop_save(
                user=self.user, where=loop.item_location, version=loop.version, cards=loop.cards.count(), active=False
            )
        return len(absent)

    def rows(self) -> Iterable[Sequence[Any]]:
        loops = within(KanbanLoop.objects.annotate(count=Count("cards")).order_by("id"), self.user)
        return loops.values_list(*PLACE, "container", "count", *self.header[4:])


@register
class Programmes(SetUpTable):
    name, model, key = "rebuild_programmes", Programme, ["sku"]
    settings = ["lot_size", "safety_months", "monthly_demand"]
    description = "Returned items that are rebuilt: their cores, what they become, and where."
    after = ["item_locations", "bom", "kanban_loops"]
    columns = [
        SKU,
        Column("core", Reference(Item, "sku"), required=True),
        Column("rebuilt", Reference(Item, "sku"), required=True),
        LOCATION,
        Column("lot_size", Whole(least=1, most=MOST_CORES), required=True),
        Column("safety_months", AMOUNT),
        Column("monthly_demand", AMOUNT),
    ]

    def stored(self, row: Row) -> Programme | None:
        return Programme.objects.filter(item=row["sku"]).select_related("core", "item_location").first()

    def differs(self, record: Programme, row: Row) -> bool:
        where = record.item_location
        return (record.core.item_id, where.item_id, where.location_id) != (row["core"], row["rebuilt"], row["location"])

    def store(self, record: Programme | None, row: Row, values: Row) -> None:
        if record is None:
            sku, core, rebuilt = (Item.objects.get(pk=row[name]).sku for name in ("sku", "core", "rebuilt"))
            place = Location.objects.get(pk=row["location"]).code
            programme_create(user=self.user, sku=sku, core_sku=core, rebuilt_sku=rebuilt, location=place, **values)
        elif self.differs(record, row):
            raise Refused(
                f"{record.item} is rebuilt from {record.core.item} as {record.item_location}, which cannot be changed."
            )
        else:
            programme_change(user=self.user, programme=record, **values)

    def rows(self) -> Iterable[Sequence[Any]]:
        return within(Programme.objects.all(), self.user).values_list(
            "item__sku", "core__item__sku", *PLACE, *self.settings
        )


@register
class CoreParts(SetUpTable):
    name, model, key = "rebuild_parts", CorePart, ["sku", "part"]
    settings = ["quantity", "as_is", "rework", "safety_stock"]
    description = "The parts in a returned item's core, with the shares that can be used again."
    after = ["rebuild_programmes"]
    columns = [
        SKU,
        Column("part", Reference(Item, "sku"), required=True, aliases=["component"]),
        Column("quantity", Whole(most=MOST_IN_A_CORE), help="0 takes the part out."),
        Column("as_is", SHARE),
        Column("rework", SHARE),
        Column("safety_stock", AMOUNT),
    ]

    def stored(self, row: Row) -> CorePart | None:
        return CorePart.objects.filter(programme__item=row["sku"], item_location__item=row["part"]).first()

    def store(self, record: CorePart | None, row: Row, values: Row) -> None:
        if (programme := Programme.objects.filter(item=row["sku"]).first()) is None:
            raise Refused(
                f"{Item.objects.get(pk=row['sku'])} is not set up for rebuilding. Import rebuild_programmes first."
            )
        values = {name: getattr(record or CorePart(), name) for name in self.settings} | values
        if record or values["quantity"]:
            core_part_set(user=self.user, programme=programme, sku=Item.objects.get(pk=row["part"]).sku, **values)

    def rows(self) -> Iterable[Sequence[Any]]:
        return within(CorePart.objects.all(), self.user).values_list("programme__item__sku", PLACE[0], *self.settings)

"""Master data tables."""

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any

from django.db.models import QuerySet

from common.documents.tables.base import register
from common.documents.tables.columns import Choice, Code, Column, Number, Real, Reference, Text, Whole, YesNo, nearest
from common.documents.tables.frame import Cells, Frame
from common.documents.tables.names import USUAL
from common.resources.records import RecordTable
from inventory.methods.barcodes import barcode_problem
from inventory.models import (
    Assumption,
    Item,
    ItemLocation,
    Location,
    PriceBreak,
    ServiceGroup,
    Threshold,
    Vendor,
    VendorItem,
)
from inventory.models.choices import (
    Control,
    Distribution,
    ForecastMethod,
    Lateness,
    LotRule,
    Planning,
    QuantityMethod,
    ServiceMethod,
    Shortage,
    Sourcing,
)
from inventory.models.items import Incoterm
from inventory.models.sourcing import stored_network, transfer_loops
from inventory.resources.columns import BUYER, DAYS, LOCATION, SKU, VENDOR, Currency
from inventory.resources.qualifiers import PRICE_PER, divide_prices
from inventory.resources.row_units import settle_units
from inventory.selectors.access import within
from inventory.services.assumptions import assumptions_drop

AMOUNT = Number(least=0)
ACTIVE = Column("active", YesNo())


class PricedTable(RecordTable):
    also_reads = [PRICE_PER]

    def sift(self, cells: Cells) -> None:
        divide_prices(cells)


@register
class Locations(RecordTable):
    name, model, key = "locations", Location, ["code"]
    added_by = "code"
    also_called = ["warehouses", "sites", "branches"]
    description = "Plants, distribution centres and branches, and which supplies which."
    columns = [
        Column("code", Code(), required=True, aliases=["location", *USUAL["location"].split(",")]),
        Column("name", aliases=["location name", "warehouse name", "site name"]),
        Column("kind", Choice(Location.Kind.values), aliases=["type"]),
        Column("supplied_by", Code()),
        Column("transfer_days", DAYS),
        Column("latitude", Real(least=-90, most=90)),
        Column("longitude", Real(least=-180, most=180)),
        Column("address", Text(1000)),
        Column("working_days", Code(7)),
        Column("shares_stock", YesNo()),
        ACTIVE,
    ]

    def check(self, frame: Frame, number: int, record: Location) -> None:
        if set(record.working_days) - set("1234567"):
            frame.error(number, "working_days", "must be digits from 1 (Monday) to 7 (Sunday), such as 12345")

    def load(self, frame: Frame, *, replace: bool) -> None:
        # A supplier may stand further down the same file, so links are made once every row is stored.
        sources = frame.columns.pop("supplied_by", None)
        before = set(Location.objects.values_list("pk", flat=True))
        super().load(frame, replace=replace)
        if sources is None:
            return
        places = {place.code.casefold(): place for place in Location.objects.all()}
        rows, codes = {}, {place.code: key for key, place in places.items()}
        for number, code, source in zip(frame.numbers, frame["code"], sources, strict=True):
            place, supplier = places[code.casefold()], places.get((source or "").casefold())
            if source and supplier is None:
                frame.error(
                    number, "supplied_by", f"{source!r} is not a known location{nearest(source.casefold(), codes)}"
                )
            elif place.supplied_by_id != (supplier.pk if supplier else None):
                place.supplied_by, rows[number] = supplier, place
        by_id = {place.pk: place for place in places.values()}
        for number, place in rows.items():
            chain = [place]
            while chain[-1].supplied_by_id and chain[-1] not in chain[:-1]:
                chain.append(by_id[chain[-1].supplied_by_id])
            if len(chain) > 1 and chain[-1] == place:
                frame.error(number, "supplied_by", f"supply goes in a loop: {' → '.join(map(str, chain))}")
        self._update(list(rows.values()), {"supplied_by"})
        for _, loop in islice(transfer_loops(stored_network()), 10 * (not frame.outcome.errors)):
            frame.error(None, "supplied_by", loop)
        relinked = min(sum(place.pk in before for place in rows.values()), frame.outcome.unchanged)
        frame.outcome.changed += relinked
        frame.outcome.unchanged -= relinked

    def rows(self) -> Iterable[Sequence[Any]]:
        return self.narrowed(Location.objects.all()).values_list(
            *("supplied_by__code" if n == "supplied_by" else n for n in self.header)
        )


@register
class Vendors(RecordTable):
    name, model, key = "vendors", Vendor, ["code"]
    added_by = "code"
    also_called = ["suppliers"]
    description = "The companies that you buy from."
    columns = [
        Column("code", Code(), required=True, aliases=["vendor", *USUAL["vendor"].split(",")]),
        Column("name", aliases=["vendor name", "supplier name", "company"]),
        Column("email"),
        Column("incoterm", Choice(Incoterm.values)),
        Column("incoterm_place", Text(100)),
        Column("freight_cost", AMOUNT),
        Column("review_days", DAYS),
        Column("address", Text(1000)),
        ACTIVE,
        Column("currency", Currency(), help="Empty is the company's."),
        Column("order_days", Code(7)),
        BUYER,
        Column("takes_ubl", YesNo()),
    ]

    def check(self, frame: Frame, number: int, record: Vendor) -> None:
        if set(record.order_days) - set("1234567"):
            frame.error(number, "order_days", "must be digits from 1 (Monday) to 7 (Sunday), such as 25")


@register
class Items(PricedTable):
    name, model, key = "items", Item, ["sku"]
    added_by = "sku"
    also_called = ["parts", "products", "articles", "materials"]
    description = "Everything that is bought, made or sold."
    columns = [
        Column("sku", Code(), required=True, aliases=["code"]),
        Column("name", aliases=["item name", "item description", "part name", "part description", "product name"]),
        Column("category", Text(100)),
        Column("unit", Text(20)),
        Column("unit_cost", AMOUNT),
        Column("unit_price", AMOUNT),
        Column("source", Choice(Item.Source.values), aliases=["make buy", "make or buy"]),
        Column("lead_time_days", DAYS),
        Column("weight", AMOUNT),
        Column("barcode", Code()),
        Column("phantom", YesNo()),
        ACTIVE,
        Column("lot_tracked", YesNo(), aliases=["kept by lot", "lot controlled", "batch managed"]),
        Column("shelf_life_days", Whole(least=1, most=32_000), aliases=["shelf life"]),
        Column("inspection_days", Whole(most=365), aliases=["inspection time"]),
        Column("work_days", DAYS, aliases=["days to manufacture", "in house production time"]),
        Column("lead_from_routing", YesNo()),
        Column("whole_units", YesNo()),
        Column("volume", AMOUNT),
        BUYER,
    ]

    def check(self, frame: Frame, number: int, record: Item) -> None:
        if problem := barcode_problem(record.barcode):
            frame.error(number, "barcode", f"{record.barcode!r} {problem}")

    def saved(self, frame: Frame, records: dict[int, Any]) -> None:
        # Our own export, mended in part, has the assumed figures too. Only those that were changed are replaced.
        is_export = all(name in frame for name in self.fields)
        for topic in (topic for topic in Assumption.Topic.values if topic in frame and not is_export):
            assumptions_drop(topic, [item.pk for item in records.values()])
        self._doubt_dropped_zeros(frame, records)
        if "unit_cost" in frame and (free := sum(not item.unit_cost for item in records.values())):
            frame.warn(
                None,
                "unit_cost",
                f"items without a cost: {free:,}; a vendor's price is used where there is one",
            )

    def _doubt_dropped_zeros(self, frame: Frame, records: dict[int, Item]) -> None:
        named = {item.sku for item in records.values()}
        stored = Item.objects.filter(sku__startswith="0").values_list("sku", flat=True)
        padded = {sku.lstrip("0"): sku for sku in stored if sku.isdigit() and sku not in named}
        twins = [(number, item.sku) for number, item in records.items() if item.sku in padded]
        if twins and frame.outcome.new:
            (number, sku), more = twins[0], f", and {len(twins) - 1:,} more are like it" * (len(twins) > 1)
            cause = f"{sku!r} may be the stored item {padded[sku]!r}, whose zeros a spreadsheet has dropped{more}"
            frame.outcome.doubt(number, "sku", cause)


@register
class VendorItems(PricedTable):
    name, model, key = "vendor_items", VendorItem, ["vendor_id", "item_id"]
    also_called = ["prices", "terms"]
    description = "Each vendor's price, lead time and quantity rules for an item."
    after = ["vendors", "items"]
    columns = [
        VENDOR,
        SKU,
        Column("unit_cost", AMOUNT, aliases=["price", "unit price"], further=["net price", "preis", "nettopreis"]),
        Column("lead_time_days", DAYS, further=["lieferzeit"]),
        Column("min_quantity", AMOUNT, further=["mindestmenge"]),
        Column("max_quantity", AMOUNT),
        Column("multiple", AMOUNT),
        Column("preferred", YesNo()),
        Column("pack_size", AMOUNT),
        ACTIVE,
        Column("currency", Currency(), help="Empty is the vendor's."),
        Column("vendor_sku", Code(), aliases=["supplier sku", "supplier part number", "vendor part number"]),
    ]
    looks_aside = True

    def sift(self, cells: Cells) -> None:
        super().sift(cells)
        settle_units(self, cells, ["min_quantity", "max_quantity", "multiple"])

    def check(self, frame: Frame, number: int, record: VendorItem) -> None:
        if record.max_quantity and record.max_quantity < (record.min_quantity or 0):
            frame.error(number, "max_quantity", "is below min_quantity")


@register
class PriceBreaks(PricedTable):
    name, model, key = "price_breaks", PriceBreak, ["vendor_id", "item_id", "from_quantity"]
    description = "Lower prices for larger orders."
    after = ["vendor_items"]
    retired = None
    columns = [
        VENDOR,
        SKU,
        Column("from_quantity", AMOUNT, required=True, aliases=["from qty", "quantity", "qty", "min qty"]),
        Column("unit_cost", AMOUNT, required=True, aliases=["price", "unit price"]),
        Column("setup_cost", AMOUNT),
    ]


@register
class Thresholds(RecordTable):
    name, model, key = "vendor_thresholds", Threshold, ["vendor_id", "kind", "size"]
    description = "Order sizes that earn free freight or a discount, meet a minimum, or fill a truck or a container."
    after = ["vendors"]
    retired = None
    columns = [
        VENDOR,
        Column("kind", Choice(Threshold.Kind.values), required=True),
        Column("size", Number(above=0), required=True),
        Column("measure", Choice(Threshold.Measure.values)),
        Column("discount", Number(least=0, below=1)),
    ]


@register
class ServiceGroups(RecordTable):
    name, model, key = "service_groups", ServiceGroup, ["code"]
    description = "Fill rates that item-locations meet together, with the least money in stock."
    columns = [
        Column("code", Code(), required=True),
        Column("target", Number(least=0, most=1), required=True),
        Column("measure", Choice(ServiceGroup.Measure.values)),
        Column("floor", Number(least=0, most=1)),
        ACTIVE,
    ]

    def check(self, frame: Frame, number: int, record: ServiceGroup) -> None:
        if record.floor is not None and record.floor > record.target:
            frame.error(number, "floor", "is above the target")


@register
class ItemLocations(RecordTable):
    name, model, key = "item_locations", ItemLocation, ["item_id", "location_id"]
    description = "Planning settings for an item at a location. Empty cells inherit."
    after = ["items", "locations", "vendors", "service_groups"]
    columns = [
        SKU,
        LOCATION,
        Column("planning", Choice(Planning.values)),
        Column("forecast_method", Choice(ForecastMethod.values)),
        Column("service_method", Choice(ServiceMethod.values)),
        Column("service_target", Number(least=0, most=1)),
        Column("review_days", DAYS),
        Column("order_cost", AMOUNT),
        Column("holding_rate", Number(least=0, most=10)),
        Column("safety_stock", AMOUNT),
        Column("order_point", Number()),
        Column("order_level", AMOUNT),
        Column("distribution", Choice(Distribution.values)),
        Column("lateness", Choice(Lateness.values)),
        Column("control", Choice(Control.values)),
        Column("quantity_method", Choice(QuantityMethod.values)),
        Column("service_parameter", AMOUNT),
        Column("quantity_parameter", AMOUNT),
        Column("lot_factor", AMOUNT),
        Column("bin_maximum", AMOUNT),
        Column("job_quantity", AMOUNT),
        Column("lot_rule", Choice(LotRule.values)),
        Column("lot_size", AMOUNT),
        Column("consigned_by", Reference(Vendor)),
        ACTIVE,
        Column("shortage", Choice(Shortage.values)),
        Column("insurance", YesNo()),
        Column("service_group", Reference(ServiceGroup)),
        Column("source", Choice(Sourcing.values), aliases=["make buy", "make or buy"]),
        Column("supplied_by", Reference(Location)),
        Column("transfer_days", DAYS),
        Column("make_to_order", YesNo(), aliases=["mto"]),
        Column("forecast_parts", YesNo()),
        Column("subcontracted", YesNo()),
    ]

    def queryset(self) -> QuerySet[ItemLocation]:
        return within(ItemLocation.objects.order_by("item__sku", "location__code"), self.user, "location")

    def check(self, frame: Frame, number: int, record: ItemLocation) -> None:
        point, level = record.order_point, record.order_level
        if point is not None and level is not None and level < point:
            frame.error(number, "order_level", "is below order_point")

    def saved(self, frame: Frame, records: dict[int, ItemLocation]) -> None:
        if "source" not in frame and "supplied_by" not in frame:
            return
        network, rows = stored_network(), {(one.item_id, one.location_id): row for row, one in records.items()}
        for row, one in records.items():
            if one.source == Sourcing.TRANSFER and not network.supplier(one.item_id, one.location_id):
                frame.error(row, "supplied_by", f"must name the sender, since no location supplies {one.location}")
        loops = {
            pair[0]: (rows.get(pair), loop)
            for pair, loop in sorted(transfer_loops(network), key=lambda one: rows.get(one[0], 0))
        }
        for number, loop in loops.values():
            frame.error(number, "supplied_by", loop)

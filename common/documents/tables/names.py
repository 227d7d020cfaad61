"""The names under which people keep columns, and how two spellings of a name are told to be the same."""

import re
import unicodedata
from functools import cache
from typing import Any

from common.documents.tables.base import TABLES, Table
from common.documents.tables.columns import Column
from common.methods.errors import Refused

#: How far down a sheet its header may stand.
HEADER_ROWS = 50
#: A unit in brackets is passed over only where it cannot change the meaning, as "(weeks)" or "(%)" would.
PLAIN_UNIT = re.compile(r"[(\[]\s*(days?|units?|each|ea|pcs|[$€£¥]|usd|eur|gbp|required|optional)\s*[)\]]")

#: By the column's own name, in whichever table has it. A column's `aliases` add to these.
USUAL = {
    "sku": "item, item number, item code, item id, part, part number, part code, part id, pn, product, product code, "
    "product number, product id, material, material number, article, article number, stock code, sku code",
    "name": "description, desc",
    "location": "warehouse, warehouse code, whse, site, site code, branch, plant, store, location code, location id",
    "vendor": "supplier, supplier code, supplier number, supplier id, vendor code, vendor number, vendor id",
    "quantity": "qty, units",
    "unit": "uom, unit of measure, units",
    "category": "group, item group, product group, family, product family",
    "unit_cost": "cost, standard cost, std cost, cost per unit, cost each, purchase price, buy price",
    "unit_price": "price, list price, selling price, sales price, sell price",
    "lead_time_days": "lead time, lt, lead days",
    "barcode": "upc, ean, gtin",
    "min_quantity": "moq, minimum, min, min qty, minimum quantity, minimum order quantity, min order qty",
    "max_quantity": "maximum, max, max qty, maximum quantity, maximum order quantity",
    "multiple": "order multiple, increment",
    "pack_size": "pack, pack qty, case pack, units per pack",
    "preferred": "primary, preferred vendor, preferred supplier",
    "on_hand": "quantity, qty, quantity on hand, qty on hand, on hand qty, qoh, stock, stock on hand, soh, balance",
    "service_target": "service level, fill rate",
    "order_point": "reorder point, rop",
    "order_level": "order up to level",
    "order": "order number, order id",
    "line": "line number",
    "due_on": "due, due date, delivery date, expected date, required date, eta",
    "ordered_on": "order date, ordered, date ordered, po date",
    "received_on": "receipt date, received date, date received",
    "received_quantity": "qty received, received qty, quantity received",
    "customer": "customer name, client",
    "supplied_by": "supplied from, supplying location",
    "latitude": "lat",
    "longitude": "lon, lng, long",
    "email": "email address",
    "active": "enabled, is active",
    "parent": "parent sku, parent item, parent part, assembly",
    "component": "component sku, component item, component part, child, child item",
    "scrap_rate": "scrap",
    "valid_from": "effective from, start date",
    "valid_to": "effective to, end date",
    "work_center": "work centre",
    "step": "operation, operation number, sequence",
    "subgroup": "sample, sample number",
    "value": "reading, measurement",
    "taken_at": "time, timestamp, date",
    "lot": "batch, lot number",
    "lsl": "lower spec, lower specification limit",
    "usl": "upper spec, upper specification limit",
    "target": "nominal",
}
#: Names that count only where no usual one is there. The first that a sheet has is taken, so they never clash.
FURTHER = {
    "sku": "variant sku, seller sku, merchant sku, internal reference, product internal reference, default code, "
    "product/service, product variant, item sku, product sku, stock item, inventory id, inventory item code, "
    "artikelnummer, artikel, matnr",
    "name": "material description, product description, title, bezeichnung",
    "location": "depot, plnt, deliver to, ship to location, target warehouse, warehouse name, location name, "
    "warehouse id, stock location, werk, werks, lager",
    "vendor": "supplier name, vendor name, lieferant",
    "quantity": "menge",
    "unit": "default unit of measure, stock uom, base unit of measure, base unit, bun, u/m",
    "unit_cost": "valuation rate, average cost, avg cost, cost per item",
    "unit_price": "standard selling rate, standard rate, variant price, retail price",
    "category": "product category, material group",
    "on_hand": "balance qty, balance quantity, actual qty, unrestricted, unrestricted use, closing stock, closing qty, "
    "current stock, stock qty, stock quantity, in stock, inventory, labst, bestand",
    "order": "order reference, purchasing document, document number, id",
    "due_on": "expected arrival, required by, reqd by date, scheduled date, promised date, deliv date",
    "component": "part number, part, part code, item code, sku, material, product, item, article, item number",
    "active": "disabled, inactive, archived",
}
#: Usual names that yield to any other: sales may be money, and a description is longer than a name.
VAGUE = {"sales", "description", "desc"}
#: Names that say the opposite of their column.
OPPOSITE = {"disabled", "inactive", "archived"}
#: The header of an order's line, beside those of the order: `Order Lines/Quantity`, `Qty (Items)`, `Lineitem sku`.
LINE_HEADER = re.compile(
    r"(?:(?:\w+[ _])?lines?(?:_ids)?|components|items)\s*/(.+)|line ?item[ _:]+(.+)|(.+)\((?:items|lines|components)\)",
    re.IGNORECASE,
)
#: What a document says once for all its lines.
OF_THE_DOCUMENT = {
    *("order", "vendor", "customer", "source", "location", "date", "due_on", "ordered_on", "status", "reference"),
    *("parent", "per"),
}


def name_key(name: Any) -> str:
    """`Part No.`, `PART #` and `part_number` have the same key."""
    text = PLAIN_UNIT.sub("", unicodedata.normalize("NFKC", str(name)[:200]).casefold())
    text = re.sub(r"#|(?<![a-z])(no|nr|num)(?![a-z])", "number", text).replace("%", "percent")
    return re.sub(r"[\W_]+", "", text)


def alias_keys(column: Column) -> set[str]:
    return {name_key(alias) for alias in [*USUAL.get(column.name, "").split(","), *column.aliases]} - {""}


def further_keys(column: Column) -> list[str]:
    return [key for name in [*column.further, *FURTHER.get(column.name, "").split(",")] if (key := name_key(name))]


def column_named(kind: type[Table], name: str) -> Column | None:
    key = name_key(name)
    return next((c for c in kind.columns if key in {name_key(c.name), *alias_keys(c), *further_keys(c)}), None)


def of_a_line(label: str) -> str:
    """The header without what marks it as a line's, or nothing if it is not one."""
    found = LINE_HEADER.fullmatch(label)
    return re.sub(r"_id$", "", found[found.lastindex or 0].strip()) if found else ""


@cache
def known_names() -> frozenset[str]:
    """The key of every name of every column."""
    columns = [column for table in TABLES.values() if table.importable for column in table.columns]
    return frozenset().union(
        *(alias_keys(column) | {name_key(column.name), *further_keys(column)} for column in columns)
    )


def table_by_name(name: str) -> type[Table] | None:
    return next((kind for kind in TABLES.values() if name_key(kind.name) == name_key(name)), None)


def table_named(name: str) -> type[Table]:
    """As `table_by_name`, for a name that a person gave."""
    if kind := table_by_name(name):
        return kind
    raise Refused(f"There is no table called {name!r}. The tables are {', '.join(sorted(TABLES))}.")

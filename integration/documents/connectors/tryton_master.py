"""Tryton's master data, stock and sales as Fillrate's tables. Quantities are in each product's default unit."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime, time
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.utils import timezone

from common.methods.amounts import to_decimal
from integration.documents.connectors.tryton_rpc import Record, Rpc

Rows = Iterator[tuple[Any, ...]]
GOODS = (
    "code template.name template.type default_uom default_uom.symbol cost_price list_price_used active template.active"
)
ENDED = ["done", "cancelled"]


class Master:
    def __init__(self, rpc: Rpc) -> None:
        self.rpc, self.company = rpc, ("company", "=", rpc.context["company"])
        #: Orders that ended before this day are left out.
        self.since = timezone.localdate()

    def lately_ended(self, path: str = "") -> list[Any]:
        return [(f"{path}state", "in", ENDED), (f"{path}write_date", ">=", datetime.combine(self.since, time()))]

    @cached_property
    def modules(self) -> set[str]:
        return {one["name"] for one in self.rpc.find("ir.module", [("state", "=", "activated")], "name")}

    @cached_property
    def products(self) -> dict[int, Record]:
        more = " create_date purchasable purchase_uom" + " producible boms" * ("production" in self.modules)
        found = self.rpc.find("product.product", [("type", "=", "goods")], GOODS + more)
        return {one["id"]: one | {"sku": one["code"] or f"#{one['id']}"} for one in found}

    @cached_property
    def units(self) -> dict[int, Record]:
        return {one["id"]: one for one in self.rpc.find("product.uom", [], "factor rounding")}

    @cached_property
    def warehouses(self) -> dict[int, Record]:
        fields = "code name active storage_location" + " production_location" * ("production" in self.modules)
        found = self.rpc.find("stock.location", [("type", "=", "warehouse")], fields)
        return {one["id"]: one | {"code": one["code"] or one["name"]} for one in found}

    @cached_property
    def warehouse_of(self) -> dict[int, str]:
        """By location, the code of the warehouse that it lies in."""
        inside = (
            (one, self.rpc.find("stock.location", [("parent", "child_of", [pk])], "type"))
            for pk, one in self.warehouses.items()
        )
        return {place["id"]: warehouse["code"] for warehouse, places in inside for place in places}

    def per_unit(self, product: int, unit: int | None) -> Decimal:
        """How many of the product's default unit are in one of `unit`."""
        own = self.products[product]["default_uom"]
        return to_decimal(self.units[unit or own]["factor"] / self.units[own]["factor"], 12)

    def multiple(self, product: int, unit: int) -> Decimal:
        """The least that can be ordered in `unit`, in the product's default unit."""
        return to_decimal(self.per_unit(product, unit) * to_decimal(self.units[unit]["rounding"]))

    def in_stock_units(self, line: Record) -> Decimal:
        return to_decimal(to_decimal(line["quantity"]) * self.per_unit(line["product"], line["unit"]))

    def of_goods(self, model: str, domain: list[Any], fields: str) -> list[Record]:
        return [one for one in self.rpc.find(model, domain, f"product {fields}") if one["product"] in self.products]

    def locations(self) -> Rows:
        yield "code", "name", "active"
        yield from ((one["code"], one["name"], one["active"]) for one in self.warehouses.values())

    def items(self) -> Rows:
        yield "sku", "name", "unit", "unit_cost", "unit_price", "source", "active"
        for one in self.products.values():
            made = one.get("producible") and (one["boms"] or not one["purchasable"])
            figures = one["cost_price"], one["list_price_used"], "make" if made else "buy"
            yield (
                one["sku"],
                one["template.name"][:200],
                one["default_uom.symbol"],
                *figures,
                one["active"] and one["template.active"],
            )

    @cached_property
    def _terms(self) -> list[Record]:
        fields = "template product party lead_time sequence active prices"
        return self.rpc.find("purchase.product_supplier", [self.company], fields)

    @cached_property
    def parties(self) -> dict[int, Record]:
        listed = ["OR", ("state", "not in", ENDED), self.lately_ended()]
        orders = self.rpc.find("purchase.purchase", [self.company, listed], "party")
        ids = list({one["party"] for one in (*self._terms, *orders)})
        return {one["id"]: one for one in self.rpc.find("party.party", [("id", "in", ids)], "code name email active")}

    def vendors(self) -> Rows:
        yield "code", "name", "email", "active"
        yield from ((one["code"], one["name"], one["email"], one["active"]) for one in self.parties.values())

    def vendor_items(self) -> Rows:
        yield "vendor", "sku", "unit_cost", "lead_time_days", "multiple", "preferred", "active"
        yield from self.offers

    @cached_property
    def offers(self) -> list[tuple[Any, ...]]:
        """The rows of `vendor_items`, which purchases need too."""
        return list(self._offers())

    def _offers(self) -> Rows:
        """The first supplier in Tryton's sequence is preferred, at its price for the smallest quantity."""
        prices = {one["id"]: one for one in self.rpc.find("purchase.product_supplier.price", [], "quantity unit_price")}
        variants: dict[int, list[int]] = {}
        for one in self.rpc.find("product.product", [("type", "=", "goods")], "template"):
            variants.setdefault(one["template"], []).append(one["id"])
        listed, has_preferred = set(), set()
        for terms in sorted(self._terms, key=lambda one: (not one["active"], one["sequence"] or 0, one["id"])):
            tier = min((prices[pk] for pk in terms["prices"]), key=lambda one: one["quantity"], default=None)
            for pk in [terms["product"]] if terms["product"] else variants.get(terms["template"], []):
                if pk in self.products and (terms["party"], pk) not in listed:
                    unit = self.products[pk]["purchase_uom"] or self.products[pk]["default_uom"]
                    each, days = self.per_unit(pk, unit), terms["lead_time"] and terms["lead_time"].days
                    figures = (
                        tier and to_decimal(tier["unit_price"] / each),
                        days or None,
                        self.multiple(pk, unit),
                    )
                    yield (
                        self.parties[terms["party"]]["code"],
                        self.products[pk]["sku"],
                        *figures,
                        pk not in has_preferred,
                        terms["active"],
                    )
                    listed.add((terms["party"], pk))
                    has_preferred.add(pk)

    @cached_property
    def bills(self) -> dict[int, int]:
        """By product, its first bill."""
        links = self.of_goods("product.product-production.bom", [], "bom sequence")
        return {
            one["product"]: one["bom"]
            for one in sorted(links, key=lambda one: (one["sequence"] or 0, one["id"]), reverse=True)
        }

    @cached_property
    def parts(self) -> dict[int, dict[int, Decimal]]:
        """By product, what one takes of each part. Tryton's bill is for its output's quantity."""
        inputs: dict[int, dict[int, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
        for one in self.of_goods("production.bom.input", [], "bom quantity unit"):
            inputs[one["bom"]][one["product"]] += self.in_stock_units(one)
        return {
            output["product"]: {part: used / made for part, used in inputs[output["bom"]].items()}
            for output in self.of_goods("production.bom.output", [], "bom quantity unit")
            if self.bills.get(output["product"]) == output["bom"] and (made := self.in_stock_units(output))
        }

    def bom(self) -> Rows:
        yield "parent", "component", "quantity"
        for parent, parts in self.parts.items():
            lines = ((self.products[part]["sku"], to_decimal(each)) for part, each in parts.items())
            yield from ((self.products[parent]["sku"], sku, each) for sku, each in lines if each)

    def stock(self) -> Rows:
        yield "sku", "location", "on_hand"
        for pk, warehouse in self.warehouses.items():
            for one in self.rpc.find("product.product", [("type", "=", "goods")], "quantity", locations=[pk]):
                if one["quantity"] and one["id"] in self.products:
                    yield self.products[one["id"]]["sku"], warehouse["code"], to_decimal(one["quantity"])

    def demand(self, since: date | None) -> Rows:
        """By the day of the sale. A return is negative, and what was cancelled for good is left out."""
        yield "sku", "location", "date", "quantity", "lines"
        domain = [("sale.company", "=", self.company[2]), ("sale.state", "in", ["confirmed", "processing", "done"])]
        domain += [("sale.sale_date", ">=", since)] if since else []
        lines = self.of_goods("sale.line", domain, "quantity unit moves_ignored sale.sale_date sale.warehouse")
        ignored = [("id", "in", [pk for one in lines for pk in one["moves_ignored"]])]
        withdrawn = {
            one["id"]: one["internal_quantity"] for one in self.rpc.find("stock.move", ignored, "internal_quantity")
        }
        for one in lines:
            asked, less = self.in_stock_units(one), to_decimal(sum(withdrawn[pk] for pk in one["moves_ignored"]))
            if (place := self.warehouses.get(one["sale.warehouse"])) and one["sale.sale_date"]:
                yield (
                    self.products[one["product"]]["sku"],
                    place["code"],
                    one["sale.sale_date"],
                    asked - less.copy_sign(asked),
                    int(less < abs(asked)),
                )

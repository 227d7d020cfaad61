"""Tryton, both ways, over its JSON-RPC."""

from datetime import date
from pathlib import Path
from urllib.parse import urlsplit

from django import forms

from common.methods.errors import Refused
from integration.documents.connectors import tryton_orders
from integration.documents.connectors.base import Connector, Written, table_write
from integration.documents.connectors.tryton_drafts import MODELS, draft_make, is_there
from integration.documents.connectors.tryton_master import Master
from integration.documents.connectors.tryton_purchases import purchase_orders
from integration.documents.connectors.tryton_rpc import Rpc, TrytonSaidNo
from integration.methods.outgoing import Declined, Fate, Outgoing


class Tryton(Connector):
    label = "Tryton"
    secret_label = "Password"
    address_fields = ["url"]
    also_whole = ["demand", "bom"]
    fields = {
        "url": forms.CharField(label="Server", max_length=500, help_text="Such as https://erp.example:8000"),
        "database": forms.CharField(max_length=100),
        "user": forms.CharField(max_length=100, help_text="Fillrate works in this user's current company."),
    }
    master: Master

    def check(self, *, hands_back: bool) -> None:
        try:
            address = urlsplit(self.settings["url"])
            sound = address.scheme in ("http", "https") and address.hostname and address.port != 0
        except ValueError:
            sound = False
        if not sound or "@" in self.settings["url"]:
            raise Refused("Give the server as http:// or https:// and its name, without a user or password.")

    def open(self) -> None:
        rpc = Rpc(self.settings["url"], self.settings["database"])
        rpc.log_in(self.settings["user"], self.secret)
        if not (company := rpc.call("res.user", "get_preferences", True).get("company")):
            raise Refused(f"{self.settings['user']} has no current company in Tryton.")
        rpc.context = {"company": company}
        rpc.context["currency"] = rpc.find("company.company", [("id", "=", company)], "currency")[0]["currency"]
        self.master = Master(rpc)
        if "purchase" not in self.master.modules:
            raise Refused("Tryton's purchase module is not activated.")

    def fetch(self, folder: Path, since: date | None) -> Written:
        master, written = self.master, Written()
        master.since = since or master.since
        # Orders before stock: a receipt between the two then counts twice for a day, and is not bought again.
        tables = {
            "purchase_orders": purchase_orders(master),
            "transfer_orders": tryton_orders.transfer_orders(master),
        }
        if "production" in master.modules:
            tables |= {"work_orders": tryton_orders.work_orders(master), "bom": master.bom()}
        tables["stock"] = master.stock()
        if "sale" in master.modules:
            tables |= {"customer_orders": tryton_orders.customer_orders(master), "demand": master.demand(since)}
        tables |= {name: getattr(master, name)() for name in ("locations", "items", "vendors", "vendor_items")}
        for name, rows in tables.items():
            written |= table_write(folder, name, next(rows), rows)
        return written

    def item_codes(self) -> dict[str, str]:
        return {f"{pk} {product['create_date']}": product["sku"] for pk, product in self.master.products.items()}

    def send(self, order: Outgoing) -> Fate:
        try:
            draft_make(self.master, order)
        except TrytonSaidNo as refusal:
            raise Declined(str(refusal)) from None
        return Fate(taken=True)

    def fate(self, number: str, attempt: int) -> Fate:
        kinds = [kind for kind in MODELS if kind != "make" or "production" in self.master.modules]
        return Fate(taken=True, deleted=not any(is_there(self.master, kind, number) for kind in kinds))

    def unconfirmed(self) -> set[str]:
        return tryton_orders.unconfirmed(self.master)

"""Small builders for test data."""

import csv
import io
import tempfile
import textwrap
from decimal import Decimal
from pathlib import Path

from django.core.management import call_command

from common.methods.months import add_months
from common.models import User
from common.services.imports import import_files
from inventory.models import Demand, Item, ItemLocation, LedgerEntry, Location, Vendor, VendorItem
from inventory.services.ledger import ledger_post

PASSWORD = "a long test password"


def user(role, name=None, limit=None, locations=()):
    found = User.objects.filter(username=name or role).first()
    if found is None:
        found = User.objects.create_user(name or role, password=PASSWORD, role=role, approval_limit=limit)
        found.locations.set(locations)
    return found


def location(code="MAIN", **values):
    return Location.objects.update_or_create(code=code, defaults=values)[0]


def item(sku="A", **values):
    return Item.objects.update_or_create(sku=sku, defaults=values)[0]


def terms(sku="A", vendor="V", **values):
    supplier = Vendor.objects.get_or_create(code=vendor)[0]
    return VendorItem.objects.update_or_create(vendor=supplier, item=item(sku), defaults=values)[0]


def item_location(sku="A", at="MAIN", on_hand=0, **settings):
    made = ItemLocation.objects.update_or_create(item=item(sku), location=location(at), defaults=settings)[0]
    if on_hand:
        ledger_post([LedgerEntry(item_location=made, kind="count", quantity=Decimal(str(on_hand)))])
    return made


def history(where, quantities, before):
    """Monthly demand that ends with the month before that of `before`."""
    Demand.objects.bulk_create(
        Demand(item_location=where, date=add_months(before, at - len(quantities)), whole_month=True, quantity=q)
        for at, q in enumerate(quantities)
    )


def load(replace=False, **tables):
    """Import CSV text by table name: load(items="sku\\nA")."""
    with tempfile.TemporaryDirectory() as folder:
        for name, text in tables.items():
            Path(folder, f"{name}.csv").write_text(textwrap.dedent(text).strip() + "\n", encoding="utf-8")
        return import_files(user=None, paths=[Path(folder)], replace=replace)


def command(*args):
    out = io.StringIO()
    call_command(*map(str, args), stdout=out, stderr=io.StringIO())
    return out.getvalue()


def export(table):
    return list(csv.DictReader(io.StringIO(command("export", table))))

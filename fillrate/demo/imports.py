"""Two files that wait for the admin: a vendor's price list with mistyped parts, and a report of sales."""

from datetime import timedelta

from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from common.services.sources import Choices
from common.services.uploads import upload_create
from fillrate.demo.context import Demo
from inventory.models import Item, ItemLocation, VendorItem


def after_plan(demo: Demo) -> None:
    lines = ["Price list for next quarter", "", "Supplier;Part No.;Price;Lead time (days);Comment"]
    terms = list(VendorItem.objects.select_related("vendor", "item").exclude(unit_cost=None).order_by("pk")[:12])
    for offer in terms:
        sku = offer.item.sku.replace("-", "", offer is terms[4]) + "X" * (offer is terms[9])
        price = f"{float(offer.unit_cost or 0) * 1.03:.2f}".replace(".", ",")
        lines.append(f"{offer.vendor.code};{sku};{price} $;{offer.lead_time_days};Up 3%")
    file = SimpleUploadedFile("Supplier prices.csv", "\r\n".join([*lines, ""]).encode())
    upload_create(user=demo.users["admin"], files=[file], choices=Choices())
    upload_create(user=demo.users["admin"], files=[_sales_report(terms[0].item)], choices=Choices())


def _sales_report(item: Item) -> SimpleUploadedFile:
    """As an accounting program prints it: in groups, with totals, carriage and an item that is new."""
    place = ItemLocation.objects.filter(item=item).order_by("pk")[0].location
    days = [timezone.localdate() - timedelta(back) for back in (50, 36, 22, 8)]
    lines = ["Sales by item, detail", "", ",Date,Warehouse,Memo,Qty,Sales Price"]
    for sku, name, price in ((item.sku, item.name, 20), ("NEW-100", "Grease gun", 34), ("FRT", "Freight", 15)):
        lines.append(f"{sku},,,,,")
        lines += [f',{day:%d %b %Y},{place.code},"{name}",{3 + at},{price}.00' for at, day in enumerate(days)]
        lines.append(f"Total {sku},,,,18,")
    return SimpleUploadedFile("Sales by item.csv", "\r\n".join([*lines, "TOTAL,,,,54,", ""]).encode())

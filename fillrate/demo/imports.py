"""A price list as a vendor might send it, waiting for the admin with mistyped parts."""

from django.core.files.uploadedfile import SimpleUploadedFile

from common.services.sources import Choices
from common.services.uploads import upload_create
from fillrate.demo.context import Demo
from inventory.models import VendorItem


def after_plan(demo: Demo) -> None:
    lines = ["Price list for next quarter", "", "Supplier;Part No.;Price;Lead time (days);Comment"]
    terms = list(VendorItem.objects.select_related("vendor", "item").exclude(unit_cost=None).order_by("pk")[:12])
    for offer in terms:
        sku = offer.item.sku.replace("-", "", offer is terms[4]) + "X" * (offer is terms[9])
        price = f"{float(offer.unit_cost or 0) * 1.03:.2f}".replace(".", ",")
        lines.append(f"{offer.vendor.code};{sku};{price} $;{offer.lead_time_days};Up 3%")
    file = SimpleUploadedFile("Supplier prices.csv", "\r\n".join([*lines, ""]).encode())
    upload_create(user=demo.users["admin"], files=[file], choices=Choices())

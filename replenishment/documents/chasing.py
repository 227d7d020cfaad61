"""One message that asks a vendor for all that its open lines need."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal

from django.db.models import prefetch_related_objects

from common.methods.amounts import exact
from common.methods.wording import dated
from common.models import User
from inventory.models import OrderLine, Vendor, VendorItem
from inventory.selectors.visible import late_lines, visible_lines
from replenishment.selectors.outlook import can_wait, visible_advice

#: A vendor is given this long to confirm an order.
TO_CONFIRM = timedelta(days=3)
HEADINGS = {
    "expedite": "Please bring these forward:",
    "overdue": "These are overdue. Please confirm when they will come:",
    "defer": "Please put these back:",
    "cancel": "Please tell us whether these can still be cut or cancelled:",
    "unconfirmed": "We have no confirmation of these:",
}


@dataclass(frozen=True)
class Request:
    kind: str
    line: OrderLine
    #: The day that is asked for.
    wanted_on: date | None = None
    #: What is still wanted of the line, if not all of it.
    wanted: Decimal | None = None


def requests_for(user: User, vendor: Vendor, today: date) -> list[Request]:
    """Each line once. Drafts are left out: the vendor has not had them."""
    theirs = {"order__vendor": vendor, "status": "open"}
    late = late_lines(user, today).filter(**theirs).exclude(can_wait(user))
    found = [Request("overdue", line) for line in late.select_related("order")]
    advised = list(visible_advice(user).filter(order_line__order__vendor=vendor, doubted=False))
    found += [
        Request(one.action, one.order_line, one.needed_on and max(one.needed_on, today))
        for one in sorted(advised, key=lambda one: one.action == "cancel")
    ]
    cuts = {one.order_line_id: one.order_line.open_quantity - one.quantity for one in advised if one.action == "cancel"}
    silent = visible_lines(user).filter(**theirs, expected_on=None, received_quantity=0)
    silent = silent.filter(order__sent_at__date__lte=today - TO_CONFIRM).select_related("order")
    found += [Request("unconfirmed", line) for line in silent]
    first: dict[int, Request] = {}
    prefetch_related_objects([one.line.order for one in found], "lines")
    for one in found:
        if one.line.order.stage != "draft":
            first.setdefault(one.line.pk, replace(one, wanted=cuts.get(one.line.pk)))
    return sorted(first.values(), key=lambda one: (one.line.arrives_on, one.line.pk))


def chase_text(vendor: Vendor, requests: list[Request]) -> str:
    codes = dict(VendorItem.objects.filter(vendor=vendor).exclude(vendor_sku="").values_list("item", "vendor_sku"))

    def worded(one: Request) -> str:
        line, item = one.line, one.line.item_location.item
        named = " ".join(f"{codes.get(item.pk, item.sku)} {item.name}".split())
        wanted = f", wanted on {dated(one.wanted_on)}" if one.wanted_on else ""
        if one.wanted is not None:
            wanted += f". We now need only {exact(one.wanted)}" if one.wanted > 0 else ". We no longer need it"
        return f"- {line}: {exact(line.open_quantity)} {item.unit} of {named}, due on {dated(line.arrives_on)}{wanted}"

    sections = ((words, [worded(one) for one in requests if one.kind == kind]) for kind, words in HEADINGS.items())
    return "\n\n".join("\n".join([words, *lines]) for words, lines in sections if lines)

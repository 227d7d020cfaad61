"""Printing labels and orders, and sending orders by e-mail."""

import io
from collections.abc import Sequence

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.mail import EmailMessage
from django.core.validators import validate_email
from django.http import FileResponse
from django.utils.text import slugify

from common.errors import Refused
from common.models import Company, User
from common.roles import BUYERS, require_role
from inventory.models import Order, Shipment
from inventory.selectors import visible_lines
from inventory.services.item_locations import item_scanned
from inventory.services.orders import audit_order

SYMBOLS = {"bars": "Bar code (UPC, EAN or Code 128)", "qr": "QR code", "datamatrix": "Data Matrix"}
MOST_LABELS = 480


def pdf_response(name: str, content: bytes) -> FileResponse:
    return FileResponse(io.BytesIO(content), filename=f"{slugify(name) or 'document'}.pdf")


def labels_print(*, codes: Sequence[str], symbol: str, copies: int = 1) -> bytes:
    from inventory.documents.labels import labels_pdf

    if not 0 < len(codes) * copies <= MOST_LABELS:
        raise Refused(f"Print 1 to {MOST_LABELS} labels at a time.")
    return labels_pdf([item for item in map(item_scanned, codes) for _ in range(copies)], symbol)


def order_print(*, user: User, order: Order) -> bytes:
    from inventory.documents.orders import order_pdf

    return order_pdf(order, list(visible_lines(user).filter(order=order)))


def order_email(*, user: User, order: Order) -> str:
    """Send the order to its vendor, and return the address."""
    require_role(user, BUYERS, "send orders")
    if all(line.withdrawn for line in visible_lines(user).filter(order=order)):
        raise Refused(f"{order} is {order.status}, and its vendor would take it for an order to deliver.")
    if not settings.EMAIL_CONFIGURED:
        raise Refused("No mail server is set. An admin can set EMAIL_URL; until then, send the PDF yourself.")
    address = order.vendor.email if order.vendor else ""
    try:
        validate_email(address)
    except ValidationError:
        raise Refused(f"{order.supplier} has no valid e-mail address. An admin can add one.") from None
    company = Company.current()
    message = EmailMessage(
        " ".join(f"Purchase order {order} from {company.name}".split()),
        f"Our order {order} is attached. Please confirm its quantities and dates.\n\n{user}\n{company.name}\n",
        to=[address],
        reply_to=[user.email] if user.email else None,
    )
    message.attach(f"{slugify(order.number)}.pdf", order_print(user=user, order=order), "application/pdf")
    try:
        message.send()
    except OSError as error:
        raise Refused(f"The mail server did not take the message: {error}") from error
    audit_order(user, "email", list(order.lines.all()[:1]), f"Sent {order} to {address}")
    return address


def lading_print(shipment: Shipment) -> FileResponse:
    from inventory.documents.lading import bill_of_lading

    return pdf_response(str(shipment), bill_of_lading(shipment))

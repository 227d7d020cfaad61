from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.mail import EmailMessage
from django.core.validators import validate_email
from django.utils.text import slugify

from common.methods.errors import Refused
from common.models import Company, User
from common.models.roles import BUYERS, require_role
from inventory.documents.printing import order_print, order_xml
from inventory.documents.wording import wording_of
from inventory.models import Location, Order, Vendor
from inventory.selectors.visible import visible_lines
from inventory.services.orders import audit_order
from inventory.services.revisions import record_sending


def supplier_mail(
    user: User, supplier: Vendor | Location | None, subject: str, text: str, *files: tuple[str, bytes, str]
) -> str:
    """Send a text with files (each a name, content and type), and return the address."""
    if not settings.EMAIL_CONFIGURED:
        raise Refused("No mail server is set. An admin can set EMAIL_URL; until then, send it yourself.")
    address = supplier.email if isinstance(supplier, Vendor) else ""
    try:
        validate_email(address)
    except ValidationError:
        raise Refused(f"{supplier} has no valid e-mail address. An admin can add one.") from None
    message = EmailMessage(
        " ".join(subject.split()),
        f"{text}\n\n{user}\n{Company.current().name}\n",
        to=[address],
        reply_to=[user.email] if user.email else None,
    )
    for file in files:
        message.attach(*file)
    try:
        message.send()
    except OSError as error:
        raise Refused(f"The mail server did not take the message: {error}") from error
    return address


def order_email(*, user: User, order: Order) -> str:
    """Send the order as it now stands to its vendor, and return the address."""
    require_role(user, BUYERS, "send orders")
    order.refresh_from_db()
    lines, revision = list(visible_lines(user).filter(order=order)), order.revisions.filter(sent_at=None).first()
    withdrawn = all(line.withdrawn for line in lines)
    if withdrawn and not revision:
        raise Refused(f"{order} is {order.status}, and its vendor would take it for an order to deliver.")
    files = [(f"{slugify(order.number)}.pdf", order_print(user=user, order=order), "application/pdf")]
    subject, text = "Purchase", f"Our order {order.title} is attached. Please confirm its quantities and dates."
    if withdrawn:
        subject, text, files = "Cancelled purchase", f"Nothing more is wanted on our order {order}.", []
    elif order.sent_at or revision:
        subject = "Revised purchase"
        text += " It takes the place of the copy that we sent before, and is not a second order."
        text += "".join(f"\n\n{change}" for change in wording_of(order, lines).changes)
    if files and order.vendor and order.vendor.takes_ubl:
        files.append((f"{slugify(order.number)}.xml", order_xml(user=user, order=order), "application/xml"))
    address = supplier_mail(
        user, order.supplier, f"{subject} order {order.title} from {Company.current().name}", text, *files
    )
    record_sending(order, order.revision)
    audit_order(user, "email", lines[:1], f"Sent {order.title} to {address}")
    return address

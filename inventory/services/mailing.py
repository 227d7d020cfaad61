from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.mail import EmailMessage
from django.core.validators import validate_email
from django.utils.text import slugify

from common.methods.errors import Refused
from common.models import Company, User
from common.models.roles import BUYERS, require_role
from common.services.audit import audit_trail
from inventory.documents.printing import order_print
from inventory.models import Location, Order, Vendor
from inventory.selectors.visible import visible_lines
from inventory.services.orders import audit_order


def supplier_mail(
    user: User, supplier: Vendor | Location | None, subject: str, text: str, file: tuple[str, bytes, str]
) -> str:
    """Send a file (its name, content and type), and return the address."""
    if not settings.EMAIL_CONFIGURED:
        raise Refused(
            "No mail server is set. An admin can set EMAIL_URL; until then, download the file and send it yourself."
        )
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
    message.attach(*file)
    try:
        message.send()
    except OSError as error:
        raise Refused(f"The mail server did not take the message: {error}") from error
    return address


def order_email(*, user: User, order: Order) -> str:
    """Send the order to its vendor, and return the address."""
    require_role(user, BUYERS, "send orders")
    if all(line.withdrawn for line in visible_lines(user).filter(order=order)):
        raise Refused(f"{order} is {order.status}, and its vendor would take it for an order to deliver.")
    company, again = Company.current(), audit_trail(order).filter(action="order.email").exists()
    text = f"Our order {order} is attached. Please confirm its quantities and dates."
    if again:
        text += " It takes the place of the copy that we sent before, and is not a second order."
        gone = [
            f"{line.line} ({line.item_location.item})"
            for line in visible_lines(user).filter(order=order)
            if line.withdrawn
        ]
        text += f" Nothing more is wanted on line {', '.join(gone)}." * bool(gone)
    address = supplier_mail(
        user,
        order.supplier,
        f"{'Revised purchase' if again else 'Purchase'} order {order} from {company.name}",
        text,
        (f"{slugify(order.number)}.pdf", order_print(user=user, order=order), "application/pdf"),
    )
    audit_order(user, "email", list(order.lines.all()[:1]), f"Sent {order} to {address}")
    return address

from django.utils import timezone

from common.methods.errors import Refused
from common.methods.wording import counted
from common.models import Company, User
from common.models.roles import BUYERS, require_role
from common.services.audit import audit
from inventory.models import Vendor
from inventory.services.mailing import supplier_mail
from replenishment.documents.chasing import chase_text, requests_for


def vendor_chase(*, user: User, vendor: Vendor, text: str = "") -> str:
    """Send the message, or the buyer's own wording of it, and return the address."""
    require_role(user, BUYERS, "write to vendors")
    if not (requests := requests_for(user, vendor, timezone.localdate())):
        raise Refused(f"There is nothing to ask of {vendor}.")
    subject = f"Open orders of {Company.current().name}"
    address = supplier_mail(user, vendor, subject, text.strip() or chase_text(vendor, requests))
    audit(user, "vendor.chase", vendor, f"Asked {vendor} about {counted(len(requests), 'line')}, at {address}")
    return address

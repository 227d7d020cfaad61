import io

from common.documents.tables.writing import write_xlsx
from common.methods.errors import Refused
from common.models import Company, User
from common.models.roles import BUYERS, require_role
from common.services.audit import audit
from inventory.models import Vendor
from inventory.services.mailing import supplier_mail
from replenishment.documents.vendor_forecast import vendor_forecast

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
COVER = (
    "Attached is what we expect to need from you, by month of delivery, beyond the orders that you already hold. "
    "It is a forecast to plan with, and not an order."
)


def vendor_forecast_email(*, user: User, vendor: Vendor) -> str:
    """Send a vendor its own part of the purchase plan, and return the address."""
    require_role(user, BUYERS, "send forecasts to vendors")
    header, rows = vendor_forecast(user, vendor)
    if not rows:
        raise Refused(f"The plan has nothing to buy from {vendor} in the next twelve months.")
    write_xlsx(book := io.BytesIO(), "forecast", header, rows)
    address = supplier_mail(
        user, vendor, f"Forecast from {Company.current().name}", COVER, ("forecast.xlsx", book.getvalue(), XLSX)
    )
    audit(user, "vendor.forecast", vendor, f"Sent {vendor} its forecast, to {address}")
    return address

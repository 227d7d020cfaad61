from datetime import date

from django.db.models import Max

from common.methods.months import add_months
from common.methods.wording import dated
from inventory.models import Demand


def missing_history(as_of: date) -> str:
    """Months without rows count as zero, so a feed that has stopped looks like demand that has."""
    if Demand.objects.filter(date__gte=add_months(as_of.replace(day=1), -1)).exists():
        return ""
    last = Demand.objects.aggregate(last=Max("date"))["last"]
    if last is None:
        return ""
    return (
        f"No demand is recorded after {last:%B %Y}, so later months count as zero and forecasts are too low. "
        f"Import newer demand, or plan as of {dated(add_months(last.replace(day=1), 1))}."
    )

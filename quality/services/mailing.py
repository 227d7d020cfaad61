from django.core.mail import send_mail
from django.db.models import Q
from django.utils import timezone

from common.models import User
from common.models.roles import Role
from quality.models import Alert


def alerts_mail(alert_ids: list[int]) -> None:
    """Mail one characteristic's new alerts to the inspectors and managers who may see it."""
    unsent = Alert.objects.filter(pk__in=alert_ids, emailed_at=None)
    alerts = list(unsent.select_related("characteristic", "subgroup").order_by("pk"))
    if not alerts:
        return
    characteristic = alerts[0].characteristic
    people = User.objects.filter(is_active=True, role__in=[Role.INSPECTOR, Role.MANAGER]).exclude(email="")
    if characteristic.location_id is not None:
        people = people.filter(Q(limited=False) | Q(locations=characteristic.location_id))
    if not (addresses := sorted(set(people.values_list("email", flat=True)))):
        return
    lines = []
    for alert in alerts:
        lot = f", lot {alert.subgroup.lot}" if alert.subgroup.lot else ""
        lines += [f"{alert}: subgroup {alert.subgroup.label}{lot}", *(f"- {words}" for words in alert.findings), ""]
    lines.append("Record the cause and the action in Fillrate, under Alerts.")
    # A line break in a name would end the header.
    subject = " ".join(f"Quality alert: {characteristic.code} {characteristic.name}".split())
    send_mail(subject, "\n".join(lines), None, addresses)
    unsent.update(emailed_at=timezone.now())

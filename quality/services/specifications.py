"""Revising a specification. The limits that it replaces are kept, and go on judging the readings of their time."""

from datetime import datetime, timedelta

from django.db.models import Max
from django.utils import timezone

from common.methods.errors import Refused
from common.methods.wording import dated
from common.models import User
from quality.methods.specifications import Specification, next_revision
from quality.models import Characteristic, PastSpecification


def revised_at(characteristic: Characteristic) -> datetime | None:
    """When today's limits came into force, unless they always held."""
    return characteristic.past_specifications.aggregate(last=Max("valid_until"))["last"]


def specification_revise(
    user: User | None, record: Characteristic, old: Specification, reason: str = "", since: datetime | None = None
) -> None:
    """`record` has its new limits, and the caller saves it. Limits that never judged anything are not kept."""
    if (old.lsl, old.usl, old.target) == (record.lsl, record.usl, record.target):
        return
    latest, now = record.studies.aggregate(last=Max("last_taken_at"))["last"], timezone.now().replace(microsecond=0)
    if since is None and not (latest and str(old)):
        return
    before = revised_at(record)
    if since and (since > now or (before and since <= before)):
        after = f", and after the last revision on {dated(timezone.localdate(before))}" if before else ""
        raise Refused(f"New limits must hold from no later than today{after}.")
    PastSpecification.objects.create(
        characteristic=record,
        revision=old.revision,
        lsl=old.lsl,
        usl=old.usl,
        target=old.target,
        valid_until=since or max(now, *(at + timedelta(seconds=1) for at in (latest, before) if at)),
        reason=reason[:500],
        user=user,
    )
    if record.revision == old.revision:
        record.revision = next_revision(old.revision)

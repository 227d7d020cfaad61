"""Revising a specification. The limits that it replaces are kept, and go on judging the readings of their time."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from itertools import zip_longest

from django.db.models import Max, Min, Q, QuerySet
from django.utils import timezone

from common.methods.errors import Refused
from common.methods.wording import dated
from common.models import User
from common.selectors.bulk import listed
from quality.methods.specifications import Specification, next_revision
from quality.models import Characteristic, PastSpecification
from quality.selectors.points import specifications

EARLIEST = datetime(1000, 1, 1, tzinfo=UTC)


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


@contextmanager
def rejudging(user: User | None, characteristics: QuerySet[Characteristic], reason: str) -> Iterator[None]:
    """Put on record each stretch of stored readings that the block gives other limits than those that judged them."""
    before = {one.pk: (_ends(one), specifications(one)) for one in characteristics.all()}
    yield
    for characteristic in Characteristic.objects.filter(pk__in=listed(before)):
        (ends, was), now = before[characteristic.pk], specifications(characteristic)
        starts = [EARLIEST, *sorted(ends | _ends(characteristic))]
        for start, end in zip_longest(starts, starts[1:]):
            old, new = was(start), now(start)
            if not str(old) or (old.lsl, old.usl) == (new.lsl, new.usl):
                continue
            judged = characteristic.subgroups.filter(Q(taken_at__lt=end) if end else Q(), taken_at__gte=start)
            found = judged.aggregate(since=Min("taken_at"), until=Max("taken_at"), last_subgroup=Max("pk"))
            if found["since"]:
                limits = {"old_lsl": old.lsl, "old_usl": old.usl, "new_lsl": new.lsl, "new_usl": new.usl}
                characteristic.rejudgements.create(user=user, reason=reason[:600], **limits, **found)


def _ends(characteristic: Characteristic) -> set[datetime]:
    return set(characteristic.past_specifications.values_list("valid_until", flat=True))

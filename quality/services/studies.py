"""The two stages: limits on trial, then frozen."""

from dataclasses import asdict

from django.db import transaction
from django.db.models import Count, Max
from django.utils import timezone

from common.methods.errors import Conflict, Refused
from common.models import User
from common.models.roles import INSPECTORS, MANAGERS
from common.services.audit import audit
from quality.methods.shewhart import LANEY, Totals, estimate, process_of, total
from quality.models import Characteristic, Study, Subgroup
from quality.selectors.points import samples_of
from quality.services.changes import begin_change


def study_store(study: Study, totals: Totals) -> None:
    """Save new totals. Only limits on trial follow them."""
    vars(study).update(asdict(totals))
    if study.frozen_at is None:
        chart, used = study.characteristic.chart, study.subgroups.filter(phase="study", excluded="")
        process = process_of(chart, samples_of(chart, used)) if chart in LANEY else estimate(chart, totals)
        study.center, study.sigma = (process.center, process.sigma) if process else (None, None)
    study.version += 1
    study.save()


def study_recount(study: Study) -> None:
    """Work the totals out afresh, after anything but one more subgroup at the end."""
    chart = study.characteristic.chart
    vars(study).update(study.subgroups.aggregate(subgroup_count=Count("pk"), last_taken_at=Max("taken_at")))
    study_store(study, total(chart, samples_of(chart, study.subgroups.filter(phase="study", excluded=""))))


@transaction.atomic
def study_freeze(*, user: User | None, characteristic: Characteristic, version: int) -> Study:
    begin_change(user, MANAGERS, "freeze limits", characteristic)
    study = characteristic.current_study()
    if study.frozen_at:
        raise Conflict(f"The limits of {characteristic} are already frozen.")
    if version != study.version:
        raise Conflict("The study has changed since you looked. Reload the page and check the new limits.")
    if study.used < 2 or study.process is None:
        raise Refused("Limits need at least two subgroups that are not excluded; 20 or more are advised.")
    if characteristic.variable and not study.sigma:
        raise Refused("The study shows no variation, so its limits have no width. Use a finer gauge, or add subgroups.")
    study.frozen_at, study.frozen_by = timezone.now(), user
    study.save()
    summary = f"Froze limits version {study.number} on {study.used:,} subgroups"
    details = {"center": study.center, "sigma": study.sigma, "location_id": characteristic.location_id}
    audit(user, "study.freeze", characteristic, summary, **details)
    return study


@transaction.atomic
def study_start(*, user: User | None, characteristic: Characteristic, reason: str) -> Study:
    begin_change(user, MANAGERS, "start a new study", characteristic)
    old = characteristic.current_study()
    if old.frozen_at is None:
        raise Conflict(f"{characteristic} is already in a study.")
    if not reason.strip():
        raise Refused("Say why new limits are needed.")
    old.current = False
    old.save()
    study = Study.objects.create(
        characteristic=characteristic,
        number=old.number + 1,
        reason=reason,
        last_taken_at=old.last_taken_at,
        version=old.version + 1,
    )
    summary = f"Started the study for limits version {study.number}: {reason}"
    audit(user, "study.start", characteristic, summary, location_id=characteristic.location_id)
    return study


@transaction.atomic
def subgroup_exclude(*, user: User | None, subgroup: Subgroup, cause: str | None) -> Subgroup:
    """Leave a subgroup out of the trial limits or, with `cause=None`, take it back in."""
    characteristic = subgroup.characteristic
    begin_change(user, INSPECTORS, "exclude subgroups", characteristic)
    subgroup = Subgroup.objects.get(pk=subgroup.pk)
    if subgroup.study.frozen_at:
        raise Conflict("These limits are frozen. To change them, a manager starts a new study.")
    if cause is not None and not cause.strip():
        raise Refused("A subgroup is excluded only for a known cause. Say what it was.")
    subgroup.excluded = (cause or "").strip()
    subgroup.excluded_by, subgroup.excluded_at = (user, timezone.now()) if cause else (None, None)
    subgroup.excluded_name = ""
    subgroup.version += 1
    subgroup.save()
    study_recount(subgroup.study)
    summary = f"Excluded subgroup {subgroup.label}: {cause}" if cause else f"Took subgroup {subgroup.label} back in"
    audit(user, "subgroup.exclude", characteristic, summary, location_id=characteristic.location_id)
    return subgroup

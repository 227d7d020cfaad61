"""The audit trail. Write an entry in the same transaction as the decision that it records."""

from typing import Any

from django.db import models

from common.models import AuditEntry, User


def audit_entry(
    user: User | None,
    action: str,
    subject: models.Model,
    summary: str,
    *,
    location_id: int | None = None,
    **details: Any,
) -> AuditEntry:
    """An unsaved entry, for `bulk_create`. Actions are named like `proposal.approve`."""
    return AuditEntry(
        user=user,
        action=action,
        subject_type=subject._meta.label_lower,
        subject_id=subject.pk,
        location_id=location_id,
        summary=summary,
        details=details,
    )


def audit(user: User | None, action: str, subject: models.Model, summary: str, **details: Any) -> None:
    audit_entry(user, action, subject, summary, **details).save()


def audit_trail(subject: models.Model) -> models.QuerySet[AuditEntry]:
    entries = AuditEntry.objects.filter(subject_type=subject._meta.label_lower, subject_id=subject.pk)
    return entries.select_related("user")

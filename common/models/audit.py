from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.utils import timezone

from common.models.users import User


class AuditEntry(models.Model):
    """One decision: who made it, on what, in words, and with the values before and after."""

    at = models.DateTimeField(default=timezone.now, db_index=True)
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    action = models.CharField(max_length=60)
    subject_type = models.CharField(max_length=60)
    subject_id = models.BigIntegerField(null=True)
    # A plain number, because locations belong to a higher app. It keeps the trail within a person's locations.
    location_id = models.BigIntegerField(null=True)
    summary = models.TextField()
    details = models.JSONField(default=dict, encoder=DjangoJSONEncoder)

    class Meta:
        ordering = ["-id"]
        verbose_name_plural = "audit entries"
        indexes = [models.Index(fields=["subject_type", "subject_id"])]

    def __str__(self) -> str:
        return self.summary

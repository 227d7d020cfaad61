from django.db import models
from django.urls import reverse
from django.utils import timezone

from common.models import User


class SavedStudy(models.Model):
    """A study's inputs, and its result as it was on the day. It is never changed; a copy is."""

    kind = models.CharField(max_length=40)
    name = models.CharField(max_length=200)
    inputs = models.JSONField()
    result = models.JSONField()
    advice = models.TextField()
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-id"]
        verbose_name_plural = "saved studies"

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("studies:saved", args=[self.pk])

from typing import Any

from django.db import models
from django.urls import reverse
from django.utils import timezone

from common.models.runs import Run
from common.models.users import User


class Import(models.Model):
    """Files that someone brought, how they are read, and what came of them."""

    class Status(models.TextChoices):
        CHECKING = "checking"
        REFUSED = "refused", "Needs attention"
        READY = "ready", "Ready to load"
        LOADING = "loading"
        LOADED = "loaded"
        DISCARDED = "discarded"

    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    loaded_at = models.DateTimeField(null=True)
    status = models.CharField(max_length=10, choices=Status, default=Status.CHECKING)
    file_names = models.JSONField(default=list)
    replace = models.BooleanField(default=False)
    #: What was said of the files: the fields of `common.services.sources.Choices`.
    choices = models.JSONField(default=dict)
    #: For each sheet, what the last check or the load found.
    sheets = models.JSONField(default=list)
    summary = models.TextField(blank=True)
    run = models.ForeignKey(Run, models.SET_NULL, null=True, related_name="+")
    version = models.PositiveIntegerField(default=1)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Import {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("common:import", args=[self.pk])

    @property
    def working(self) -> bool:
        return self.status in (self.Status.CHECKING, self.Status.LOADING)

    @property
    def doubts(self) -> list[dict[str, Any]]:
        return [doubt for sheet in self.sheets for doubt in sheet.get("doubts", [])]

    @property
    def open(self) -> bool:
        return self.status in (self.Status.REFUSED, self.Status.READY)


class ImportChunk(models.Model):
    """A piece of a file, kept until it is loaded. It is in the database so that a worker anywhere can read it."""

    upload = models.ForeignKey(Import, models.CASCADE, related_name="chunks")
    #: A place in `file_names`; or, below zero, the bad rows of sheet -1 - file.
    file = models.IntegerField()
    data = models.BinaryField()

    def __str__(self) -> str:
        return f"Chunk {self.pk}"


class KnownLayout(models.Model):
    """How someone read a sheet with this header, for the next time that it comes."""

    signature = models.CharField(max_length=64)
    table = models.CharField(max_length=40)
    mapping = models.JSONField(default=dict)
    #: By key; see `common.documents.tables.answers`.
    answers = models.JSONField(default=dict, db_default={})
    used_at = models.DateTimeField(auto_now=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["signature", "table"], name="known_layout_once")]

    def __str__(self) -> str:
        return f"A layout of {self.table}"


class Touch(models.Model):
    """An import changed a table that keeps no history. The plan follows these, and a whole plan clears them."""

    #: A plain number, because items belong to a higher app. Null is any item.
    item_id = models.BigIntegerField(null=True)

    def __str__(self) -> str:
        return f"Touch {self.pk}"

"""Our orders on their way to the ERP and back. They are named by book and id, since they lie in two apps."""

from django.db import models
from django.urls import reverse
from django.utils import timezone

from common.models import User
from integration.models.connections import Sync
from inventory.models import Location


class Book(models.TextChoices):
    PURCHASE = "purchase"
    TRANSFER = "transfer"
    WORK = "work", "Work order"


class AboutAnOrder(models.Model):
    book = models.CharField(max_length=10, choices=Book)
    order_id = models.BigIntegerField()
    number = models.CharField(max_length=64)

    class Meta:
        abstract = True

    def get_absolute_url(self) -> str:
        return reverse(
            "manufacturing:work_order" if self.book == Book.WORK else "inventory:order", args=[self.order_id]
        )


class Handover(AboutAnOrder):
    """Where one of our orders is. One that has no such record is approved, and no more."""

    class Stage(models.TextChoices):
        APPROVED = "approved"
        #: It may or may not have left. The next sync finds out.
        SENDING = "sending", "Being sent"
        SENT = "sent"
        TAKEN = "taken", "Taken by the ERP"
        REFUSED = "refused"

    stage = models.CharField(max_length=10, choices=Stage, default=Stage.APPROVED)
    #: One more each time that a person sends a refused order again.
    attempt = models.PositiveSmallIntegerField(default=1)
    sent_in = models.ForeignKey(Sync, models.PROTECT, null=True, related_name="sent")
    reason = models.TextField(blank=True)
    #: The ERP's numbers for it, once it has listed it.
    known_as = models.TextField(blank=True)
    known_in = models.ForeignKey(Sync, models.PROTECT, null=True, related_name="recognised")

    class Meta:
        ordering = ["-id"]
        constraints = [models.UniqueConstraint(fields=["book", "order_id"], name="handover_once")]

    def __str__(self) -> str:
        return self.number

    @property
    def state(self) -> str:
        return "known" if self.known_as else self.stage

    @property
    def label(self) -> str:
        return "Known to the ERP" if self.known_as else self.get_stage_display()


class Match(models.Model):
    """Why a line of ours no longer counts: `theirs` counts in its place, or the ERP has none."""

    class How(models.TextChoices):
        REFERENCE = "reference"
        LIKENESS = "likeness"
        GUESS = "guess"
        #: The ERP has the order without this line, or took it and never listed it.
        MISSING = "missing"

    book = models.CharField(max_length=10, choices=Book)
    ours = models.BigIntegerField(db_index=True)
    theirs = models.BigIntegerField(null=True, db_index=True)
    how = models.CharField(max_length=10, choices=How)
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"Match {self.pk}"


class Notice(AboutAnOrder):
    """Something about an order that a person should see or decide."""

    class Kind(models.TextChoices):
        REFUSED = "refused"
        UNSURE = "unsure", "Same order?"
        UNLISTED = "unlisted", "Not listed"
        UNTAKEN = "untaken", "Not taken"
        DRAFT = "draft", "Not confirmed"
        CHANGED = "changed"

    #: What a person can answer to each kind, with its button's words.
    ANSWERS = {
        "refused": {"again": "Send it again", "close": "Close it"},
        "unsure": {"same": "Same order", "separate": "Two orders"},
        "unlisted": {"seen": "It came, or will not", "coming": "Still to come on"},
        "untaken": {"seen": "I have chased it", "close": "Close it"},
        "draft": {"seen": "I have chased it"},
        "changed": {"seen": "Seen"},
    }

    kind = models.CharField(max_length=10, choices=Kind)
    text = models.TextField()
    line_ids = models.JSONField(default=list)
    location = models.ForeignKey(Location, models.CASCADE, related_name="+")
    sync = models.ForeignKey(Sync, models.PROTECT, null=True, related_name="notices")
    created_at = models.DateTimeField(default=timezone.now)
    #: Empty while it waits. Fillrate itself answers `passed` when events have overtaken it.
    answer = models.CharField(max_length=10, blank=True, db_index=True)
    answered_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.text

    @property
    def tone(self) -> str:
        return {"refused": "bad", "changed": "info"}.get(self.kind, "warn")

    @property
    def answers(self) -> dict[str, str]:
        return {} if self.answer else self.ANSWERS[self.kind]

from typing import Any

from django.contrib.auth.models import AbstractUser
from django.db import models
from django.utils import timezone

from common.models.fields import check, optional_amount
from common.models.roles import Role


class User(AbstractUser):
    role = models.CharField(max_length=20, choices=Role, default=Role.VIEWER)
    approval_limit = optional_amount(
        help_text="The most this person may approve for one vendor in one day. Empty means no limit."
    )
    #: Sees only the locations that are assigned to them, even if none is left. Assigning one sets it.
    limited = models.BooleanField(default=False, editable=False)
    #: Who they are at the company's sign-in provider: its issuer and their subject. Empty for a local account.
    identity = models.CharField(max_length=600, default="", editable=False)

    class Meta:
        ordering = ["username"]
        constraints = [
            check("user_limit", "A limit cannot be negative.", approval_limit__gte=0),
            models.UniqueConstraint(fields=["identity"], condition=~models.Q(identity=""), name="user_identity"),
        ]

    def __str__(self) -> str:
        return self.get_full_name() or self.username

    def save(self, *args: Any, **kwargs: Any) -> None:
        # The role alone opens the admin, so the two can never disagree.
        self.is_staff = self.is_superuser = self.role == Role.ADMIN
        super().save(*args, **kwargs)


class ApiToken(models.Model):
    """Only a hash is kept: a copy of the database gives no one a working token."""

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    digest = models.CharField(max_length=64, unique=True, editable=False)
    prefix = models.CharField("starts with", max_length=8, editable=False)
    created_at = models.DateTimeField(auto_now_add=True)
    last_used_at = models.DateTimeField(null=True, editable=False)
    expires_at = models.DateTimeField(null=True, editable=False)

    class Meta:
        verbose_name = "API token"

    def __str__(self) -> str:
        return f"{self.prefix}…"

    @property
    def expired(self) -> bool:
        return self.expires_at is not None and self.expires_at <= timezone.now()


class SecondFactor(models.Model):
    """An authenticator app's key, which a local account needs beside its password."""

    user = models.OneToOneField(User, models.CASCADE, related_name="second_factor")
    key = models.CharField(max_length=32)
    #: The half-minute of the last code that was taken. No code works twice.
    last_step = models.BigIntegerField(default=0)
    #: Hashes of the recovery codes that are left.
    recovery = models.JSONField(default=list)
    failures = models.PositiveIntegerField(default=0)
    locked_until = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return f"Second factor of {self.user}"

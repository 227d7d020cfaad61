from django.db import models
from django.db.models.functions import Upper


class MasterData(models.Model):
    """A record that is retired rather than deleted, so that history keeps its meaning."""

    active = models.BooleanField(default=True, help_text="Untick to retire it: plans then leave it out.")
    imported = models.BooleanField(default=False, editable=False)

    class Meta:
        abstract = True


def unique_code(name: str, field: str = "code") -> models.UniqueConstraint:
    return models.UniqueConstraint(
        Upper(field),
        name=name,
        violation_error_message="That code is in use, perhaps in another letter case.",
    )

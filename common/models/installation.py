"""What an installation keeps about itself."""

from django.db import models


class Sign(models.Model):
    """When something last happened. On SQLite these are files instead, since a long run may be the one writer."""

    class Name(models.TextChoices):
        WORKER = "worker"
        SCHEDULER = "scheduler"
        BACKUP = "backup"

    name = models.CharField(max_length=20, primary_key=True, choices=Name)
    at = models.DateTimeField()
    detail = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"Last sign of the {self.name}"


class NumberFloor(models.Model):
    """Numbers up to `last` may have been given out, in data that a restore replaced."""

    series = models.CharField(max_length=100, primary_key=True)
    last = models.BigIntegerField()

    def __str__(self) -> str:
        return f"{self.series} goes on after {self.last}"


class Numbered(models.Model):
    """A record whose running number leaves the company on paper. By default the number is its id."""

    class Meta:
        abstract = True

    @classmethod
    def highest_stored(cls) -> int:
        return cls._base_manager.aggregate(last=models.Max("pk"))["last"] or 0

    @classmethod
    def last_number(cls) -> int:
        floor = NumberFloor.objects.filter(series=cls._meta.label_lower).values_list("last", flat=True).first()
        return max(cls.highest_stored(), floor or 0)

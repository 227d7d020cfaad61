from django.db import models

from common.fields import check


class Company(models.Model):
    """The one company that this installation plans for."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1, editable=False)
    name = models.CharField(max_length=200, default="My company")
    currency = models.CharField("currency sign", max_length=5, default="$")
    address = models.TextField(blank=True)

    class Meta:
        verbose_name_plural = "company"
        constraints = [check("company_single", "There is only one company.", id=1)]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def current(cls) -> "Company":
        return cls.objects.first() or cls()

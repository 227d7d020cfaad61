from django.db import models

from common.models.fields import check, optional_amount
from common.models.roles import Role
from inventory.models.places import Location


class SignInGroup(models.Model):
    """The rights that a group at the company's sign-in provider gives its members."""

    name = models.CharField(max_length=255, unique=True, help_text="Exactly as the provider sends it: a name or an id.")
    role = models.CharField(max_length=20, choices=Role, default=Role.VIEWER)
    approval_limit = optional_amount(help_text="For one vendor in one day. Empty means no limit.")
    every_location = models.BooleanField(default=False)
    locations = models.ManyToManyField(
        Location, blank=True, related_name="+", help_text="Groups that give the same role add their locations up."
    )
    rank = models.PositiveSmallIntegerField(
        default=10, help_text="Of a person's groups, the one with the lowest number gives the role and the limit."
    )

    class Meta:
        verbose_name = "sign-in group"
        ordering = ["rank", "name"]
        constraints = [check("sign_in_group_limit", "A limit cannot be negative.", approval_limit__gte=0)]

    def __str__(self) -> str:
        return self.name
